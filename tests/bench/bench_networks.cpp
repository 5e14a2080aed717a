#include "engine/networks/siting.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/synthetic_terrain.h"

#include <benchmark/benchmark.h>
#include <unistd.h>

// Whole runs on synthetic mountains at 30 m, reading and writing included.
namespace firnlight {
namespace {

constexpr GeoPoint alps{46.8, 10.8};

void wholeRun(benchmark::State& state, const char* tool, int side, Arguments arguments)
{
    const Path folder = std::filesystem::temp_directory_path() / ("firnlight-bench-" + std::to_string(getpid()));
    std::filesystem::create_directories(folder);
    const Georef grid = test::localGrid(alps, side, side, 30.0);
    arguments["dem"] = {test::writePlainTiff(folder / "dem.tif", test::sampled(grid, test::mountains(1)), grid)};
    arguments["out"] = {folder / "out"};
    arguments["overwrite"] = {"true"};
    arguments["threads"] = {"2"};
    for ([[maybe_unused]] auto pass : state)
        runTool(findTool(tool), arguments);
    std::filesystem::remove_all(folder);
}

/// Four stations in a 5 km square by one method, with its held-out errors as means over the seeds.
void sitingMethod(benchmark::State& state, SitingMethod method)
{
    constexpr Date june{2020, 6, 15};
    static const Dem dem = test::demOf(test::localGrid(alps, 167, 167, 30.0), test::mountains(1));
    static const SitingStudy study(dem, {dem.bounds(), Array2D<Ground>(167, 167, Ground::Open), june, june});
    int seed = 0;
    double map = 0.0, mean = 0.0;
    for ([[maybe_unused]] auto pass : state) {
        const NetworkScores scores = study.score(proposeNetwork(study, {.method = method, .seed = ++seed}).network);
        map += scores.interpolatedRmse;
        mean += scores.upscaledRmse;
    }
    state.counters["interpolated_rmse"] = map / seed;
    state.counters["upscaled_rmse"] = mean / seed;
}

void once(benchmark::internal::Benchmark* run)
{
    run->Iterations(1)->Unit(benchmark::kSecond)->UseRealTime()->MeasureProcessCPUTime();
}

void fiveSeeds(benchmark::internal::Benchmark* run)
{
    run->Iterations(5)->Unit(benchmark::kSecond)->UseRealTime()->MeasureProcessCPUTime();
}

BENCHMARK_CAPTURE(wholeRun, neighboursDayOnAMillionCells, "clearsky", 1000,
                  {{"date", {"2020-03-20"}}, {"reflection", {"neighbours"}}, {"albedo", {"0.8"}}})
    ->Apply(once);
BENCHMARK_CAPTURE(wholeRun, fourSitesIn5Km, "site", 167, {{"date", {"2020-06-15"}}})->Apply(once);
BENCHMARK_CAPTURE(wholeRun, trace5Km, "trace", 167, {{"time", {"2020-03-20T10:00Z"}}, {"albedo", {"0.8"}}})
    ->Apply(once);
BENCHMARK_CAPTURE(sitingMethod, search, SitingMethod::Search)->Apply(fiveSeeds);
BENCHMARK_CAPTURE(sitingMethod, random, SitingMethod::Random)->Apply(fiveSeeds);
BENCHMARK_CAPTURE(sitingMethod, kmeans, SitingMethod::KMeans)->Apply(fiveSeeds);

} // namespace
} // namespace firnlight

BENCHMARK_MAIN();
