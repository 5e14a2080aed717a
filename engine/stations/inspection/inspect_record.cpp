#include "engine/stations/inspection/inspection.h"
#include "engine/stations/inspection/sensor_fit.h"
#include "engine/stations/records/record_means.h"
#include "engine/stats/quantiles.h"
#include "engine/sun/position.h"

namespace firnlight {
namespace {

constexpr double longestUsefulStepS = 2.0 * secondsPerHour;
/// An estimate this many standard uncertainties from the stated value is not chance.
constexpr double alarmSigmas = 3.0;
constexpr double smallestClockFaultS = 300.0, smallestTiltFaultDeg = 2.0;

double angleBetweenDeg(Tilt a, Tilt b)
{
    return degrees(std::acos(std::min(1.0, a.incidence(pi / 2 - b.slopeRad, b.aspectRad))));
}

/// Days clear throughout if there are enough; else clear hours have to serve.
std::vector<SunnyDay> daysToFit(std::vector<SunnyDay> days)
{
    const bool enoughClear = std::ranges::count_if(days, &SunnyDay::clear) >= 2;
    std::erase_if(days, [&](const SunnyDay& day) { return !day.clear && (enoughClear || day.scatter > 0.02); });
    return days;
}

std::optional<SensorFit> fitInRounds(const Station& record, SensorModel model, const std::optional<FirstLight>& pin,
                                     const Progress& progress)
{
    // The days depend on the tilt and the tilt on the days, so each is found from the other in turn.
    std::optional<SensorFit> fit;
    for (int round = 0; round < 3; ++round) {
        progress.advance(0.25);
        std::vector<SunnyDay> days =
            round == 0 ? smoothDays(record, model, progress) : daysToFit(sunnyDays(record, model, progress));
        if (days.empty() && round > 0)
            return {};
        if (!days.empty()) {
            fit = fitSensor(record, model, std::move(days), pin);
            model = fit->model;
        }
    }
    return fit;
}

/// When the sun came out or went in, placed within its row by how much of that row's beam arrived.
std::optional<UnixTime> seenEdge(const Station& record, const SensorModel& model, const SunnyDay& day, bool rising)
{
    const auto beamShare = [&](std::size_t row) {
        const SensorModel::Reading reading = model.over(record.interval(row), day.linke);
        // Slopes lit by a low sun can double the light in a shadow, and haze can take a fifth off the beam.
        const double share =
            (record.globalWm2[row] - 1.3 * reading.restWm2) / std::max(reading.beamWm2 - 0.3 * reading.restWm2, 1.0);
        return share > 0.85 || !reading.showsShadow() ? 1.0 : share < 0.08 ? 0.0 : share;
    };
    const auto outward = [&](std::size_t row) { return rising ? row - 1 : row + 1; };
    const auto inDay = [&](std::size_t row) { return row >= day.firstRow && row < day.endRow; };
    // The outermost row in which the sun surely shone, even if a peak hid it again afterwards.
    std::optional<std::size_t> lit;
    for (std::size_t row = rising ? day.openRows.front() : day.openRows.back(); inDay(row); row = outward(row))
        if (model.over(record.interval(row), day.linke).showsShadow() && beamShare(row) > 0.5)
            lit = row;
    if (!lit || !inDay(outward(*lit)))
        return {};
    const std::size_t outer = outward(*lit);
    if (std::isnan(record.globalWm2[outer]) ||
        std::abs(record.times[outer] - record.times[*lit]) > 1.5 * record.stepSeconds)
        return {};

    const double way = rising ? -1.0 : 1.0, partS = record.stepSeconds / 30.0;
    const bool outerIsDark = beamShare(outer) == 0.0 || !model.over(record.interval(outer), day.linke).showsShadow();
    const std::size_t edgeRow = beamShare(*lit) < 1.0 && outerIsDark ? *lit : outer;
    const UnixTime from = record.times[edgeRow] - way * 0.5 * record.stepSeconds;
    std::array<double, 30> beams{};
    double total = 0.0, rest = 0.0;
    for (std::size_t part = 0; part < beams.size(); ++part) {
        const SensorModel::Reading reading = model.at(from + way * partS * (double(part) + 0.5), day.linke);
        beams[part] = reading.beamWm2;
        total += reading.beamWm2;
        rest += reading.restWm2;
    }
    const bool shows = model.over(record.interval(edgeRow), day.linke).showsShadow();
    double left = shows ? beamShare(edgeRow) * total : record.globalWm2[edgeRow] * double(beams.size()) - rest;
    double parts = 0.0;
    for (const double beam : beams) {
        parts += beam > 0.0 ? std::clamp(left / beam, 0.0, 1.0) : 0.0;
        left -= beam;
    }
    return from + way * partS * parts - model.clockErrorS();
}

std::vector<SeenHorizon> seenHorizons(const Station& record, const SensorModel& model, const SunnyDay& day)
{
    const Interval whole = solarDay(day.date, record.place->lonDeg);
    Interval discernible{whole.end, whole.start};
    for (int minute = 0; minute <= 1440; minute += 2)
        if (const UnixTime time = whole.start + 60.0 * minute;
            model.at(time + model.clockErrorS(), day.linke).showsShadow())
            discernible = {std::min(discernible.start, time), time};
    std::vector<SeenHorizon> points;
    for (const bool rising : {true, false})
        if (const auto edge = seenEdge(record, model, day, rising); edge && discernible.seconds() > 0.0) {
            const UnixTime time = std::clamp(*edge, discernible.start, discernible.end);
            const SunPosition sun = sunPosition(time, *record.place);
            points.push_back({rising, time, discernible, sun.azimuthRad, sun.elevationRad});
        }
    return points;
}

RecordInspection::Clock judgeClock(double errorS, double sigmaS, bool pinned, double stepS)
{
    // How a logger samples within its interval can shift a mean by a part of it.
    const double smallestFaultS = std::max(smallestClockFaultS, 0.24 * stepS);
    const double minutes = wrapLongitude(errorS / 240.0) * 4.0;
    return {.errorMinutes = minutes,
            .marginMinutes = 2.0 * sigmaS / 60.0,
            .pinned = pinned,
            .isFault = std::abs(minutes) > std::max(smallestFaultS, alarmSigmas * sigmaS) / 60.0};
}

RecordInspection::Lean judgeLean(const SensorFit& fit, Tilt stated)
{
    const Tilt tilt = fit.model.tilt();
    RecordInspection::Lean lean{.tilt = tilt, .marginDeg = 2.0 * degrees(fit.tiltSigmaRad(tilt.aspectRad))};
    const double acrossRad = 2.0 * fit.tiltSigmaRad(tilt.aspectRad + pi / 2);
    lean.azimuthMarginDeg =
        lean.marginDeg < degrees(tilt.slopeRad) ? degrees(std::atan2(acrossRad, tilt.slopeRad)) : 180.0;
    for (int azimuthDeg = 0; azimuthDeg < 180; azimuthDeg += 15)
        lean.widestMarginDeg = std::max(lean.widestMarginDeg, 2.0 * degrees(fit.tiltSigmaRad(radians(azimuthDeg))));
    // Two terms are tested at once, so chance reaches a little farther.
    lean.isFault = angleBetweenDeg(tilt, stated) > smallestTiltFaultDeg && fit.sigmasFrom(stated) > alarmSigmas + 0.4;
    lean.isSuspect = angleBetweenDeg(tilt, stated) > smallestTiltFaultDeg && fit.sigmasFrom(stated) > 2.0;
    lean.lookalikeGain = fit.lookalikeGain;
    return lean;
}

void addClearDays(RecordInspection& result, const Station& record, const SensorModel& model, const Progress& progress)
{
    std::vector<double> turbidities;
    for (const SunnyDay& day : sunnyDays(record, model, progress))
        if (day.clear) {
            progress.throwIfCancelled();
            result.clearDays.push_back(day.date);
            turbidities.push_back(day.linke);
            std::ranges::copy(seenHorizons(record, model, day), std::back_inserter(result.skyline));
        }
    if (!turbidities.empty())
        result.linke = median(turbidities);
}

} // namespace

RecordInspection inspectRecord(const Station& station, const Progress& progress)
{
    RecordInspection result;
    const auto cannotTell = [&](const std::string& why) {
        result.whyNoClock = result.whyNoLean = why;
        return result;
    };
    if (station.globalWm2.empty())
        return cannotTell("it has no measurements of global irradiance");
    if (station.stepSeconds > longestUsefulStepS)
        return cannotTell("its rows are more than two hours long");
    const std::optional<double> roughS = roughClockErrorS(station);
    if (!roughS || recordSpan(station).seconds() < 6.0 * secondsPerHour)
        return cannotTell("it holds too little daylight");

    const std::optional<FirstLight> pin = firstAndLastLight(station, *roughS);
    progress.advance(0.1);
    Station record = averagedRecord(station, 600.0);
    SensorModel model(record);
    model.terms[SensorModel::clockErrorH] = (pin ? pin->clockErrorS : *roughS) / secondsPerHour;
    if (pin) {
        result.clock = judgeClock(pin->clockErrorS, pin->sigmaS, true, station.stepSeconds);
        result.clockJumps = pin->jumps;
        result.clockDrift = pin->drift;
        result.extraDaylightMinutes = pin->extraDaylightS / 60.0;
        for (const Interval& spell : pin->excluded)
            for (std::size_t row = firstRowAfter(record, spell.start);
                 row < record.times.size() && record.times[row] < spell.end; ++row)
                record.globalWm2[row] = noData;
        for (UnixTime& time : record.times)
            time -= pin->drift ? pin->drift->gainedS(time) : 0.0;
    }

    const std::optional<SensorFit> fit = fitInRounds(record, model, pin, progress);
    if (!fit) {
        result.whyNoLean = "it has no clear day with some hours of unshaded sun";
        if (!pin)
            result.whyNoClock = "it has neither dawn and dusk nor a clear day";
        return result;
    }
    result.clock = judgeClock(fit->model.clockErrorS(), fit->clockSigmaS, pin.has_value(), station.stepSeconds);
    result.lean = judgeLean(*fit, station.sensor);
    if (const double logGain = fit->model.terms[SensorModel::logGain];
        std::abs(logGain) > 0.12 + 2.0 * fit->logGainSigma)
        result.gain = std::exp(logGain);
    progress.advance(0.1);
    addClearDays(result, record, fit->model, progress);
    return result;
}

} // namespace firnlight
