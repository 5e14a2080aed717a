#include "engine/tools/options/siting_options.h"

#include <fmt/format.h>

#include <set>

namespace firnlight {
namespace {

/// The other networks in the table of counts get this share of the search's work each.
constexpr double shareOfEffort = 0.1;

/// Up to 8 stations, and a few around the count that was asked for.
std::vector<std::size_t> countsToTry(const SitingStudy& study, std::size_t asked)
{
    const std::size_t kept = study.kept().size();
    std::set<std::size_t> counts{asked / 2, asked * 3 / 4, asked, asked + std::max<std::size_t>(2, asked / 4)};
    for (std::size_t count = kept; count <= std::max<std::size_t>(8, kept + 4); ++count)
        counts.insert(count);
    std::erase_if(counts, [&](std::size_t n) { return n == 0 || n < kept || n - kept > allowedSpots(study); });
    return {counts.begin(), counts.end()};
}

Json toJson(const NetworkScores& scores)
{
    return {{"upscaled_rmse", scores.upscaledRmse},
            {"interpolated_rmse", scores.interpolatedRmse},
            {"frechet", scores.frechetWm2},
            {"noisy_upscaled_rmse", scores.noisyUpscaledRmse},
            {"noisy_interpolated_rmse", scores.noisyInterpolatedRmse}};
}

/// The error against the number of stations: in the file for every method, in the report for the chosen one.
void compareCounts(const SitingStudy& study, const SitingSettings& chosen, const NetworkScores& chosenScores, Run& run)
{
    const Progress progress = run.progress.part(0.4, "Trying other numbers of stations");
    const std::vector<std::size_t> counts = countsToTry(study, chosen.count);
    Table table({Table::text("method"),
                 Table::whole("count"),
                 {"upscaled_rmse"},
                 {"interpolated_rmse"},
                 {"frechet"},
                 {"noisy_upscaled_rmse"},
                 {"noisy_interpolated_rmse"}});
    for (const auto& [name, method] : sitingMethods)
        for (const std::size_t count : counts) {
            const SitingSettings settings{method, count, chosen.seed, shareOfEffort * chosen.effort,
                                          chosen.goodEnoughRmse};
            const Progress part = progress.part(1.0 / static_cast<double>(2 * counts.size()));
            const NetworkScores scores = settings.method == chosen.method && count == chosen.count
                                             ? chosenScores
                                             : study.score(proposeNetwork(study, settings, part).network);
            table.add({name, count, scores.upscaledRmse, scores.interpolatedRmse, scores.frechetWm2,
                       scores.noisyUpscaledRmse, scores.noisyInterpolatedRmse});
            if (settings.method == chosen.method) {
                run.report["counts"].push_back({{"count", count}});
                run.report["counts"].back().update(toJson(scores));
            }
        }
    run.add("counts", table);
}

Table tableOf(const std::vector<DayCurve>& curves)
{
    Table table({Table::time(), {"area"}, {"network"}});
    for (const DayCurve& curve : curves)
        for (std::size_t i = 0; i < curve.times.size(); ++i)
            table.add({curve.times[i], curve.areaWm2[i], curve.networkWm2[i]});
    return table;
}

Json datesOf(const Scenes& scenes)
{
    Json dates = Json::array();
    for (const Date day : scenes.days)
        dates.push_back(formatIsoDate(day));
    return dates;
}

class SiteTool final : public Tool {
public:
    void declare(Declaration& declare) override { m_options.declare(declare); }
    void check() const override { m_options.period.check(true); }

    void run(Run& run) override
    {
        SitingSettings settings = m_options.search;
        settings.count = static_cast<std::size_t>(m_options.count);
        const NetworkStudy planning =
            m_options.open(run.memoryBytes, run.progress.part(0.35, "Simulating days and skies"));
        const SitingStudy& study = planning.study;
        const Proposal proposal = proposeNetwork(study, settings, run.progress.part(0.25, "Searching"));
        if (settings.count < 3)
            run.progress.doubt("weak-method",
                               "Fewer than three stations cannot tell sun from sky, so they are scored by their plain "
                               "mean, and upscale cannot use them.");
        const NetworkScores scores = study.score(proposal.network);

        run.report.update(toJson(scores));
        if (settings.method == SitingMethod::KMeans)
            run.report["weighted_mean_rmse"] = weightedMeanRmse(study, proposal);
        run.report["sensor_error_percent"] = m_options.network.sensorErrorPercent;
        run.report["networks_tried"] = proposal.tried;
        run.report["searched_days"] = datesOf(study.searched());
        run.report["held_out_days"] = datesOf(study.heldOut());
        const std::vector<PlannedSite> sites = planning.sitesOf(proposal.network);
        for (const PlannedSite& site : sites)
            run.report["sites"].push_back({{"station", site.name},
                                           {"lat", site.place.latDeg},
                                           {"lon", site.place.lonDeg},
                                           {"elevation", site.elevationM},
                                           {"slope", site.slopeDeg},
                                           {"aspect", site.aspectDeg},
                                           {"kept", site.kept}});
        run.outputs->addMap(MapInfo::of("representativeness"), study.dem().georef().cropped(study.window()),
                            study.representativeness());
        run.add("sites", tableOf(sites));
        for (const char* name : {"sites.gpx", "sites.gpkg"})
            writeSites(run.stage(name), sites);
        run.add("curves", tableOf(scores.curves));
        compareCounts(study, settings, scores, run);
    }

private:
    SitingOptions m_options;
};

const ToolRegistration<SiteTool> registration(
    {.name = "site",
     .title = "Plan a station network",
     .help = "Proposes where to put stations so that they stand for the whole area, and shows how many it takes.",
     .category = "Networks"});

} // namespace
} // namespace firnlight
