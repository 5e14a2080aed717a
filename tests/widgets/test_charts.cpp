#include "tests/support/checks.h"
#include "widgets/charts/aspect_rose_view.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/day_hour_view.h"
#include "widgets/charts/sky_dome_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/text.h"

#include <QSignalSpy>
#include <QXmlStreamReader>

#include <random>

using namespace firnlight;

namespace {

const QString awkwardName = "<b>=1+1\"'; [% x %]";
constexpr GeoPoint davos{46.8, 9.8};

QStringList labelsOf(const std::vector<AxisTick>& ticks)
{
    QStringList labels;
    for (const AxisTick& tick : ticks)
        labels << tick.label;
    return labels;
}

Chart dayChart()
{
    Chart chart{.title = "A synthetic day",
                .x = {.title = "Time", .unit = "solar time", .kind = AxisKind::HourOfDay},
                .y = {.title = "Irradiance", .unit = "W/m2"},
                .series = {{.name = "Direct", .style = SeriesStyle::Area, .colour = directColour},
                           {.name = "Diffuse", .style = SeriesStyle::Area, .colour = diffuseColour},
                           {.name = awkwardName, .style = SeriesStyle::DashedLine}},
                .marks = {{.x = 9.5, .label = "now"}}};
    for (int step = 0; step <= 96; ++step)
        for (int i = 0; i < 3; ++i) {
            chart.series[i].x.push_back(step / 4.0);
            chart.series[i].y.push_back(std::max(0.0, -std::cos(step * pi / 48.0)) * std::array{600, 150, 820}[i]);
        }
    return chart;
}

Chart scatterChart(SeriesStyle style, int count)
{
    std::mt19937 random(1);
    std::normal_distribution<double> noise;
    ChartSeries points{.name = "Synthetic", .style = style};
    for (int i = 0; i < count; ++i) {
        points.x.push_back(std::abs(300.0 * noise(random)));
        points.y.push_back(points.x.back() * (1.0 + 0.15 * noise(random)));
    }
    return {.title = "Scatter",
            .x = {"Measured", "W/m2"},
            .y = {"Estimated", "W/m2"},
            .series = {points},
            .oneToOne = true,
            .note = "RMSE 12\nn = 3"};
}

Chart longChart()
{
    ChartSeries line{.name = "Minutes"};
    for (int i = 0; i < 500000; ++i) {
        line.x.push_back(Date{2020, 1, 1}.midnightUtc() + 60.0 * i);
        line.y.push_back(i > 200000 && i < 250000 ? NAN : i == 400001 ? 2000.0 : 500.0 + 400.0 * std::sin(i / 229.0));
    }
    return {.title = "A year", .x = {.kind = AxisKind::Time}, .y = {"Global", "W/m2"}, .series = {line}};
}

/// One of each, side by side.
std::vector<FigureView*> fillGallery(QWidget& gallery)
{
    std::vector<FigureView*> views;
    const Chart bars{.title = "Bars",
                     .x = {.kind = AxisKind::Category, .categories = {"Davos", "Weissfluhjoch", awkwardName}},
                     .y = {"Bias", "W/m2"},
                     .right = {"Share", "%"},
                     .series = {{"Raw", SeriesStyle::Bars, {0, 1, 2}, {12, -7, 20}},
                                {"Downscaled", SeriesStyle::Bars, {0, 1, 2}, {3, -2, NAN}},
                                {.name = "Share", .x = {0, 1, 2}, .y = {10, 80, 50}, .onRightAxis = true}}};
    for (const Chart& chart : {dayChart(), scatterChart(SeriesStyle::Points, 150),
                               scatterChart(SeriesStyle::Density, 50000), longChart(), bars}) {
        views.push_back(new ChartView);
        static_cast<ChartView*>(views.back())->setChart(chart);
    }
    Grid year(365, 24);
    for (std::size_t i = 0; i < year.size(); ++i)
        year[i] = static_cast<float>(i % 365) + 20.0F * std::floor(static_cast<float>(i) / 365.0F);
    auto* picture = new DayHourView;
    picture->setPicture({"Year", {2021, 1, 1}, year, "UTC", {"Irradiance", "W/m2"}});
    auto* rose = new AspectRoseView;
    rose->setRose({"Rose", {"Area", "%"}, {30, 20, 5, 5, 10, 5, 10, 15}, {"Mean", "W/m2"}, {1, 2, 3, 4, 5, 4, 3, 2}});
    auto* dome = new SkyDomeView;
    dome->setDome(
        {"Sky", {{"Terrain", std::vector(360, 0.3F)}}, seasonalSunPaths(2020, davos), {{180, 50, 1}, {170, 50, 2}}});
    views.insert(views.end(), {picture, rose, dome});
    auto* grid = new QGridLayout(&gallery);
    for (int i = 0; i < std::ssize(views); ++i)
        grid->addWidget(views[i], i / 4, i % 4);
    gallery.resize(1480, 560);
    return views;
}

} // namespace

class TestCharts : public QObject {
    Q_OBJECT
private slots:
    void axesSayWhatTellsValuesApart()
    {
        ChartView view;
        ChartSeries bars{.style = SeriesStyle::Bars};
        QStringList names;
        for (int i = 0; i < 8; ++i) {
            names << QString("RGI50-11.0089%1").arg(i);
            bars.x.push_back(i);
        }
        view.setChart({.x = {.kind = AxisKind::Category, .categories = names}, .series = {bars}});
        QVERIFY(toSvg(view).contains("0897<"));
        const UnixTime start = Date{2020, 1, 3}.midnightUtc();
        view.setChart({.x = {.unit = "solar time", .kind = AxisKind::Time}, .series = {{.x = {start, start + 7200}}}});
        QVERIFY(toSvg(view).contains("2020-01-03 (solar time)"));
    }

    void ticksAreRound()
    {
        QCOMPARE(labelsOf(ticksOf({}, {-0.25, 0.45}, 4)), QStringList({"−0.2", "0.0", "0.2", "0.4"}));
        QCOMPARE(labelsOf(ticksOf({.kind = AxisKind::HourOfDay}, {0, 24}, 2)),
                 QStringList({"00:00", "12:00", "24:00"}));
        QCOMPARE(labelsOf(ticksOf({}, {0, 450}, 2)), QStringList({"0", "200", "400"}));
        QVERIFY(ticksOf({}, {1, 1}, 5).empty());
        QVERIFY(ticksOf({}, {NAN, 1}, 5).empty());
    }

    void timeTicksFollowTheAxisOffsetAlone()
    {
        qputenv("TZ", "Pacific/Auckland");
        tzset();
        const UnixTime start = Date{2020, 3, 1}.midnightUtc();
        const ChartAxis nepal{.kind = AxisKind::Time, .utcOffsetHours = 5.75};
        const std::vector<AxisTick> ticks = ticksOf(nepal, {start, start + secondsPerDay}, 4);
        QCOMPARE(labelsOf(ticks), QStringList({"06:00", "12:00", "18:00", "2 Mar"}));
        QCOMPARE(ticks[0].value, start + 900.0);
        QCOMPARE(nepal.caption(), "UTC+05:45");
        QCOMPARE(labelsOf(ticksOf({.kind = AxisKind::Time}, {Date{1961, 5, 1}.midnightUtc(), start}, 3)),
                 QStringList({"1980", "2000", "2020"}));
    }

    void histogramSharesAddUp()
    {
        const ChartSeries bars = histogramOf({-1.0, 0.5, 0.7, NAN, 3.0}, 4, {1, 1, 1, 9, 2});
        QCOMPARE(bars.x, std::vector({-0.5, 0.5, 1.5, 2.5, 3.5}));
        QCOMPARE(bars.y, std::vector({20.0, 40.0, 0.0, 0.0, 40.0}));
        QVERIFY(histogramOf({NAN}).x.empty());
        QCOMPARE(histogramOf({7.0, 7.0}).y, std::vector({100.0}));
    }

    void aSpikeSurvivesThinningAndAGapStaysOpen()
    {
        Chart chart = longChart();
        chart.series[0].colour = Qt::red;
        chart.series[0].name.clear();
        ChartView view;
        view.setChart(chart);
        const QImage image = toImage(view);
        const auto hasRed = [&image](const QRect& part) {
            for (int y = part.top(); y < part.bottom(); ++y)
                for (int x = part.left(); x < part.right(); ++x)
                    if (qRed(image.pixel(x, y)) - qGreen(image.pixel(x, y)) > 60)
                        return true;
            return false;
        };
        QVERIFY(hasRed({1000, 80, 400, 100}));
        QVERIFY(!hasRed({100, 80, 900, 100}));
        QVERIFY(!hasRed({690, 0, 40, 840}));
    }

    void namesStayTextInEveryFormat()
    {
        ChartView view;
        view.setChart(dayChart());
        const QByteArrayList lines = toCsv(view.table()).split('\n');
        QCOMPARE(lines[49], "12,600,150,820");
        QVERIFY2(lines[0].contains("\"<b>=1+1\"\"'; [% x %]"), lines[0]);
        QVERIFY(!toCsv({{"name"}, {{"=1+1"}}}).contains("\n="));
        QXmlStreamReader svg(toSvg(view));
        QString text;
        while (!svg.atEnd())
            if (svg.readNext() == QXmlStreamReader::Characters)
                text += svg.text();
        QVERIFY(!svg.hasError());
        QVERIFY(text.contains(awkwardName));
    }

    void everyFigureExports()
    {
        QWidget gallery;
        const test::Scratch scratch;
        const std::vector<FigureView*> views = fillGallery(gallery);
        for (const FigureView* view : views) {
            exportFigure(*view, qPath(scratch / "figure.png"));
            QCOMPARE(QImage(qPath(scratch / "figure.png")).size(), view->exportSize() * 2);
            QVERIFY(toSvg(*view).contains(view->title().toUtf8()));
            const FigureTable table = view->table();
            QCOMPARE(table.rows.back().size(), table.columns.size());
        }
        VERIFY_REFUSED("figure.bmp", exportFigure(*views[0], qPath(scratch / "figure.bmp")));
        VERIFY_REFUSED("figure.csv", exportFigure(*views[0], "/dev/null/figure.csv"));
        if (const QString folder = qEnvironmentVariable("FIRNLIGHT_PICTURES"); !folder.isEmpty())
            gallery.grab().save(folder + "/charts.png");
    }

    void oddDataDraws()
    {
        for (const SeriesStyle style : {SeriesStyle::Line, SeriesStyle::Area, SeriesStyle::Density, SeriesStyle::Bars})
            for (const AxisKind kind : {AxisKind::Number, AxisKind::Time, AxisKind::Category})
                for (const std::vector<double>& values : {std::vector{5.0}, {NAN, NAN}, {0.0, INFINITY}}) {
                    ChartView view;
                    view.setChart({.x = {.kind = kind}, .series = {{"a", style, values, values}}});
                    view.resize(30, 20);
                    QCOMPARE(view.grab().toImage().pixelColor(0, 0), view.palette().color(QPalette::Base));
                }
    }

    void aClickGivesTheValuesUnderIt()
    {
        ChartView view;
        view.setChart(dayChart());
        view.resize(600, 300);
        const QSignalSpy picked(&view, &ChartView::picked);
        QTest::mouseClick(&view, Qt::LeftButton, {}, {320, 150});
        COMPARE_NEAR(picked.value(0).value(0).toDouble(), 12.0, 0.4);
        QVERIFY(view.describe({320, 150}).contains("Diffuse: 1"));
    }

    void theSunCulminatesWhereGeometrySays()
    {
        const std::vector<SunPath> paths = seasonalSunPaths(2020, davos);
        COMPARE_NEAR(paths[0].points[144].elevationDeg, 90.0 - 46.8 + 23.44, 0.05);
        COMPARE_NEAR(paths[2].points[144].elevationDeg, 90.0 - 46.8 - 23.44, 0.05);
    }

    void aSortedTableReportsTheOriginalRow()
    {
        TableView view;
        view.setTable({{"name", "mean"}, {{"a", 9.5}, {"b", double{NAN}}, {"c", 100.25}}}, "Means");
        const QSignalSpy picked(&view, &TableView::rowPicked);
        view.sortByColumn(1, Qt::DescendingOrder);
        view.selectRow(0);
        QCOMPARE(picked.last()[0].toInt(), 2);
        QCOMPARE(view.model()->index(1, 1).data().toString(), "9.5");
        QCOMPARE(toCsv(view.table()), "name,mean\na,9.5\nb,\nc,100.25\n");
        QVERIFY(toSvg(view).contains("Means"));
    }
};

QTEST_MAIN(TestCharts)
#include "test_charts.moc"
