#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"
#include "widgets/terrain/terrain_canvas.h"
#include "widgets/terrain/terrain_view.h"

#include <QDockWidget>
#include <QMainWindow>
#include <QPainter>
#include <QSignalSpy>

#include <random>

using namespace firnlight;

namespace {

constexpr GeoPoint davos{46.8, 9.8};

TerrainMeshPtr meshOf(const Georef& grid, const test::Shape& shape, int mostNodes = 512)
{
    return std::make_shared<TerrainMesh>(Pyramid(test::sampled(grid, shape), grid), mostNodes);
}

double level(double, double)
{
    return 1500.0;
}

/// Red in the north-west, green in the north-east, blue in the south-west and nothing in the south-east.
QImage quarters(int side = 64)
{
    QImage image(side, side, QImage::Format_ARGB32_Premultiplied);
    image.fill(Qt::transparent);
    QPainter painter(&image);
    painter.fillRect(0, 0, side / 2, side / 2, QColor(200, 30, 40));
    painter.fillRect(side / 2, 0, side / 2, side / 2, QColor(20, 180, 60));
    painter.fillRect(0, side / 2, side / 2, side / 2, QColor(30, 60, 220));
    return image;
}

QPoint pixelOf(const TerrainView& view, CellPoint cell)
{
    return view.stage().project(view.stage().groundAt(cell)).value().toPoint();
}

QColor colourAt(TerrainView& view, CellPoint cell)
{
    return view.picture().pixelColor(pixelOf(view, cell) * view.devicePixelRatioF());
}

void showGentleSlope(TerrainView& view)
{
    view.setMesh(
        meshOf(test::localGrid(davos, 100, 100, 30.0), [](double east, double) { return 2000.0 + 0.2 * east; }));
    view.setDrape(toDrape(quarters()));
    view.resize(401, 301);
    view.window()->show();
    QVERIFY(QTest::qWaitForWindowExposed(view.window()));
    QVERIFY(view.hasOpenGl());
}

void drag(QWidget& view, Qt::MouseButton button, QPoint from, QPoint to, Qt::KeyboardModifiers keys = {})
{
    QTest::mousePress(&view, button, keys, from);
    QMouseEvent move(QEvent::MouseMove, to, view.mapToGlobal(to), Qt::NoButton, button, keys);
    QApplication::sendEvent(&view, &move);
    QTest::mouseRelease(&view, button, keys, to);
}

void turnWheel(QWidget& view, QPoint at, int delta)
{
    QWheelEvent wheel(at, view.mapToGlobal(at), {}, {0, delta}, {}, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(&view, &wheel);
}

} // namespace

class TestTerrainView : public QObject {
    Q_OBJECT
public:
    /// A fractional ratio, and contexts that are not shared: the harder case of each.
    static void initMain() { qputenv("QT_SCALE_FACTOR", "1.5"); }

private slots:
    void utmCoordinatesKeepTheirCentimetres()
    {
        const Georef grid{50, 50, 560000.0, 5200000.0, 0.1, 0.1, Crs("EPSG:32632")};
        const TerrainMeshPtr mesh = meshOf(grid, level);
        const std::vector<float>& points = mesh->surface().points;
        for (std::size_t i = 3; i < 150; i += 3)
            COMPARE_NEAR(std::hypot(points[i] - points[i - 3], points[i + 1] - points[i - 2]), 0.1, 1e-4);
    }

    void theFrameIsInMetresFromTrueNorth_data()
    {
        QTest::addColumn<Georef>("grid");
        QTest::newRow("degrees") << test::lonLatGrid({60.0, 10.0}, 60, 40, 0.001);
        QTest::newRow("polar, turned by 90 degrees") << Georef{60, 40, 1.5e6, 2000.0, 100.0, 100.0, Crs("EPSG:3413")};
    }

    void theFrameIsInMetresFromTrueNorth()
    {
        QFETCH(Georef, grid);
        const TerrainMeshPtr mesh = meshOf(grid, level);
        const GeoPoint centre = mesh->geometry().centre(), north{centre.latDeg + 0.01, centre.lonDeg};
        const GeoPoint east{centre.latDeg, centre.lonDeg + 0.01};
        COMPARE_NEAR(mesh->pointAt(mesh->geometry().cell(north)).x, 0.0, 1.0);
        COMPARE_NEAR(mesh->pointAt(mesh->geometry().cell(north)).y, distanceM(centre, north), 1.0);
        COMPARE_NEAR(mesh->pointAt(mesh->geometry().cell(east)).x, distanceM(centre, east), 1.0);
    }

    void voidsLeaveHolesAndNoNaN()
    {
        const Georef grid = test::localGrid(davos, 11, 11, 10.0);
        const TerrainMeshPtr mesh =
            meshOf(grid, [](double east, double north) { return std::hypot(east, north) < 1.0 ? NAN : east; });
        QCOMPARE(mesh->surface().corners.size(), 3 * (200 - 6)); // six triangles meet at a node
        QVERIFY(std::ranges::all_of(mesh->surface().points, [](float value) { return std::isfinite(value); }));
        QVERIFY(!mesh->hit({0, 0, 1000}, {0, 0, -1}));
        QVERIFY(meshOf(grid, [](double, double) { return NAN; })->surface().corners.empty());
        QCOMPARE(meshOf(test::localGrid(davos, 1, 1, 10.0), level)->surface().corners.size(), 6);
    }

    void aLargeDemIsThinnedInPlace()
    {
        const auto plane = [](double east, double north) { return 0.3 * east + 0.1 * north; };
        const TerrainMeshPtr mesh = meshOf(test::localGrid(davos, 1000, 640, 10.0), plane, 64);
        QVERIFY(mesh->surface().points.size() <= 3 * 64 * 64);
        COMPARE_NEAR(mesh->heightAt({1000, 500, 0}) - mesh->heightAt({}), 350.0, 0.5);
        COMPARE_NEAR(mesh->surface().textureCoordinates[0], 0.5 / 1000, 1e-9);
        QCOMPARE(toDrape(QImage(9000, 10, QImage::Format_RGB32)).size(), QSize(largestDrapeSide, 10));
    }

    void pickingUndoesProjection()
    {
        TerrainStage stage{.mesh = meshOf(test::localGrid(davos, 120, 90, 50.0), test::mountains(3)),
                           .exaggeration = 2.0,
                           .picture = {800, 600}};
        stage.frame({});
        std::mt19937 random(1);
        std::uniform_real_distribution<double> share(0.0, 1.0);
        int hits = 0;
        for (int i = 0; i < 300; ++i) {
            const QPointF pixel(800 * share(random), 600 * share(random));
            if (const std::optional<Vec3> ground = stage.groundUnder(pixel)) {
                ++hits;
                COMPARE_NEAR(QLineF(stage.project(*ground).value(), pixel).length(), 0.0, 1e-3);
                COMPARE_NEAR(ground->z, stage.groundAt(stage.mesh->cellAt(*ground)).z, 0.01);
            }
        }
        QVERIFY(hits > 20);
    }

    void theCameraStaysAboveGround()
    {
        TerrainStage stage{.mesh = meshOf(test::localGrid(davos, 120, 90, 50.0), test::mountains(5)),
                           .exaggeration = 3.0,
                           .picture = {800, 600}};
        stage.frame({});
        std::mt19937 random(2);
        std::uniform_real_distribution<double> pixels(-200.0, 200.0);
        for (int i = 0; i < 300; ++i) {
            stage.orbit({pixels(random), pixels(random) - 100.0});
            stage.pan({pixels(random), pixels(random)});
            stage.zoom(0.9, {400.0, 300.0});
            stage.constrain();
            QVERIFY(!(stage.camera.eye().z < 3.0 * stage.mesh->heightAt(stage.camera.eye())));
            QVERIFY(stage.camera.up().z >= -1e-9);
        }
    }

    void theDrapeKeepsItsColoursAndItsNorth()
    {
        TerrainView view;
        showGentleSlope(view);
        QCOMPARE(view.picture().size(), view.size() * 1.5);
        QCOMPARE(colourAt(view, {25, 25}), QColor(200, 30, 40));
        QCOMPARE(colourAt(view, {75, 25}), QColor(20, 180, 60));
        QCOMPARE(colourAt(view, {25, 75}), QColor(30, 60, 220));
        QCOMPARE(colourAt(view, {75, 75}), QColor(176, 176, 176));
        QVERIFY(view.findChild<QOpenGLWidget*>() == nullptr); // or the whole window would go through OpenGL
        QCOMPARE(qAlpha(*reinterpret_cast<const QRgb*>(view.picture().constBits())), 255);
        view.setExaggeration(3.0);
        QCOMPARE(colourAt(view, {53, 46}), QColor(20, 180, 60));
    }

    void survivesFloatingAndDocking()
    {
        QMainWindow window;
        auto* view = new TerrainView;
        auto* dock = new QDockWidget;
        dock->setWidget(view);
        view->setMinimumSize(300, 200);
        window.addDockWidget(Qt::LeftDockWidgetArea, dock);
        showGentleSlope(*view);
        for (const bool floating : {true, false, true}) {
            dock->setFloating(floating);
            QVERIFY(QTest::qWaitForWindowExposed(view->window()));
            QCOMPARE(colourAt(*view, {25, 25}), QColor(200, 30, 40));
        }
    }

    void buttonsWheelAndKeysMoveTheCamera()
    {
        TerrainView view;
        showGentleSlope(view);
        const OrbitCamera start = view.stage().camera;
        const OrbitCamera& now = view.stage().camera;
        drag(view, Qt::LeftButton, {200, 150}, {150, 150});
        COMPARE_NEAR(now.headingDeg, start.headingDeg - 15.0, 1e-9);
        drag(view, Qt::LeftButton, {200, 150}, {150, 150}, Qt::ShiftModifier);
        view.setLeftButtonPans(true);
        drag(view, Qt::LeftButton, {200, 150}, {150, 150});
        COMPARE_NEAR(now.headingDeg, start.headingDeg - 15.0, 1e-9);
        COMPARE_NEAR((now.focus - start.focus).length(), 100.0 * now.metresPerPixel(view.size()), 1.0);

        QTest::keyClick(&view, Qt::Key_Home);
        const QPoint anchor = pixelOf(view, {30, 60});
        for (int i = 0; i < 8; ++i) // a touchpad's small steps add up to one notch
            turnWheel(view, anchor, 15);
        COMPARE_NEAR(now.distanceM / start.distanceM, 0.8, 1e-6);
        QVERIFY((pixelOf(view, {30, 60}) - anchor).manhattanLength() <= 2);
        QTest::keyClicks(&view, "eq3w"); // VTK's own keys for exit, stereo and wireframe
        QCOMPARE(colourAt(view, {25, 75}), QColor(30, 60, 220));
    }

    void clicksPickAndMarkersDrag()
    {
        TerrainView view;
        showGentleSlope(view);
        const GridGeometry& grid = view.stage().mesh->geometry();
        view.setMarkers(
            {{"sites", {{.place = grid.place({20, 20})}, {.place = grid.place({70, 70}), .draggable = true}}}}, {});
        const QSignalSpy picked(&view, &TerrainView::picked), clicked(&view, &TerrainView::markerClicked),
            dragged(&view, &TerrainView::markerDragged);
        QTest::mouseClick(&view, Qt::LeftButton, {}, pixelOf(view, {40, 80}));
        QTest::mouseClick(&view, Qt::LeftButton, {}, {2, 2}); // the sky
        QCOMPARE(picked.size(), 1);
        QVERIFY(distanceM(picked[0][0].value<GeoPoint>(), grid.place({40, 80})) < 30.0);
        QTest::mouseClick(&view, Qt::LeftButton, {}, pixelOf(view, {20, 20}));
        QCOMPARE(clicked.value(0), QVariantList({"sites", 0}));
        drag(view, Qt::LeftButton, pixelOf(view, {70, 70}), pixelOf(view, {50, 60}));
        QCOMPARE(dragged.size(), 2);
        QVERIFY(dragged[1][3].toBool());
        QVERIFY(distanceM(dragged[1][2].value<GeoPoint>(), grid.place({50, 60})) < 30.0);
    }

    void theSunStandsWhereItIsTold()
    {
        TerrainView view;
        showGentleSlope(view);
        const SunPath path = sunPathOn({2021, 6, 21}, davos);
        view.setSun(path, path.points[110]);
        const QPointF at = view.stage().project(view.stage().onDome(path.points[110])).value();
        QCOMPARE(view.picture().pixelColor((at * 1.5).toPoint()), QColor(255, 224, 76));
    }
};

QTEST_MAIN(TestTerrainView)
#include "test_terrain_view.moc"
