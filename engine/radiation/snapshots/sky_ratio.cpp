#include "engine/radiation/snapshots/sky_ratio.h"

#include "engine/core/derived_raster.h"
#include "engine/radiation/maps/terrain_light.h"
#include "engine/radiation/snapshots/level_clear_sky.h"

namespace firnlight {
namespace {

/// Cloud edges and snow can double the clear sky; more is a division by twilight.
constexpr float highestRatio = 3.0F;

float ratioOf(float snapshotWm2, float clearWm2)
{
    return clearWm2 > 0.0F ? std::min(snapshotWm2 / clearWm2, highestRatio) : noData;
}

/// One grid for each snapshot. To spare a second one, the ratios that tell little carry a minus sign.
std::vector<Grid> signedRatios(const Dem& dem, const LightModel& model, const std::vector<Snapshot>& snapshots,
                               const Window& block, const Progress& progress)
{
    std::vector<Grid> ratios;
    ratios.reserve(snapshots.size());
    for (const Snapshot& snapshot : snapshots)
        ratios.push_back(snapshot.values->read(block));
    const auto hasValues = [](const Grid& grid) {
        return std::ranges::any_of(grid.values(), [](float value) { return !std::isnan(value); });
    };
    if (std::ranges::none_of(ratios, hasValues))
        return ratios;
    for (const Window& piece : dem.cutByFrames(block)) {
        const Window around = piece.grown(1).within(dem.frameAt(piece.col, piece.row));
        TerrainLight light(dem, around, model, nullptr, {}, progress);
        const Window inLight = piece.relativeTo(around), inBlock = piece.relativeTo(block);
        const Window inNormals = piece.relativeTo(light.relief().window());
        for (std::size_t i = 0; i < snapshots.size(); ++i) {
            const Vec3 sun = sunAt(snapshots[i].time).direction;
            light.add({snapshots[i].time, snapshots[i].time}, progress);
            const LightMaps clear = light.take(true, progress);
            for (int row = 0; row < piece.height; ++row)
                for (int col = 0; col < piece.width; ++col) {
                    float& value = ratios[i](inBlock.col + col, inBlock.row + row);
                    const bool wellLit =
                        light.normals().at(inNormals.col + col, inNormals.row + row).dot(sun) >= grazingIncidence &&
                        clear.sunshine(inLight.col + col, inLight.row + row) > 0.5F &&
                        !isAtShadowEdge(clear.sunshine, inLight.col + col, inLight.row + row);
                    value = std::copysign(ratioOf(value, clear.global(inLight.col + col, inLight.row + row)),
                                          wellLit ? 1.0F : -1.0F);
                }
        }
    }
    return ratios;
}

RasterPtr filledFromLitCells(const RasterPtr& signedRatio)
{
    const RasterPtr filled = withVoidsFilled(derivedRaster(signedRatio->georef(), [signedRatio](const Window& window) {
        Grid values = signedRatio->read(window);
        for (float& value : values.values())
            value = std::signbit(value) ? noData : value;
        return values;
    }));
    return derivedRaster(signedRatio->georef(), [signedRatio, filled](const Window& window) {
        Grid values = signedRatio->read(window);
        if (std::ranges::none_of(values.values(),
                                 [](float value) { return std::signbit(value) && !std::isnan(value); }))
            return values;
        const Grid nearby = filled->read(window);
        for (std::size_t i = 0; i < values.size(); ++i) // with no lit cell anywhere, its own ratio is all there is
            values[i] = std::isnan(values[i]) || std::isnan(nearby[i]) ? std::abs(values[i]) : nearby[i];
        return values;
    });
}

RasterPtr levelRatio(const Dem& dem, const LightModel& model, const Snapshot& snapshot)
{
    return derivedRaster(dem.georef(), [dem, model, snapshot](const Window& window) {
        // Whole patches, so that the clear sky's fit is the same for any window.
        constexpr int side = SkyPatch::stride;
        const Window patches = window.coarsened(side);
        const Window around =
            Window{patches.col * side, patches.row * side, patches.width * side, patches.height * side}.within(
                dem.bounds());
        const Grid clear = LevelClearSky(dem, around, model).globalWm2(snapshot.time).crop(window.relativeTo(around));
        Grid values = snapshot.values->read(window);
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = ratioOf(values[i], clear[i]);
        return values;
    });
}

} // namespace

bool isAtShadowEdge(const Grid& lit, int col, int row) noexcept
{
    const Window around = Window{col, row, 1, 1}.grown(1).within(lit.bounds());
    for (int r = around.row; r < around.endRow(); ++r)
        for (int c = around.col; c < around.endCol(); ++c)
            if (std::abs(lit(c, r) - lit(col, row)) > 0.5F)
                return true;
    return false;
}

std::vector<RasterPtr> skyRatios(const Dem& dem, const LightModel& model, std::span<const Snapshot> snapshots,
                                 Surface surface, std::size_t cacheBytes, const Progress& progress)
{
    std::vector<RasterPtr> ratios;
    if (surface == Surface::Level) {
        for (const Snapshot& snapshot : snapshots)
            ratios.push_back(levelRatio(dem, model, snapshot));
        return ratios;
    }
    constexpr int blockCells = 1024;
    ratios =
        cachedRasters(dem.georef(), snapshots.size(), blockCells, cacheBytes,
                      [dem, model, all = std::vector(snapshots.begin(), snapshots.end()), silent = progress.part(0.0)](
                          const Window& block) { return signedRatios(dem, model, all, block, silent); });
    std::ranges::transform(ratios, ratios.begin(), filledFromLitCells);
    return ratios;
}

} // namespace firnlight
