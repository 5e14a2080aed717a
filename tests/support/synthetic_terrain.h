#pragma once

#include "engine/io/system/gdal_access.h"
#include "engine/terrain/dem.h"

#include <functional>
#include <optional>

namespace firnlight::test {

/// Square cells in a transverse Mercator centred on `centre`, so that grid north is true north there.
[[nodiscard]] Georef localGrid(GeoPoint centre, int width, int height, double cellM);
/// Cells of `cellDeg` in WGS 84 around `centre`.
[[nodiscard]] Georef lonLatGrid(GeoPoint centre, int width, int height, double cellDeg);

/// Elevation as a function of metres east and north of the grid's centre.
using Shape = std::function<double(double eastM, double northM)>;
[[nodiscard]] Grid sampled(const Georef& grid, const Shape& shape);
[[nodiscard]] Dem demOf(const Georef& grid, const Shape& shape);
[[nodiscard]] Dem demOf(const Georef& grid, Grid elevationsM);

/// Synthetic mountains around 2000 m, with slopes up to about 45 degrees.
[[nodiscard]] Shape mountains(unsigned seed);

/// Writes a plain Float32 GeoTIFF, as another program would, and returns `path`.
Path writePlainTiff(const Path& path, const Grid& values, const Georef& grid, std::optional<double> noDataValue = {});

/// Over the cells where both have a value; NaN if their voids differ.
[[nodiscard]] double rmsDifference(const Grid& a, const Grid& b);
[[nodiscard]] double meanOf(const Grid& values);

} // namespace firnlight::test
