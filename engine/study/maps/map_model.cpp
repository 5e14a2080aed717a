#include "engine/study/maps/map_model.h"

#include "engine/radiation/reflection/neighbour_reflection.h"

#include <fmt/format.h>

namespace firnlight {

MapModel terrainMapModel(const Dem& dem, const LightModel& model, SkySourcePtr sky, double stepSeconds)
{
    MapModel maps{.make = [=](const Window& tile, std::size_t spareBytes, const Progress& progress) {
        return std::make_unique<TerrainLight>(dem, tile, model, sky, TerrainLightOptions{stepSeconds, spareBytes},
                                              progress);
    }};
    maps.bytesPerCell = 60; // normals, sky view, sums, a batch of shadows, and the map
    for (const RasterPtr& field : {model.aod550, model.waterCm, model.clearSkyGain, model.albedo.field})
        maps.bytesPerCell += field ? 2 * sizeof(float) : 0;
    if (sky) {
        maps.bytesPerCell += model.albedoOn ? 18 : 14;
        maps.skyOver = [=](const Window& window, const Progress& progress) {
            return sky->over(dem, window, model, stepSeconds, progress);
        };
        maps.coverage = fmt::format("{} covers {} to {}.", sky->name(), formatIsoTime(sky->span().start),
                                    formatIsoTime(sky->span().end));
    }
    if (model.reflection == Reflection::Neighbours) {
        maps.bytesPerCell += NeighbourReflection::bytesPerCell;
        maps.marginCells = NeighbourReflection::marginCells(dem);
    }
    return maps;
}

void addSurface(MapModel& maps, const Dem& dem, const LightModel& model, const std::optional<Melting>& melting,
                double stepSeconds, const Progress& progress)
{
    if (!model.albedoIsGiven && !model.albedoOn)
        progress.doubt(
            "assumed-albedo",
            fmt::format(
                "The surface takes up light by an albedo of {}, which is that of rock. Give ‹albedo› or ‹snow-line›.",
                model.albedo.number));
    maps.make = [=, &dem, make = maps.make](const Window& tile, std::size_t spareBytes, const Progress& part) {
        return std::make_unique<SurfaceLight>(make(tile, spareBytes, part), dem, tile, model, melting, stepSeconds,
                                              part);
    };
    maps.absorbs = true;
    maps.melts = melting.has_value();
    maps.bytesPerCell += !melting ? 60 : melting->factors.model == MeltModel::Hock ? 170 : 85;
}

} // namespace firnlight
