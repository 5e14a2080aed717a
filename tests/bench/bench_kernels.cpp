// Each kernel on one thread, over a million cells of synthetic mountains. Times are per cell.
#include "engine/core/parallel.h"
#include "engine/radiation/kernels/block_light.h"
#include "engine/radiation/model/timeline.h"
#include "engine/radiation/products/product_sky.h"
#include "engine/terrain/sky_view.h"
#include "tests/support/memory_product.h"
#include "tests/support/synthetic_terrain.h"

#include <benchmark/benchmark.h>

#include <cstring>

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 9.8};

struct Scene {
    Dem dem = demOf(localGrid(alps, 1024, 1024, 30.0), mountains(1));
    Relief relief{dem, dem.bounds()};
    Normals normals = surfaceNormals(relief);
    ShadowCaster caster{relief};
    Interval hours{*parseIsoTime("2020-03-20T07:00Z"), *parseIsoTime("2020-03-20T15:00Z")};
};

const Scene& scene()
{
    static const Scene shared;
    return shared;
}

template <class Pass>
void timePerCell(benchmark::State& state, double timesEach, Pass pass)
{
    const auto cells = double(scene().dem.bounds().cells()); // also builds the scene, before the clock starts
    withThreads(1, [&] {
        for ([[maybe_unused]] const auto& iteration : state)
            pass();
    });
    state.counters["per_cell"] = benchmark::Counter(timesEach * cells, benchmark::Counter::kIsIterationInvariantRate |
                                                                           benchmark::Counter::kInvert);
}

void shadows(benchmark::State& state, double azimuthDeg)
{
    // Four steps of ten minutes, as a run casts them.
    std::vector<Vec3> suns;
    for (const double onwardDeg : {0.0, 2.5, 5.0, 7.5})
        suns.push_back(LocalAxes(alps).direction(radians(15.0), radians(azimuthDeg + onwardDeg)));
    timePerCell(state, double(suns.size()), [&] { benchmark::DoNotOptimize(scene().caster.cast(suns)); });
}

void horizonPerDirection(benchmark::State& state)
{
    timePerCell(state, 32,
                [] { benchmark::DoNotOptimize(skyView(scene().relief, scene().normals, SkyViewKind::Slope)); });
}

void lightPerStep(benchmark::State& state, bool cloudy)
{
    const LightModel model;
    const auto product = std::make_shared<MemoryProduct>(lonLatGrid(alps, 5, 5, 0.25), scene().hours, 3600.0,
                                                         [](Interval, GeoPoint) { return 300.0; });
    const SkySourcePtr source = productSky(product, DownscaleMethod::AllSky);
    const std::unique_ptr<SkyField> field =
        cloudy ? source->over(scene().dem, scene().dem.bounds(), model, 600.0, {}) : nullptr;
    if (field && !field->load(scene().hours, {}))
        return state.SkipWithError("the product has a gap");
    std::vector<SunStep> steps;
    for (const Interval step : timeSteps(scene().hours, 600.0))
        steps.push_back({step.middle(), 600.0, sunAt(step.middle()),
                         std::make_shared<SunMask>(scene().caster.cast(sunAt(step.middle()).direction))});
    BlockLight light(scene().relief, scene().normals, model);
    light.sumGlobalOnly();
    std::vector<BlockSums> sums(light.blocks().size());
    timePerCell(state, double(steps.size()), [&] {
        for (std::size_t block = 0; block < sums.size(); ++block)
            light.add(block, steps, field.get(), sums[block]);
    });
}

/// The memory's limit for a sweep: each elevation has to be read once.
void readingTheDem(benchmark::State& state)
{
    const std::vector<char> bytes(scene().dem.bounds().cells() * sizeof(float), 1);
    timePerCell(state, 1, [&] { benchmark::DoNotOptimize(std::memchr(bytes.data(), 0, bytes.size())); });
}

} // namespace

BENCHMARK_CAPTURE(shadows, south, 160.0)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(shadows, east, 110.0)->Unit(benchmark::kMillisecond);
BENCHMARK(horizonPerDirection)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(lightPerStep, clear, false)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(lightPerStep, cloudy, true)->Unit(benchmark::kMillisecond);
BENCHMARK(readingTheDem)->Unit(benchmark::kMillisecond);
BENCHMARK_MAIN();
