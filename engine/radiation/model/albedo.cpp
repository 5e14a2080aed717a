#include "engine/radiation/model/albedo.h"

#include <numeric>

namespace firnlight {

Grid cellAlbedo(const NumberOrField& albedo, const Window& window)
{
    Grid values = albedo.field ? albedo.field->read(window) : Grid(window.width, window.height, noData);
    for (float& value : values.values())
        value = std::isnan(value) ? float(albedo.number) : value;
    return values;
}

Grid surroundingAlbedo(const NumberOrField& albedo, const Dem& dem, const Window& window)
{
    Grid means(window.width, window.height, float(albedo.number));
    if (!albedo.field)
        return means;
    const GroundFrame ground = dem.geometry().frameAtCentreOf(dem.bounds());
    const auto cellsWithin = [](const Vec3& stepM) { return int(std::min(std::round(500.0 / stepM.length()), 512.0)); };
    const int cols = cellsWithin(ground.colStepM), rows = cellsWithin(ground.rowStepM);
    const Grid values =
        albedo.field->read({window.col - cols, window.row - rows, window.width + 2 * cols, window.height + 2 * rows});

    // Running sums down the columns, and then along each row.
    std::vector<double> sums(values.width()), counts(values.width());
    const auto addRow = [&](int row, double sign) {
        for (int col = 0; col < values.width(); ++col)
            if (!std::isnan(values(col, row))) {
                sums[col] += sign * values(col, row);
                counts[col] += sign;
            }
    };
    for (int row = 0; row < 2 * rows; ++row)
        addRow(row, 1.0);
    for (int row = 0; row < window.height; ++row) {
        addRow(row + 2 * rows, 1.0);
        double sum = std::accumulate(sums.begin(), sums.begin() + 2L * cols, 0.0);
        double count = std::accumulate(counts.begin(), counts.begin() + 2L * cols, 0.0);
        for (int col = 0; col < window.width; ++col) {
            sum += sums[col + 2 * cols];
            count += counts[col + 2 * cols];
            if (count > 0.0)
                means(col, row) = float(sum / count);
            sum -= sums[col];
            count -= counts[col];
        }
        addRow(row, -1.0);
    }
    return means;
}

} // namespace firnlight
