#include "engine/study/maps/map_files.h"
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
    OutputFile file(run.stage("counts.csv"));
    file.write("method,count,upscaled_rmse,interpolated_rmse,frechet,noisy_upscaled_rmse,noisy_interpolated_rmse\n");
    for (std::size_t method = 0; method < sitingMethodNames.size(); ++method)
        for (const std::size_t count : counts) {
            const SitingSettings settings{static_cast<SitingMethod>(method), count, chosen.seed,
                                          shareOfEffort * chosen.effort, chosen.goodEnoughRmse};
            const Progress part = progress.part(1.0 / static_cast<double>(2 * counts.size()));
            const NetworkScores scores = settings.method == chosen.method && count == chosen.count
                                             ? chosenScores
                                             : study.score(proposeNetwork(study, settings, part).network);
            file.write(fmt::format("{},{},{:.2f},{:.2f},{:.2f},{:.2f},{:.2f}\n", sitingMethodNames[method], count,
                                   scores.upscaledRmse, scores.interpolatedRmse, scores.frechetWm2,
                                   scores.noisyUpscaledRmse, scores.noisyInterpolatedRmse));
            if (settings.method == chosen.method) {
                run.report["counts"].push_back({{"count", count}});
                run.report["counts"].back().update(toJson(scores));
            }
        }
    file.close();
}

void writeCurves(const Path& path, const std::vector<DayCurve>& curves)
{
    OutputFile file(path);
    file.write("time,area,network\n");
    for (const DayCurve& curve : curves)
        for (std::size_t i = 0; i < curve.times.size(); ++i)
            file.write(fmt::format("{},{:.2f},{:.2f}\n", formatIsoTime(curve.times[i]), curve.areaWm2[i],
                                   curve.networkWm2[i]));
    file.close();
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
        const SitingSettings settings = m_options.settings();
        const NetworkStudy planning = m_options.open(run, run.progress.part(0.35, "Simulating days and skies"));
        const SitingStudy& study = planning.study;
        const Proposal proposal = proposeNetwork(study, settings, run.progress.part(0.25, "Searching"));
        if (settings.count < 3)
            run.progress.doubt("weak-method", "Fewer than three stations cannot tell sun from sky, so they are scored by their plain "
                              "mean, and upscale cannot use them.");
        const NetworkScores scores = study.score(proposal.network);

        run.report.update(toJson(scores));
        if (settings.method == SitingMethod::KMeans)
            run.report["weighted_mean_rmse"] = weightedMeanRmse(study, proposal);
        run.report["sensor_error_percent"] = m_options.sensorErrorPercent;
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
        MapFiles maps({{.quantity = "representativeness", .title = "Error of one station here", .unit = "W/m2"}},
                      study.dem().georef(), study.window(), run);
        maps.write(0, study.representativeness(), study.window());
        static_cast<void>(maps.finish());
        for (const char* name : {"sites.csv", "sites.gpx", "sites.gpkg"})
            writeSites(run.stage(name), sites);
        writeCurves(run.stage("curves.csv"), scores.curves);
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
