#include "engine/stats/zones.h"

#include <map>

namespace firnlight {
namespace {

constexpr int patchSide = 1024;
constexpr int noBand = std::numeric_limits<int>::min();

struct OutlineRun {
    CellRun cells;
    std::size_t outline;
};

/// By the patch's top row and left column.
std::map<std::pair<int, int>, std::vector<OutlineRun>> runsByPatch(std::span<const Outline> outlines,
                                                                   const Georef& grid, const Progress& progress)
{
    std::map<std::pair<int, int>, std::vector<OutlineRun>> patches;
    for (std::size_t outline = 0; outline < outlines.size(); ++outline) {
        progress.throwIfCancelled();
        for (const CellRun& run : cellsInside(outlines[outline], grid, grid.bounds()))
            for (const Window& piece : Window{run.col, run.row, run.endCol - run.col, 1}.cut(patchSide, 1))
                patches[{run.row / patchSide, piece.col / patchSide}].push_back(
                    {{run.row, piece.col, piece.endCol()}, outline});
    }
    return patches;
}

Window windowOf(const std::vector<OutlineRun>& runs)
{
    std::vector<CellPoint> corners;
    for (const OutlineRun& run : runs)
        corners.insert(corners.end(), {{double(run.cells.col), double(run.cells.row)},
                                       {double(run.cells.endCol), run.cells.row + 1.0}});
    return windowAround(corners);
}

} // namespace

Zones::Zones(std::span<const Outline> outlines, const GridGeometry& geometry, const RasterSource* elevationsM,
             double bandM, const Progress& progress)
{
    std::map<std::pair<std::size_t, int>, std::uint32_t> foundOrder; // by outline and band
    std::vector<bool> hasCells(outlines.size());
    for (const auto& entry : runsByPatch(outlines, geometry.georef(), progress)) {
        progress.throwIfCancelled();
        Patch& patch = m_patches.emplace_back(Patch{windowOf(entry.second)});
        const Grid heightsM = elevationsM ? elevationsM->read(patch.window) : Grid();
        for (const OutlineRun& run : entry.second) {
            const int row = run.cells.row;
            const auto bandAt = [&](int col) {
                const float heightM = elevationsM ? heightsM(col - patch.window.col, row - patch.window.row) : noData;
                return std::isnan(heightM) ? noBand : int(std::floor(heightM / bandM));
            };
            hasCells[run.outline] = true;
            for (int col = run.cells.col, end = col; col < run.cells.endCol; col = end) {
                const int band = bandAt(col);
                while (end < run.cells.endCol && bandAt(end) == band)
                    ++end;
                const std::uint32_t zone = foundOrder.try_emplace({run.outline, band}, foundOrder.size()).first->second;
                patch.runs.push_back(
                    {{row, col, end}, zone, float(geometry.frameAt({0.5 * (col + end), row + 0.5}).cellAreaM2())});
            }
        }
    }
    for (std::size_t outline = 0; outline < outlines.size(); ++outline)
        if (!hasCells[outline])
            foundOrder.try_emplace({outline, noBand}, foundOrder.size());
    std::vector<std::uint32_t> sortedPlace(foundOrder.size());
    for (const auto& [key, found] : foundOrder) {
        sortedPlace[found] = std::uint32_t(m_zones.size());
        m_zones.push_back({key.first, key.second == noBand ? std::nullopt : std::optional(key.second * bandM)});
    }
    for (Patch& patch : m_patches)
        for (ZoneRun& run : patch.runs)
            run.zone = sortedPlace[run.zone];
}

std::vector<ZoneStatistics> Zones::measure(const std::function<Grid(const Window&)>& read,
                                           const Progress& progress) const
{
    std::vector<ZoneStatistics> statistics(m_zones.size(), {.mean = 0.0, .min = INFINITY, .max = -INFINITY});
    for (const Patch& patch : m_patches) {
        const Grid values = read(patch.window);
        for (const ZoneRun& run : patch.runs) {
            ZoneStatistics& zone = statistics[run.zone];
            const double cellKm2 = 1e-6 * run.cellAreaM2;
            for (const double value :
                 std::span(&values(run.cells.col - patch.window.col, run.cells.row - patch.window.row),
                           run.cells.endCol - run.cells.col))
                if (!std::isnan(value))
                    zone = {zone.count + 1, zone.areaKm2 + cellKm2, zone.mean + cellKm2 * value,
                            std::min(zone.min, value), std::max(zone.max, value)};
        }
        progress.advance(1.0 / double(m_patches.size()));
    }
    for (ZoneStatistics& zone : statistics) {
        if (zone.count == 0)
            zone = {};
        else
            zone.mean /= zone.areaKm2;
    }
    return statistics;
}

} // namespace firnlight
