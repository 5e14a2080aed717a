#include "engine/core/derived_raster.h"
#include "engine/radiation/snapshots/sky_ratio.h"
#include "engine/tools/options/map_options.h"
#include "engine/tools/options/radiation_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/snapshot_options.h"
#include "engine/tools/reports/scene_report.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// The mean of the snapshots' ratios to the clear sky, with the cells that none has filled from their neighbours.
RasterPtr meanRatio(const std::vector<RasterPtr>& ratios, std::size_t cacheBytes)
{
    static constexpr float leastGain = 0.05F; // a clear sky of 0 could not carry the product's light
    const auto average = [ratios](const Window& window) {
        Grid sums(window.width, window.height), counts = sums;
        for (const RasterPtr& ratio : ratios) {
            const Grid values = ratio->read(window);
            for (std::size_t i = 0; i < values.size(); ++i)
                if (!std::isnan(values[i])) {
                    sums[i] += values[i];
                    counts[i] += 1.0F;
                }
        }
        for (std::size_t i = 0; i < sums.size(); ++i)
            sums[i] = counts[i] > 0.0F ? std::max(sums[i] / counts[i], leastGain) : noData;
        return std::vector{sums};
    };
    return withVoidsFilled(cachedRasters(ratios.front()->georef(), 1, 1024, cacheBytes, average).front());
}

void warnIfDistant(const std::string& name, UnixTime time, Interval period, const Progress& progress)
{
    constexpr double mostDays = 10.0;
    const double days = std::max(period.start - time, time - period.end) / secondsPerDay;
    if (days > mostDays)
        progress.doubt(
            "different-periods",
            fmt::format("The overpass of {} ({}) is {:.0f} days from the period, so its haze and snow may no "
                        "longer hold.",
                        name, formatIsoTime(time), std::ceil(days)));
}

class FuseTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declare(declare);
        m_radiation.declare(declare);
        declareSnapshots(declare, m_snapshots, false);
        declare(m_scene, {.name = "scene",
                          .label = "Sentinel-2 scene",
                          .help = "In place of a snapshot: a Sentinel-2 L2A folder or zip",
                          .role = FileRole::Scene});
        m_period.declare(declare);
        m_sky.declare(declare);
        m_maps.declare(declare);
    }

    void check() const override
    {
        m_period.check(false);
        if (m_snapshots.files.empty() && !m_scene)
            throw BadInput("missing-setting", "There is nothing to fuse the product with. Give ‹snapshot› or ‹scene›.",
                           "snapshot");
    }

    void run(Run& run) override
    {
        const StudyArea area = m_terrain.open(run.progress);
        const Radiation radiation = m_radiation.open(run, m_period, area.dem);
        const Interval period = m_period.resolve(area.dem.geometry().centre().lonDeg, radiation.sky->span());
        LightModel light = m_scene ? underScene(*m_scene, area, period, run) : m_sky.open(&area.dem, run.progress);
        if (m_snapshots.files.empty())
            run.progress.unused({"surface"}, "there is no ‹snapshot›");
        else
            light.clearSkyGain = gainOfSnapshots(area, light, period, run);
        MapModel model =
            terrainMapModel(area.dem, radiation.adapt(light, run.progress), radiation.sky, m_period.stepSeconds());
        model.title = "Fused radiation";
        m_maps.write(area, period, m_period, model, run);
    }

private:
    LightModel underScene(const Path& path, const StudyArea& area, Interval period, Run& run) const
    {
        const SceneOnDem scene = openSceneOn(path, area, run.memoryBytes, run.progress);
        run.report["scene"] = toJson(scene);
        warnIfDistant(scene.name, scene.time, period, run.progress);
        SkyOptions sky = m_sky;
        sky.clearSky = ClearSkyModel::Yang;
        return lightUnder(scene, sky, area.dem, run.progress);
    }

    RasterPtr gainOfSnapshots(const StudyArea& area, const LightModel& light, Interval period, Run& run) const
    {
        const Overpasses overpasses = m_snapshots.open(area, std::nullopt, run.progress);
        for (const Snapshot& snapshot : overpasses.snapshots) {
            warnIfDistant(snapshot.name, snapshot.time, period, run.progress);
            run.report["snapshots"].push_back({{"file", snapshot.name}, {"time", formatIsoTime(snapshot.time)}});
        }
        const std::size_t cacheBytes = run.memoryBytes / 8;
        return meanRatio(skyRatios(area.dem, light, overpasses.snapshots, overpasses.surface, cacheBytes, run.progress),
                         cacheBytes);
    }

    TerrainOptions m_terrain;
    RadiationOptions m_radiation;
    SnapshotSettings m_snapshots;
    std::optional<Path> m_scene;
    PeriodOptions m_period;
    SkyOptions m_sky;
    MapOptions m_maps;
};

const ToolRegistration<FuseTool>
    registration({.name = "fuse",
                  .title = "Fuse product and snapshot",
                  .help = "Joins a product's clouds through the day with the fine haze and albedo of one overpass.",
                  .category = "Satellites"});

} // namespace
} // namespace firnlight
