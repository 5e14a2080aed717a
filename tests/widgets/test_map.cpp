#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"
#include "widgets/gif_encoder.h"
#include "widgets/map/map_canvas.h"
#include "widgets/map/relief_drawing.h"
#include "widgets/map/sampling.h"

#include <QBuffer>
#include <QImageReader>

#include <thread>

using namespace firnlight;

namespace {

constexpr GeoPoint alps{46.8, 10.8};

PyramidPtr pyramidOf(const Georef& grid, const test::Shape& shape)
{
    return std::make_shared<Pyramid>(test::sampled(grid, shape), grid);
}

Scene sceneOf(const PyramidPtr& values, ValueRange range)
{
    return {.crs = values->georef().crs, .layers = {{.id = 1, .values = values, .scale = {.range = range}}}};
}

} // namespace

class TestMap : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { QTRY_VERIFY(Worker::allIdle()); }

    void workerDropsStaleJobs_data()
    {
        QTest::addColumn<bool>("finish");
        QTest::addColumn<QList<int>>("expected");
        QTest::newRow("cancel: only the newest") << false << QList{4};
        QTest::newRow("finish: the running one too") << true << QList{0, 4};
    }

    void workerDropsStaleJobs()
    {
        QFETCH(bool, finish);
        Worker worker(nullptr, finish ? Worker::Stale::Finish : Worker::Stale::Cancel);
        QList<int> delivered;
        for (int i = 0; i < 5; ++i)
            worker.run([i](const Progress&) { return i; }, [&](int result) { delivered << result; });
        QTRY_VERIFY(!worker.isBusy());
        QTEST(delivered, "expected");
    }

    void workerReportsFailureAndMayDieFirst()
    {
        auto worker = std::make_unique<Worker>();
        const QSignalSpy failed(worker.get(), &Worker::failed);
        bool delivered = false;
        worker->run([](const Progress&) -> int { throw BadInput("refused", "No.", "dem"); },
                    [&](int) { delivered = true; });
        QTRY_COMPARE(failed.size(), 1);
        QVERIFY(failed[0][0].value<Notice>() == (Notice{Level::Error, "refused", "No.", "dem"}));
        worker->run([](const Progress&) { return 1; }, [](int) { throw std::out_of_range("while showing"); });
        QTRY_COMPARE(failed.size(), 2);
        worker->run(
            [](const Progress& progress) {
                while (!progress.isCancelled())
                    std::this_thread::yield();
                return 1;
            },
            [&](int) { delivered = true; });
        worker.reset();
        QTRY_VERIFY(Worker::allIdle());
        QVERIFY(!delivered);
    }

    void overviewsAverageButNeverMixAngles()
    {
        Grid values(2, 2, 350.0F);
        values(1, 0) = 10.0F;
        values(1, 1) = noData;
        const RasterPtr source = rasterInMemory(values, test::localGrid(alps, 2, 2, 30.0));
        COMPARE_NEAR((*Pyramid(source, true, {}).read({0, 0, 1, 1}, 2).values)[0], 710.0 / 3.0, 1e-3);
        QCOMPARE((*Pyramid(source, false, {}).read({0, 0, 1, 1}, 2).values)[0], 350.0F);
    }

    void pixelsLandWhereProjPutsThem_data()
    {
        QTest::addColumn<double>("pixelM");
        QTest::newRow("zoomed in") << 10.0;
        QTest::newRow("from an overview") << 200.0;
    }

    void pixelsLandWhereProjPutsThem()
    {
        QFETCH(double, pixelM);
        const Georef grid = test::lonLatGrid(alps, 1200, 800, 0.0004),
                     view = test::localGrid({46.81, 10.79}, 101, 77, pixelM);
        Grid columns(grid.width, grid.height);
        for (std::size_t i = 0; i < columns.size(); ++i)
            columns[i] = static_cast<float>(i % grid.width) + 0.5F;
        const Pyramid pyramid(columns, grid);
        const Sampling sampling(grid, view);
        QCOMPARE(sampling.factor(), pixelM > 100.0 ? 4 : 1);
        const Grid pixels = sampling.sample(pyramid.read(sampling.window(), sampling.factor()), true);
        const CrsTransform exact(view.crs, grid.crs);
        for (int row = 0; row < view.height; row += 7)
            for (int col = 0; col < view.width; col += 5)
                COMPARE_NEAR(pixels(col, row), grid.toCell(exact(view.toMap({col + 0.5, row + 0.5}))).col, 0.02);
    }

    void coloursMatchTheLegendAndVoidsAreClear()
    {
        const Georef grid = test::localGrid(alps, 64, 64, 30.0);
        const auto values = pyramidOf(grid, [](double east, double north) { return north > 600.0 ? NAN : east; });
        const Scene scene = sceneOf(values, {-960.0, 960.0});
        const QImage image = MapRenderer().render(scene, grid);
        QCOMPARE(qAlpha(image.pixel(30, 2)), 0);
        for (int col = 0; col < 64; ++col) {
            const QRgb drawn = image.pixel(col, 40), wanted = scene.layers[0].scale.atShare((col + 0.5) / 64.0);
            QVERIFY(std::abs(qGreen(drawn) - qGreen(wanted)) <= 2 && std::abs(qBlue(drawn) - qBlue(wanted)) <= 2);
        }
    }

    void keptPicturesNeverGoStale()
    {
        const Georef grid = test::localGrid(alps, 64, 64, 30.0);
        Scene scene = sceneOf(pyramidOf(grid, test::mountains(1)), {1500.0, 2500.0});
        MapRenderer kept;
        SceneLayer& layer = scene.layers[0];
        const std::vector<std::function<void()>> changes{[] {},
                                                         [&] { layer.opacity = 0.5; },
                                                         [&] { layer.scale.reversed = true; },
                                                         [&] { layer.relief = 1.0; },
                                                         [&] { scene.terrain = layer.values; },
                                                         [&] { layer.values = pyramidOf(grid, test::mountains(2)); }};
        for (const auto& change : changes) {
            change();
            QCOMPARE(kept.render(scene, grid), MapRenderer().render(scene, grid));
        }
    }

    void hillshadeIsLitFromTheNorthWest()
    {
        const Georef grid = test::localGrid(alps, 32, 32, 30.0);
        // A 45 degree slope that faces the lamp squarely gets the square root of 2 times the light of level ground.
        const auto facing = pyramidOf(grid, [](double east, double north) { return (east - north) / std::sqrt(2.0); });
        COMPARE_NEAR(hillshade(*facing, grid, {})(0, 0), std::sqrt(2.0) - 1.0, 0.01);
        const auto turnedAway =
            pyramidOf(grid, [](double east, double north) { return (north - east) / std::sqrt(2.0); });
        COMPARE_NEAR(hillshade(*turnedAway, grid, {})(16, 16), -1.0, 0.01);
    }

    void contoursLieAtRoundHeights()
    {
        Grid ramp(60, 5);
        for (std::size_t i = 0; i < ramp.size(); ++i)
            ramp[i] = 5.0F * static_cast<float>(i % 60);
        const QImage lines = drawContours(ramp, 100.0, 1.0);
        for (int col = 1; col < 59; ++col)
            QCOMPARE(qAlpha(lines.pixel(col, 2)) > 50, col % 20 == 0);
    }

    void viewportKeepsShapeScaleAndNorth()
    {
        Viewport degreeView(Crs::wgs84());
        degreeView.resize({400, 400});
        degreeView.fit(borderOf(test::lonLatGrid({60.0, 10.0}, 10, 10, 0.01)), 0.0);
        const double down = distanceM(degreeView.placeAt({200, 150}), degreeView.placeAt({200, 250}));
        COMPARE_NEAR(degreeView.metresPerPixel() * 100.0 / down, 1.0, 0.01);

        Viewport polar(Crs("EPSG:3413")); // 45 W points down, so at 45 E north is to the left
        polar.resize({400, 400});
        polar.fit(std::vector{polar.toMap(GeoPoint{80.0, 45.0})}, 0.0);
        COMPARE_NEAR(polar.northDeg(), -90.0, 0.01);
    }

    void canvasPansZoomsAndPicks()
    {
        const Georef grid = test::localGrid(alps, 100, 100, 30.0);
        MapCanvas canvas;
        canvas.resize(400, 400);
        canvas.show();
        QVERIFY(QTest::qWaitForWindowExposed(&canvas));
        canvas.setScenes(sceneOf(pyramidOf(grid, test::mountains(1)), {1500.0, 2500.0}));
        canvas.zoomTo(borderOf(grid));
        const Viewport& view = canvas.viewport();
        COMPARE_NEAR(view.metresPerPixel(), 7.5, 0.01);

        const GeoPoint held = view.placeAt({100, 100});
        QWheelEvent wheel({100, 100}, {}, {}, {0, 120}, {}, {}, Qt::NoScrollPhase, false);
        QApplication::sendEvent(&canvas, &wheel);
        QVERIFY(view.metresPerPixel() < 6.0 && distanceM(view.placeAt({100, 100}), held) < 0.01);

        const QSignalSpy clicks(&canvas, &MapCanvas::placeClicked);
        QTest::mousePress(&canvas, Qt::LeftButton, {}, {100, 100});
        QTest::mouseMove(&canvas, {150, 180});
        QTest::mouseRelease(&canvas, Qt::LeftButton, {}, {150, 180});
        QTest::mouseClick(&canvas, Qt::LeftButton, {}, {150, 180});
        QCOMPARE(clicks.size(), 1);
        QVERIFY(distanceM(clicks[0][0].value<GeoPoint>(), held) < 0.01);

        QTest::mouseClick(&canvas, Qt::BackButton);
        QTest::mouseClick(&canvas, Qt::BackButton);
        COMPARE_NEAR(view.metresPerPixel(), 7.5, 0.01);
        QTest::mousePress(&canvas, Qt::LeftButton, Qt::ShiftModifier, {100, 100});
        QTest::mouseMove(&canvas, {200, 200});
        QTest::mouseRelease(&canvas, Qt::LeftButton, Qt::ShiftModifier, {200, 200});
        COMPARE_NEAR(view.metresPerPixel(), 7.5 / 4.0, 0.01);

        std::vector<GeoPoint> line;
        canvas.request(MapCanvas::Request::Line, "Draw",
                       [&](std::vector<GeoPoint> places) { line = std::move(places); });
        for (const int x : {50, 90, 130})
            QTest::mouseClick(&canvas, Qt::LeftButton, {}, {x, 50});
        QTest::keyClick(&canvas, Qt::Key_Return);
        QCOMPARE(line.size(), 3U);
        QCOMPARE(clicks.size(), 1);
    }

    void animationKeepsAColourMapExactly()
    {
        QImage frame(256, 8, QImage::Format_RGB32);
        for (int i = 0; i < 256 * 8; ++i)
            frame.setPixel(i % 256, i / 256, ColourScale{&colourMap("inferno")}.atShare((i % 256 + 0.5) / 256.0));
        GifEncoder encoder(frame.size());
        encoder.add(frame, 100);
        encoder.add(frame.mirrored(true, false), 100);
        QByteArray bytes = QByteArray::fromStdString(encoder.finish());
        QBuffer buffer(&bytes);
        QImageReader reader(&buffer);
        QCOMPARE(reader.imageCount(), 2);
        QCOMPARE(reader.loopCount(), -1);
        QCOMPARE(reader.read().convertToFormat(frame.format()), frame);
        QCOMPARE(reader.read().convertToFormat(frame.format()), frame.mirrored(true, false));
    }
};

QTEST_MAIN(TestMap)
#include "test_map.moc"
