#include "engine/stations/inspection/clear_days.h"

#include "engine/atmosphere/clear_sky.h"
#include "engine/stats/quantiles.h"
#include "engine/stats/regression.h"

#include <numeric>
#include <span>

namespace firnlight {
namespace {

using Reading = SensorModel::Reading;

constexpr double roughestClearDay = 0.04;

std::vector<SunnyDay> cutIntoDays(const Station& record, const SensorModel& model)
{
    std::vector<SunnyDay> days;
    const double lonDeg = record.place.value().lonDeg;
    UnixTime dayEnd = -std::numeric_limits<double>::infinity();
    for (std::size_t row = 0; row < record.times.size(); ++row) {
        if (const UnixTime time = record.times[row] - model.clockErrorS(); time >= dayEnd) {
            days.push_back({.date = solarDate(time, lonDeg), .firstRow = row, .linke = defaultLinke(model.elevationM)});
            dayEnd = solarDay(days.back().date, lonDeg).end;
        }
        days.back().endRow = row + 1;
    }
    return days;
}

/// One day's measured values beside the model's.
struct DayView {
    const Station& record;
    SunnyDay& day;
    std::vector<Reading> readings;

    void compute(const SensorModel& model)
    {
        readings.clear();
        for (std::size_t row = day.firstRow; row < day.endRow; ++row)
            readings.push_back(model.over(record.interval(row), day.linke));
    }
    [[nodiscard]] const Reading& reading(std::size_t row) const { return readings[row - day.firstRow]; }
    [[nodiscard]] double misfit(std::size_t row) const
    {
        return (record.globalWm2[row] - reading(row).totalWm2()) / errorScaleWm2(reading(row).totalWm2());
    }
    [[nodiscard]] bool isSunny(std::size_t row, double beamShare) const
    {
        return reading(row).showsShadow() &&
               record.globalWm2[row] > reading(row).restWm2 + beamShare * reading(row).beamWm2;
    }
    /// The row in which the sun clears a ridge can pass for sunny, so each sunny run loses its ends.
    void findOpenRows(double beamShare)
    {
        day.openRows.clear();
        for (std::size_t row = day.firstRow + 1; row + 1 < day.endRow; ++row)
            if (isSunny(row - 1, beamShare) && isSunny(row, beamShare) && isSunny(row + 1, beamShare) &&
                record.times[row + 1] - record.times[row - 1] < 2.5 * record.stepSeconds)
                day.openRows.push_back(row);
    }
    [[nodiscard]] bool isLongEnough() const
    {
        return day.openRows.size() >= 3 && double(day.openRows.size()) * record.stepSeconds >= 1.5 * secondsPerHour;
    }
};

/// The root mean square, without the worst tenth: a mast's shadow or one small cloud does not spoil a day.
double trimmedScatter(std::vector<double> misfits)
{
    for (double& misfit : misfits)
        misfit *= misfit;
    std::ranges::sort(misfits);
    misfits.resize(misfits.size() - misfits.size() / 10);
    return std::sqrt(std::accumulate(misfits.begin(), misfits.end(), 0.0) / double(misfits.size()));
}

/// Fits the open rows with a beam of any strength on a sensor of any tilt; returns their brightness over the model's.
double fitAnyTilt(DayView& view, const SensorModel& model)
{
    std::array turned{model, model};
    turned[0].terms[SensorModel::east] += 0.05;
    turned[1].terms[SensorModel::north] += 0.05;
    Regression regression(3);
    std::vector<std::array<double, 3>> terms;
    std::vector<double> ratios, misfits;
    for (const std::size_t row : view.day.openRows) {
        const Reading& reading = view.reading(row);
        const double scale = errorScaleWm2(reading.totalWm2());
        const auto change = [&](const SensorModel& other) {
            return (other.over(view.record.interval(row), view.day.linke).totalWm2() - reading.totalWm2()) / scale;
        };
        const auto& t = terms.emplace_back(std::array{reading.beamWm2 / scale, change(turned[0]), change(turned[1])});
        regression.add(t, view.misfit(row));
        ratios.push_back(view.record.globalWm2[row] / reading.totalWm2());
    }
    const LinearFit fit = regression.leastSquares();
    for (std::size_t i = 0; i < terms.size(); ++i)
        misfits.push_back(view.misfit(view.day.openRows[i]) - fit.at(terms[i]));
    const double brightness = median(ratios), count = double(terms.size());
    view.day.scatter =
        trimmedScatter(misfits) * std::sqrt(count / std::max(count - 3.0, 0.5)) / brightness + (count < 4 ? 0.02 : 0.0);
    return brightness;
}

/// Moves the day's turbidity until half of the open rows lie above the model.
void fitTurbidity(DayView& view, const SensorModel& model)
{
    for (int round = 0; round < 3 && !view.day.openRows.empty(); ++round) {
        std::vector<double> steps;
        for (const std::size_t row : view.day.openRows) {
            const double now = view.reading(row).totalWm2();
            const double slope = (model.over(view.record.interval(row), view.day.linke + 0.1).totalWm2() - now) / 0.1;
            steps.push_back((view.record.globalWm2[row] - now) / std::min(slope, -1.0));
        }
        const double step = median(steps);
        view.day.linke = std::clamp(view.day.linke + step, lowestFittedLinke, highestFittedLinke);
        view.compute(model);
        view.findOpenRows(0.6);
        if (std::abs(step) < 0.05)
            break;
    }
}

/// Whether the rest of the day looks like shadow under a clear sky, which is darker and steadier than cloud.
bool restIsShadow(const DayView& view, const SensorModel& model)
{
    const SunnyDay& day = view.day;
    double cloudy = 0.0, judged = 0.0, measured = 0.0, sunrises = 0.0;
    const auto sunny = [&](std::size_t row) {
        return row >= day.firstRow && row < day.endRow && view.isSunny(row, 0.6);
    };
    for (std::size_t row = day.firstRow; row < day.endRow; ++row) {
        const Reading& reading = view.reading(row);
        const double value = view.record.globalWm2[row];
        if (reading.mu < std::sin(radians(10.0)) || std::isnan(value))
            continue;
        ++measured;
        sunrises += sunny(row) && !sunny(row - 1) ? 1.0 : 0.0;
        if (!reading.showsShadow() || (!sunny(row) && (sunny(row - 1) || sunny(row + 1))))
            continue;
        ++judged;
        if (!sunny(row) &&
            (value > 1.5 * reading.restWm2 + 0.15 * reading.beamWm2 || reading.mu > std::sin(radians(55.0))))
            ++cloudy;
    }
    double expected = 0.0;
    const Interval whole = solarDay(day.date, view.record.place.value().lonDeg);
    for (int part = 0; part < 72; ++part)
        if (model.at(whole.start + (part + 0.5) * 1200.0 + model.clockErrorS(), day.linke).mu >=
            std::sin(radians(10.0)))
            expected += 1200.0 / view.record.stepSeconds;
    return cloudy <= 0.05 * judged && sunrises <= 3.0 && measured >= 0.8 * expected - 2.0;
}

/// The greatest `value` among the days within `reachDays` of day `i`.
template <class Value>
double bestNearby(std::span<const SunnyDay> days, std::size_t i, int reachDays, Value value)
{
    double best = 0.0;
    for (auto day = std::ranges::lower_bound(days, days[i].date.plusDays(-reachDays), {}, &SunnyDay::date);
         day != days.end() && day->date <= days[i].date.plusDays(reachDays); ++day)
        best = std::max(best, value(std::size_t(day - days.begin())));
    return best;
}

} // namespace

std::vector<SunnyDay> smoothDays(const Station& record, const SensorModel& model, const Progress& progress)
{
    std::vector<SunnyDay> smooth, bright;
    std::vector<double> energies;
    for (SunnyDay& day : cutIntoDays(record, model)) {
        progress.throwIfCancelled();
        DayView view{record, day};
        view.compute(model);
        view.findOpenRows(0.25);
        if (!view.isLongEnough())
            continue;
        const double brightness = fitAnyTilt(view, model);
        if (day.scatter < roughestClearDay) {
            energies.push_back(brightness * brightness * double(day.openRows.size()));
            smooth.push_back(std::move(day));
        }
    }
    // An even overcast is smooth too.
    for (std::size_t i = 0; i < smooth.size(); ++i)
        if (energies[i] >= 0.7 * bestNearby(smooth, i, 15, [&](std::size_t j) { return energies[j]; }))
            bright.push_back(smooth[i]);
    return bright;
}

std::vector<SunnyDay> sunnyDays(const Station& record, const SensorModel& model, const Progress& progress)
{
    std::vector<SunnyDay> days;
    for (SunnyDay& day : cutIntoDays(record, model)) {
        progress.throwIfCancelled();
        DayView view{record, day};
        view.compute(model);
        view.findOpenRows(0.55);
        fitTurbidity(view, model);
        if (!view.isLongEnough() || day.linke >= highestFittedLinke)
            continue;
        std::vector<double> misfits;
        for (const std::size_t row : day.openRows)
            misfits.push_back(view.misfit(row));
        day.scatter = trimmedScatter(misfits);
        day.clear = restIsShadow(view, model);
        if (day.scatter < roughestClearDay)
            days.push_back(std::move(day));
    }
    // A ridge is there every day, so a day with less sun than its neighbours had cloud.
    for (std::size_t i = 0; i < days.size(); ++i) {
        const double most = bestNearby(days, i, 7, [&](std::size_t j) { return double(days[j].openRows.size()); });
        days[i].clear = days[i].clear && double(days[i].openRows.size()) >= std::min(0.85 * most, most - 1.0);
    }
    return days;
}

} // namespace firnlight
