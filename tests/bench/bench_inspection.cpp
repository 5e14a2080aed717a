// How often inspection is right on synthetic records with known faults, and how long it takes.
#include "engine/stations/inspection/placement_pictures.h"
#include "engine/stats/quantiles.h"
#include "tests/support/station_trials.h"
#include "tests/support/synthetic_terrain.h"

#include <benchmark/benchmark.h>

using namespace firnlight;

namespace {

void score(benchmark::State& state, const test::StationTrial& trial, const RecordInspection& found)
{
    const auto count = [&](const char* name, bool happened) { state.counters[name].value += happened ? 1.0 : 0.0; };
    const bool isLate = trial.lateMinutes != 0.0, isTilted = trial.tilt.slopeRad != 0.0;
    const bool saysLate = found.clock && found.clock->isFault, saysTilted = found.lean && found.lean->isFault;
    count("late", isLate);
    count("late_missed", isLate && !saysLate);
    count("late_false", !isLate && saysLate);
    count("tilted", isTilted);
    count("tilt_missed", isTilted && !saysTilted);
    count("tilt_false", !isTilted && saysTilted);
    count("other_false", found.gain || found.clockDrift || !found.clockJumps.empty());
}

void accuracy(benchmark::State& state)
{
    std::vector<double> clockErrors, tiltErrors;
    int seed = 1000;
    for ([[maybe_unused]] auto iteration : state) {
        state.PauseTiming();
        const test::StationTrial trial = test::randomTrial(++seed, state.range(0) != 0);
        const Station station = test::recordOf(trial);
        state.ResumeTiming();
        const RecordInspection found = inspectRecord(station);
        score(state, trial, found);
        if (found.clock) {
            clockErrors.push_back(std::abs(found.clock->errorMinutes - trial.lateMinutes));
            state.counters["clock_outside_margin"].value += clockErrors.back() > found.clock->marginMinutes ? 1.0 : 0.0;
        }
        if (found.lean) {
            const double cosine = found.lean->tilt.incidence(pi / 2 - trial.tilt.slopeRad, trial.tilt.aspectRad);
            tiltErrors.push_back(degrees(std::acos(std::min(cosine, 1.0))));
            state.counters["tilt_outside_margin"].value += tiltErrors.back() > found.lean->widestMarginDeg ? 1.0 : 0.0;
        }
    }
    state.counters["clock_median_min"] = median(clockErrors);
    state.counters["clock_p95_min"] = quantile(clockErrors, 0.95);
    state.counters["tilt_median_deg"] = median(tiltErrors);
    state.counters["tilt_p95_deg"] = quantile(tiltErrors, 0.95);
}
BENCHMARK(accuracy)->ArgName("rough")->Arg(0)->Arg(1)->Iterations(500)->Unit(benchmark::kMillisecond);

void longRecord(benchmark::State& state)
{
    const Station station = test::recordOf({.days = int(365 * state.range(0)), .rough = true});
    for ([[maybe_unused]] auto iteration : state)
        benchmark::DoNotOptimize(inspectRecord(station));
}
BENCHMARK(longRecord)->ArgName("years")->Arg(1)->Arg(10)->Iterations(1)->Unit(benchmark::kMillisecond);

/// All that is worked out again for each move of a dragged station with five years of hourly rows.
void drag(benchmark::State& state)
{
    const Station station = test::recordOf({.days = 5 * 365, .stepMinutes = 60});
    const RecordInspection record = inspectRecord(station);
    SiteSurvey survey(test::demOf(test::localGrid(*station.place, 1000, 1000, 30), test::mountains(1)));
    GeoPoint place = survey.at(*station.place).value().place;
    for ([[maybe_unused]] auto iteration : state) {
        place.latDeg += 3e-4;
        const Site site = survey.at(place).value();
        benchmark::DoNotOptimize(inspectSite(station, record, site, 30.0));
        benchmark::DoNotOptimize(clearSkyByDayAndHour(PointLight(site, {}, {}), dayGridOf(station, 0.0)));
    }
}
BENCHMARK(drag)->Iterations(50)->MeasureProcessCPUTime()->Unit(benchmark::kMillisecond);

} // namespace

BENCHMARK_MAIN();
