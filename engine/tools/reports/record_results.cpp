#include "engine/tools/reports/record_results.h"

#include "engine/core/text.h"
#include "engine/io/results/coefficients_file.h"
#include "engine/stations/records/period_means.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

struct Flow {
    const char* name;
    std::vector<float> Station::*column;
};
constexpr std::array<Flow, 3> quantities = {
    {{"global", &Station::globalWm2}, {"direct", &Station::directWm2}, {"diffuse", &Station::diffuseWm2}}};

/// The report describes this many stations; the tables hold all.
constexpr std::size_t mostSummaries = 50;

void addRows(Table& table, const Station& record)
{
    const bool byDate = table.columns()[1].kind != Table::Kind::Time;
    for (std::size_t row = 0; row < record.times.size(); ++row)
        if (!std::isnan(record.globalWm2[row]))
            table.add({record.name,
                       byDate ? solarDate(record.times[row], record.place->lonDeg).midnightUtc() : record.times[row],
                       record.globalWm2[row], record.directWm2[row], record.diffuseWm2[row]});
}

void addPairs(Table& table, const RecordEstimate& result)
{
    const Station &estimate = result.heldOut, &measured = result.measured;
    const std::vector<float>& leading = measured.globalWm2.empty() ? measured.diffuseWm2 : measured.globalWm2;
    for (std::size_t row = 0; row < std::min(leading.size(), estimate.globalWm2.size()); ++row) {
        const auto at = [row](const std::vector<float>& column) { return column.empty() ? noData : column[row]; };
        if (!std::isnan(leading[row] + estimate.globalWm2[row]))
            table.add({result.estimate.name, result.estimate.times[row], at(estimate.globalWm2), at(measured.globalWm2),
                       at(estimate.directWm2), at(measured.directWm2), at(estimate.diffuseWm2),
                       at(measured.diffuseWm2)});
    }
}

/// The monthly means of one of two records, over the rows in which the other has a value too.
Station monthsInCommon(Station record, const Station& other)
{
    for (const Flow& quantity : quantities) {
        std::vector<float>& own = record.*quantity.column;
        const std::vector<float>& theirs = other.*quantity.column;
        own.resize(record.times.size(), noData);
        for (std::size_t row = 0; row < own.size(); ++row)
            own[row] = row < theirs.size() && !std::isnan(theirs[row]) ? own[row] : noData;
    }
    return record.times.empty() ? record : monthlyMeans(record);
}

void addYears(const Station& monthly, RecordResults::Part& part)
{

    std::vector<YearlyMeans> yearly;
    for (const Flow& quantity : quantities) {
        const auto trend = yearly.emplace_back(yearlyMeans(monthly, quantity.column)).trend();
        if (!trend)
            continue;
        const double perDecade = 10.0 * trend->slope, margin = 10.0 * trend->slopeMargin;
        part.tables[RecordResults::Trends].add({monthly.name, quantity.name, yearly.back().years.front(),
                                                yearly.back().years.back(), trend->n, trend->meanY, perDecade,
                                                perDecade - margin, perDecade + margin});
        part.summary["trends"][quantity.name] = {{"years", trend->n},
                                                 {"mean", trend->meanY},
                                                 {"per_decade", perDecade},
                                                 {"low", perDecade - margin},
                                                 {"high", perDecade + margin}};
    }
    for (std::size_t i = 0; i < yearly.front().years.size(); ++i)
        part.tables[RecordResults::Yearly].add(
            {monthly.name, yearly[0].years[i], yearly[0].means[i], yearly[1].means.at(i), yearly[2].means.at(i)});
}

void addRanking(const RecordEstimate& result, RecordResults::Part& part)
{
    for (const RankedModel& entry : result.ranking) {
        const Scores& s = entry.scores;
        part.tables[RecordResults::StationScores].add(
            {result.estimate.name, entry.model, entry.calibrated ? "yes" : "no", s.n, s.mbe, s.mae, s.rmse, s.r2});
        part.summary["models"].push_back(
            {{"model", entry.model}, {"calibrated", entry.calibrated}, {"scores", toJson(s)}});
    }
}

} // namespace

std::array<Table, RecordResults::TableCount> RecordResults::emptyTables() const
{
    using T = Table;
    const T::Column station = T::text("station");
    const auto light = [&](T::Column when) {
        return T({station, std::move(when), {"global"}, {"direct"}, {"diffuse"}});
    };
    return {light(m_byDate ? T::Column{"date", T::Kind::Day} : T::time()),
            light({"date", T::Kind::Month}),
            light(T::whole("year")),
            T({station,
               T::text("quantity"),
               T::whole("first_year"),
               T::whole("last_year"),
               T::whole("years"),
               {"mean"},
               T::decimals("trend_per_decade", 3),
               T::decimals("low_95", 3),
               T::decimals("high_95", 3)}),
            T({station, T::decimals("lat", 7), T::decimals("lon", 7), {"elevation"}, T::whole("open_horizon")}),
            T({station, T::text("model"), T::text("calibrated"), T::whole("n"), T::decimals("mbe", 3),
               T::decimals("mae", 3), T::decimals("rmse", 3), T::decimals("r2", 5)}),
            T({station,
               T::time(),
               {"global"},
               {"measured_global"},
               {"direct"},
               {"measured_direct"},
               {"diffuse"},
               {"measured_diffuse"}})};
}

RecordResults::Part RecordResults::prepare(RecordEstimate result) const
{
    const Station& estimate = result.estimate;
    Part part{.tables = emptyTables(),
              .summary = {{"name", estimate.name},
                          {"model", result.model},
                          {"calibrated", result.calibrated},
                          {"basis", result.reason}}};
    if (result.fitted)
        part.summary["coefficients"] = result.fitted->coefficients;
    for (const Flow& quantity : quantities) {
        double sum = 0.0, count = 0.0;
        for (const float value : estimate.*quantity.column) {
            sum += std::isnan(value) ? 0.0 : value;
            count += !std::isnan(value);
        }
        part.summary["mean"][quantity.name] = sum / count;
    }
    const Station monthly = monthlyMeans(estimate);
    addYears(monthly, part);
    addRanking(result, part);
    if (!result.ranking.empty()) {
        part.monthlyHeldOut = monthsInCommon(result.heldOut, result.measured);
        part.monthlyMeasured = monthsInCommon(result.measured, result.heldOut);
    }
    if (m_run.outputs) {
        addRows(part.tables[Rows], estimate);
        addRows(part.tables[Monthly], monthly);
        addPairs(part.tables[Pairs], result);
        part.tables[Stations].add({estimate.name, estimate.place->latDeg, estimate.place->lonDeg,
                                   estimate.elevationM.value_or(NAN), estimate.openHorizon});
    }
    part.result = std::move(result);
    return part;
}

void RecordResults::append(Part part)
{
    const std::array<const char*, TableCount> names{
        m_byDate ? "daily" : "split", "monthly", "yearly", "trends", "stations", "scores", "pairs"};
    for (int table = 0; table < TableCount; ++table)
        if (table <= Stations || part.tables[table].rows() > 0)
            m_run.add(names[table], part.tables[table]);
    const RecordEstimate& result = part.result;
    const auto score = [](std::array<ScoreSums, 3>& sums, const Station& estimated, const Station& truth) {
        for (std::size_t i = 0; i < quantities.size(); ++i) {
            const std::vector<float>&estimate = estimated.*quantities[i].column,
                  &measured = truth.*quantities[i].column;
            for (std::size_t row = 0; row < std::min(estimate.size(), measured.size()); ++row)
                sums[i].add(estimate[row], measured[row]);
        }
    };
    score(m_scores, result.heldOut, result.measured);
    score(m_monthlyScores, part.monthlyHeldOut, part.monthlyMeasured);
    if (result.fitted)
        m_calibrations.push_back(*result.fitted);
    m_models.insert(result.model);
    m_rows += static_cast<std::size_t>(
        std::ranges::count_if(result.estimate.globalWm2, [](float value) { return !std::isnan(value); }));
    if (++m_stations <= mostSummaries)
        m_summaries.push_back(std::move(part.summary));
}

void RecordResults::finish()
{
    if (m_rows == 0)
        throw BadInput(
            "no-data",
            "Nothing could be estimated: no row, day or month of the files is complete enough for the model.");

    if (m_run.outputs && !m_calibrations.empty())
        writeCoefficients(m_run.stage(coefficientsFileName), m_calibrations);
    Json& report = m_run.report;
    report = {{"model", joined({m_models.begin(), m_models.end()}, ", ")},
              {"station_count", m_stations},
              {"rows", m_rows},
              {"scores", Json::object()}};
    for (std::size_t i = 0; i < quantities.size(); ++i)
        if (const Scores scores = m_scores[i].scores(); scores.n > 0)
            report["scores"][quantities[i].name] = toJson(scores);
    for (std::size_t i = 0; i < quantities.size(); ++i)
        if (const Scores scores = m_monthlyScores[i].scores(); scores.n > 0)
            report["monthly_scores"][quantities[i].name] = toJson(scores);
    if (!m_calibrations.empty())
        report["scored_on"] = "years left out of the fit";
    report["incomplete_periods"] = "A month needs 80 % of its days, a year all its months, and a trend three years.";
    report["stations"] = std::move(m_summaries);
}

} // namespace firnlight
