// The window and the disk: bad, vanished and moved files, recovery, and what it exports.
#include "engine/io/results/geotiff.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/ui/support/valley.h"
#include "ui/document/layer_facts.h"
#include "widgets/text.h"

#include <QImageReader>
#include <QInputDialog>
#include <QListWidget>
#include <QStandardPaths>

using namespace firnlight;
using namespace firnlight::test;
namespace fs = std::filesystem;

class TestWindowFiles : public QObject {
    Q_OBJECT

private slots:
    void badFilesGiveAMessageAndNoLayer_data()
    {
        QTest::addColumn<QString>("source");
        QTest::addColumn<int>("keptBytes");
        QTest::newRow("missing") << "" << 0;
        QTest::newRow("empty") << "dem.tif" << 0;
        QTest::newRow("cut DEM") << "dem.tif" << 60000;
        QTest::newRow("cut product") << "radiation.nc" << 900;
        QTest::newRow("cut outlines") << "glacier.gpkg" << 5000;
        QTest::newRow("cut project") << "demo.firnlight" << 300;
    }

    void badFilesGiveAMessageAndNoLayer()
    {
        QFETCH(QString, source);
        QFETCH(int, keptBytes);
        const Scratch scratch;
        const Path bad = scratch / ("<b>bad-" + source.toStdString());
        if (!source.isEmpty())
            writeFileAtomically(bad, readFile(valley(source.toStdString()), 1 << 26).substr(0, keptBytes));
        const WindowDriver user;
        QVERIFY(user.open({bad, valley("dssr.tif")}));
        QVERIFY2(user.messages(Message::Level::Error).contains(qPath(bad.filename())),
                 qPrintable(user.messages(Message::Level::Error)));
        QVERIFY(user.find<QLabel>("message")->isVisible());
        QCOMPARE(user.find<QLabel>("message")->textFormat(), Qt::PlainText);
        QCOMPARE(user.document().layers().size(), source.endsWith("firnlight") ? 0U : 1U);
    }

    void aDemWithoutCrsAsksForOne()
    {
        const Scratch scratch;
        const Georef grid{50, 40, 630000.0, 5190000.0, 30.0, 30.0};
        const WindowDriver user;
        QVERIFY(user.open({writePlainTiff(scratch / "bare.tif", Grid(50, 40, 2000.0F), grid), valley("glacier.gpkg")}));
        QVERIFY(user.document().layers().empty()); // the outlines wait for the answer
        auto* question = user.find<QInputDialog>("CRS question");
        QVERIFY(question != nullptr);
        user.keepPicture("dialog-crs", question);
        question->setTextValue("EPSG:32632");
        question->accept();
        QVERIFY(user.settle());
        QCOMPARE(user.document().layers().size(), 2U);
        COMPARE_NEAR(user.document().dem()->geometry().centre().latDeg, 46.85, 0.05);
        QCOMPARE(user.workspace().suggestedArguments("terrain").at("dem-crs").front(), "EPSG:32632");
    }

    void tilesBecomeOneTerrain()
    {
        const Scratch scratch;
        const Georef grid = localGrid({46.8, 10.8}, 100, 40, 30.0);
        for (const int col : {0, 50})
            writePlainTiff(scratch / fmt::format("tile_{}.tif", col), Grid(50, 40, 2000.0F),
                           grid.cropped({col, 0, 50, 40}));
        const WindowDriver user;
        QVERIFY(user.open({scratch / ""}));
        QCOMPARE(user.document().layers().size(), 1U);
        QCOMPARE(user.document().dem()->georef().width, 100);
    }

    void movedFilesAreFoundTogether()
    {
        const Scratch scratch;
        fs::copy(valley(""), scratch / "old", fs::copy_options::recursive);
        fs::create_directory(scratch / "new");
        for (const char* name : {"dem.tif", "radiation.nc"})
            fs::rename(scratch / "old" / name, scratch / "new" / name);
        const WindowDriver user;
        QVERIFY(user.open({scratch / "old"}));
        Document& document = user.document();
        QCOMPARE(document.layers().size(), readProject(valley("demo.firnlight")).layers.size());
        QVERIFY(!document.dem() && topRaster(document) != nullptr);
        user.keepPicture("window-missing");

        answerWithFile(scratch / "new" /
                       (user.find<QLabel>("message")->text().contains("dem.tif") ? "dem.tif" : "radiation.nc"));
        user.find<QPushButton>("remedy")->click();
        QVERIFY(user.settle());
        QVERIFY(std::ranges::all_of(document.layers(), [](const Layer& layer) { return layer.data != nullptr; }));
        QVERIFY(!user.find("message")->isVisible());
    }

    void filesMayVanishWhileTheyAreShown()
    {
        const Scratch scratch;
        fs::copy(valley(""), scratch / "gone", fs::copy_options::recursive);
        const WindowDriver user;
        QVERIFY(user.open({scratch / "gone/dem.tif", scratch / "gone/radiation.nc"}));
        const Arguments arguments = user.workspace().suggestedArguments("downscale");
        fs::resize_file(scratch / "gone/radiation.nc", 100);
        fs::remove_all(scratch / "gone");
        user.document().timeline().setTime(user.document().timeline().time() + secondsPerDay);
        user.document().showLiveSun(true);
        user.workspace().startTool("downscale", arguments);
        QVERIFY(user.settle());
        QVERIFY(user.messages(Message::Level::Error).contains("gone/"));
        QCOMPARE(user.document().layers().size(), 3U);
    }

    void aFailedSaveKeepsTheWork()
    {
        const Scratch scratch;
        const WindowDriver user;
        QVERIFY(user.open({valley("dem.tif")}));
        fs::create_directory(scratch / "stick");
        user.document().saveAs(scratch / "stick/p.firnlight");
        user.document().showLiveSun(true);
        fs::remove_all(scratch / "stick");
        answerWithButton(QMessageBox::Save);
        QVERIFY(!user.window().close());
        QVERIFY(user.messages(Message::Level::Error).contains("p.firnlight") && user.window().isWindowModified());
    }

    void unsavedWorkOutlivesACrash()
    {
        const Scratch scratch;
        const Path unsaved = toPath(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) / "unsaved";
        Project lost;
        {
            const WindowDriver user;
            QVERIFY(user.open({valley("demo.firnlight")}));
            user.document().removeLayer(user.document().layers().front().id);
            QVERIFY(user.settle());
            lost = user.document().project();
            QVERIFY(!WindowDriver().find("remedy")->isVisible()); // a window that is still open has lost nothing
            for (const auto& file : fs::directory_iterator(unsaved))
                if (file.path().extension() == Project::extension)
                    fs::copy_file(file, scratch / "left.firnlight");
        }
        QVERIFY(fs::is_empty(unsaved));
        fs::copy_file(scratch / "left.firnlight", unsaved / "left.firnlight"); // as a crash leaves it

        const WindowDriver user;
        user.find<QPushButton>("remedy")->click();
        QVERIFY(user.settle());
        QVERIFY(user.document().project().layers == lost.layers && user.window().isWindowModified());
        QCOMPARE(user.document().file(), valley("demo.firnlight"));
    }

    void exportsPicturesLayersAndAnimations()
    {
        const Scratch scratch;
        const WindowDriver user({900, 600});
        const Georef grid = localGrid({66.0, 15.0}, 80, 60, 60.0);
        QVERIFY(user.open({writePlainTiff(scratch / "dem.tif", sampled(grid, mountains(4)), grid)}));
        const UnixTime noon = *parseIsoTime("2020-12-21T11:00Z");
        user.document().timeline().setTime(noon);
        answerWithFile(scratch / "day.gif");
        QVERIFY(user.trigger("Day as an Animation") && user.settle());
        // At 66 N the sun's centre is up for 1 h 45 min that day; a quarter of an hour is added at each end.
        QImageReader animation(qPath(scratch / "day.gif"));
        COMPARE_NEAR(animation.imageCount(), 13.5, 1.0);
        QVERIFY(animation.read() != animation.read());
        QCOMPARE(user.document().timeline().time(), noon);

        answerWithFile(scratch / "map.png");
        QVERIFY(user.trigger("Map as a Picture") && user.settle());
        QVERIFY(QImage(qPath(scratch / "map.png")).width() >= 2000);
        answerWithFile(scratch / "light.tif");
        QVERIFY(user.trigger("Export Layer") && user.settle());
        QCOMPARE(readMapInfo(scratch / "light.tif")->period->start, noon);
        QVERIFY(user.open({valley("glacier.gpkg")}));
        user.find<QListWidget>("Layers")->setCurrentRow(0);
        QVERIFY(user.settle());
        answerWithFile(scratch / "outlines.gpkg");
        QVERIFY(user.trigger("Export Layer") && user.settle());
        QCOMPARE(kindOf(scratch / "outlines.gpkg"), FileKind::Outline);
        QCOMPARE(user.messages(Message::Level::Error), "");
    }
};

QTEST_MAIN(TestWindowFiles)
#include "test_window_files.moc"
