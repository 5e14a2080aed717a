#pragma once

#include "engine/io/products/product_file.h"
#include "tests/support/synthetic_products.h"

#include <QString>

// What the tests of product files share.
namespace firnlight::test {

inline const std::string unixSeconds = "seconds since 1970-01-01";

/// 2 x 2 cells in the Alps, with one value for each time.
inline NetcdfContent series(const std::string& name, const std::string& unit, const std::vector<double>& times,
                            const std::vector<double>& values, double spacing = 0.25)
{
    std::vector<double> cells;
    for (const double value : values)
        cells.insert(cells.end(), 4, value);
    return NetcdfContent()
        .axis("time", unixSeconds, times)
        .axis("latitude", "degrees_north", {47.0, 47.0 - spacing})
        .axis("longitude", "degrees_east", {10.0, 10.0 + spacing})
        .add({name, Stored::Float, {"time", "latitude", "longitude"}, cells, {{"units", unit}}});
}

inline double valueAt(const ProductFile& file, std::size_t step, int col = 0, int row = 0, Flux flux = Flux::Global)
{
    return file.product->read(step, {col, row, 1, 1}, flux)[0];
}

inline double valueAtPlace(const ProductFile& file, std::size_t step, double latDeg, double lonDeg)
{
    const Georef& grid = file.product->georef();
    const CellPoint cell = grid.toCell(CrsTransform(Crs::wgs84(), grid.crs)({lonDeg, latDeg}));
    return valueAt(file, step, int(std::floor(cell.col)), int(std::floor(cell.row)));
}

inline QString stepOf(const ProductFile& file, std::size_t step)
{
    const Interval interval = file.product->steps().at(step).interval;
    return QString::fromStdString(formatIsoTime(interval.start) + ' ' + formatIsoTime(interval.end));
}

} // namespace firnlight::test
