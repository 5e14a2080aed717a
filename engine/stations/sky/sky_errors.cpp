#include "engine/stations/sky/sky_errors.h"

#include "engine/radiation/model/timeline.h"
#include "engine/stats/kriging.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace firnlight {
namespace {

/// What a sensor and its own spot add to the variance. It also keeps two stations in one place from making the
/// system singular.
constexpr double nugget = 0.03;

/// @param noise  for each gauge, beside the nugget
Array2D<double> inverseLikeness(const std::vector<Gauge>& gauges, std::span<const std::size_t> used,
                                std::span<const double> noise, double rangeM)
{
    const int count = int(used.size());
    Array2D<double> system(count, count), alone(count, count);
    for (int i = 0; i < count; ++i) {
        for (int j = 0; j < count; ++j)
            system(i, j) = SkyErrors::likeness(gauges[used[i]].spot, gauges[used[j]].spot, rangeM);
        system(i, i) += nugget + (noise.empty() ? 0.0 : noise[i]);
        alone(i, i) = 1.0 / (system(i, i) * count);
    }
    return count == 0 ? alone : inverseOf(system).value_or(alone);
}

/// Each quarter of a station's days is predicted by the mean of the rest.
double trustInBias(const std::vector<Gauge>& gauges)
{
    constexpr std::size_t parts = 4;
    double products = 0.0, squares = 0.0;
    for (const Gauge& gauge : gauges)
        for (std::size_t part = 0; part < parts; ++part) {
            Gauge leftOut, rest;
            for (const auto& day : gauge.days)
                ((leftOut.days.size() + rest.days.size()) * parts / gauge.days.size() == part ? leftOut : rest)
                    .days.insert(day);
            if (!leftOut.days.empty() && !rest.days.empty()) {
                products += rest.meanDifference() * leftOut.meanDifference();
                squares += rest.meanDifference() * rest.meanDifference();
            }
        }
    return squares > 0.0 ? std::clamp(products / squares, 0.0, 1.0) : 0.0;
}

/// Of each station's daily differences, as the others predict them.
double squaredErrorLeftOut(const SkyErrors& errors, double rangeM)
{
    const std::vector<Gauge>& gauges = errors.gauges;
    std::map<Date, std::vector<double>> days;
    for (std::size_t i = 0; i < gauges.size(); ++i) {
        const double mean = gauges[i].meanDifference();
        for (const auto& [date, day] : gauges[i].days)
            days.try_emplace(date, gauges.size(), NAN).first->second[i] = day.difference - mean;
    }
    double squares = 0.0;
    for (auto& [date, values] : days)
        for (std::size_t i = 0; i < gauges.size(); ++i)
            if (const double own = std::exchange(values[i], NAN); !std::isnan(own)) {
                squares +=
                    std::pow(own - errors.estimate(errors.coefficients(values, rangeM), gauges[i].spot, rangeM), 2.0);
                values[i] = own;
            }
    return squares;
}

} // namespace

SkyErrors SkyErrors::fit(std::vector<Gauge> gauges, IndexErrors usual)
{
    constexpr double fewestDays = 10.0;
    constexpr std::size_t fewestForRange = 5;
    SkyErrors errors{.gauges = std::move(gauges), .sizes = usual};
    errors.biasTrust = trustInBias(errors.gauges);
    double days = 0.0, biases = 0.0, daily = 0.0, hourly = 0.0;
    for (const Gauge& gauge : errors.gauges) {
        const double mean = gauge.meanDifference();
        for (const auto& [date, day] : gauge.days) {
            days += 1.0;
            biases += mean * mean;
            daily += (day.difference - mean) * (day.difference - mean);
            hourly += day.hourVariance;
        }
    }
    errors.hasOwnSizes = days >= fewestDays + double(errors.gauges.size());
    if (errors.hasOwnSizes) // a few stations can miss a bias by chance
        errors.sizes = {std::max(std::sqrt(biases / days), 0.5 * usual.bias),
                        std::sqrt(daily / (days - double(errors.gauges.size()))),
                        hourly > 0.0 ? std::sqrt(hourly / days) : usual.hour};
    errors.hasOwnRange = errors.hasOwnSizes && errors.gauges.size() >= fewestForRange;
    if (errors.hasOwnRange) {
        errors.cloudRangeM = std::ranges::min({5e3, 10e3, 20e3, 40e3, 80e3}, {},
                                              [&](double rangeM) { return squaredErrorLeftOut(errors, rangeM); });
        errors.biasRangeM = 5.0 * errors.cloudRangeM;
    }
    return errors;
}

double SkyErrors::likeness(const Spot& a, const Spot& b, double rangeM) noexcept
{
    constexpr double heightWeight = 20.0; // a kilometre up, above the fog, is another sky
    const double upM = heightWeight * (a.elevationM - b.elevationM), alongM = earthRadiusM * (a.up - b.up).length();
    return std::exp(-std::sqrt(alongM * alongM + (std::isnan(upM) ? 0.0 : upM * upM)) / rangeM);
}

std::vector<double> SkyErrors::coefficients(std::span<const double> values, double rangeM) const
{
    std::vector<std::size_t> used;
    for (std::size_t i = 0; i < values.size(); ++i)
        if (!std::isnan(values[i]))
            used.push_back(i);
    const Array2D<double> inverse = inverseLikeness(gauges, used, {}, rangeM);
    std::vector<double> found(values.size());
    for (int i = 0; i < inverse.height(); ++i)
        for (int j = 0; j < inverse.width(); ++j)
            found[used[i]] += inverse(j, i) * values[used[j]];
    return found;
}

double SkyErrors::estimate(std::span<const double> coefficients, const Spot& spot, double rangeM) const noexcept
{
    double sum = 0.0;
    for (std::size_t i = 0; i < coefficients.size(); ++i)
        sum += coefficients[i] * likeness(gauges[i].spot, spot, rangeM);
    return sum;
}

std::vector<double> SkyErrors::biasCoefficients() const
{
    std::vector<double> biases;
    for (const Gauge& gauge : gauges)
        biases.push_back(biasTrust * gauge.meanDifference());
    return coefficients(biases, biasRangeM);
}

std::vector<double> SkyErrors::ofIndex(std::span<const Spot> spots, Interval interval) const
{
    constexpr double nextDay = 0.3, hoursOfLight = 10.0; // the first is the correlation at a day's lag
    const double days = std::max(interval.seconds() / secondsPerDay, 1.0),
                 hours = std::max(interval.seconds() / secondsPerHour, 1.0);
    const double cloudVariance =
        sizes.day * sizes.day * (1.0 + 2.0 * nextDay / (1.0 - nextDay) * (1.0 - 1.0 / days)) / days +
        sizes.hour * sizes.hour * std::max(1.0 / hours - 1.0 / hoursOfLight, 0.0);
    // A station that measured a part of the time counts as one with more noise.
    std::vector<std::size_t> all, measuring;
    std::vector<double> noise;
    for (std::size_t i = 0; i < gauges.size(); ++i) {
        all.push_back(i);
        if (const double share = gauges[i].measuredShare(interval); share > 0.01) {
            measuring.push_back(i);
            noise.push_back(1.0 / share - 1.0);
        }
    }
    const Array2D<double> ofClouds = inverseLikeness(gauges, measuring, noise, cloudRangeM),
                          ofBias = inverseLikeness(gauges, all, {}, biasRangeM);
    std::vector<double> found, near;
    for (const Spot& spot : spots) {
        const auto explained = [&](const Array2D<double>& inverse, const std::vector<std::size_t>& used,
                                   double rangeM) {
            near.clear();
            for (const std::size_t i : used)
                near.push_back(likeness(gauges[i].spot, spot, rangeM));
            double share = 0.0;
            for (int i = 0; i < inverse.height(); ++i)
                share += near[i] * std::inner_product(near.begin(), near.end(), inverse.row(i), 0.0);
            return std::min(share, 1.0);
        };
        const double clouds = explained(ofClouds, measuring, cloudRangeM),
                     bias = std::max(clouds, biasTrust * explained(ofBias, all, biasRangeM));
        found.push_back(std::sqrt(cloudVariance * (1.0 - clouds) + sizes.bias * sizes.bias * (1.0 - bias)));
    }
    return found;
}

double errorOfLightWm2(double indexError, Interval interval, double slopeWm2, double levelWm2, double clearWm2) noexcept
{
    // The split decides how much a slope differs from level ground. A good pyranometer is sure to about 3 %.
    const double splitShare = 0.08 + 0.2 / std::sqrt(std::max(interval.seconds() / secondsPerHour, 1.0)),
                 modelShare = 0.03;
    const double slopeOfClearSkyWm2 = levelWm2 > 0.0 ? slopeWm2 * clearWm2 / levelWm2 : clearWm2 + 0.0 * slopeWm2;
    return std::hypot(indexError * slopeOfClearSkyWm2, splitShare * (slopeWm2 - levelWm2), modelShare * slopeWm2);
}

double meanClearWm2(const ClearSky& sky, const Spot& spot, Interval interval)
{
    constexpr std::size_t mostDays = 36;
    const std::vector<Interval> days = regularPieces(interval, secondsPerDay);
    double sum = 0.0, weights = 0.0;
    for (std::size_t day = 0; day < days.size(); day += days.size() / mostDays + 1)
        for (const Interval& step : timeSteps(days[day], 900.0)) {
            const Sun sun = sunAt(step.middle());
            const double mu = sun.direction.dot(spot.up);
            sum += weightOf(step) * sky.light(mu, sun.topWm2, std::isnan(spot.elevationM) ? 0.0 : spot.elevationM,
                                              placeUnder(spot.up).latDeg)
                                        .globalWm2(mu);
            weights += weightOf(step);
        }
    return sum / weights;
}

} // namespace firnlight
