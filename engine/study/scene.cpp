#include "engine/study/scene.h"

#include "engine/core/derived_raster.h"
#include "engine/core/error.h"
#include "engine/core/parallel.h"
#include "engine/io/products/scene_file.h"
#include "engine/io/rasters/resampling.h"

#include <fmt/format.h>

namespace firnlight {

SceneOnDem openSceneOn(const Path& path, const StudyArea& area, std::size_t memoryBytes, const Progress& progress)
{
    const Scene scene = openScene(path, progress);
    const double sunDeg = degrees(sunPosition(scene.time, area.dem.geometry().centre()).elevationRad);
    const ClearScene own = maskScene(scene);
    std::vector<RasterPtr> layers{own.aod550, own.waterCm, own.albedo, own.cloud};
    for (RasterPtr& layer : layers)
        layer = resampled(layer, area.dem.georef());
    // JPEG 2000 is slow to decode, and filling reads the same cells again.
    layers =
        cachedRasters(area.dem.georef(), layers.size(), 512, memoryBytes / 4, [layers, progress](const Window& block) {
            std::vector<Grid> grids(layers.size());
            parallelFor(int(layers.size()), [&](int i) {
                progress.throwIfCancelled();
                grids[i] = layers[i]->read(block);
            });
            return grids;
        });

    const Progress reading = progress.part(0.0, "Reading the scene");
    const auto hasValue = [](float value) { return !std::isnan(value); };
    const double covered = shareOfArea(area, *layers[3], hasValue, reading);
    if (covered == 0.0)
        throw BadInput("no-overlap",
                       fmt::format("{} has no data over the DEM. Download the tile that covers it.", scene.name),
                       "scene");
    if (sunDeg <= 0.0)
        throw BadInput(
            "no-data",
            fmt::format("{} was taken at night ({}), with the sun below the horizon. Choose a daytime scene.",
                        scene.name, formatIsoTime(scene.time)),
            "scene");
    const double cloudy = shareOfArea(
                              area, *layers[3], [](float share) { return share >= 0.5F; }, reading) /
                          covered;
    const double seen = shareOfArea(area, *layers[2], hasValue, reading);
    constexpr double leastSeen = 0.01;
    if (seen < leastSeen * covered)
        throw BadInput(
            "no-data",
            fmt::format("{} is fully clouded or shaded over the area ({:.0f} % cloud), so it tells nothing of "
                        "the air or the ground. Choose a clearer scene.",
                        scene.name, 100.0 * cloudy),
            "scene");
    if (cloudy > 0.005)
        progress.doubt("partial-cover",
                       fmt::format("{:.0f} % of the area is cloudy in {}. Aerosol, water vapour and albedo there come "
                                   "from clear cells nearby, and the scene stands for a clear sky.",
                                   std::max(100.0 * cloudy, 1.0), scene.name));
    if (covered < 0.995)
        progress.doubt("partial-cover",
                       fmt::format("{} has no data over {:.0f} % of the area, which takes the values of the nearest "
                                   "cells that it covers.",
                                   scene.name, std::ceil(100.0 * (1.0 - covered))));
    for (const auto& [layer, name] : {std::pair{0, "AOT"}, {1, "WVP"}})
        if (shareOfArea(area, *layers[layer], hasValue, reading) == 0.0)
            progress.doubt("partial-cover", fmt::format("The band {} of {} is empty over the area.", name, scene.name));

    return {scene.name,
            scene.time,
            withVoidsFilled(layers[0]),
            withVoidsFilled(layers[1]),
            withVoidsFilled(layers[2]),
            layers[3],
            scene.baseline,
            sunDeg,
            cloudy,
            1.0 - seen};
}

LightModel lightUnder(const SceneOnDem& scene, const SkySettings& sky, const Dem& dem, const Progress& progress)
{
    LightModel model = sky.open(&dem, progress);
    if (model.clearSky.model != ClearSkyModel::Yang)
        progress.doubt("no-effect",
                       "The ESRA clear sky takes no aerosol or water vapour, so only the scene's albedo is used.");
    if (model.clearSky.model == ClearSkyModel::Yang && !sky.aod)
        model.aod550 = scene.aod550;
    if (model.clearSky.model == ClearSkyModel::Yang && !sky.water)
        model.waterCm = scene.waterCm;
    if (model.reflection != Reflection::None && !model.albedo.field &&
        model.albedo.number == LightModel().albedo.number)
        model.albedo.field = scene.albedo;
    return model;
}

} // namespace firnlight
