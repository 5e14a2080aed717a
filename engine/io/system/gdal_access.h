#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <string>

class GDALDataset;

namespace firnlight {

using Path = std::filesystem::path;

struct DatasetCloser {
    void operator()(GDALDataset* dataset) const noexcept;
};
using DatasetPtr = std::unique_ptr<GDALDataset, DatasetCloser>;

/// Sets GDAL up once: quiet, without side files, and without any way to the network. Call it before using GDAL.
void startGdal();
/// Caps GDAL's cache of decoded blocks.
void limitGdalCache(std::size_t bytes);

/// libnetcdf and HDF5 are not thread-safe: hold this around every call that reaches them, also through GDAL.
[[nodiscard]] std::recursive_mutex& netcdfMutex();
/// A lock on netcdfMutex() if the dataset's driver needs one.
[[nodiscard]] std::unique_lock<std::recursive_mutex> lockIfNetcdf(GDALDataset& dataset);

/// Throws BadInput, naming the file and the cause, unless it is a readable local file or folder.
void requireExisting(const Path& path);

/// Opens a local file read-only; null if GDAL does not know it. Zip and gzip files holding one dataset open too.
/// @param kinds  GDAL_OF_RASTER, GDAL_OF_VECTOR or GDAL_OF_MULTIDIM_RASTER
[[nodiscard]] DatasetPtr tryOpenDataset(const Path& path, unsigned kinds);

/// GDAL's last message on this thread, without a final full stop.
[[nodiscard]] std::string lastGdalError();

} // namespace firnlight
