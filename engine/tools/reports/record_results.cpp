#include "engine/tools/reports/record_results.h"

#include "engine/core/text.h"
#include "engine/io/results/coefficients_file.h"
#include "engine/stations/records/period_means.h"

#include <fmt/compile.h>
#include <fmt/format.h>

namespace firnlight {
namespace {

struct Quantity {
    const char* name;
    std::vector<float> Station::*column;
};
constexpr std::array<Quantity, 3> quantities = {
    {{"global", &Station::globalWm2}, {"direct", &Station::directWm2}, {"diffuse", &Station::diffuseWm2}}};

/// The report describes this many stations; the tables hold all.
constexpr std::size_t mostSummaries = 50;

/// Two decimals, through whole numbers: there are tens of millions of them in a nation's record.
void appendValue(std::string& text, double value)
{
    text += ',';
    if (!(std::abs(value) < 1e15))
        return;
    const long hundredths = std::lround(std::abs(value) * 100.0);
    char buffer[32] = {'-'};
    text.append(buffer, fmt::format_to(buffer + (value < 0.0 && hundredths > 0), FMT_COMPILE("{}.{}{}"),
                                       hundredths / 100, hundredths / 10 % 10, hundredths % 10));
}

enum class Label { Time, Day, Month };

void appendStart(std::string& text, const std::string& name, const Station& record, std::size_t row, Label label)
{
    text.append(name) += ',';
    if (label == Label::Time)
        text += formatIsoTime(record.times[row]);
    else
        text.append(formatIsoDate(solarDate(record.times[row], record.place->lonDeg)), 0, label == Label::Day ? 10 : 7);
}

std::string rowsOf(const Station& record, Label label, const Progress& progress)
{
    const std::string name = csvText(record.name);
    std::string text;
    for (std::size_t row = 0; row < record.times.size(); ++row) {
        progress.throwIfCancelled();
        if (std::isnan(record.globalWm2[row]))
            continue;
        appendStart(text, name, record, row, label);
        for (const Quantity& quantity : quantities)
            appendValue(text, (record.*quantity.column)[row]);
        text += '\n';
    }
    return text;
}

std::string pairsOf(const RecordEstimate& result, const Progress& progress)
{
    const std::string name = csvText(result.estimate.name);
    const std::vector<float>& leading =
        result.measured.globalWm2.empty() ? result.measured.diffuseWm2 : result.measured.globalWm2;
    std::string text;
    for (std::size_t row = 0; row < std::min(leading.size(), result.heldOut.globalWm2.size()); ++row) {
        progress.throwIfCancelled();
        if (std::isnan(leading[row] + result.heldOut.globalWm2[row]))
            continue;
        appendStart(text, name, result.estimate, row, Label::Time);
        for (const Quantity& quantity : quantities) {
            const std::vector<float>& measured = result.measured.*quantity.column;
            appendValue(text, (result.heldOut.*quantity.column)[row]);
            appendValue(text, measured.empty() ? NAN : measured[row]);
        }
        text += '\n';
    }
    return text;
}

void addYears(const Station& monthly, RecordResults::Part& part)
{
    const std::string name = csvText(monthly.name);
    std::vector<YearlyMeans> yearly;
    for (const Quantity& quantity : quantities) {
        const auto trend = yearly.emplace_back(yearlyMeans(monthly, quantity.column)).trend();
        if (!trend)
            continue;
        const double perDecade = 10.0 * trend->slope, margin = 10.0 * trend->slopeMargin;
        part.text[RecordResults::Trends] += fmt::format(
            "{},{},{},{},{},{:.2f},{:.3f},{:.3f},{:.3f}\n", name, quantity.name, yearly.back().years.front(),
            yearly.back().years.back(), trend->n, trend->meanY, perDecade, perDecade - margin, perDecade + margin);
        part.summary["trends"][quantity.name] = {{"years", trend->n},
                                                 {"mean", trend->meanY},
                                                 {"per_decade", perDecade},
                                                 {"low", perDecade - margin},
                                                 {"high", perDecade + margin}};
    }
    std::string& text = part.text[RecordResults::Yearly];
    for (std::size_t i = 0; i < yearly.front().years.size(); ++i) {
        text += fmt::format("{},{}", name, yearly.front().years[i]);
        for (const YearlyMeans& means : yearly)
            appendValue(text, means.means.at(i));
        text += '\n';
    }
}

void addRanking(const RecordEstimate& result, RecordResults::Part& part)
{
    for (const RankedModel& entry : result.ranking) {
        const Scores& s = entry.scores;
        part.text[RecordResults::StationScores] += fmt::format(
            "{},{},{},{},{},{},{},{}\n", csvText(result.estimate.name), entry.model, entry.calibrated ? "yes" : "no",
            s.n, csvNumber(s.mbe, 3), csvNumber(s.mae, 3), csvNumber(s.rmse, 3), csvNumber(s.r2, 5));
        part.summary["models"].push_back(
            {{"model", entry.model}, {"calibrated", entry.calibrated}, {"scores", toJson(s)}});
    }
}

} // namespace

RecordResults::RecordResults(Run& run, bool byDate) : m_run(run), m_byDate(byDate)
{
    for (const Table table : {Rows, Monthly, Yearly, Trends, Stations})
        open(table);
}

void RecordResults::open(Table table)
{
    const std::array<std::pair<std::string, std::string>, TableCount> tables = {{
        {m_byDate ? "daily.csv" : "split.csv", m_byDate ? "date,global,direct,diffuse" : "time,global,direct,diffuse"},
        {"monthly.csv", "date,global,direct,diffuse"},
        {"yearly.csv", "year,global,direct,diffuse"},
        {"trends.csv", "quantity,first_year,last_year,years,mean,trend_per_decade,low_95,high_95"},
        {"stations.csv", "lat,lon,elevation,open_horizon"},
        {"scores.csv", "model,calibrated,n,mbe,mae,rmse,r2"},
        {"pairs.csv", "time,global,measured_global,direct,measured_direct,diffuse,measured_diffuse"},
    }};
    if (m_run.results)
        m_files[table].emplace(m_run.stage(tables[table].first)).write("station," + tables[table].second + "\n");
}

RecordResults::Part RecordResults::prepare(RecordEstimate result) const
{
    const Station& estimate = result.estimate;
    const Label label = m_byDate ? Label::Day : Label::Time;
    Part part{.summary = {{"name", estimate.name},
                          {"model", result.model},
                          {"calibrated", result.calibrated},
                          {"basis", result.reason}}};
    if (result.fitted)
        part.summary["coefficients"] = result.fitted->coefficients;
    for (const Quantity& quantity : quantities) {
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
    if (m_run.results) {
        part.text[Rows] = rowsOf(estimate, label, m_run.progress);
        part.text[Monthly] = rowsOf(monthly, Label::Month, m_run.progress);
        part.text[Pairs] = pairsOf(result, m_run.progress);
        part.text[Stations] =
            fmt::format("{},{:.7f},{:.7f},{},{:d}\n", csvText(estimate.name), estimate.place->latDeg,
                        estimate.place->lonDeg, csvNumber(estimate.elevationM.value_or(NAN), 2), estimate.openHorizon);
    }
    part.result = std::move(result);
    return part;
}

void RecordResults::append(Part part)
{
    for (int table = 0; table < TableCount && m_run.results; ++table) {
        if (!m_files[table] && !part.text[table].empty())
            open(static_cast<Table>(table));
        if (m_files[table])
            m_files[table]->write(part.text[table]);
    }
    const RecordEstimate& result = part.result;
    for (std::size_t i = 0; i < quantities.size(); ++i) {
        const std::vector<float>&estimate = result.heldOut.*quantities[i].column,
              &measured = result.measured.*quantities[i].column;
        for (std::size_t row = 0; row < std::min(estimate.size(), measured.size()); ++row)
            m_scores[i].add(estimate[row], measured[row]);
    }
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
        throw BadInput("no-data", 
            "Nothing could be estimated: no row, day or month of the files is complete enough for the model.");
    for (auto& file : m_files)
        if (file)
            file->close();
    if (m_run.results && !m_calibrations.empty())
        writeCoefficients(m_run.stage(coefficientsFileName), m_calibrations);
    Json& report = m_run.report;
    report = {{"model", joined({m_models.begin(), m_models.end()}, ", ")},
              {"station_count", m_stations},
              {"rows", m_rows},
              {"scores", Json::object()}};
    for (std::size_t i = 0; i < quantities.size(); ++i)
        if (const Scores scores = m_scores[i].scores(); scores.n > 0)
            report["scores"][quantities[i].name] = toJson(scores);
    if (!m_calibrations.empty())
        report["scored_on"] = "years left out of the fit";
    report["incomplete_periods"] = "A month needs 80 % of its days, a year all its months, and a trend three years.";
    report["stations"] = std::move(m_summaries);
}

} // namespace firnlight
