#pragma once

#include "engine/core/georef.h"
#include "engine/core/quantity.h"
#include "engine/io/system/gdal_access.h"

#include <optional>

namespace firnlight {

/// A file states its average in its unit, or at the end of its title; see MapInfo::titled().
[[nodiscard]] Average storedAverage(std::string_view title, std::string_view unit) noexcept;

/// What the file says of itself, if Firnlight wrote it: in the band's unit and description, and in the metadata
/// items FIRNLIGHT_QUANTITY, FIRNLIGHT_START and FIRNLIGHT_END.
[[nodiscard]] std::optional<MapInfo> readMapInfo(const Path& path);

struct MapStatistics {
    std::size_t cells = 0; ///< with a value; the rest is NaN if there is none
    double min = NAN, max = NAN, mean = NAN, standardDeviation = NAN;
};

/// Takes a map a window at a time. Cells never written are nodata. Any failure, a full disk above all, throws BadInput.
class MapWriter {
public:
    virtual ~MapWriter() = default;

    void write(const Grid& values, int col, int row);
    MapStatistics finish();

private:
    virtual void store(const Grid& values, int col, int row) = 0;
    virtual void close(const MapStatistics& statistics) = 0;

    MapStatistics m_statistics;
    double m_sum = 0.0, m_squares = 0.0;
};

/// Writes a tiled, compressed Float32 GeoTIFF, with its statistics.
class GeoTiffWriter : public MapWriter {
public:
    GeoTiffWriter(Path path, const Georef& georef, const MapInfo& info);

protected:
    void close(const MapStatistics& statistics) override;

private:
    void store(const Grid& values, int col, int row) override;

    Path m_path;
    DatasetPtr m_dataset;
};

MapStatistics writeGeoTiff(const Path& path, const Grid& values, const Georef& georef, const MapInfo& info);

} // namespace firnlight
