// The window's speed as a user meets it. Run: xvfb-run -a -s "-screen 0 1600x1000x24" build/tests/bin/bench_window
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/ui/support/window_driver.h"
#include "widgets/map/map_canvas.h"
#include "widgets/terrain/terrain_view.h"

#include <QElapsedTimer>
#include <benchmark/benchmark.h>

using namespace firnlight;
using namespace firnlight::test;

namespace {

/// Mountains of 1000 x 1000 cells, mirrored until they fill the side.
Path demFile(int side)
{
    static const Scratch scratch;
    static const Grid tile = sampled(localGrid({46.8, 10.8}, 1000, 1000, 30.0), mountains(1));
    Path file = scratch / fmt::format("dem-{}.tif", side);
    if (std::filesystem::exists(file))
        return file;
    const auto mirrored = [](int i) { return i % 2000 < 1000 ? i % 1000 : 999 - i % 1000; };
    Grid heights(side, side);
    for (int row = 0; row < side; row += 1000)
        for (int col = 0; col < side; col += 1000)
            for (int r = row; r < row + 1000; ++r) {
                const float* from = tile.row(mirrored(r));
                if (mirrored(col) == 0)
                    std::copy_n(from, 1000, heights.row(r) + col);
                else
                    std::reverse_copy(from, from + 1000, heights.row(r) + col);
            }
    return writePlainTiff(file, heights, localGrid({46.8, 10.8}, side, side, 30.0));
}

void waitUntilPainted()
{
    while (!Worker::allIdle())
        QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    QCoreApplication::sendPostedEvents(nullptr, QEvent::UpdateRequest);
}

/// One frame is from a move of the slider until its light is on the screen; the next move waits for that.
void liveSun(benchmark::State& state, View view)
{
    const WindowDriver user;
    user.open({demFile(1000)});
    user.workspace().setView(view);
    user.document().timeline().setTime(*parseIsoTime("2021-03-17T10:00Z"));
    user.document().showLiveSun(true);
    user.settle();
    if (view == View::Terrain && !user.find<TerrainView>("3D terrain")->hasOpenGl())
        return state.SkipWithError("There is no OpenGL.");

    auto* slider = user.find<QSlider>("Time");
    slider->setSliderDown(true);
    int frame = 0;
    for ([[maybe_unused]] auto iteration : state) {
        slider->setValue(7 * 60 + ++frame * 7 % 600);
        waitUntilPainted();
    }
    state.counters["frames_per_second"] = {static_cast<double>(state.iterations()), benchmark::Counter::kIsRate};
}

/// The longest time for which the event loop did not come round, by the clock and in the GUI thread's own CPU time.
class StallWatch {
public:
    StallWatch()
    {
        QObject::connect(&m_timer, &QTimer::timeout, [this] {
            m_longestMs = std::max(m_longestMs, static_cast<double>(m_clock.restart()));
            m_longestCpuMs = std::max(m_longestCpuMs, cpuMs() - std::exchange(m_lastCpuMs, cpuMs()));
        });
        m_timer.start(2);
        m_clock.start();
    }
    void report(benchmark::State& state) const
    {
        state.counters["longest_stall_ms"] = m_longestMs;
        state.counters["longest_stall_cpu_ms"] = m_longestCpuMs;
    }

private:
    static double cpuMs()
    {
        timespec now{};
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
        return 1e3 * static_cast<double>(now.tv_sec) + 1e-6 * static_cast<double>(now.tv_nsec);
    }

    QTimer m_timer;
    QElapsedTimer m_clock;
    double m_lastCpuMs = cpuMs(), m_longestMs = 0.0, m_longestCpuMs = 0.0;
};

void openLargeDem(benchmark::State& state)
{
    const Path dem = demFile(10000);
    const WindowDriver user;
    user.settle();
    const StallWatch watch;
    for ([[maybe_unused]] auto iteration : state)
        if (!user.open({dem}) || !user.document().dem())
            return state.SkipWithError("The DEM did not open.");
    watch.report(state);
    user.keepPicture("large-dem");
}

/// Each frame is drawn afresh; the zoom goes from the whole DEM down to single cells and back.
void zoomLargeDem(benchmark::State& state)
{
    const WindowDriver user;
    user.open({demFile(10000)});
    auto* map = user.find<MapCanvas>("Map");
    const StallWatch watch;
    int frame = 0;
    for ([[maybe_unused]] auto iteration : state) {
        map->zoomBy(frame++ % 40 < 20 ? 1.25 : 0.8);
        waitUntilPainted();
    }
    state.counters["frames_per_second"] = {static_cast<double>(state.iterations()), benchmark::Counter::kIsRate};
    watch.report(state);
}

void runATool(benchmark::State& state)
{
    const WindowDriver user;
    user.open({demFile(2000)});
    const StallWatch watch;
    for ([[maybe_unused]] auto iteration : state) {
        user.workspace().startTool("clearsky", user.workspace().suggestedArguments("clearsky"));
        if (!user.settle() || user.document().layers().size() < 2)
            return state.SkipWithError("The run gave no layer.");
    }
    watch.report(state);
}

void inRealTime(benchmark::internal::Benchmark* benchmark)
{
    benchmark->UseRealTime()->MeasureProcessCPUTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(liveSun, map, View::Map)->Apply(inRealTime)->Iterations(86);
BENCHMARK_CAPTURE(liveSun, terrain, View::Terrain)->Apply(inRealTime)->Iterations(20);
BENCHMARK(openLargeDem)->Apply(inRealTime)->Iterations(1);
BENCHMARK(zoomLargeDem)->Apply(inRealTime)->Iterations(40);
BENCHMARK(runATool)->Apply(inRealTime)->Iterations(1);

} // namespace

int main(int argc, char** argv)
{
    benchmark::Initialize(&argc, argv);
    const QApplication application(argc, argv);
    benchmark::RunSpecifiedBenchmarks();
}
