#include "engine/tools/options/map_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/snapshot_options.h"

namespace firnlight {
namespace {

MapModel mapModelOf(const Extrapolation& days, const Dem& dem, double stepSeconds)
{
    MapModel model = terrainMapModel(dem, days.model(), days.sky(), stepSeconds);
    model.make = [days, stepSeconds](const Window& tile, std::size_t, const Progress& progress) {
        return days.lightOn(tile, stepSeconds, progress);
    };
    model.title = "Extrapolated radiation";
    model.hasParts = days.sky() != nullptr;
    model.coverage = "Each day needs snapshots of its own.";

    // A day's snapshots and clouds are all held at once, and a period between two times can touch two days.
    const Overpasses& overpasses = days.overpasses();
    std::map<Date, std::size_t> grids;
    std::size_t most = 0;
    for (const std::vector<Snapshot>* list : {&overpasses.snapshots, &overpasses.clouds.regionShares,
                                              &overpasses.clouds.skyShares, &overpasses.clouds.depths})
        for (const Snapshot& snapshot : *list)
            most = std::max(most, ++grids[solarDate(snapshot.time, dem.geometry().centre().lonDeg)]);
    constexpr std::size_t otherGrids = 8; // a fitted curve, or the clouds of the neighbouring days
    model.bytesPerCell += std::min<std::size_t>(grids.size(), 2) * (most + otherGrids) * sizeof(float);
    return model;
}

class ExtrapolateTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declare(declare);
        m_overpasses.declare(declare);
        declare(m_method, {.name = "method",
                           .help = "How the day is filled in; auto picks one and says why",
                           .choices = ExtrapolationOptions::methods()});
        m_period.declare(declare);
        m_sky.declare(declare);
        m_maps.declare(declare);
    }

    void check() const override
    {
        m_period.check(false);
        m_overpasses.check(m_method);
    }

    void run(Run& run) override
    {
        const StudyArea area = m_terrain.open(run);
        const double lonDeg = area.dem.geometry().centre().lonDeg;
        const bool hasPeriod = m_period.time || m_period.date || m_period.from;
        const LightModel light = m_sky.open(&area.dem, run);
        const Extrapolation days = m_overpasses.open(
            area, light, m_method, hasPeriod ? std::optional(m_period.resolve(lonDeg)) : std::nullopt, run);
        if (!hasPeriod) {
            m_period.from = DateOrTime{.date = solarDate(days.span().start + 1.0, lonDeg)};
            m_period.to = DateOrTime{.date = solarDate(days.span().end - 1.0, lonDeg)};
        }
        if (!days.sky())
            for (const char* name : {"clear-sky", "linke", "aod", "water", "albedo", "diffuse", "reflection"})
                run.unused(name, "a sinusoid through slope snapshots uses no model of the sky");
        const Json choice = run.report["extrapolation"];
        run.report.erase("extrapolation");
        run.report.update(choice);
        m_maps.write(area, m_period.resolve(lonDeg), m_period, mapModelOf(days, area.dem, m_period.stepSeconds()), run);
    }

private:
    TerrainOptions m_terrain;
    ExtrapolationOptions m_overpasses;
    std::string m_method = "auto";
    PeriodOptions m_period;
    SkyOptions m_sky;
    MapOptions m_maps;
};

const ToolRegistration<ExtrapolateTool>
    registration({.name = "extrapolate",
                  .title = "Extrapolate a day",
                  .help = "Makes a whole day's map from the snapshots of one or several overpasses.",
                  .category = "Satellites"});

} // namespace
} // namespace firnlight
