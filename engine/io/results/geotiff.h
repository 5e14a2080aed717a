#pragma once

#include "engine/core/georef.h"
#include "engine/core/time.h"
#include "engine/io/system/gdal_access.h"

#include <optional>

namespace firnlight {

/// What a result map holds. It is stored as the band's unit and description, and as the metadata items
/// FIRNLIGHT_FORMAT, FIRNLIGHT_QUANTITY, FIRNLIGHT_START and FIRNLIGHT_END.
struct MapInfo {
    std::string quantity; ///< the usual file name without its ending: dssr, direct, slope, sky_view, difference...
    std::string title;    ///< for a legend
    std::string unit;     ///< W/m2, MJ/m2, degrees, h, m; empty for a ratio
    std::optional<Interval> period;
};

/// What the file says of itself, if Firnlight wrote it.
[[nodiscard]] std::optional<MapInfo> readMapInfo(const Path& path);

struct MapStatistics {
    std::size_t cells = 0; ///< with a value; the rest is NaN if there is none
    double min = NAN, max = NAN, mean = NAN, standardDeviation = NAN;
};

/// Writes a tiled, compressed Float32 GeoTIFF a window at a time. Cells never written are nodata.
/// Any failure, a full disk above all, throws BadInput.
class GeoTiffWriter {
public:
    GeoTiffWriter(Path path, const Georef& georef, const MapInfo& info);
    void write(const Grid& values, int col, int row);
    /// Stores the statistics and closes the file.
    MapStatistics finish();

private:
    Path m_path;
    DatasetPtr m_dataset;
    MapStatistics m_statistics;
    double m_sum = 0.0, m_squares = 0.0;
};

MapStatistics writeGeoTiff(const Path& path, const Grid& values, const Georef& georef, const MapInfo& info);

} // namespace firnlight
