// Frames of the 3D view on a synthetic DEM of a million cells, from the change to the pixels on the screen.
#include "tests/support/synthetic_terrain.h"
#include "widgets/terrain/terrain_canvas.h"
#include "widgets/terrain/terrain_view.h"

#include <QApplication>
#include <QTest>

#include <benchmark/benchmark.h>

using namespace firnlight;

namespace {

enum class Change { Orbit, Sun, OrbitInFull };

void frames(benchmark::State& state, Change change)
{
    const GeoPoint centre{46.8, 9.8};
    const Georef grid = test::localGrid(centre, 1000, 1000, 30.0);
    static const auto mesh = std::make_shared<TerrainMesh>(Pyramid(test::sampled(grid, test::mountains(1)), grid));
    const SunPath path = sunPathOn({2021, 3, 20}, centre);
    QImage map(1024, 1024, QImage::Format_RGB32);
    map.fill(Qt::darkYellow);
    const QImage drape = toDrape(map);
    TerrainView view;
    view.resize(1000, 640);
    view.setMesh(mesh);
    view.setDrape(drape);
    view.setSun(path, path.points[144]);
    view.show();
    if (!QTest::qWaitForWindowExposed(&view) || !view.hasOpenGl())
        return state.SkipWithError("There is no OpenGL; run it under xvfb-run.");
    int frame = 0;
    for ([[maybe_unused]] const auto run : state) {
        OrbitCamera camera = view.stage().camera;
        camera.headingDeg += 1.0;
        if (change != Change::OrbitInFull)
            view.hurry();
        if (change == Change::Sun) {
            view.setDrape(drape);
            view.setSun(path, path.points[100 + ++frame % 80]);
        } else {
            view.setCamera(camera);
        }
        QApplication::processEvents();
    }
    state.counters["frames/s"] = {static_cast<double>(state.iterations()), benchmark::Counter::kIsRate};
}

void setUp(benchmark::internal::Benchmark* benchmark)
{
    benchmark->Iterations(40)->Unit(benchmark::kMillisecond)->MeasureProcessCPUTime()->UseRealTime();
}

BENCHMARK_CAPTURE(frames, orbit, Change::Orbit)->Apply(setUp);
BENCHMARK_CAPTURE(frames, sun, Change::Sun)->Apply(setUp);
BENCHMARK_CAPTURE(frames, full_mesh, Change::OrbitInFull)->Apply(setUp);

} // namespace

int main(int argc, char** argv)
{
    const QApplication application(argc, argv);
    benchmark::Initialize(&argc, argv);
    benchmark::RunSpecifiedBenchmarks();
}
