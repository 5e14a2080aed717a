#include "ui/zonal/zonal_results.h"

#include "widgets/text.h"

namespace firnlight {
namespace {

using Row = ZonalResults::Row;

void add(ChartSeries& series, double x, const Row& row)
{
    series.x.push_back(x);
    series.y.push_back(row.mean);
    series.low.push_back(row.min);
    series.high.push_back(row.max);
}

bool sameBand(const Row& a, const Row& b)
{
    return a.bandM == b.bandM || (std::isnan(a.bandM) && std::isnan(b.bandM));
}

QString headingOf(const QString& column, const QString& unit)
{
    const QString pretty = prettyUnit(unit.toStdString()), in = pretty.isEmpty() ? "" : " (" + pretty + ")";
    const QMap<QString, QString> headings{
        {"outline", "Outline"}, {"name", "Name"},   {"uncertainty", "± 1 σ"},   {"band", "From (m)"},
        {"time", "Time"},       {"count", "Cells"}, {"area_km2", "Area (km²)"}, {"mean", "Mean" + in},
        {"min", "Min"},         {"max", "Max"}};
    return headings.value(column, column);
}

/// A page of outlines around the chosen one, as thousands of bars could not be told apart.
void addBars(Chart& chart, const std::vector<Row>& rows, std::size_t chosen, const QString& spread)
{
    constexpr std::size_t page = 40;
    const std::size_t first = chosen / page * page, end = std::min(first + page, rows.size());
    chart.title =
        rows.size() <= page
            ? QObject::tr("Mean and %1 in each outline").arg(spread)
            : QObject::tr("Mean and %1, outlines %2 to %3 of %4").arg(spread).arg(first + 1).arg(end).arg(rows.size());
    chart.x = {.title = "Outline", .kind = AxisKind::Category};
    chart.series[0].style = SeriesStyle::Bars;
    for (std::size_t i = first; i < end; ++i) {
        chart.x.categories << rows[i].outline;
        add(chart.series[0], static_cast<double>(i - first), rows[i]);
    }
    const auto x = static_cast<double>(chosen - first);
    if (end - first > 1)
        chart.marks = {{.x = x - 0.5, .end = x + 0.5}};
}

} // namespace

ZonalResults zonalResultsOf(const Table& zones, const QString& unit)
{
    // The cells and the area come last, so that a narrow panel still shows the means.
    std::vector<std::string> columns{"outline",     "name", "band", "time",  "mean",
                                     "uncertainty", "min",  "max",  "count", "area_km2"};
    std::erase_if(columns,
                  [&](const std::string& name) { return name != "outline" && name != "mean" && !zones.has(name); });
    const auto isOutlines = [&](std::size_t row) { return zones.textAt("name", row) == zones.textAt("outline", row); };
    if (zones.has("name") && zones.rows() > 0 && isOutlines(0) && isOutlines(zones.rows() - 1))
        std::erase(columns, "name");
    ZonalResults results{.unit = unit};
    results.hasUncertainty = zones.has("uncertainty");
    for (const std::string& name : columns)
        results.table.columns << headingOf(qText(name), unit);
    for (std::size_t row = 0; row < zones.rows(); ++row) {
        const auto number = [&](const char* name) { return zones.has(name) ? zones.numbers(name)[row] : NAN; };
        const Row& read = results.rows.emplace_back(Row{
            qText(zones.textAt("outline", row)), number("band"), zones.has("time") ? zones.times()[row] : NAN,
            zones.numbers("mean")[row], results.hasUncertainty ? number("mean") - number("uncertainty") : number("min"),
            results.hasUncertainty ? number("mean") + number("uncertainty") : number("max")});
        QVariantList& cells = results.table.rows.emplace_back();
        for (const std::string& name : columns)
            cells << (name == "outline" ? QVariant(read.outline)
                      : name == "name"  ? QVariant(qText(zones.textAt("name", row)))
                      : name == "time"  ? QVariant(qText(formatIsoTime(read.time)))
                                        : QVariant(number(name.c_str())));
    }
    return results;
}

Chart zonalChart(const ZonalResults& results, std::size_t row)
{
    if (row >= results.rows.size())
        return {};
    const Row& chosen = results.rows[row];
    Chart chart{.title = chosen.outline, .y = {"Mean", results.unit}, .series = {{}}};
    const bool overTime = !std::isnan(chosen.time);
    if (!overTime && std::isnan(chosen.bandM)) {
        addBars(chart, results.rows, row, results.hasUncertainty ? QObject::tr("uncertainty") : QObject::tr("range"));
        return chart;
    }
    chart.x = overTime ? ChartAxis{.kind = AxisKind::Time} : ChartAxis{"Lower edge of the band", "m"};
    if (overTime && !std::isnan(chosen.bandM))
        chart.title += QObject::tr(", band from %1 m").arg(chosen.bandM);
    chart.title += results.hasUncertainty ? QObject::tr(": mean and uncertainty") : QObject::tr(": mean and range");
    for (const Row& other : results.rows)
        if (other.outline == chosen.outline && (!overTime || sameBand(other, chosen)))
            add(chart.series[0], overTime ? other.time : other.bandM, other);
    if (chart.series[0].x.size() == 1)
        chart.series[0].style = SeriesStyle::Points;
    chart.marks = {{.x = overTime ? chosen.time : chosen.bandM}};
    return chart;
}

} // namespace firnlight
