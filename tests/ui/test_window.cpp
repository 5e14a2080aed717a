// The real window, driven as a user would: open, run, cancel, drag the sun, probe, swipe, undo, save, reopen, quit.
#include "engine/io/rasters/dem_file.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/radiation/maps/instant_light.h"
#include "engine/radiation/maps/terrain_light.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/ui/support/valley.h"
#include "ui/document/layer_facts.h"
#include "widgets/map/map_canvas.h"
#include "widgets/text.h"

#include <QClipboard>
#include <QDateEdit>
#include <QListWidget>
#include <QMimeData>
#include <QTreeWidget>

using namespace firnlight;
using namespace firnlight::test;

class TestWindow : public QObject {
    Q_OBJECT

    std::unique_ptr<WindowDriver> m_user;

    Document& document() { return m_user->document(); }
    MapCanvas& map() { return *m_user->find<MapCanvas>("Map"); }
    GeoPoint placeOf(double col, double row) { return document().dem()->geometry().place({col, row}); }
    void type(const QString& field, const QString& text) { m_user->find<QLineEdit>(field)->setText(text); }
    void click(const QString& button) { QTest::mouseClick(m_user->find<QAbstractButton>(button), Qt::LeftButton); }
    void choose(const QString& box, int index)
    {
        m_user->find<QComboBox>(box)->setCurrentIndex(index);
        emit m_user->find<QComboBox>(box)->activated(index);
    }
    void startLongRun(const Path& out)
    {
        m_user->workspace().startTool("clearsky", {{"dem", {valley("dem.tif")}},
                                                   {"from", {"1950-01-01"}},
                                                   {"to", {"2020-12-31"}},
                                                   {"step", {"1"}},
                                                   {"out", {out}}});
    }
    Grid liveLight()
    {
        return levelOf(document().valuesOf(document().firstLayer(LayerKind::LiveSun)->id), 1)->readAll();
    }

private slots:
    void init() { m_user = std::make_unique<WindowDriver>(); }
    void cleanup() { m_user.reset(); }

    void droppedFilesOpenByTheirContent()
    {
        QVERIFY(m_user->find("start page")->isVisible());
        QMimeData files;
        QList<QUrl> urls;
        for (const char* name : {"glacier.gpkg", "radiation.nc", "stations.csv", "dem.tif"})
            urls << QUrl::fromLocalFile(qPath(valley(name)));
        files.setUrls(urls);
        QDragEnterEvent enter({50, 50}, Qt::CopyAction | Qt::MoveAction, &files, Qt::LeftButton, {});
        QDropEvent drop({50, 50}, Qt::CopyAction | Qt::MoveAction, &files, Qt::LeftButton, {});
        QApplication::sendEvent(&m_user->window(), &enter);
        QApplication::sendEvent(&m_user->window(), &drop);
        QVERIFY(m_user->settle());
        QCOMPARE(drop.dropAction(), Qt::CopyAction);
        QVERIFY(!m_user->find("start page")->isVisible());
        QCOMPARE(m_user->messages(Message::Level::Error), "");
        for (const LayerKind kind : {LayerKind::Dem, LayerKind::Product, LayerKind::Vector})
            QVERIFY(document().firstLayer(kind) != nullptr);
        QVERIFY(document().sky().source()->span().contains(document().timeline().time()));
    }

    void aRunBecomesALayerThatRunsAgain()
    {
        const Scratch scratch;
        QVERIFY(m_user->open({valley("dem.tif"), valley("radiation.nc")}));
        QVERIFY(m_user->trigger("Downscale radiation"));
        QVERIFY(!m_user->find("step")->isVisible());
        choose("Period", 1);
        type("date", "2021-02-30");
        type("out", qPath(scratch / "day"));
        QVERIFY(m_user->find<QLabel>("date problem")->isVisible());
        click("Run");
        QVERIFY(m_user->find("downscale dialog")->isVisible());
        type("date", "2021-03-17");
        QVERIFY(!m_user->find<QLabel>("date problem")->isVisible());
        click("Copy Command");
        QCOMPARE(QApplication::clipboard()->text(),
                 QString("firnlight-cli downscale --dem %1 --radiation %2 --date 2021-03-17 --out %3")
                     .arg(qPath(valley("dem.tif")), qPath(valley("radiation.nc")), qPath(scratch / "day")));
        click("Run");
        QVERIFY(m_user->settle());
        const Layer& result = *topRaster(document());
        QCOMPARE(result.files.front(), scratch / "day/dssr.tif");
        QCOMPARE(result.colourScale().map->name, "inferno");
        QVERIFY(!document().firstLayer(LayerKind::Product)->visible);
        QCOMPARE(document().scene().legends.front().note, "2021-03-17");

        QVERIFY(m_user->trigger("Run Again with Changes") && m_user->settle());
        QCOMPARE(m_user->find<QLineEdit>("date")->text(), "2021-03-17");
        type("date", "1999-01-01");
        click("Run");
        QVERIFY(m_user->settle());
        QVERIFY(m_user->messages(Message::Level::Error).contains("radiation.nc"));
        click("remedy");
        QCOMPARE(m_user->find<QLineEdit>("date")->text(), "1999-01-01");
    }

    void cancelLeavesNothingAndTheQueueGoesOn()
    {
        const Scratch scratch;
        QVERIFY(m_user->open({valley("dem.tif")}));
        startLongRun(scratch / "long");
        m_user->workspace().startTool("sun", {{"at", {"46.8,10.8"}}, {"time", {"2021-03-17T12:00Z"}}});
        QTRY_VERIFY(m_user->find("Cancel run")->isVisible());
        QTest::qWait(300);
        m_user->keepPicture("window-running");
        click("Cancel run");
        QVERIFY(m_user->settle());
        QVERIFY(!std::filesystem::exists(scratch / "long/dssr.tif"));
        QCOMPARE(document().layers().size(), 1U);
        QVERIFY(!m_user->find<QTreeWidget>("Report")->findItems("azimuth", Qt::MatchExactly).empty());
    }

    void theSunFollowsTheHand()
    {
        QVERIFY(m_user->open({valley("demo.firnlight")}));
        auto* slider = m_user->find<QSlider>("Time");
        const auto at = [&](double share) { return QPoint(qRound(share * slider->width()), 10); };
        QTest::mousePress(slider, Qt::LeftButton, {}, at(0.33));
        QVERIFY(document().timeline().isDraggingTime() && m_user->settle());
        const QImage morning = map().grab().toImage();
        for (int i = 1; i <= 30; ++i)
            QTest::mouseMove(slider, at(0.33 + 0.01 * i));
        QTest::mouseRelease(slider, Qt::LeftButton, {}, at(0.63));
        QVERIFY(!document().timeline().isDraggingTime() && m_user->settle());
        QVERIFY(map().grab().toImage() != morning);
        QVERIFY(m_user->find<QLabel>("hour")->text().startsWith("15:"));

        // What is left on the screen is the last time's light, as the engine gives it for the file itself.
        const Dem dem = openDem({valley("dem.tif")});
        const LightModel model{.diffuse = DiffuseModel::Perez};
        const LightMaps expected =
            InstantLight(dem, dem.bounds(), model, nullptr).at(document().timeline().time(), true);
        QVERIFY(rmsDifference(liveLight(), expected.global) < 0.01);
        choose("Part of the light", 2);
        QVERIFY(m_user->settle());
        QVERIFY(rmsDifference(liveLight(), expected.diffuse) < 0.01);

        choose("Part of the light", 0);
        choose("Sky", m_user->find<QComboBox>("Sky")->count() - 1);
        m_user->find<QDateEdit>("Date")->setDate({2021, 3, 19});
        QVERIFY(m_user->settle());
        QVERIFY(rmsDifference(liveLight(), InstantLight(dem, dem.bounds(), model, document().sky().source())
                                               .at(document().timeline().time(), false)
                                               .global) < 0.01);
        m_user->find<QDateEdit>("Date")->setDate({2021, 7, 1});
        QVERIFY(m_user->settle());
        QVERIFY(document().scene().legends.front().note.endsWith("solar time, clear sky"));
    }

    void aLargeDemIsRefinedOnRelease()
    {
        const Scratch scratch;
        const Georef grid = localGrid({46.8, 10.8}, 1200, 1100, 30.0);
        QVERIFY(m_user->open({writePlainTiff(scratch / "large.tif", Grid(grid.width, grid.height, 2000.0F), grid)}));
        document().timeline().setTime(*parseIsoTime("2021-03-17T10:00Z"), true);
        document().showLiveSun(true);
        QVERIFY(m_user->settle());
        QCOMPARE(liveLight().width(), 600);
        document().timeline().setTime(document().timeline().time());
        QVERIFY(m_user->settle());
        QCOMPARE(liveLight().width(), 1200);
    }

    void clocksAreLabelled()
    {
        const UnixTime time = *parseIsoTime("2020-01-15T22:00Z");
        QCOMPARE((Clock{Clock::Kind::Utc}.text(time)), "2020-01-15 22:00 UTC");
        QCOMPARE((Clock{Clock::Kind::Offset, 5.75}.text(time)), "2020-01-16 03:45 UTC+05:45");
        const Clock solar{Clock::Kind::Solar, 0.0, -45.0};
        QCOMPARE(solar.text(time), "2020-01-15 19:00 solar time");
        QCOMPARE(solar.text(Interval{time, time + 3600.0}), "2020-01-15 19:00–20:00 solar time");
        QCOMPARE(solar.text(solarDay({2020, 1, 15}, -45.0)), "2020-01-15");
        QCOMPARE(solar.text(Interval{time + 7200.0, time + 7200.0 + 2 * secondsPerDay}),
                 "2020-01-16 to 2020-01-17 UTC");
    }

    void aClickIdentifiesAndProbes()
    {
        QVERIFY(m_user->open({valley("demo.firnlight")}));
        QVERIFY(m_user->trigger("Identify") && m_user->settle());
        m_user->clickMap(placeOf(100.5, 80.5));
        QVERIFY(m_user->settle());
        const CellPoint cell = document().dem()->geometry().cell(*document().overlays().pickedPlace());
        QVERIFY(std::hypot(cell.col - 100.5, cell.row - 80.5) < 1.5);
        const float stored = openRaster(valley("dssr.tif"))
                                 .values->read({static_cast<int>(cell.col), static_cast<int>(cell.row), 1, 1})[0];
        const auto* values = m_user->find<QTreeWidget>("Values at the picked place");
        QCOMPARE(values->topLevelItem(0)->text(1), "outside");
        QCOMPARE(values->topLevelItem(1)->text(1), valueText(stored, "W/m2"));
        QVERIFY(m_user->find("Probe panel")->isVisible());
        m_user->keepPicture("window-probe");
    }

    void swipeComparesTheProductWithItsMap()
    {
        QVERIFY(m_user->open({valley("demo.firnlight")}));
        QVERIFY(m_user->trigger("Swipe") && m_user->settle());
        const MapContent& content = map().content();
        const Legend left = content.leftScene->legends.front(), right = content.scene.legends.front();
        QVERIFY(left.note.startsWith("Mean") && left.scale == right.scale);
        const QPoint middle = map().rect().center(), probe = middle - QPoint(100, 100);
        const QRgb coarse = map().grab().toImage().pixel(probe);
        m_user->keepPicture("window-swipe");
        QTest::mousePress(&map(), Qt::LeftButton, {}, middle);
        QTest::mouseMove(&map(), middle - QPoint(200, 0));
        QTest::mouseRelease(&map(), Qt::LeftButton, {}, middle - QPoint(200, 0));
        QVERIFY(map().grab().toImage().pixel(probe) != coarse);
        QVERIFY(m_user->trigger("Remove"));
        QVERIFY(!content.leftScene);
    }

    void aBoxOrAnOutlineLimitsRuns()
    {
        QVERIFY(m_user->open({valley("dem.tif"), valley("glacier.gpkg")}));
        QVERIFY(m_user->trigger("Draw a Box"));
        m_user->dragOnMap(placeOf(100, 100), placeOf(200, 180));
        const Area box = Spelling<Area>::parse(m_user->workspace().suggestedArguments("clearsky").at("area").front());
        COMPARE_NEAR(box.eastDeg, placeOf(200, 100).lonDeg, 1e-3);
        COMPARE_NEAR(box.southDeg, placeOf(200, 180).latDeg, 1e-3);

        const Shapes& shapes = *document().firstLayer(LayerKind::Vector)->data->shapes;
        const std::vector<CellRun> inside =
            cellsInside(shapes.outlines.front(), document().dem()->georef(), document().dem()->bounds());
        const CellRun widest =
            *std::ranges::max_element(inside, {}, [](const CellRun& run) { return run.endCol - run.col; });
        QVERIFY(m_user->trigger("Pick an Outline"));
        m_user->clickMap(placeOf(0.5 * (widest.col + widest.endCol), widest.row + 0.5));
        QVERIFY(m_user->settle());
        QCOMPARE(m_user->messages(Message::Level::Error) + m_user->messages(Message::Level::Warning), "");
        m_user->workspace().startTool("clearsky", m_user->workspace().suggestedArguments("clearsky"));
        QVERIFY(m_user->settle());
        const Grid result = levelOf(topRaster(document())->data->raster, 1)->readAll();
        long cells = 0;
        for (const CellRun& run : inside)
            cells += run.endCol - run.col;
        QCOMPARE(std::ranges::count_if(result.values(), [](float value) { return !std::isnan(value); }), cells);
    }

    void aSeriesPlaysOnTheSlider()
    {
        const Scratch scratch;
        runTool(findTool("clearsky"), {{"dem", {valley("dem.tif")}},
                                       {"resolution", {"240"}},
                                       {"from", {"2021-03-01"}},
                                       {"to", {"2021-03-05"}},
                                       {"each", {"day"}},
                                       {"out", {scratch / "days"}}});
        QVERIFY(m_user->open({valley("dem.tif"), scratch / "days/dssr.nc"}));
        auto* slider = m_user->find<QSlider>("Time");
        QCOMPARE(slider->maximum(), 4);
        const auto mean = [&] { return meanOf(levelOf(document().valuesOf(topRaster(document())->id), 1)->readAll()); };
        const double first = mean();
        click("Play");
        QTRY_VERIFY(slider->value() >= 2);
        click("Play");
        slider->setValue(4);
        QCOMPARE(document().scene().legends.front().note, "2021-03-05");
        QVERIFY(mean() > first + 3.0); // days lengthen in March
    }

    void aChosenTimeStopsPlay()
    {
        QVERIFY(m_user->open({valley("dem.tif")}));
        const UnixTime chosen = document().timeline().time();
        click("Play");
        QTRY_VERIFY(document().timeline().time() != chosen);
        document().timeline().setTime(chosen);
        QCOMPARE(m_user->find("Play")->toolTip(), "Play");
        QCOMPARE(document().timeline().time(), chosen);
    }

    void editsUndoSaveAndReopen()
    {
        const Scratch scratch;
        QVERIFY(m_user->open({valley("demo.firnlight")}));
        const Project before = document().project();
        QVERIFY(!m_user->window().isWindowModified());
        auto* opacity = m_user->find<QSlider>("Opacity");
        opacity->setSliderDown(true);
        for (const int percent : {90, 70, 50})
            opacity->setValue(percent);
        opacity->setSliderDown(false);
        auto* tree = m_user->find<QListWidget>("Layers");
        tree->currentItem()->setText("<b>=1+1\"'; [% x %]");
        tree->item(1)->setCheckState(Qt::Unchecked);
        QVERIFY(m_user->trigger("Move Down"));
        m_user->clickMap(*document().stations().all().front().place);
        QVERIFY(m_user->settle());
        m_user->dragOnMap(*document().stations().pickedStation()->place, placeOf(300, 100));
        QVERIFY(distanceM(*document().stations().all().front().place, placeOf(300, 100)) < 100.0);
        tree->setCurrentRow(2);
        QVERIFY(m_user->trigger("Remove"));
        QCOMPARE(document().undoStack().count(), 6);
        QVERIFY(m_user->window().isWindowModified());

        const Project after = document().project();
        document().undoStack().setIndex(0);
        QVERIFY(document().project() == before && !m_user->window().isWindowModified());
        document().undoStack().setIndex(6);
        answerWithFile(scratch / "kept");
        QVERIFY(m_user->trigger("Save As") && m_user->settle());
        QCOMPARE(document().file(), scratch / "kept.firnlight");
        QVERIFY(m_user->trigger("New Project") && m_user->settle());
        QVERIFY(document().layers().empty());
        click("Open kept");
        QVERIFY(m_user->settle());
        QVERIFY(document().project() == after);
        QCOMPARE(tree->item(2)->text(), "<b>=1+1\"'; [% x %]");
        QCOMPARE(m_user->messages(Message::Level::Error), "");
    }

    void quittingDuringARunAsksAndLeavesNothing()
    {
        const Scratch scratch;
        QVERIFY(m_user->open({valley("dem.tif")}));
        startLongRun(scratch / "long");
        QTest::qWait(300);
        QString mention;
        whenAsked<QMessageBox>([&](QMessageBox& question) {
            mention = question.informativeText();
            m_user->keepPicture("dialog-quit", &question);
            question.button(QMessageBox::Cancel)->click();
        });
        QVERIFY(!m_user->window().close());
        QVERIFY(mention.contains("1 run") && m_user->find("Cancel run")->isVisible());
        answerWithButton(QMessageBox::Discard);
        QVERIFY(m_user->window().close());
        m_user.reset();
        QVERIFY(!std::filesystem::exists(scratch / "long/dssr.tif") &&
                !std::filesystem::exists(scratch / "long/run.json"));
    }
};

QTEST_MAIN(TestWindow)
#include "test_window.moc"
