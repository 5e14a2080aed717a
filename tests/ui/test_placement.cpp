#include "engine/io/stations/station_file.h"
#include "engine/io/system/checksum.h"
#include "tests/support/checks.h"
#include "tests/support/station_text.h"
#include "tests/support/station_trials.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/ui/support/window_driver.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/sky_dome_view.h"
#include "widgets/charts/table_view.h"

#include <QComboBox>
#include <QDialog>
#include <QPushButton>
#include <QTabWidget>
#include <QTextBrowser>
#include <QUndoStack>

using namespace firnlight;

namespace {

constexpr GeoPoint centre{46.8, 10.8};
/// About 2.3 km west of the centre.
constexpr GeoPoint outOnThePlain{46.8, 10.77};

QString findings(const test::WindowDriver& driver)
{
    return driver.find<QTextBrowser>("Findings")->toPlainText();
}

const SkyDome& dome(const test::WindowDriver& driver)
{
    return driver.find("placement")->findChild<SkyDomeView*>()->dome();
}

double easternHorizonDeg(const test::WindowDriver& driver)
{
    return degrees(dome(driver).skylines.at(0).elevationsRad.at(90));
}

bool runDialog(const test::WindowDriver& driver, const std::string& tool, const Arguments& preset)
{
    driver.workspace().openTool(tool, preset);
    driver.settle();
    driver.keepPicture(QString::fromStdString(tool + "-dialog"),
                       driver.find<QDialog>(QString::fromStdString(tool + " dialog")));
    for (QPushButton* button :
         driver.find<QDialog>(QString::fromStdString(tool + " dialog"))->findChildren<QPushButton*>())
        if (button->text().remove('&') == "Run")
            button->click();
    return driver.settle();
}

} // namespace

class TestPlacement : public QObject {
    Q_OBJECT

    test::Scratch m_scratch;
    Path m_dem = m_scratch / "dem.tif", m_record = m_scratch / "station.csv";

private slots:
    /// A station that is an hour late, 600 m west of a cliff 250 m high.
    void initTestCase()
    {
        const Georef grid = test::localGrid(centre, 201, 201, 30);
        const test::Shape cliff = [](double eastM, double) { return eastM > 590 ? 3050.0 : 2800.0; };
        test::writePlainTiff(m_dem, test::sampled(grid, cliff), grid);
        const Horizon horizon = SiteSurvey(test::demOf(grid, cliff)).at(centre).value().horizon;
        Station station = test::recordOf({.lateMinutes = 60, .horizon = horizon});
        station.name = test::awkwardStationName;
        writePlainStations(m_record, {station});
    }

    void followsADraggedStation()
    {
        const std::string checksum = stampOf(m_record).checksum;
        test::WindowDriver driver;
        QVERIFY(driver.open({m_dem, m_record}));
        driver.clickMap(centre);
        QVERIFY(driver.settle());
        QVERIFY(driver.find("placement")->isVisible());
        QVERIFY(findings(driver).contains("minutes late") && findings(driver).contains("add +1 to “UTC offset”"));
        QVERIFY(!findings(driver).contains("skyline in the"));
        COMPARE_NEAR(easternHorizonDeg(driver), degrees(std::atan(250.0 / 600.0)), 0.5);

        // With the clock corrected, the measurements go dark where the cliff stands.
        for (const SkyPoint& point : dome(driver).measurements)
            if (std::abs(point.azimuthDeg - 88.0) < 10.0 && std::abs(point.elevationDeg - 22.5) > 3.5)
                QCOMPARE(point.value > 0.6, point.elevationDeg > 22.5);
        QVERIFY(dome(driver).measurements.size() > 200);

        driver.dragOnMap(centre, outOnThePlain);
        QVERIFY(driver.settle());
        COMPARE_NEAR(easternHorizonDeg(driver), degrees(std::atan(250.0 / 2890.0)), 0.5);
        QVERIFY(findings(driver).contains("skyline in the east"));
        driver.document().undoStack().undo();
        QVERIFY(driver.settle());
        QVERIFY(!findings(driver).contains("skyline in the"));
        driver.document().undoStack().redo();
        driver.find<QPushButton>("moveBack")->click();
        QVERIFY(!driver.document().stations().pickedStation()->moved);
        QCOMPARE(stampOf(m_record).checksum, checksum);
    }

    void keepsTrialStationsInTheProject()
    {
        test::WindowDriver driver;
        QVERIFY(driver.open({m_dem}));
        QVERIFY(driver.trigger("Add Trial Station"));
        driver.clickMap(centre);
        QVERIFY(driver.settle());
        QVERIFY(easternHorizonDeg(driver) > 20.0);
        QVERIFY(findings(driver).contains("2800 m"));
        driver.dragOnMap(centre, outOnThePlain);
        QVERIFY(driver.settle());
        QVERIFY(easternHorizonDeg(driver) < 6.0);
        driver.keepPicture("trial");

        const Path project = m_scratch / "trials.firnlight";
        driver.document().saveAs(project);
        driver.document().undoStack().undo();
        driver.document().undoStack().undo();
        QVERIFY(driver.document().overlays().markers().at("trial_stations").empty());
        driver.document().reset(readProject(project), project);
        QVERIFY(driver.settle());
        QVERIFY(distanceM(driver.document().overlays().markers().at("trial_stations").at(0).place, outOnThePlain) <
                30.0);

        driver.document().setExtra("trial_stations", Json::parse(R"([3, {"name": "x", "lat": 95, "lon": 0}])"), "Edit");
        QVERIFY(driver.document().overlays().markers().at("trial_stations").empty());
    }

    void showsValidationAndSeries()
    {
        test::WindowDriver driver;
        QVERIFY(driver.openDemo());
        QVERIFY(runDialog(driver, "validate", {{"both-methods", {"true"}}}));
        const QWidget* panel = driver.find("validation");
        QVERIFY2(panel->isVisible(), qPrintable(driver.messages(Message::Level::Error)));
        const FigureTable scores = panel->findChild<TableView*>()->table();
        QCOMPARE(scores.rows.size(), 3U);
        QVERIFY(scores.rows[1].at(1).toDouble() < 0.5 * scores.rows[0][1].toDouble());
        int scatters = 0;
        for (const ChartView* view : panel->findChildren<ChartView*>())
            scatters += view->chart().oneToOne && std::ssize(view->chart().series.at(0).x) == scores.rows[0][4].toInt();
        QCOMPARE(scatters, 3);
        driver.keepPicture("validation-demo");

        QVERIFY(runDialog(driver, "series", {}));
        QVERIFY2(driver.find("series")->isVisible(), qPrintable(driver.messages(Message::Level::Error)));
        QCOMPARE(driver.find("series")->findChild<ChartView*>()->chart().series.size(), 3U);
        driver.keepPicture("series-demo");
    }

    void panelsKeepAnAwkwardNameAndForgetAClosedProject()
    {
        test::WindowDriver driver;
        QVERIFY(driver.open({m_dem, m_record}) && driver.trigger("Station Placement"));
        const Arguments job{{"dem", {m_dem}}, {"stations", {m_record}}, {"radiation", {m_record}}};
        for (const char* tool : {"series", "validate", "split"}) {
            Arguments arguments = tool == std::string("split") ? Arguments{{"files", {m_record}}} : job;
            arguments["out"] = {m_scratch / tool};
            driver.workspace().startTool(tool, arguments);
            QVERIFY(driver.settle());
        }
        const auto chartsNamed = [&](const char* panel) {
            return std::ranges::count_if(driver.find(panel)->findChildren<ChartView*>(), [](const ChartView* view) {
                return !view->isEmpty() && view->chart().title == test::awkwardStationName;
            });
        };
        for (const char* panel : {"placement", "series", "validation", "long record"})
            QVERIFY2(std::ranges::any_of(driver.find(panel)->findChildren<QComboBox*>(),
                                         [](QComboBox* box) { return box->currentText() == test::awkwardStationName; }),
                     panel);
        QVERIFY(chartsNamed("series") == 1 && chartsNamed("validation") == 1);

        driver.document().reset({});
        QVERIFY(driver.settle() && chartsNamed("series") == 0 && chartsNamed("validation") == 0);
    }

    void showsDavos()
    {
        const Path path = test::realData("dem/davos_dem_SRTM1_proj.tif");
        SKIP_WITHOUT(path);
        const Path valley = test::realData("stations/smet/DAV.smet"), summit = test::realData("stations/smet/WFJ.smet");
        test::WindowDriver driver({1400, 900});
        QVERIFY(driver.open({path, summit, valley}));
        QVERIFY(driver.trigger("Station Placement") && driver.settle());
        QVERIFY(findings(driver).contains("sees 94 % of the sky"));
        QCOMPARE(Date::ofUtc(driver.document().timeline().time()).year, 2014);
        driver.keepPicture("placement-davos");

        QVERIFY(runDialog(driver, "validate",
                          {{"radiation", {summit}}, {"stations", {valley}}, {"both-methods", {"true"}}, {"date", {}}}));
        QVERIFY(driver.find("validation")->findChild<TableView*>()->table().rows.at(0).at(4).toInt() > 75);
        driver.keepPicture("validation-davos", driver.find("validation"));
    }

    void showsRofental()
    {
        const Path path = test::realData("stations/rofental/proviantdepot.csv");
        SKIP_WITHOUT(path);
        test::WindowDriver driver({1400, 900});
        driver.document().reset({.layers = {{.kind = LayerKind::Stations,
                                             .name = "Proviantdepot",
                                             .files = {path},
                                             .options = {{"utc-offset", {"1"}}, {"station-crs", {"EPSG:32632"}}}},
                                            {.kind = LayerKind::Dem,
                                             .name = "Rofental",
                                             .files = {test::realData("dem/dem_rofental_50.asc")},
                                             .options = {{"dem-crs", {"EPSG:32632"}}}}}});
        QVERIFY(driver.settle() && driver.trigger("Station Placement") && driver.settle());
        QVERIFY(findings(driver).contains("The clock drifts"));
        driver.keepPicture("placement-rofental");
        auto* tabs = driver.find<QTabWidget>("days");
        driver.find<QTabWidget>("sky")->setCurrentIndex(1);
        QCOMPARE(driver.find("sky")->findChild<ChartView*>()->chart().series.size(), 4U);
        for (int tab = 1; tab < tabs->count(); ++tab) {
            tabs->setCurrentIndex(tab);
            QVERIFY(!qobject_cast<FigureView*>(tabs->currentWidget())->isEmpty());
            driver.keepPicture(QString("rofental-tab%1").arg(tab), driver.find("placement"));
        }
    }
};

QTEST_MAIN(TestPlacement)
#include "test_placement.moc"
