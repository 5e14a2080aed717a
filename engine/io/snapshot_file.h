#pragma once

#include "engine/io/products/product_file.h"
#include "engine/radiation/snapshots/snapshot.h"

namespace firnlight {

/// The snapshots of one file, on their own grid.
struct SnapshotFile {
    std::vector<Snapshot> snapshots;
    std::string unit;     ///< as stored; empty if it names none
    bool isLevel = false; ///< the file says that it holds irradiance on a level surface, as products do
};

/// One raster and its instant, which is `time`, else the one stored in it, else that in its name.
/// Throws BadInput, with `parameter`, if there is none.
[[nodiscard]] SnapshotFile openTimedRaster(const Path& path, std::optional<UnixTime> time,
                                           const std::string& parameter);

/// The files of a folder of GeoTIFFs; none if it is no folder, a known product's or that of a run's results.
[[nodiscard]] std::vector<Path> plainRastersIn(const Path& folder);

/// Irradiance in W/m2: a raster as above, or a product. Of a product, the step at `time`, or else every instant
/// (for MCD18A1, its overpasses). Throws BadInput.
[[nodiscard]] SnapshotFile openSnapshots(const Path& path, std::optional<UnixTime> time, const Progress& progress = {});

} // namespace firnlight
