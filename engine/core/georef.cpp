#include "engine/core/georef.h"

namespace firnlight {

CellPoint Georef::toCell(MapPoint point) const noexcept
{
    const double x = crs.isGeographic() ? wrapLongitude(point.x, left + 0.5 * width * cellWidth) : point.x;
    return {(x - left) / cellWidth, (top - point.y) / cellHeight};
}

Georef Georef::cropped(const Window& window) const
{
    const MapPoint corner = toMap({double(window.col), double(window.row)});
    return {window.width, window.height, corner.x, corner.y, cellWidth, cellHeight, crs};
}

Georef Georef::coarsened(int factor) const
{
    return {ceilDiv(width, factor), ceilDiv(height, factor), left, top, cellWidth * factor, cellHeight * factor, crs};
}

bool Georef::sameGridAs(const Georef& other) const
{
    const auto agrees = [&](CellPoint corner) {
        const MapPoint ours = toMap(corner), theirs = other.toMap(corner);
        return std::abs(ours.x - theirs.x) < 1e-3 * cellWidth && std::abs(ours.y - theirs.y) < 1e-3 * cellHeight;
    };
    return bounds() == other.bounds() && agrees({0.0, 0.0}) && agrees({double(width), double(height)}) &&
           crs.sameAs(other.crs);
}

Window windowAround(std::span<const CellPoint> points) noexcept
{
    constexpr double limit = 5e8; // keeps the sizes within an int
    constexpr double rounding = 1e-6;
    CellPoint low{limit, limit}, high{-limit, -limit};
    for (const CellPoint& point : points) {
        if (!std::isfinite(point.col + point.row))
            continue;
        low = {std::clamp(point.col, -limit, low.col), std::clamp(point.row, -limit, low.row)};
        high = {std::clamp(point.col, high.col, limit), std::clamp(point.row, high.row, limit)};
    }
    if (low.col > high.col)
        return {};
    const int col = int(std::floor(low.col + rounding)), row = int(std::floor(low.row + rounding));
    return {col, row, std::max(1, int(std::ceil(high.col - rounding)) - col),
            std::max(1, int(std::ceil(high.row - rounding)) - row)};
}

Window coveringWindow(const Georef& source, const Window& window, const Georef& target,
                      const CrsTransform& sourceToTarget)
{
    // Inner points count too, because a pole may lie inside the window.
    constexpr int divisions = 16;
    std::vector<MapPoint> points;
    for (int j = 0; j <= divisions; ++j)
        for (int i = 0; i <= divisions; ++i)
            points.push_back(source.toMap({window.col + window.width * double(i) / divisions,
                                           window.row + window.height * double(j) / divisions}));
    sourceToTarget.apply(points);
    std::vector<CellPoint> cells(points.size());
    std::ranges::transform(points, cells.begin(), [&](MapPoint point) { return target.toCell(point); });
    return windowAround(cells);
}

} // namespace firnlight
