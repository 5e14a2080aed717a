#include "ui/records/record_figures.h"

#include "engine/io/stations/station_file.h"
#include "engine/stations/records/period_means.h"
#include "engine/stats/quantiles.h"
#include "engine/stats/scores.h"
#include "widgets/charts/figure.h"
#include "widgets/text.h"

namespace firnlight {
namespace {

std::vector<float> Station::*columnOf(const std::string& quantity)
{
    return quantity == "global"   ? &Station::globalWm2
           : quantity == "direct" ? &Station::directWm2
                                  : &Station::diffuseWm2;
}

template <class T, class Name>
const T* named(const std::vector<T>& all, const std::string& name, Name nameOf)
{
    const auto found = std::ranges::find(all, name, nameOf);
    return found == all.end() ? nullptr : &*found;
}

QString titleOf(const std::string& quantity)
{
    return quantity == "global"   ? QObject::tr("Global")
           : quantity == "direct" ? QObject::tr("Direct")
                                  : QObject::tr("Diffuse");
}

/// On the axis that starts with `firstYear`, with a break for each missing year.
ChartSeries lineOf(const QString& name, const YearlyMeans& yearly, double firstYear)
{
    ChartSeries line{name};
    for (std::size_t i = 0; i < yearly.years.size(); ++i) {
        if (i > 0 && yearly.years[i] > yearly.years[i - 1] + 1.0) {
            line.x.push_back(yearly.years[i] - 1.0 - firstYear);
            line.y.push_back(NAN);
        }
        line.x.push_back(yearly.years[i] - firstYear);
        line.y.push_back(yearly.means[i]);
    }
    return line;
}

YearlyMeans measuredYears(const std::map<std::string, Table>& pairs, const Station& station,
                          const std::string& quantity)
{
    const Table* rows = pairs.contains(station.name) ? &pairs.at(station.name) : nullptr;
    if (!rows || rows->times().size() < 2)
        return {};
    std::vector<double> gaps;
    for (std::size_t row = 1; row < std::min<std::size_t>(rows->times().size(), 400); ++row)
        gaps.push_back(rows->times()[row] - rows->times()[row - 1]);
    const double gap = median(gaps);
    if (gap < secondsPerDay) // only daylight is paired, which makes no mean
        return {};
    const std::vector<double>& values = rows->numbers("measured_" + quantity);
    const Station measured{.place = station.place,
                           .stepSeconds = gap > 27 * secondsPerDay ? secondsPerMonth : secondsPerDay,
                           .times = rows->times(),
                           .globalWm2 = {values.begin(), values.end()}};
    return yearlyMeans(monthlyMeans(measured), &Station::globalWm2);
}

ChartAxis yearAxis(const YearlyMeans& yearly)
{
    ChartAxis axis{.title = QObject::tr("Year"), .kind = AxisKind::Category};
    for (auto year = static_cast<int>(yearly.years.front()); year <= static_cast<int>(yearly.years.back()); ++year)
        axis.categories.push_back(QString::number(year));
    return axis;
}

} // namespace

RecordFigures RecordFigures::read(const Results& results, const Progress& progress)
{
    const Path& folder = results.folder();
    constexpr std::uintmax_t leastBytes = 64, mostBytes = 200'000'000;
    const auto holdsRows = [&](const char* name) {
        std::error_code missing;
        const std::uintmax_t size = std::filesystem::file_size(folder / name, missing);
        return !folder.empty() && !missing && size > leastBytes && size < mostBytes;
    };
    RecordFigures figures;
    if (holdsRows("monthly.csv"))
        figures.monthly = readStations(folder / "monthly.csv", {}, progress.part(0.5));
    if (!holdsRows("pairs.csv"))
        return figures;
    const Table pairs = results.table("pairs", progress.part(0.5));
    static_cast<void>(pairs.times());
    for (const char* column : {"global", "direct", "diffuse", "measured_global", "measured_direct", "measured_diffuse"})
        static_cast<void>(pairs.numbers(column));
    for (auto& station : pairs.groups("station"))
        figures.pairs.insert(std::move(station));
    return figures;
}

Chart RecordFigures::record(const std::string& station, const std::string& quantity) const
{
    const Station* months = named(monthly, station, &Station::name);
    if (!months)
        return {};
    const YearlyMeans yearly = yearlyMeans(*months, columnOf(quantity));
    const auto trend = yearly.trend();
    if (!trend) {
        const std::vector<float>& values = months->*columnOf(quantity);
        return {.title = QObject::tr("Monthly means; a trend needs three whole years"),
                .x = {.kind = AxisKind::Time},
                .y = {titleOf(quantity), "W/m2"},
                .series = {{{}, SeriesStyle::Points, months->times, {values.begin(), values.end()}}}};
    }
    const double first = yearly.years.front(), last = yearly.years.back();
    Chart chart{.title = QObject::tr("Trend %1 ± %2 W/m² a decade (95 %)")
                             .arg(QString::asprintf("%+.2f", 10.0 * trend->slope))
                             .arg(10.0 * trend->slopeMargin, 0, 'f', 2),
                .x = yearAxis(yearly),
                .y = {titleOf(quantity), "W/m2"},
                .series = {lineOf(QObject::tr("Estimated"), yearly, first)}};
    if (const YearlyMeans measured = measuredYears(pairs, *months, quantity); !measured.years.empty())
        chart.series.push_back(lineOf(QObject::tr("Measured"), measured, first));
    chart.series.push_back(
        {QObject::tr("Trend"), SeriesStyle::DashedLine, {0.0, last - first}, {trend->at(first), trend->at(last)}});
    return chart;
}

Chart RecordFigures::anomalies(const std::string& station, const std::string& quantity) const
{
    const Station* months = named(monthly, station, &Station::name);
    const YearlyMeans yearly = months ? yearlyMeans(*months, columnOf(quantity)) : YearlyMeans();
    const auto trend = yearly.trend();
    if (!trend)
        return {};
    ChartSeries bars{.style = SeriesStyle::Bars};
    for (std::size_t i = 0; i < yearly.years.size(); ++i) {
        bars.x.push_back(yearly.years[i] - yearly.years.front());
        bars.y.push_back(yearly.means[i] - trend->meanY);
    }
    return {.title = QObject::tr("Against the mean of %1").arg(valueText(trend->meanY, "W/m2")),
            .x = yearAxis(yearly),
            .y = {QObject::tr("Anomaly"), "W/m2"},
            .series = {bars}};
}

Chart RecordFigures::scatter(const std::string& station, const std::string& quantity) const
{
    const Table* rows = pairs.contains(station) ? &pairs.at(station) : nullptr;
    if (!rows)
        return {};
    ChartSeries points;
    ScoreSums sums;
    const std::vector<double>&measured = rows->numbers("measured_" + quantity), &estimated = rows->numbers(quantity);
    for (std::size_t row = 0; row < measured.size(); ++row) {
        if (std::isnan(measured[row] + estimated[row]))
            continue;
        points.x.push_back(measured[row]);
        points.y.push_back(estimated[row]);
        sums.add(estimated[row], measured[row]);
    }
    const Scores scores = sums.scores();
    if (scores.n == 0)
        return {};
    points.style = scores.n > 2000 ? SeriesStyle::Density : SeriesStyle::Points;
    return {.title = titleOf(quantity),
            .x = {QObject::tr("Measured"), "W/m2"},
            .y = {QObject::tr("Estimated"), "W/m2"},
            .series = {points},
            .oneToOne = true,
            .note =
                QString("n %1\nMBE %2\nRMSE %3").arg(scores.n).arg(scores.mbe, 0, 'f', 1).arg(scores.rmse, 0, 'f', 1)};
}

} // namespace firnlight
