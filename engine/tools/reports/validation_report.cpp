#include "engine/tools/reports/validation_report.h"

#include "engine/stats/frechet.h"

namespace firnlight {
namespace {

using Part = std::vector<Pair> StationPairs::*;

/// The mean over the whole days of the Frechet distance between their two curves, after Yan et al. (2020).
double meanFrechetWm2(std::span<const StationPairs> stations, std::size_t method)
{
    double sum = 0.0, count = 0.0;
    for (const StationPairs& station : stations)
        for (const Pair& day : station.days) {
            std::vector<double> measured, estimated;
            auto pair = std::ranges::lower_bound(station.intervals, day.interval.start, {},
                                                 [](const Pair& one) { return one.interval.middle(); });
            for (; pair != station.intervals.end() && day.interval.contains(pair->interval.middle()); ++pair) {
                measured.push_back(pair->measured);
                estimated.push_back(pair->estimates[method]);
            }
            sum += measured.size() > 1 ? frechetDistance(estimated, measured) : 0.0;
            count += measured.size() > 1 ? 1.0 : 0.0;
        }
    return sum / count;
}

Json scoresOf(std::span<const StationPairs> stations, std::size_t method)
{
    const auto scores = [&](Part part) {
        ScoreSums sums;
        for (const StationPairs& station : stations)
            for (const Pair& pair : station.*part)
                sums.add(pair.estimates[method], pair.measured);
        return toJson(sums.scores());
    };
    return {{"interval", scores(&StationPairs::intervals)},
            {"daily", scores(&StationPairs::days)},
            {"frechet", meanFrechetWm2(stations, method)}};
}

Table tableOf(const std::vector<StationPairs>& stations, Part part, const std::vector<std::string>& methods)
{
    std::vector columns{Table::text("station"), Table::time(), Table::whole("seconds"), Table::decimals("measured", 3)};
    for (const std::string& method : methods)
        columns.push_back(Table::decimals(method, 3));
    Table table(std::move(columns));
    for (const StationPairs& station : stations)
        for (const Pair& pair : station.*part) {
            std::vector<Table::Cell> row{station.name, pair.interval.middle(), pair.interval.seconds(), pair.measured};
            row.insert(row.end(), pair.estimates.begin(), pair.estimates.end());
            table.add(row);
        }
    return table;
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
    run.add("pairs", tableOf(stations, &StationPairs::intervals, methods));
    run.add("daily", tableOf(stations, &StationPairs::days, methods));
}

} // namespace firnlight
