#include "engine/io/vectors/outline_file.h"
#include "engine/sun/position.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/ui/support/window_driver.h"
#include "ui/common/theme.h"
#include "ui/probe/pins.h"
#include "ui/probe/samples.h"
#include "ui/zonal/zonal_results.h"
#include "widgets/charts/aspect_rose_view.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/day_hour_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/map/map_canvas.h"
#include "widgets/terrain/terrain_view.h"

#include <QDoubleSpinBox>
#include <QLabel>
#include <QPushButton>
#include <QTabWidget>
#include <QUndoStack>

#include <complex>

using namespace firnlight;

namespace {

constexpr GeoPoint centre{47.0, 10.0};

/// A ridge from west to east, with slopes of 30 degrees.
double ridge(double, double northM)
{
    return 3000.0 - std::abs(northM) * std::tan(radians(30.0));
}

double sumOf(const std::vector<double>& values)
{
    return std::reduce(values.begin(), values.end());
}

/// The window on that ridge at noon of the winter solstice, with an outline on its south side.
struct RidgeWindow : test::WindowDriver {
    test::Scratch scratch;
    Georef grid = test::localGrid(centre, 120, 100, 20.0);
    GridGeometry geometry{grid};
    GeoPoint south = geometry.place({60.5, 75.5}), north = geometry.place({60.5, 25.5});

    RidgeWindow()
    {
        const Outline field{"<b>=1+1\"'; [% x %]",
                            {{grid.toMap({10, 60}), grid.toMap({60, 60}), grid.toMap({60, 90}), grid.toMap({10, 90})}}};
        writeOutlines(scratch / "field.gpkg", {&field, 1}, grid.crs, "Synthetic");
        open({test::writePlainTiff(scratch / "ridge.tif", test::sampled(grid, ridge), grid), scratch / "field.gpkg"});
        document().timeline().setTime(solarDay({2021, 12, 21}, centre.lonDeg).middle());
        settle();
    }
};

} // namespace

class TestProbe : public QObject {
    Q_OBJECT
private slots:
    void aClickShowsTheDayOfThatSlope()
    {
        const RidgeWindow driver;
        driver.clickMap(driver.south);
        QVERIFY(driver.settle());
        const auto* summary = driver.find<QLabel>("probe summary");
        const auto* day = driver.find<ChartView>("probe day");
        QVERIFY(day->isVisible());
        QVERIFY2(summary->text().contains("Slope 30° facing S,"), qPrintable(summary->text()));
        // At noon the sun is 19.6 degrees high, so this slope gets sin 49.6 / sin 19.6 = 2.27 times the level beam.
        const double onSlope = day->chart().series.at(2).y[144];
        driver.find<QComboBox>("Surface")->setCurrentIndex(1);
        QVERIFY(driver.settle());
        COMPARE_NEAR(onSlope / day->chart().series.at(2).y[144], 2.27, 0.02);

        driver.clickMap(driver.north);
        QVERIFY(driver.settle());
        QCOMPARE(sumOf(day->chart().series.at(2).y), 0.0);
        QVERIFY(sumOf(day->chart().series.at(0).y) > 0.0);
        QVERIFY(summary->text().contains(" 0.0 h"));

        driver.document().overlays().pickPlace(GeoPoint{0.0, 0.0});
        QVERIFY(driver.settle());
        QVERIFY(day->isEmpty());
        QVERIFY(summary->text().contains("no value"));
        QCOMPARE(driver.messages(Message::Level::Error), "");
    }

    void theYearPictureSetsTheTime()
    {
        const RidgeWindow driver;
        driver.clickMap(driver.north);
        driver.find<QTabWidget>("probe tabs")->setCurrentIndex(1);
        QVERIFY(driver.settle());
        auto* year = driver.find<DayHourView>("probe year");
        const Grid& values = year->picture().values;
        QCOMPARE(values.width(), 365);
        QVERIFY(values(171, 48) > 5.0F * values(354, 48));
        QCOMPARE(values(171, 0), 0.0F);
        emit year->picked({2021, 6, 21}, 9.5);
        QCOMPARE(driver.document().timeline().clock().text(driver.document().timeline().time()),
                 "2021-06-21 09:30 solar time");
    }

    void pinsAreComparedUndoneAndSaved()
    {
        const RidgeWindow driver;
        for (const GeoPoint place : {driver.south, driver.north}) {
            driver.clickMap(place);
            driver.find<QPushButton>("pin")->click();
        }
        driver.find<QTabWidget>("probe tabs")->setCurrentIndex(2);
        QVERIFY(driver.settle());
        const auto* table = driver.find<TableView>("pin table");
        QVERIFY(table->table().rows.at(0)[1].toDouble() > 5.0 * table->table().rows.at(1)[1].toDouble());
        Document& document = driver.document();
        emit document.overlays().markerDragged("pins", 1, driver.geometry.place({30, 80}), true);
        QVERIFY(driver.settle());
        COMPARE_NEAR(table->table().rows.at(1)[5].toDouble(), 180.0, 0.1);
        document.undoStack().undo();
        QVERIFY(distanceM(document.overlays().markers().at("pins").at(1).place, driver.north) < 10.0);
        driver.find<QPushButton>("unpin")->click();
        document.saveAs(driver.scratch / "pins.firnlight");
        document.reset(readProject(driver.scratch / "pins.firnlight"));
        QCOMPARE(document.overlays().markers().at("pins").size(), 1);
        document.setExtra("pins", Json::parse(R"([3, {"name": 1}, {"name": "x", "lat": "north"}])"), "Edit");
        QVERIFY(pinsOf(document).empty());
    }

    void aProfileFollowsTheRidge()
    {
        const RidgeWindow driver;
        const LineSamples line = samplesAlong({driver.south, centre, driver.north}, driver.geometry);
        COMPARE_NEAR(line.distancesKm.back(), 1.0, 0.002);
        QVERIFY(driver.trigger("Profile Along a Line"));
        driver.clickMap(driver.south);
        driver.clickMap(driver.north);
        QTest::keyClick(driver.window().findChild<MapCanvas*>(), Qt::Key_Return);
        QVERIFY(driver.settle());
        const ChartSeries elevation = driver.find<ChartView>("profile")->chart().series.at(0);
        COMPARE_NEAR(elevation.x.back(), 1.0, 0.02);
        COMPARE_NEAR(std::ranges::max(elevation.y), ridge(0, 10), 0.01);
        COMPARE_NEAR(elevation.y.front(), ridge(0, 510), 0.01);
    }

    void anOutlineHasItsAreaAndAspect()
    {
        const RidgeWindow driver;
        QVERIFY(driver.trigger("Histogram and Aspect Rose"));
        QVERIFY(driver.settle());
        QVERIFY(driver.find<QLabel>("area summary")->text().startsWith("0.600 km²"));
        const AspectRose& rose = driver.find<AspectRoseView>("aspect rose")->rose();
        COMPARE_NEAR(rose.lengths.at(8), 100.0, 1e-6);
        COMPARE_NEAR(rose.colours.at(8), ridge(0, 500), 0.01);
        driver.find<QComboBox>("Area")->setCurrentIndex(0);
        QVERIFY(driver.settle());
        COMPARE_NEAR(rose.lengths.at(0), 50.0, 1e-3);
        COMPARE_NEAR(sumOf(driver.find<ChartView>("histogram")->chart().series.at(0).y), 100.0, 1e-6);
    }

    void theTerrainViewSharesPlaceAndTime()
    {
        const RidgeWindow driver;
        driver.workspace().setView(View::Both);
        QVERIFY(driver.settle());
        auto* view = driver.find<TerrainView>("3D terrain");
        driver.find<QDoubleSpinBox>("Vertical exaggeration")->setValue(2.0);
        QCOMPARE(view->stage().exaggeration, 2.0);
        driver.document().undoStack().undo();
        QCOMPARE(view->stage().exaggeration, 1.0);
        const QImage noon = view->picture();
        driver.document().timeline().setTime(driver.document().timeline().time() + 12.0 * secondsPerHour);
        QVERIFY(driver.settle());
        QVERIFY(qGray(view->picture().pixel(2, 100)) < qGray(noon.pixel(2, 100)) / 2);
        const QPointF pixel = view->stage().project(view->stage().groundAt({60.5, 75.5})).value();
        QTest::mouseClick(view, Qt::LeftButton, {}, pixel.toPoint());
        QVERIFY(distanceM(driver.document().overlays().pickedPlace().value(), driver.south) < 20.0);
    }

    void hintereisfernerHasItsInventoryAreaAndAspect()
    {
        const Path dem = test::realData("dem/srtm_oetztal.tif"), outlines = test::realData("outlines/rgi_oetztal.shp");
        SKIP_WITHOUT(dem);
        const test::WindowDriver driver;
        QVERIFY(driver.open({dem, outlines}));
        driver.document().timeline().setTime(solarDay({2021, 3, 20}, 10.76).start + 9.0 * secondsPerHour);
        driver.document().showLiveSun(true);
        driver.document().overlays().pickPlace(GeoPoint{46.8003, 10.765});
        driver.workspace().setView(View::Both);
        QVERIFY(driver.settle());
        driver.keepPicture("probe");

        setTheme(Theme::Dark);
        driver.workspace().setView(View::Map);
        QVERIFY(driver.trigger("Histogram and Aspect Rose") && driver.trigger("Profile Along a Line") &&
                driver.settle());
        driver.clickMap({46.86, 10.72});
        driver.clickMap({46.76, 10.84});
        QTest::keyClick(driver.window().findChild<MapCanvas*>(), Qt::Key_Return);
        driver.document().overlays().pickPlace(GeoPoint{46.8003, 10.765});
        QVERIFY(driver.settle());
        driver.keepPicture("histogram");
        setTheme(Theme::System);
        // The Randolph Glacier Inventory gives 8.036 km2 and an aspect of 71 degrees.
        COMPARE_NEAR(driver.find<QLabel>("area summary")->text().section(' ', 0, 0).toDouble(), 8.036, 0.2);
        const std::vector<double>& petals = driver.find<AspectRoseView>("aspect rose")->rose().lengths;
        std::complex<double> resultant;
        for (int sector = 0; sector < 16; ++sector)
            resultant += std::polar(petals.at(sector), radians(22.5 * sector));
        COMPARE_NEAR(degrees(std::arg(resultant)), 71.0, 10.0);
    }

    void zonalChartsFitTheColumns()
    {
        const test::Scratch folder;
        const auto zonesIn = [&](const char* csv, const QString& unit) {
            writeFileAtomically(folder / "zonal.csv", csv);
            return zonalResultsOf(Results(folder / "").table("zonal"), unit);
        };
        const ZonalResults series = zonesIn("outline,band,time,count,area_km2,mean,min,max\n"
                                            "\"'=a,b\",2000,2021-01-01T12:00:00Z,4,1,10,5,15\n"
                                            "\"'=a,b\",2100,2021-01-01T12:00:00Z,4,1,20,5,25\n"
                                            "\"'=a,b\",2000,2021-01-02T12:00:00Z,4,1,30,5,35\n",
                                            "W/m2");
        QCOMPARE(series.rows[0].outline, "=a,b");
        QCOMPARE(zonalChart(series, 2).series[0].y, std::vector({10.0, 30.0}));
        const ZonalResults bands = zonesIn("outline,band,mean\n1,2000,10\n1,2100,20\n2,2000,\n", "");
        QCOMPARE(zonalChart(bands, 0).series[0].x, std::vector({2000.0, 2100.0}));
        QVERIFY(zonalChart(bands, 3).series.empty());
    }

    void aZonalRunShowsItsTableAndChart()
    {
        const RidgeWindow driver;
        const std::string dem = driver.scratch / "ridge.tif";
        driver.workspace().startTool("zonal", {{"raster", {dem}},
                                               {"dem", {dem}},
                                               {"bands", {"100"}},
                                               {"outline", {driver.scratch / "field.gpkg"}},
                                               {"out", {driver.scratch / "out"}}});
        QVERIFY(driver.settle());
        const auto* chart = driver.find<ChartView>("zonal chart");
        QVERIFY(chart->isVisible());
        QVERIFY(chart->title().startsWith("<b>=1+1\"'; [% x %]"));
        QCOMPARE(chart->chart().series.at(0).x, std::vector({2500.0, 2600.0, 2700.0, 2800.0}));
        QCOMPARE(driver.find<TableView>("zonal table")->table().rows.size(), 4);
        driver.keepPicture("zonal");
    }
};

QTEST_MAIN(TestProbe)
#include "test_probe.moc"
