// Time and memory of reading long station files, and of `sunshine` for a whole nation. All records are synthetic.
#include "engine/io/stations/station_file.h"
#include "engine/io/system/files.h"
#include "engine/sun/position.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/sunshine_records.h"

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <malloc.h>
#include <unistd.h>

#include <fstream>

using namespace firnlight;

namespace {

struct Folder {
    Path path = std::filesystem::temp_directory_path() / fmt::format("firnlight-bench-{}", getpid());

    Folder() { std::filesystem::create_directories(path); }
    ~Folder() { std::filesystem::remove_all(path); }
};

void forgetPeakMemory()
{
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";
}

double peakMib()
{
    std::ifstream status("/proc/self/status");
    double kib = 0.0;
    for (std::string word; status >> word;)
        if (word == "VmHWM:")
            status >> kib;
    return kib / 1024.0;
}

/// The plain format, quality control included.
void readMinutes(benchmark::State& state)
{
    const Folder folder;
    const auto rows = static_cast<std::size_t>(state.range(0)) * 525960;
    {
        Station station{.name = "Synthetic", .place = GeoPoint{46.8, 10.8}, .elevationM = 2800.0, .stepSeconds = 60.0};
        const Vec3 up = LocalAxes(*station.place).up;
        for (std::size_t row = 0; row < rows; ++row) {
            station.times.push_back(Date{2010, 1, 1}.midnightUtc() + 30.0 + 60.0 * static_cast<double>(row));
            station.globalWm2.push_back(static_cast<float>(
                std::round(9000.0 * std::max(sunAt(station.times.back()).direction.dot(up), 0.0)) / 10.0));
        }
        writePlainStations(folder.path / "minutes.csv", {station});
    }
    forgetPeakMemory();
    for ([[maybe_unused]] auto iteration : state)
        if (readStations(folder.path / "minutes.csv").at(0).times.size() != rows)
            state.SkipWithError("rows were lost");
    state.counters["rows"] = static_cast<double>(rows);
    state.counters["peak_MiB"] = peakMib();
}
BENCHMARK(readMinutes)
    ->ArgName("years")
    ->Arg(1)
    ->Arg(5)
    ->Arg(10)
    ->Iterations(1)
    ->MeasureProcessCPUTime()
    ->Unit(benchmark::kSecond);

/// Sixty years for each station, from files to files, on two threads. The largest case needs 4 GB of disk.
void sunshineOfANation(benchmark::State& state)
{
    const Folder folder;
    const Station weather = test::sunshineRecord("", {35.0, 105.0}, 1961, 60, 1);
    std::string rows = "date,sunshine (h),temperature,humidity\n", list = "station,lat,lon,elevation\n";
    for (std::size_t row = 0; row < weather.times.size(); ++row)
        rows += fmt::format("{},{},{},{}\n", formatIsoDate(Date::ofUtc(weather.times[row])), weather.sunshineHours[row],
                            weather.temperatureC[row], weather.humidityPercent[row]);
    std::vector<std::string> files;
    for (int i = 0; i < state.range(0); ++i) {
        list += fmt::format("s{},{:.2f},{:.2f},{}\n", i, 30.0 + 0.1 * (i % 100), 80.0 + 0.02 * i, 37 * i % 4000);
        OutputFile file(files.emplace_back(folder.path / fmt::format("s{}.csv", i)));
        file.write(rows);
        file.close();
    }
    writeFileAtomically(files.emplace_back(folder.path / "positions.csv"), list);
    forgetPeakMemory();
    for ([[maybe_unused]] auto iteration : state)
        state.counters["days"] =
            runTool(findTool("sunshine"), {{"files", files}, {"threads", {"2"}}, {"out", {folder.path / "out"}}})
                .report["rows"]
                .get<double>();
    state.counters["peak_MiB"] = peakMib();
}
BENCHMARK(sunshineOfANation)
    ->ArgName("stations")
    ->Arg(100)
    ->Arg(2473)
    ->Iterations(1)
    ->MeasureProcessCPUTime()
    ->Unit(benchmark::kSecond);

} // namespace

BENCHMARK_MAIN();
