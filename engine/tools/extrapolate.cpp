#include "engine/tools/options/day_options.h"
#include "engine/tools/options/map_options.h"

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
        m_days.declare(declare);
        m_maps.declare(declare);
    }

    void check() const override
    {
        m_days.period.check(false);
        m_days.overpasses.check();
    }

    void run(Run& run) override
    {
        const StudyArea area = m_days.terrain.open(run.progress);
        const double lonDeg = area.dem.geometry().centre().lonDeg;
        const OpenedDays opened = m_days.overpasses.open(area, m_days.sky.open(&area.dem, run.progress),
                                                         m_days.period.ifGiven(lonDeg), run.memoryBytes, run.progress);
        const Extrapolation& days = opened.days;
        if (!m_days.period.isGiven()) {
            m_days.period.from = DateOrTime{.date = solarDate(days.span().start + 1.0, lonDeg)};
            m_days.period.to = DateOrTime{.date = solarDate(days.span().end - 1.0, lonDeg)};
        }
        if (!days.sky())
            run.progress.unused({"clear-sky", "linke", "aod", "water", "albedo", "diffuse", "reflection"},
                                "a sinusoid through slope snapshots uses no model of the sky");
        run.report.update(toJson(opened, area.dem.geometry().centre()));
        m_maps.write(area, m_days.period.resolve(lonDeg), m_days.period,
                     mapModelOf(days, area.dem, m_days.period.stepSeconds()), run);
    }

private:
    DayOptions m_days;
    MapOptions m_maps;
};

const ToolRegistration<ExtrapolateTool>
    registration({.name = "extrapolate",
                  .title = "Extrapolate a day",
                  .help = "Makes a whole day's map from the snapshots of one or several overpasses.",
                  .category = "Satellites"});

} // namespace
} // namespace firnlight
