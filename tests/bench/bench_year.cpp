// Whole runs on synthetic input, from reading the files to the finished GeoTIFF.
#include "engine/tools/framework/runner.h"
#include "tests/support/memory_product.h"
#include "tests/support/synthetic_terrain.h"

#include <benchmark/benchmark.h>
#include <unistd.h>

using namespace firnlight;
using namespace firnlight::test;

namespace {

/// A year of hourly all-sky downscaling from cells of 0.25 degrees, on a million cells of 30 m.
void yearOnAMillionCells(benchmark::State& state)
{
    constexpr GeoPoint alps{46.8, 9.8};
    const Path folder = std::filesystem::temp_directory_path() / ("firnlight-bench-" + std::to_string(getpid()));
    std::filesystem::create_directories(folder);
    const Georef grid = localGrid(alps, 1000, 1000, 30.0);
    const MemoryProduct product(
        lonLatGrid(alps, 5, 5, 0.25), {Date{2021, 1, 1}.midnightUtc(), Date{2022, 1, 1}.midnightUtc()}, 3600.0,
        [](Interval hour, GeoPoint place) {
            return clearMeanWm2(hour, place, 2000.0) * (0.65 + 0.4 * std::sin(hour.start / 3e4 + 5.0 * place.lonDeg));
        });
    const Arguments job{{"dem", {writePlainTiff(folder / "dem.tif", sampled(grid, mountains(1)), grid)}},
                        {"radiation", {product.write(folder / "product.nc")}},
                        {"out", {folder / "out"}},
                        {"overwrite", {"true"}},
                        {"threads", {"2"}}};
    for ([[maybe_unused]] const auto& iteration : state)
        state.counters["mean_Wm2"] = runTool(findTool("downscale"), job).report["mean"].get<double>();
    std::filesystem::remove_all(folder);
}

} // namespace

BENCHMARK(yearOnAMillionCells)->Unit(benchmark::kSecond)->Iterations(1)->UseRealTime()->MeasureProcessCPUTime();
BENCHMARK_MAIN();
