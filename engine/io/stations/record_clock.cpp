#include "engine/io/stations/stored_record.h"

#include "engine/core/text.h"
#include "engine/stations/records/record_means.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace firnlight::tables {
namespace {

/// How the sun finds the rows of a station's fortnight before or after a time.
double hoursLateNear(const Station& station, UnixTime time, double days)
{
    std::vector<LightSample> samples;
    const UnixTime start = std::min(time, time + days * secondsPerDay), end = start + std::abs(days) * secondsPerDay;
    for (std::size_t row = firstRowAfter(station, start); row < station.globalWm2.size() && station.times[row] < end;
         ++row)
        samples.push_back({station.interval(row), std::max(station.globalWm2[row], 0.0F)});
    const SunVerdict verdict = askTheSun(samples, *station.place);
    return verdict.days >= 5 ? verdict.hoursLate : NAN;
}

/// Returns whether the clock seems to follow summer time.
bool doubtSummerTime(const StoredRecord& record, const Station& station, const Input& input)
{
    if (!record.clockJump || !(*record.clockJump > station.times.front() && *record.clockJump < station.times.back()))
        return false;
    const UnixTime jump = *record.clockJump;
    // A row may also just be missing at that hour.
    if (station.place && std::abs(hoursLateNear(station, jump, 14.0) - hoursLateNear(station, jump, -14.0)) < 0.4)
        return false;
    input.doubt("Time zone",
                fmt::format("its clock jumps by an hour on {}, as summer time does, so a part of the record is an "
                            "hour off. Name the clock with ‹zone›, like Europe/Zurich.",
                            formatIsoDate(Date::ofUtc(jump + record.zoneSeconds))));
    return true;
}

void doubtAssumptions(const StoredRecord& record, const SunVerdict& verdict, const Input& input)
{
    if (record.assumedStamp)
        input.doubt("Stamp", "each time was taken for the end of its interval, as most loggers write it. If it is not, "
                             "give ‹stamp› start or middle.");
    if (record.assumesUtc)
        input.doubt("Time zone",
                    fmt::format("it names no time zone, so UTC was assumed{}. Give the clock's with ‹utc-offset›.",
                                std::abs(verdict.hoursLate) > 0.6
                                    ? fmt::format(", but the sun suggests UTC{:+g}", std::round(verdict.hoursLate))
                                    : ""));
    else if (verdict.isTested && std::abs(verdict.hoursLate) > 1.0 && !verdict.fits())
        input.doubt("Clock",
                    fmt::format("on its stated clock, its values {}. Check that with ‹tool=inspect›, and give the "
                                "right one with ‹utc-offset›.",
                                verdict.fault()));
}

} // namespace

std::vector<LightSample> samplesOf(const Station& station, const std::vector<float>& values, double factor)
{
    std::vector<LightSample> samples;
    for (const std::size_t row : values.empty() ? std::vector<std::size_t>() : rowsToJudge(station.times, 960))
        if (!std::isnan(values[row]))
            samples.push_back({station.interval(row), std::max(values[row] * factor, 0.0)});
    return samples;
}

void judgeClock(const StoredRecord& record, Station& station, const Input& input)
{
    const bool jumps = doubtSummerTime(record, station, input);
    if (!station.place || station.sensor.slopeRad != 0.0 || station.stepSeconds > 6.0 * secondsPerHour)
        return doubtAssumptions(record, {}, input);

    // Each reading moves the rows by so many seconds.
    std::vector<double> shifts{0.0};
    if (record.assumedStamp)
        shifts.insert(shifts.end(), {station.stepSeconds, 0.5 * station.stepSeconds});
    const std::size_t likely = shifts.size();
    for (int hours = -11; hours <= 12 && record.assumesUtc && !jumps; ++hours)
        shifts.push_back(-hours * secondsPerHour);
    const std::vector<LightSample> stated = samplesOf(station, station.globalWm2);
    const auto shifted = [&](std::size_t reading) {
        std::vector<LightSample> samples = stated;
        for (LightSample& sample : samples)
            sample.interval = {sample.interval.start + shifts[reading], sample.interval.end + shifts[reading]};
        return samples;
    };
    const Ruling ruling = judgeReadings(likely, shifts.size(), shifted, *station.place);

    // Ridges and a tilted mast move a station's light too, so only light in the dark overrules the usual reading.
    if (ruling.kind == Ruling::Kind::Clear && ruling.chosen > 0 && !ruling.first.fits() && !jumps) {
        for (UnixTime& time : station.times)
            time += shifts[ruling.chosen];
        if (ruling.chosen < likely)
            return input.doubt(
                "Stamp",
                fmt::format("as the ends of their intervals in {}, its values {}. Each time was taken for the {} "
                            "instead, which fits the sun. If that is wrong, give ‹stamp›.",
                            record.assumesUtc ? "UTC" : "that zone", ruling.first.fault(),
                            ruling.chosen == 1 ? "start" : "middle"));
        *station.firstStamp += shifts[ruling.chosen];
        return input.doubt(
            "Time zone",
            fmt::format("it names no time zone, and in UTC its values {}. UTC{:+g} was taken, as the sun suggests. "
                        "Give the clock's with ‹utc-offset›.",
                        ruling.first.fault(), -shifts[ruling.chosen] / secondsPerHour));
    }
    constexpr double agreeingHours = 0.25;
    StoredRecord open{.assumedStamp = record.assumedStamp, .assumesUtc = record.assumesUtc};
    if (ruling.first.fits() && std::abs(ruling.first.hoursLate) < agreeingHours && ruling.first.isTested) {
        if (std::exchange(open.assumesUtc, false))
            input.note("Time zone", "It names none; the sun agrees with UTC.");
        if (ruling.kind == Ruling::Kind::Clear && ruling.chosen == 0 && std::exchange(open.assumedStamp, std::nullopt))
            input.note("Stamp", "Each time is the end of its interval, as the sun confirms.");
    }
    doubtAssumptions(open, ruling.first, input);
}

} // namespace firnlight::tables
