// What a project keeps from one session to the next, and that names stay as the user wrote them.
#include "engine/io/vectors/outline_file.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/ui/support/valley.h"
#include "ui/document/layer_facts.h"
#include "ui/probe/pins.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/map/map_canvas.h"
#include "widgets/terrain/terrain_view.h"
#include "widgets/text.h"

#include <QClipboard>
#include <QListWidget>
#include <QTextDocumentFragment>
#include <QTreeWidget>

using namespace firnlight;
using namespace firnlight::test;
namespace fs = std::filesystem;

namespace {

const std::string awkward = "<b>=1+1\"'; [% x %]";

/// A window on mountains with one square glacier, in files that lie together in a folder.
struct Study : WindowDriver {
    Scratch scratch;
    Georef grid = localGrid({46.8, 10.77}, 120, 100, 80.0);
    GeoPoint onGlacier = GridGeometry(grid).place({35.0, 75.0});
    Path folder = scratch / "study", dem, outlines;

    explicit Study(const std::string& name = "ice") : dem(folder / (name + ".tif")), outlines(folder / (name + ".gpkg"))
    {
        fs::create_directory(folder);
        const Outline glacier{
            name, {{grid.toMap({10, 60}), grid.toMap({60, 60}), grid.toMap({60, 90}), grid.toMap({10, 90})}}};
        writeOutlines(outlines, {&glacier, 1}, grid.crs, "Synthetic");
        open({writePlainTiff(dem, sampled(grid, mountains(4)), grid), outlines});
    }

    [[nodiscard]] MapCanvas& map() const { return *find<MapCanvas>("Map"); }
    [[nodiscard]] const OrbitCamera& camera() const { return find<TerrainView>("3D terrain")->stage().camera; }
};

/// As a label or a tool tip shows it, which guesses whether it is HTML.
QString shown(const QString& text)
{
    return Qt::mightBeRichText(text) ? QTextDocumentFragment::fromHtml(text).toPlainText() : text;
}

/// The labels and tool tips that were given the awkward name, but show something else.
QString garbledIn(const QWidget& window)
{
    QStringList garbled;
    const auto check = [&](const QString& text, bool isPlain) {
        if (text.contains("=1+1") && !(isPlain ? text : shown(text)).contains(qText(awkward)))
            garbled << text;
    };
    for (const QWidget* widget : window.findChildren<QWidget*>()) {
        check(widget->toolTip(), false);
        if (const auto* label = qobject_cast<const QLabel*>(widget))
            check(label->text(), label->textFormat() == Qt::PlainText);
    }
    for (const QMenu* menu : window.findChildren<QMenu*>())
        for (const QAction* action : menu->actions()) {
            check(action->text(), true);
            check(menu->toolTipsVisible() ? action->toolTip() : QString(), false);
        }
    return garbled.join('\n');
}

} // namespace

class TestWindowProjects : public QObject {
    Q_OBJECT

private slots:
    void theFirstFormatTakesEffect()
    {
        const Study user;
        Project project = readProject("tests/samples/project-1.firnlight");
        project.layers = user.document().project().layers;
        user.document().reset(project);
        QVERIFY(user.settle());
        QCOMPARE(user.document().timeline().clock().text(user.document().timeline().time()), "2020-06-21 09:30 UTC");
        QCOMPARE(pinsOf(user.document()).at(0).name, "Stake 1");
        QCOMPARE(user.document().overlays().markers().at("trial_stations").at(0).label, "Trial 1");
        const Arguments run = user.workspace().suggestedArguments("clearsky");
        QCOMPARE(run.at("area").front(), "10.72,46.78,10.81,46.83");
        QCOMPARE(run.at("albedo").front(), "0.8");
        QCOMPARE(run.at("linke").front(), "2.5");
        const Viewport& view = user.map().viewport();
        const QRectF saved(view.toPixel(GeoPoint{46.82, 10.74}), view.toPixel(GeoPoint{46.78, 10.8}));
        QVERIFY(QLineF(saved.center(), view.rect().center()).length() < 1.0);
        COMPARE_NEAR(std::max(saved.width() / view.size().width(), saved.height() / view.size().height()), 1.0, 1e-3);
        QCOMPARE(user.camera().headingDeg, 250.0);
        QCOMPARE(user.camera().focus.z, 200.0); // exaggerated twice
        QVERIFY(user.document().project().extra["view"] == project.extra["view"]);
        QVERIFY(!user.window().isWindowModified());
    }

    void theViewAndTheAreaMoveWithTheProject()
    {
        const Study user;
        user.document().saveAs(user.folder / "p.firnlight");
        user.workspace().setView(View::Both);
        QVERIFY(user.settle());
        user.workspace().zoomTo({user.onGlacier});
        QVERIFY(user.trigger("Zoom In"));
        QTest::keyClick(user.find("3D terrain"), Qt::Key_Left);
        QVERIFY(!user.window().isWindowModified()); // looking around is no edit
        QVERIFY(user.trigger("Pick an Outline"));
        user.clickMap(user.onGlacier);
        QVERIFY(user.settle() && user.window().isWindowModified());
        QVERIFY(user.trigger("Save") && user.settle());
        const double metresPerPixel = user.map().viewport().metresPerPixel(), headingDeg = user.camera().headingDeg;

        QVERIFY(user.trigger("New Project") && user.settle());
        QVERIFY(user.document().overlays().tracks().empty());
        fs::rename(user.folder, user.scratch / "moved");
        QVERIFY(user.open({user.scratch / "moved"}));
        const Viewport& view = user.map().viewport();
        QVERIFY(distanceM(view.placeAt(view.rect().center()), user.onGlacier) < 1.0);
        COMPARE_NEAR(view.metresPerPixel() / metresPerPixel, 1.0, 0.1); // a message took some of the map's height
        QCOMPARE(user.camera().headingDeg, headingDeg);
        const Path outline = user.workspace().suggestedArguments("clearsky").at("outline").front();
        QCOMPARE(outline.parent_path(), fs::canonical(user.scratch / "moved/results/outlines"));
        QCOMPARE(user.document().overlays().tracks().at("area").places.size(), 5U);
        QCOMPARE(user.messages(Message::Level::Error) + user.messages(Message::Level::Warning), "");

        QVERIFY(user.trigger("Whole DEM"));
        QVERIFY(!user.workspace().suggestedArguments("clearsky").contains("outline"));
        fs::remove(outline);
        user.document().undoStack().undo();
        QVERIFY(user.settle());
        QVERIFY(user.messages(Message::Level::Warning).contains(qPath(outline)));
    }

    void findingTheDemKeepsTheSavedView()
    {
        const Study user;
        user.workspace().zoomTo({user.onGlacier});
        const Project project = user.document().project();
        fs::rename(user.dem, user.folder / "elsewhere.tif");
        user.document().reset(project);
        QVERIFY(user.settle());
        answerWithFile(user.folder / "elsewhere.tif");
        user.find<QPushButton>("remedy")->click();
        QVERIFY(user.settle() && user.document().dem());
        const Viewport& view = user.map().viewport();
        QVERIFY(distanceM(view.placeAt(view.rect().center()), user.onGlacier) < 1.0);
    }

    void aRunsSeriesIsWhatTheSliderShows()
    {
        const Study user;
        user.workspace().startTool("clearsky", {{"dem", {user.dem}},
                                                {"from", {"2021-03-01"}},
                                                {"to", {"2021-03-03"}},
                                                {"each", {"day"}},
                                                {"out", {user.folder / "days"}}});
        QVERIFY(user.settle());
        QCOMPARE(topRaster(user.document())->files.front(), user.folder / "days/dssr.nc");
        QCOMPARE(user.find<QSlider>("Time")->maximum(), 2);
        QCOMPARE(user.workspace().suggestedArguments("compare").at("a").front(), user.folder / "days/dssr.tif");
    }

    void aSeriesOfScatteredGlaciersGetsTheirRange()
    {
        const Scratch scratch;
        const Georef grid = localGrid({46.8, 10.77}, 600, 10, 30.0);
        std::vector<Outline> ends;
        for (const double col : {0.0, 590.0})
            ends.push_back(
                {std::to_string(col), {{grid.toMap({col, 0}), grid.toMap({col + 10, 0}), grid.toMap({col, 10})}}});
        writeOutlines(scratch / "ends.gpkg", ends, grid.crs, "Synthetic");
        const Outcome made =
            runTool(findTool("clearsky"), {{"dem", {writePlainTiff(scratch / "dem.tif", Grid(600, 10, 2000.0F), grid)}},
                                           {"outline", {scratch / "ends.gpkg"}},
                                           {"from", {"2021-03-01"}},
                                           {"to", {"2021-03-03"}},
                                           {"each", {"day"}},
                                           {"out", {scratch / "days"}}});
        const ValueRange range =
            loadLayer({.kind = LayerKind::Series, .files = {scratch / "days/dssr.nc"}}, grid.crs)->automaticRange;
        const double meanWm2 = made.report.at("mean");
        QVERIFY(range.low < meanWm2 && meanWm2 < range.high);
    }

    void aNewResultHidesTheLightAroundIt()
    {
        const Study user;
        user.document().showLiveSun(true);
        for (const char* date : {"2021-03-01", "2021-06-01"}) {
            user.workspace().startTool("clearsky",
                                       {{"dem", {user.dem}}, {"date", {date}}, {"out", {user.folder / date}}});
            QVERIFY(user.settle());
        }
        const std::vector<Legend> legends = user.document().scene().legends;
        QCOMPARE(legends.size(), 2U); // June and the terrain
        QCOMPARE(legends.front().note, "2021-06-01");
        QVERIFY(user.trigger("Swipe"));
        QCOMPARE(user.map().content().leftScene->legends.front().note, "2021-03-01");
    }

    void theProbeSaysWhereAProductEnds()
    {
        const Scratch scratch;
        const Georef wide = localGrid({46.8, 10.77}, 200, 20, 2000.0);
        const WindowDriver user;
        QVERIFY(user.open({writePlainTiff(scratch / "dem.tif", Grid(200, 20, 2000.0F), wide), valley("radiation.nc")}));
        const auto* day = user.find<ChartView>("probe day");
        for (const double col : {100.5, 3.5}) {
            user.document().overlays().pickPlace(GridGeometry(wide).place({col, 10.5}));
            QVERIFY(user.settle());
            QCOMPARE(day->title().endsWith("clear sky"), col < 100.0);
            QCOMPARE(day->chart().note.startsWith("No cloud data"), col < 100.0);
            QVERIFY(day->chart().series.at(0).y.at(144) > 10.0);
        }
    }

    void aZonalRunWithoutBandsWarnsOfNothing()
    {
        const Study user;
        user.workspace().openTool("zonal", {{"raster", {user.dem}}});
        user.find<QPushButton>("Run")->click();
        QVERIFY(user.settle() && user.find("zonal table")->isVisible());
        QCOMPARE(user.messages(Message::Level::Warning), "");
    }

    void aZonalTableOpensAgain()
    {
        const Study user;
        runTool(findTool("zonal"),
                {{"raster", {user.dem}}, {"outline", {user.outlines}}, {"out", {user.folder / "means"}}});
        const auto* table = user.find<TableView>("zonal table");
        for (const char* name : {"means", "means/zonal.csv"}) {
            QVERIFY(user.open({user.folder / name}));
            QVERIFY(table->isVisible());
            QCOMPARE(table->table().columns.back(), "Area (km²)");
            COMPARE_NEAR(table->table().rows.at(0).back().toDouble(), 4.0 * 2.4, 0.01);
            QCOMPARE(user.document().overlays().tracks().at("zonal").places.size(), 5U);
            user.document().reset(user.document().project());
            QVERIFY(table->table().rows.empty());
        }
        QCOMPARE(user.messages(Message::Level::Error), "");
    }

    void anAwkwardNameStaysText()
    {
        const Study user(awkward);
        const QString name = qText(awkward);
        Document& document = user.document();
        const auto* tree = user.find<QListWidget>("Layers");
        QCOMPARE(tree->item(1)->text(), name);
        QVERIFY(shown(tree->item(1)->toolTip()).startsWith(name));
        QCOMPARE(document.scene().legends.front().title, name);
        QVERIFY(document.undoStack().undoText().startsWith("Add " + name));
        document.saveAs(user.folder / (awkward + ".firnlight"));
        QVERIFY(user.trigger("Save"));
        QVERIFY(user.window().windowTitle().startsWith(name));
        QVERIFY(user.find<QLabel>("message")->text().contains(name));

        QVERIFY(user.trigger("Identify") && user.trigger("Histogram and Aspect Rose"));
        document.overlays().pickPlace(user.onGlacier);
        QVERIFY(user.settle());
        const auto* values = user.find<QTreeWidget>("Values at the picked place");
        QCOMPARE(values->topLevelItem(0)->text(1), name);
        values->parentWidget()->findChild<QPushButton*>()->click();
        const QString cell = "\"<b>=1+1\"\"'; [% x %]\"";
        QVERIFY(QApplication::clipboard()->text().contains('\t' + cell + '\n' + cell + '\t'));
        const auto* histogram = user.find<ChartView>("histogram");
        QCOMPARE(histogram->chart().x.title, name);
        QVERIFY(toCsv(histogram->table()).contains(cell.chopped(1).toUtf8()));

        user.workspace().openTool("extrapolate", {{"snapshot", {user.dem}}});
        QVERIFY(user.settle());
        QCOMPARE(user.find<QComboBox>("dem")->currentText(), name);
        user.find<QPushButton>("Copy Command")->click();
        QCOMPARE(QApplication::clipboard()->text().count("; [% x %].tif"), 2); // the DEM and the snapshot, each whole
        user.workspace().startTool("compare", {{"a", {user.dem}}, {"b", {user.dem}}});
        user.workspace().startTool(
            "zonal", {{"raster", {user.dem}}, {"outline", {user.outlines}}, {"out", {user.folder / awkward}}});
        QVERIFY(user.settle() && user.trigger("Remove"));
        QCOMPARE(garbledIn(user.window()), "");
        document.undoStack().undo();
        QVERIFY(user.trigger("New Project") && user.settle());
        QCOMPARE(garbledIn(user.window()), "");
    }
};

QTEST_MAIN(TestWindowProjects)
#include "test_window_projects.moc"
