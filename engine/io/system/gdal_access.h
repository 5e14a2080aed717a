#pragma once

#include <cstdint>
#include <filesystem>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

class GDALDataset;

namespace firnlight {

using Path = std::filesystem::path;

struct DatasetCloser {
    void operator()(GDALDataset* dataset) const noexcept;
};
using DatasetPtr = std::unique_ptr<GDALDataset, DatasetCloser>;

/// For a program's main(), and never for a library: makes GDAL quiet and closes its ways to the network on all
/// threads, and lets runs size its cache.
void prepareProcess();

/// Caps GDAL's cache of decoded blocks, in a process that was prepared as ours.
void limitGdalCache(std::size_t bytes);

/// libnetcdf and HDF5 are not thread-safe: hold one around every call that reaches them, also through GDAL.
class NetcdfLock {
public:
    NetcdfLock();
    ~NetcdfLock();
    NetcdfLock(const NetcdfLock&) = delete;
    NetcdfLock& operator=(const NetcdfLock&) = delete;

private:
    int (*m_hostsPrinter)(std::int64_t, void*) = nullptr;
    void* m_printersData = nullptr;
};

/// Sets one of GDAL's options for this thread and scope.
class GdalOption {
public:
    GdalOption(const char* name, const char* value);
    ~GdalOption();
    GdalOption(const GdalOption&) = delete;
    GdalOption& operator=(const GdalOption&) = delete;

private:
    const char* m_name;
    std::optional<std::string> m_before;
};

/// Hold one around every use of GDAL. For this thread and scope, it is quiet, writes no side files and has no way
/// to the network.
class GdalUse {
public:
    GdalUse();
    /// Also holds a NetcdfLock, if the dataset's driver needs one.
    explicit GdalUse(GDALDataset& dataset);
    ~GdalUse();
    GdalUse(const GdalUse&) = delete;
    GdalUse& operator=(const GdalUse&) = delete;

private:
    std::list<GdalOption> m_options;
    std::optional<NetcdfLock> m_lock;
};

/// Throws BadInput, naming the file and the cause, unless it is a readable local file or folder.
void requireExisting(const Path& path);

/// Opens a local file read-only; null if GDAL does not know it. Zip and gzip files holding one dataset open too.
/// @param kinds  GDAL_OF_RASTER, GDAL_OF_VECTOR or GDAL_OF_MULTIDIM_RASTER
[[nodiscard]] DatasetPtr tryOpenDataset(const Path& path, unsigned kinds);

/// The file itself, or else every member of a zip that GDAL knows, in any folder of it.
[[nodiscard]] std::vector<DatasetPtr> tryOpenAll(const Path& path, unsigned kinds);

/// The names of all files in a zip, with their folders. Empty if it is damaged.
[[nodiscard]] std::vector<std::string> zipMembers(const Path& zip);
/// GDAL's path for one of them.
[[nodiscard]] std::string pathInZip(const Path& zip, const std::string& member);

/// As tryOpenDataset(), for a name of GDAL's: a member of a zip, or a variable of a NetCDF file.
[[nodiscard]] DatasetPtr tryOpenPart(const std::string& name, unsigned kinds);

/// GDAL's last message on this thread, without a final full stop.
[[nodiscard]] std::string lastGdalError();

} // namespace firnlight
