#include "engine/tools/reports/validation_report.h"

#include "engine/core/text.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

using Part = std::vector<Pair> StationPairs::*;

Json scoresOf(std::span<const StationPairs> stations, std::size_t method)
{
    const auto scores = [&](Part part) {
        ScoreSums sums;
        for (const StationPairs& station : stations)
            for (const Pair& pair : station.*part)
                sums.add(pair.estimates[method], pair.measured);
        return toJson(sums.scores());
    };
    return {{"interval", scores(&StationPairs::intervals)}, {"daily", scores(&StationPairs::days)}};
}

void writePairs(const Path& path, const std::vector<StationPairs>& stations, Part part,
                const std::vector<std::string>& methods)
{
    OutputFile csv(path);
    csv.write(fmt::format("station,time,seconds,measured,{}\n", joined(methods, ",")));
    for (const StationPairs& station : stations)
        for (const Pair& pair : station.*part) {
            std::string line =
                fmt::format("{},{},{:.0f},{}", csvText(station.name), formatIsoTime(pair.interval.middle()),
                            pair.interval.seconds(), csvNumber(pair.measured, 3));
            for (const double estimate : pair.estimates)
                line += "," + csvNumber(estimate, 3);
            csv.write(line + "\n");
        }
    csv.close();
}

} // namespace

void reportValidation(const std::vector<StationPairs>& stations, const std::vector<std::string>& methods, Run& run)
{
    run.report["methods"] = methods;
    for (std::size_t method = 0; method < methods.size(); ++method)
        run.report[methods[method]] = scoresOf(stations, method);
    Json each = Json::array();
    for (const StationPairs& station : stations) {
        Json report{{"name", station.name}};
        for (std::size_t method = 0; method < methods.size(); ++method)
            report[methods[method]] = scoresOf({&station, 1}, method);
        each.push_back(std::move(report));
    }
    run.report["stations"] = std::move(each);
    if (run.results) {
        writePairs(run.stage("pairs.csv"), stations, &StationPairs::intervals, methods);
        writePairs(run.stage("daily.csv"), stations, &StationPairs::days, methods);
    }
}

} // namespace firnlight
