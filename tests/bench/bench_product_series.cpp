#include "engine/io/products/product_file.h"
#include "engine/radiation/model/slope_light.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/synthetic_products.h"
#include "tests/support/synthetic_terrain.h"

#include <benchmark/benchmark.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace firnlight;
using namespace firnlight::test;
namespace fs = std::filesystem;

namespace {

constexpr GeoPoint tibet{30.47, 90.64};
constexpr int scansPerDay = 144;

Path scratch()
{
    static const Path folder = fs::temp_directory_path() / ("firnlight-bench-" + std::to_string(getpid()));
    return folder;
}

/// Runs `work` in a process of its own, which starts as small as this one, and returns what it used.
rusage inChild(const std::function<void()>& work)
{
    const pid_t child = fork();
    if (child == 0) {
        work();
        _exit(0);
    }
    int status = 0;
    rusage usage{};
    if (wait4(child, &status, 0, &usage) != child || status != 0)
        throw std::runtime_error("The measured process failed.");
    return usage;
}

/// Synthetic full disks of 2401 x 2401 in JAXA's layout. Scans of like brightness are links to one file.
void writeHimawari(const Path& folder, int days)
{
    const PointLight level({.place = tibet, .elevationM = 2000.0}, {}, {});
    fs::create_directories(folder);
    for (const UnixTime time : evenly(utc("2020-05-31T18:00"), 600.0, days * scansPerDay)) {
        const long wm2 = 50 * std::lround(0.8 * level.at(time + 300.0).horizontal / 50.0);
        const Path disk = scratch() / ("disk" + std::to_string(wm2) + ".nc");
        if (!fs::exists(disk))
            NetcdfContent()
                .axis("latitude", "degree", evenly(60.0, -0.05, 2401), Stored::Float)
                .axis("longitude", "degree", evenly(80.0, 0.05, 2401), Stored::Float)
                .add({"SWR",
                      Stored::Short,
                      {"latitude", "longitude"},
                      {20.0 * double(wm2)},
                      {{"units", "W/m^2"}, {"scale_factor", 0.05}, {"missing_value", -32768.0}},
                      {401, 401}})
                .write(disk);
        fs::create_hard_link(disk, folder / formatUtc("H08_%Y%m%d_%H%M_RFL020_FLDK.02401_02401.nc", time));
    }
}

void measure(benchmark::State& state, const std::function<void()>& work)
{
    for ([[maybe_unused]] auto iteration : state) {
        const rusage usage = inChild(work);
        const auto seconds = [](timeval time) { return double(time.tv_sec) + 1e-6 * double(time.tv_usec); };
        state.counters["peak_MiB"] = double(usage.ru_maxrss) / 1024.0;
        state.counters["cpu_s"] = seconds(usage.ru_utime) + seconds(usage.ru_stime);
    }
}

Path himawariDays(int days)
{
    Path folder = scratch() / ("himawari" + std::to_string(days));
    if (!fs::exists(folder))
        inChild([&] { writeHimawari(folder, days); });
    return folder;
}

void openTenMinuteFiles(benchmark::State& state)
{
    const Path folder = himawariDays(int(state.range(0)) / scansPerDay);
    measure(state, [&] { benchmark::DoNotOptimize(openProduct({folder})); });
}

void downscaleTenMinuteFiles(benchmark::State& state)
{
    const Path folder = himawariDays(int(state.range(0)) / scansPerDay), dem = scratch() / "dem.tif";
    inChild([&] {
        const Georef grid = localGrid(tibet, 300, 300, 90.0);
        writePlainTiff(dem, sampled(grid, mountains(1)), grid);
    });
    measure(state, [&] {
        runTool(findTool("downscale"), {{"dem", {dem}},
                                        {"radiation", {folder}},
                                        {"out", {scratch() / "out"}},
                                        {"overwrite", {"true"}},
                                        {"shadow-days", {"1"}}});
    });
}

/// In chunks that are long in time, as the Climate Data Store writes them.
void readWindowOfEachHourOfAYear(benchmark::State& state)
{
    const Path file = scratch() / "era5.nc";
    inChild([&] {
        NetcdfContent()
            .axis("valid_time", "seconds since 1970-01-01", evenly(utc("2021-01-01T01:00"), 3600.0, 8760),
                  Stored::Int64)
            .axis("latitude", "degrees_north", evenly(50.0, -0.25, 40))
            .axis("longitude", "degrees_east", evenly(5.0, 0.25, 60))
            .add({"ssrd",
                  Stored::Float,
                  {"valid_time", "latitude", "longitude"},
                  {3.6e5},
                  {{"units", "J m**-2"}},
                  {4380, 20, 30}})
            .write(file);
    });
    measure(state, [&] {
        const ProductPtr product = openProduct({file}).product;
        for (std::size_t step = 0; step < product->steps().size(); ++step)
            benchmark::DoNotOptimize(product->read(step, {27, 17, 6, 6}, Flux::Global));
    });
}

BENCHMARK(openTenMinuteFiles)->Arg(4320)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);
BENCHMARK(downscaleTenMinuteFiles)
    ->Arg(432)
    ->Arg(1440)
    ->Arg(4320)
    ->Iterations(1)
    ->UseRealTime()
    ->Unit(benchmark::kSecond);
BENCHMARK(readWindowOfEachHourOfAYear)->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);

} // namespace

int main(int count, char** arguments)
{
    benchmark::Initialize(&count, arguments);
    benchmark::RunSpecifiedBenchmarks();
    fs::remove_all(scratch());
}
