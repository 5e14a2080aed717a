#pragma once

#include "engine/radiation/model/slope_light.h"
#include "engine/radiation/products/product.h"
#include "engine/stations/records/station.h"

#include <functional>
#include <set>

// Estimates against a station, by the protocol of Zhang & Chen (2022), Remote Sensing 14, 2710.
namespace firnlight {

/// A mean irradiance over any interval [W/m2]; NaN where there is none. It is asked in order of time.
using MeanOver = std::function<double(Interval)>;

struct Pair {
    Interval interval;
    double daylightSeconds = 0.0;
    double measured = 0.0;
    std::vector<double> estimates; ///< one for each method
};

/// The intervals of whichever is coarser, the record or the source, that have their middle in `period`.
/// For an instant, the one that holds it.
[[nodiscard]] std::vector<Interval> commonIntervals(const Station& record, std::span<const Interval> source,
                                                    Interval period);

/// The daylight intervals for which the measurement and every method have a value, so that all are scored alike.
[[nodiscard]] std::vector<Pair> pairUp(std::span<const Interval> intervals, GeoPoint place, const MeanOver& measured,
                                       std::span<const MeanOver> methods, const Progress& progress = {});

/// The local solar days whose daylight the pairs cover without a gap, in W/m2, or MJ/m2 for a total.
/// Pairs of one day each keep their own days; longer ones give none.
[[nodiscard]] std::vector<Pair> dailyPairs(std::span<const Pair> pairs, GeoPoint place, Average average);

/// The solar days on which the clear-sky index, with the sun over 10 degrees high and the sensor lit, averages over
/// 0.85 and has a standard deviation under 0.08. A daily record has only its mean to show.
[[nodiscard]] std::set<Date> clearDaysOf(const Station& record, const PointLight& sensor, Interval period);

/// What turns a level sensor's mean into the slope's by the paper's cosine correction, which treats all light as
/// beam. Below a sun of 5 degrees nothing is corrected; within the interval, the clear sky weighs the moments.
[[nodiscard]] double cosineCorrection(const PointLight& level, Interval interval, double stepSeconds);

/// The product's cell that holds `place`, unchanged. Its values are NaN if no cell does.
[[nodiscard]] MeanOver productAt(const ProductPtr& product, GeoPoint place);

} // namespace firnlight
