#include "engine/tools/options/radiation_options.h"

#include "engine/stations/records/record_means.h"
#include "engine/study/uncertainty.h"
#include "engine/tools/options/snapshot_options.h"

namespace firnlight {
namespace {

Json toJson(const std::vector<Station>& stations)
{
    Json list = Json::array();
    for (const Station& station : stations)
        list.push_back({{"name", station.name},
                        {"start", formatIsoTime(recordSpan(station).start)},
                        {"end", formatIsoTime(recordSpan(station).end)},
                        {"step_seconds", station.stepSeconds}});
    return list;
}

} // namespace

void RadiationOptions::declare(Declaration& declare, bool required, bool alsoSnapshots)
{
    Choices<Methods> methods{{"all-sky", {DownscaleMethod::AllSky, {}}}, {"paper", {DownscaleMethod::Paper, {}}}};
    if (alsoSnapshots)
        for (const auto& [name, way] : extrapolationMethods())
            methods.emplace_back(name, Methods{DownscaleMethod::AllSky, way});
    declare.group("Radiation");
    declare(files, {.name = "radiation",
                    .help = "Satellite or reanalysis product (files or a folder), station files, or both",
                    .role = FileRole::Radiation,
                    .required = required});
    declare(correcting, {.name = "correct-with",
                         .label = "Correct with",
                         .help = "Stations that correct the product near them; the same as adding them to ‹radiation›",
                         .role = FileRole::Radiation});
    declare(
        method, methods,
        {.name = "method",
         .help = std::string("all-sky suits any weather; paper is Zhang & Chen (2022) as published, for clear days") +
                 (!alsoSnapshots ? "" : "; the others are for ‹snapshot›")});
    declare(split, Choices<Split>{{"dirindex", Split::Dirindex}, {"anchored", Split::Anchored}, {"erbs", Split::Erbs}},
            {.name = "split",
             .help = "How direct light follows from global, for a source that is finer than a day and has none",
             .advanced = true,
             .beforeItExisted = "anchored"});
    declare(capsPeaks, Choices<bool>{{"capped", true}, {"free", false}},
            {.name = "peaks",
             .help = "Whether the light within a product's cell may rise far above that of all cells near it",
             .advanced = true,
             .beforeItExisted = "free"});
    product.declare(declare);
    station.declare(declare);
}

RadiationSettings RadiationOptions::settings(double stepSeconds, const Progress& progress) const
{
    std::vector<Path> all = files;
    all.insert(all.end(), correcting.begin(), correcting.end());
    return {station.inputs(all, progress), method.first, product, stepSeconds, split, capsPeaks};
}

Radiation RadiationOptions::open(Run& run, PeriodSettings period, const Dem& dem) const
{
    RadiationSettings chosen = settings(period.stepSeconds(), run.progress);
    chosen.period = period.ifGiven(dem.geometry().centre().lonDeg);
    Radiation radiation = openRadiation(chosen, &dem, run.progress);
    if (radiation.product)
        run.report["product"] = toJson(ProductFile{radiation.product, radiation.description});
    if (!radiation.stations.empty())
        run.report["source_stations"] = toJson(radiation.stations);
    else if (std::ranges::any_of(files, [&](const Path& file) { return !station.perFile.of(file).empty(); }))
        run.progress.unused({"per-file"}, "all files of a product are read in one way");
    for (std::size_t i = 0; radiation.product && i < radiation.gauges.size(); ++i)
        run.report["source_stations"][i]["index_less_products"] = radiation.gauges[i].meanDifference();
    return radiation;
}

void declareUncertainty(Declaration& declare, bool& wanted)
{
    declare.group("Output");
    declare(wanted, {.name = "uncertainty", .help = "Also give one standard deviation of the result"});
}

SkyErrors reportErrors(const Radiation& radiation, Run& run)
{
    SkyErrors errors = radiation.errors();
    run.report["uncertainty_basis"] = basisOf(radiation, errors);
    run.progress.note("uncertainty-basis", run.report["uncertainty_basis"]);
    return errors;
}

} // namespace firnlight
