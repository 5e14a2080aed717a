#include "engine/io/stations/station_file.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/ui/support/window_driver.h"
#include "ui/networks/network_plan.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/text.h"

#include <QApplication>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QTabWidget>
#include <QTimer>
#include <QUndoStack>

using namespace firnlight;
using namespace firnlight::test;

class TestNetworkPanels : public QObject {
    Q_OBJECT

    Scratch m_scratch;
    Georef m_grid = localGrid({46.8, 10.8}, 80, 80, 50.0);
    Path m_dem = writePlainTiff(m_scratch / "dem.tif", sampled(m_grid, mountains(1)), m_grid);

    static std::vector<Marker> sites(const WindowDriver& driver)
    {
        const MarkerSets& sets = driver.document().overlays().markers();
        return sets.contains("sites") ? sets.at("sites") : std::vector<Marker>{};
    }
    static QString mapError(const WindowDriver& driver) { return driver.find<QLabel>("networkMapError")->text(); }

    bool plan(const WindowDriver& driver, const std::string& name)
    {
        if (!driver.open({m_dem}))
            return false;
        driver.workspace().startTool(
            "site", {{"dem", {m_dem}}, {"date", {"2020-06-15"}}, {"effort", {"0.02"}}, {"out", {m_scratch / name}}});
        return driver.settle() && sites(driver).size() == 4;
    }

private slots:
    void theScoreFollowsADraggedSiteAndUndoPutsItBack()
    {
        const WindowDriver driver;
        QVERIFY2(plan(driver, "drag"), qPrintable(driver.messages(Message::Level::Error)));
        QVERIFY(driver.find<ChartView>("Error by number of stations")->isVisible());
        QVERIFY(driver.document().stations().all().empty());
        QVERIFY(driver.document().firstLayer(LayerKind::Raster)->visible);
        driver.keepPicture("network");
        const std::vector<Marker> proposed = sites(driver);
        const QString proposedError = mapError(driver);

        const GeoPoint target = GridGeometry(m_grid).place({40.5, 40.5});
        driver.dragOnMap(proposed[0].place, target);
        QVERIFY(driver.settle());
        COMPARE_NEAR(distanceM(sites(driver)[0].place, target), 0.0, 1.0);
        QVERIFY2(mapError(driver).contains("(was " + proposedError.section(' ', 0, 0)), qPrintable(mapError(driver)));
        driver.find<QTabWidget>("networkTabs")->setCurrentIndex(1);
        driver.keepPicture("network-moved");

        driver.document().undoStack().undo();
        QVERIFY(sites(driver) == proposed);
        QCOMPARE(mapError(driver), proposedError);

        emit driver.document().overlays().markerDragged("sites", 1, {40.0, 10.0}, true);
        QVERIFY(driver.find<QLabel>("networkNote")->text().startsWith("Site 2: this ground"));
        driver.find<QTabWidget>("networkTabs")->setCurrentIndex(2);
        driver.keepPicture("network-misplaced");
        driver.find<QPushButton>("Put sites back")->click();
        QVERIFY(sites(driver) == proposed);
    }

    void theWindowScoresAProposalAsTheToolDid()
    {
        runTool(findTool("site"), {{"dem", {m_dem}},
                                   {"date", {"2020-02-01"}},
                                   {"albedo", {"0.8"}},
                                   {"effort", {"0.01"}},
                                   {"out", {m_scratch / "same"}}});
        const NetworkPlan plan = readNetworkPlan(m_scratch / "same/run.json");
        const PlacedNetwork placed = place(*openStudy(plan, {}), plan.sites);
        COMPARE_NEAR(placed.scores.value().interpolatedRmse, plan.scores.interpolatedRmse, 1e-9);

        // The stored form of moves, version 1; anything else moves nothing.
        const auto moved = [&](const std::string& text) { return movedSites(plan, Json::parse(text))[1].place.latDeg; };
        const std::string head = "{\"format\": 1, \"run\": \"" + plan.fingerprint + "\", \"sites\": ";
        QCOMPARE(moved(head + "{\"Site 2\": [46.5, 10.5]}}"), 46.5);
        for (const std::string& text :
             {head + "{\"Site 2\": [\"a\", 1]}}", head + "7}", std::string("[]"),
              std::string("{\"format\": 1, \"run\": \"x\", \"sites\": {\"Site 2\": [1, 2]}}")})
            QCOMPARE(moved(text), plan.sites[1].place.latDeg);
    }

    void aRealValleyIsPlannedAndShownInThreeDimensions()
    {
        const Path dem = realData("dem/davos_dem_SRTM1_proj.tif");
        SKIP_WITHOUT(dem);
        const WindowDriver driver;
        QVERIFY(driver.open({dem}));
        Arguments arguments = driver.workspace().suggestedArguments("site");
        arguments["date"] = {"2020-06-15"};
        arguments["effort"] = {"0.05"};
        arguments["area"] = {"9.875,46.75,9.94,46.795"};
        driver.workspace().startTool("site", arguments);
        QVERIFY(driver.settle());
        QCOMPARE(sites(driver).size(), 4U);
        QCOMPARE(driver.messages(Message::Level::Warning), "");
        driver.workspace().zoomTo({{46.75, 9.875}, {46.795, 9.94}});
        QVERIFY(driver.settle());
        driver.keepPicture("network-davos");
        driver.workspace().setView(View::Terrain);
        QVERIFY(driver.settle());
        driver.keepPicture("network-davos-3d");
    }

    void movedSitesAreSavedAndExported()
    {
        const GeoPoint target = GridGeometry(m_grid).place({20.5, 60.5});
        const WindowDriver driver;
        QVERIFY(plan(driver, "save"));
        emit driver.document().overlays().markerDragged("sites", 2, target, true);
        driver.document().saveAs(m_scratch / "plan.firnlight");
        driver.document().reset();
        QVERIFY(sites(driver).empty());
        QVERIFY(driver.open({m_scratch / "plan.firnlight"}));
        COMPARE_NEAR(distanceM(sites(driver).at(2).place, target), 0.0, 0.01);

        emit driver.document().overlays().markerClicked("sites", 0);
        QVERIFY(driver.settle());
        QTimer::singleShot(0, this, [&] {
            QDialog* dialog = qobject_cast<QFileDialog*>(QApplication::activeModalWidget());
            dialog->findChild<QLineEdit*>("fileNameEdit")->setText(qPath(m_scratch / "field.gpx"));
            dialog->accept();
        });
        driver.find<QPushButton>("Export sites")->click();
        const Station exported = readStations(m_scratch / "field.gpx").at(2);
        COMPARE_NEAR(distanceM(exported.place.value(), target), 0.0, 0.1);
        COMPARE_NEAR(exported.elevationM.value(), sampled(m_grid, mountains(1))(20, 60), 0.06);
    }

    void upscalingShowsTheMeanTheStationsAndTheProduct()
    {
        const WindowDriver driver;
        QVERIFY(driver.openDemo());
        Arguments arguments = driver.workspace().suggestedArguments("upscale");
        arguments["resolution"] = {"120"};
        arguments["radiation"] = {driver.document().firstLayer(LayerKind::Product)->files.front()};
        driver.workspace().startTool("upscale", arguments);
        QVERIFY(driver.settle());
        QCOMPARE(driver.messages(Message::Level::Error), "");
        auto* mean = driver.find<ChartView>("Upscaled mean");
        QVERIFY(mean->isVisible() && !mean->isEmpty());
        QCOMPARE(driver.find<TableView>("Stations left out")->table().rows.size(), 5U);
        QVERIFY(!driver.find<ChartView>("Product against the upscaled mean")->isEmpty());
        auto* tabs = driver.find<QTabWidget>("upscalingTabs");
        for (int tab = 0; tab < tabs->count(); ++tab) {
            tabs->setCurrentIndex(tab);
            driver.keepPicture(QString("upscaling-%1").arg(tab));
        }
    }
};

QTEST_MAIN(TestNetworkPanels)
#include "test_network_panels.moc"
