#include "engine/core/outline.h"

namespace firnlight {

std::vector<CellRun> cellsInside(const Outline& outline, const Georef& georef, const Window& window)
{
    const auto firstCentreFrom = [](double position, int low, int high) {
        return int(std::clamp(std::ceil(position - 0.5), double(low), double(high)));
    };
    std::vector<std::pair<int, int>> crossings; // row, then column
    for (const std::vector<MapPoint>& ring : outline.rings)
        for (std::size_t i = 0; i < ring.size(); ++i) {
            CellPoint a = georef.toCell(ring[i]), b = georef.toCell(ring[(i + 1) % ring.size()]);
            if (!std::isfinite(a.col + a.row + b.col + b.row))
                return {};
            if (a.row > b.row)
                std::swap(a, b);
            const int endRow = firstCentreFrom(b.row, window.row, window.endRow());
            for (int row = firstCentreFrom(a.row, window.row, window.endRow()); row < endRow; ++row) {
                const double col = a.col + (b.col - a.col) * (row + 0.5 - a.row) / (b.row - a.row);
                crossings.emplace_back(row, firstCentreFrom(col, window.col, window.endCol()));
            }
        }
    std::ranges::sort(crossings);
    std::vector<CellRun> runs;
    for (std::size_t i = 0; i + 1 < crossings.size(); i += 2)
        if (crossings[i].second < crossings[i + 1].second)
            runs.push_back({crossings[i].first, crossings[i].second, crossings[i + 1].second});
    return runs;
}

Array2D<std::uint8_t> maskInside(std::span<const Outline> outlines, const Georef& georef, const Window& window)
{
    Array2D<std::uint8_t> mask(window.width, window.height, 0);
    for (const Outline& outline : outlines)
        for (const CellRun& run : cellsInside(outline, georef, window))
            std::fill_n(&mask(run.col - window.col, run.row - window.row), run.endCol - run.col, 1);
    return mask;
}

Window windowAround(std::span<const Outline> outlines, const Georef& georef)
{
    std::vector<CellPoint> corners;
    for (const Outline& outline : outlines)
        for (const std::vector<MapPoint>& ring : outline.rings)
            for (const MapPoint& point : ring)
                corners.push_back(georef.toCell(point));
    return windowAround(corners);
}

} // namespace firnlight
