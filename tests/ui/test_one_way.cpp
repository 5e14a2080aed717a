// The window reads, runs and shows what the command line does.
#include "engine/io/results/geotiff.h"
#include "engine/radiation/maps/instant_light.h"
#include "engine/tools/options/radiation_options.h"
#include "tests/support/clock_records.h"
#include "tests/support/station_text.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"
#include "tests/ui/support/valley.h"
#include "ui/document/layer_facts.h"
#include "ui/layers/layer_tree.h"
#include "ui/tools/suggestions.h"
#include "ui/tools/tool_dialog.h"
#include "widgets/charts/chart_view.h"
#include "widgets/text.h"

#include <QAbstractButton>
#include <QClipboard>

using namespace firnlight;
using namespace firnlight::test;

class TestOneWay : public QObject {
    Q_OBJECT

    Scratch m_scratch;

    static ToolDialog* dialogOf(const WindowDriver& user, const std::string& tool, const Arguments& preset = {})
    {
        user.workspace().openTool(tool, preset);
        user.settle();
        return user.find<ToolDialog>(qText(tool) + " dialog");
    }

private slots:
    void twoStationsKeepTheirClocksInOneRun()
    {
        const WindowDriver user;
        QVERIFY(user.open({valley("dem.tif")}));
        const GeoPoint centre = user.document().dem()->geometry().centre();
        std::vector<std::string> files;
        for (const int hours : {1, 1, 2}) {
            files.push_back(writeOnClock(m_scratch / fmt::format("aws{}.csv", files.size()),
                                         recordOf({.place = centre, .days = 2}), hours));
            user.document().addLayer({.kind = LayerKind::Stations,
                                      .name = files.back(),
                                      .files = {files.back()},
                                      .options = {{"utc-offset", {std::to_string(hours)}}}});
        }
        QVERIFY(user.settle());
        ToolDialog* dialog = dialogOf(user, "downscale", {{"radiation", {files[0], files[1]}}});
        QCOMPARE(dialog->arguments()["source-utc-offset"], Texts{"1"});

        dialog->setArgument("radiation", {files[0], files[2]});
        QVERIFY(!dialog->arguments().contains("source-utc-offset"));
        const auto inputs = optionsFrom<RadiationOptions>(dialog->arguments()).settings(600.0).inputs;
        QVERIFY(inputs.at(0).settings.utcOffsetHours == 1.0 && inputs.at(1).settings.utcOffsetHours == 2.0);
        dialog->findChild<QPushButton*>("Copy Command")->click();
        QVERIFY(QApplication::clipboard()->text().contains(qText(files[2]) + "@utc-offset=2"));
    }

    void aDraggedStationMovesInRunsAndInTheLiveSun()
    {
        const WindowDriver user;
        QVERIFY(user.open({valley("demo.firnlight")}));
        Document& document = user.document();
        const LayerStation first = document.stations().all().at(0);
        document.setSkyLayer(first.layer);
        ToolDialog* dialog = dialogOf(user, "downscale", {{"radiation", {valley("stations.csv")}}});
        const auto lightUnder = [&](const SkySourcePtr& sky) {
            const Dem dem = *document.dem();
            return InstantLight(dem, {100, 100, 60, 60}, {}, sky)
                .at(document.timeline().time() - secondsPerDay, false)
                .global;
        };
        const Grid before = lightUnder(document.sky().source());

        const GeoPoint place = document.dem()->geometry().place({130.0, 130.0});
        document.stations().moveStation(first.layer, first.station->name, place);
        QVERIFY(user.settle());
        const Radiation ofRun =
            openRadiation(optionsFrom<RadiationOptions>(dialog->arguments()).settings(600.0), document.dem().get());
        QVERIFY(distanceM(*ofRun.stations.at(0).place, place) < 0.1);
        QVERIFY(rmsDifference(lightUnder(document.sky().source()), lightUnder(ofRun.sky)) < 0.05);
        QVERIFY(rmsDifference(before, lightUnder(ofRun.sky)) > 1.0);
    }

    void aSkyThatCannotBeMadeSaysWhy()
    {
        const WindowDriver user;
        QVERIFY(user.open({valley("dem.tif")}));
        writeFileAtomically(m_scratch / "nowhere.csv",
                            "time,global (W/m2)\n2021-05-02T10:00Z,500\n2021-05-02T11:00Z,600\n");
        const LayerId id = user.document().addLayer(
            {.kind = LayerKind::Stations, .name = "Nowhere", .files = {m_scratch / "nowhere.csv"}});
        QVERIFY(user.settle());
        user.document().setSkyLayer(id);
        QVERIFY(user.settle() && !user.document().sky().source());
        QVERIFY(user.messages(Message::Level::Error).contains("has no position. Give it with “Position”"));
    }

    void aNewAreaReplacesTheOutlineOfTheLastRun()
    {
        const WindowDriver user;
        QVERIFY(user.open({valley("dem.tif")}));
        dialogOf(user, "terrain", {{"outline", {valley("glacier.gpkg")}}, {"out", {m_scratch / "terrain"}}})->accept();
        QVERIFY(user.settle());
        QCOMPARE(dialogOf(user, "terrain")->arguments()["outline"], Texts{valley("glacier.gpkg")});
        std::filesystem::copy_file(valley("glacier.gpkg"), m_scratch / "one.gpkg");
        setRunArea(user.document(), {.outlineFile = m_scratch / "one.gpkg"});
        QCOMPARE(dialogOf(user, "terrain")->arguments()["outline"], Texts{m_scratch / "one.gpkg"});
    }

    void editedResultsGiveAMessage_data()
    {
        QTest::addColumn<QString>("tool");
        QTest::addColumn<QString>("file");
        QTest::addColumn<QString>("word");
        for (const auto& [tool, file, word] : {std::tuple{"series", "series.csv", "direct"},
                                               {"validate", "run.json", "\"methods"},
                                               {"validate", "run.json", "\"daily\""},
                                               {"validate", "pairs.csv", "measured"},
                                               {"upscale", "run.json", "\"rmse\""},
                                               {"split", "run.json", "\"basis"}})
            QTest::addRow("%s %s", tool, word) << tool << file << word;
    }
    void editedResultsGiveAMessage()
    {
        QFETCH(QString, tool);
        QFETCH(QString, file);
        QFETCH(QString, word);
        Arguments job{{"dem", {valley("dem.tif")}}, {"resolution", {"200"}}, {"stations", {valley("stations.csv")}}};
        if (tool == "validate")
            job["radiation"] = {valley("radiation.nc")};
        if (tool == "split")
            job = {{"files", {writeOnClock(m_scratch / "level.csv", recordOf({.days = 2}), 0)}}};
        const Path edited = runIn(m_scratch, tool.toStdString(), job).folder / file.toStdString();
        writeFileAtomically(
            edited, qText(readFile(edited, 1U << 26U)).replace(word, QString(word).insert(2, 'x')).toStdString());

        const WindowDriver user;
        QVERIFY(user.open({edited.parent_path()}));
        QVERIFY2(user.messages(Message::Level::Error).startsWith(qPath(edited)),
                 qPrintable(user.messages(Message::Level::Error)));
    }

    void exportLayerWritesTheMeanThatASwipeShows()
    {
        const WindowDriver user;
        QVERIFY(user.open({valley("demo.firnlight")}));
        const Layer product = *user.document().firstLayer(LayerKind::Product),
                    map = *user.document().firstLayer(LayerKind::Raster);
        user.workspace().setSwipe(product.id, map.id);
        user.find<LayerTree>("Layers")->setCurrentRow(
            int(user.document().layer(product.id) - user.document().layers().data()));
        QVERIFY(user.settle());
        answerWithFile(m_scratch / "mean.tif");
        QVERIFY(user.trigger("Export Layer") && user.settle());

        QCOMPARE(readMapInfo(m_scratch / "mean.tif")->period, map.data->period);
        const Pyramid written(openRaster(m_scratch / "mean.tif").values);
        const GeoPoint centre = user.document().dem()->geometry().centre();
        double sum = 0.0;
        const std::size_t steps = product.data->product->steps().size();
        for (std::size_t step = 0; step < steps; ++step)
            sum += valueAtPlace(Pyramid(stepRaster(product.data->product, step)), centre);
        COMPARE_NEAR(valueAtPlace(written, centre), sum / double(steps), 0.01);
    }

    void aRunWithADoubtGetsNoGreenTick()
    {
        const WindowDriver user;
        user.workspace().startTool("clearsky", {{"dem", {valley("dem.tif")}},
                                                {"time", {"2021-06-01T10:00Z"}},
                                                {"aod", {"0.2"}},
                                                {"out", {m_scratch / "doubted"}}});
        QVERIFY(user.settle());
        QCOMPARE(user.messages(Message::Level::Success), "");
        QVERIFY(user.messages(Message::Level::Warning).contains("It has a doubt: “Aerosol depth” has no effect"));
        QVERIFY(!user.messages(Message::Level::Warning).contains("--"));
    }

    void aDoubtLeadsToItsFieldOrIsSettled()
    {
        const WindowDriver user;
        QVERIFY(user.open({valley("dem.tif")}));
        const auto press = [&](const QString& start) {
            for (QAbstractButton* button : user.window().findChildren<QAbstractButton*>())
                if (button->isVisible() && button->text().startsWith(start))
                    return button->click(), user.settle();
            return false;
        };
        Arguments job{{"dem", {valley("dem.tif")}}, {"time", {"2021-06-01T10:00Z"}}, {"aod", {"0.2"}}};
        user.workspace().startTool("clearsky", with(job, {{"out", {m_scratch / "first"}}}));
        QVERIFY(user.settle() && press("Review Doubts"));
        user.keepPicture("doubts");
        QVERIFY(press("That Is Right") && !user.find("doubts")->isVisible());
        user.workspace().startTool("clearsky", with(job, {{"out", {m_scratch / "second"}}}));
        QVERIFY(user.settle() && user.messages(Message::Level::Success).contains("second"));

        user.workspace().startTool("clearsky", with(job, {{"water", {"2"}}, {"out", {m_scratch / "third"}}}));
        QVERIFY(user.settle() && press("Review Doubts") && press("Set Water"));
        QVERIFY(!user.window().findChildren<ToolDialog*>().empty());
        QCOMPARE(user.window().findChildren<ToolDialog*>().last()->arguments()["water"].size(), 1U);
    }

    void aProductAndStationsShowTheirScoresAndUncertainty()
    {
        const WindowDriver user;
        QVERIFY(user.open({valley("dem.tif")}));
        const Arguments job{{"dem", {valley("dem.tif")}},
                            {"resolution", {"120"}},
                            {"radiation", {valley("radiation.nc"), valley("stations.csv")}}};
        const Arguments atStations = with(job, {{"stations", {valley("stations.csv")}}});
        user.workspace().startTool("downscale", with(job, {{"uncertainty", {"true"}}, {"out", {m_scratch / "sigma"}}}));
        user.workspace().startTool(
            "series", with(atStations, {{"uncertainty", {"true"}}, {"each", {"day"}}, {"out", {m_scratch / "band"}}}));
        QVERIFY(user.settle());
        QVERIFY(std::ranges::any_of(user.document().layers(), [](const Layer& layer) {
            return layer.files.at(0).filename() == "uncertainty.tif";
        }));
        user.keepPicture("uncertainty");
        user.workspace().startTool("validate",
                                   with(atStations, {{"leave-one-out", {"true"}}, {"out", {m_scratch / "loo"}}}));
        QVERIFY(user.settle());
        user.keepPicture("leave-one-out");
        QCOMPARE(user.find("validation")->findChildren<ChartView*>().size(), 5); // four methods, and their series
    }

    void meltIsTheMapThatItsRunShows()
    {
        Station record = recordOf({.days = 3});
        record.temperatureC.assign(record.times.size(), 6.0F);
        writePlainStations(m_scratch / "air.csv", {record});
        const WindowDriver user;
        QVERIFY(user.open({valley("dem.tif"), m_scratch / "air.csv"}));
        user.workspace().openTool("melt", {});
        QVERIFY(user.settle());
        ToolDialog* dialog = user.window().findChildren<ToolDialog*>().last();
        user.keepPicture("melt-dialog", dialog);
        const Arguments filled = dialog->arguments();
        dialog->close();
        user.workspace().startTool(
            "melt",
            with(filled, {{"resolution", {"90"}},
                          {"each", {"day"}},
                          {"components", {"true"}},
                          {"out", {m_scratch / "melt"}},
                          {"snow-line", {writeText(m_scratch / "line.csv", "date,elevation\n2021-05-02,2700\n")}}}));
        QVERIFY(user.settle());
        user.keepPicture("melt");
        QCOMPARE(user.messages(Message::Level::Error), "");
        QCOMPARE(user.document().firstLayer(LayerKind::Series)->name, "Melt through time");
    }

    /// With FIRNLIGHT_NEW_BASELINES set, it replaces the pictures instead. Look at them before you commit them.
    void theMainViewsLookAsTheyDid()
    {
        const WindowDriver user;
        QVERIFY(user.trigger("Light"));
        const auto differs = [&](const QString& name) {
            user.settle();
            // Small, so that another rasteriser's edges and letters do not count.
            const QImage now = user.window()
                                   .grab()
                                   .toImage()
                                   .scaledToWidth(340, Qt::SmoothTransformation)
                                   .convertToFormat(QImage::Format_RGB32);
            const QString file = "tests/samples/views/" + name + ".png";
            if (qEnvironmentVariableIsSet("FIRNLIGHT_NEW_BASELINES"))
                now.save(file);
            const QImage baseline(file);
            int changed = 0;
            for (int y = 0; y < now.height() && now.size() == baseline.size(); ++y)
                for (int x = 0; x < now.width(); ++x) {
                    const QColor a = now.pixelColor(x, y), b = baseline.pixelColor(x, y);
                    changed += std::max({std::abs(a.red() - b.red()), std::abs(a.green() - b.green()),
                                         std::abs(a.blue() - b.blue())}) > 24;
                }
            user.keepPicture("view-" + name);
            return now.size() == baseline.size() ? 100.0 * changed / now.width() / now.height() : 100.0;
        };
        QVERIFY(user.open({valley("demo.firnlight")}));
        COMPARE_NEAR(differs("map"), 0.0, 1.0);
        user.workspace().setSwipe(user.document().firstLayer(LayerKind::Product)->id,
                                  user.document().firstLayer(LayerKind::Raster)->id);
        COMPARE_NEAR(differs("swipe"), 0.0, 1.0);
        user.workspace().setSwipe(0, 0);
        user.document().showLiveSun(true);
        COMPARE_NEAR(differs("live-sun"), 0.0, 1.0);
        user.workspace().setView(View::Terrain);
        COMPARE_NEAR(differs("terrain"), 0.0, 1.0);
    }
};

QTEST_MAIN(TestOneWay)
#include "test_one_way.moc"
