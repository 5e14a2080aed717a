#include "engine/tools/options/radiation_options.h"

#include "engine/stations/records/record_means.h"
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
                    .help = "Satellite or reanalysis product (files or a folder), or station files",
                    .role = FileRole::Radiation,
                    .required = required});
    declare(
        method, methods,
        {.name = "method",
         .help = std::string("all-sky suits any weather; paper is Zhang & Chen (2022) as published, for clear days") +
                 (!alsoSnapshots ? "" : "; the others are for ‹snapshot›")});
    product.declare(declare);
    station.declare(declare);
}

RadiationSettings RadiationOptions::settings(double stepSeconds, const Progress& progress) const
{
    return {station.inputs(files, progress), method.first, product, stepSeconds};
}

Radiation RadiationOptions::open(Run& run, double stepSeconds, const Dem& dem) const
{
    Radiation radiation = openRadiation(settings(stepSeconds, run.progress), &dem, run.progress);
    if (radiation.product) {
        run.report["product"] = toJson(ProductFile{radiation.product, radiation.description});
        if (std::ranges::any_of(files, [&](const Path& file) { return !station.perFile.of(file).empty(); }))
            run.progress.unused({"per-file"}, "all files of a product are read in one way");
    } else if (radiation.sky) {
        run.report["source_stations"] = toJson(radiation.stations);
    }
    return radiation;
}

} // namespace firnlight
