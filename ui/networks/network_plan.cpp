#include "ui/networks/network_plan.h"

namespace firnlight {
namespace {

constexpr int movesFormat = 1;

bool belongsTo(const NetworkPlan& plan, const Json& moves)
{
    return moves.is_object() && moves.value("format", Json()) == movesFormat &&
           moves.value("run", Json()) == plan.fingerprint && moves.value("sites", Json()).is_object();
}

NetworkScores scoresIn(const Json& report)
{
    return {report.at("interpolated_rmse"), report.at("upscaled_rmse"), report.at("frechet"),
            report.at("noisy_interpolated_rmse"), report.at("noisy_upscaled_rmse")};
}

} // namespace

NetworkPlan readNetworkPlan(const Path& runRecord)
{
    const RunRecord record = readRunRecord(runRecord);
    NetworkPlan plan{record.fingerprint, record.arguments};
    try {
        const Json& report = record.report;
        plan.scores = scoresIn(report);
        plan.sensorErrorPercent = report.at("sensor_error_percent");
        for (const Json& site : report.at("sites"))
            plan.sites.push_back({site.at("station"), GeoPoint{site.at("lat"), site.at("lon")}, site.at("elevation"),
                                  site.at("slope"), site.at("aspect"), site.at("kept")});
        for (const Json& count : report.at("counts"))
            plan.counts.push_back({count.at("count"), scoresIn(count)});
    } catch (const Json::exception&) {
        throw BadInput("damaged-file", runRecord.string() + " does not hold a planned network. Plan the network again.")
            .in(runRecord);
    }
    return plan;
}

std::shared_ptr<const NetworkStudy> openStudy(const NetworkPlan& plan, const Progress& progress)
{
    return std::make_shared<const NetworkStudy>(optionsFrom<SitingOptions>(plan.arguments).open(0, progress));
}

std::vector<PlannedSite> movedSites(const NetworkPlan& plan, const Json& moves)
{
    std::vector<PlannedSite> sites = plan.sites;
    for (PlannedSite& site : sites) {
        const Json moved = belongsTo(plan, moves) && !site.kept ? moves["sites"].value(site.name, Json()) : Json();
        if (moved.is_array() && moved.size() == 2 && moved[0].is_number() && moved[1].is_number())
            site.place = {moved[0], moved[1]};
    }
    return sites;
}

Json withMove(const NetworkPlan& plan, Json moves, const std::string& site, GeoPoint place)
{
    if (!belongsTo(plan, moves))
        moves = {{"format", movesFormat}, {"run", plan.fingerprint}};
    moves["sites"][site] = {place.latDeg, place.lonDeg};
    return moves;
}

PlacedNetwork place(const NetworkStudy& planning, std::vector<PlannedSite> sites)
{
    const SitingStudy& study = planning.study;
    PlacedNetwork placed;
    Network network = study.kept();
    for (PlannedSite& site : sites) {
        const std::optional<std::size_t> spot = study.spotAt(study.dem().geometry().cell(site.place));
        placed.misplaced.push_back(!site.kept && !(spot && study.spots()[*spot].allowed));
        if (site.kept || !spot)
            continue;
        network.push_back(*spot);
        std::string name = std::move(site.name);
        site = planning.sitesOf({*spot}).front();
        site.name = std::move(name);
    }
    placed.sites = std::move(sites);
    if (!network.empty())
        placed.scores = study.score(network);
    return placed;
}

} // namespace firnlight
