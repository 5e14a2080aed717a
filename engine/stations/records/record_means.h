#pragma once

#include "engine/stations/records/station.h"

// A station's rows as intervals of time, and means over other intervals.
namespace firnlight {

/// Rows this long or longer hold whole days, so they say nothing of the sun's course.
inline constexpr double dailyStepS = 0.9 * secondsPerDay;

/// As Station::interval(), but rows of uneven length, such as months, meet without gap or overlap.
[[nodiscard]] Interval rowInterval(const Station& station, std::size_t row);
/// From the first row's start to the last one's end. The station must have rows.
[[nodiscard]] Interval recordSpan(const Station& station);
/// The first row that ends after `time`; the number of rows if none does.
[[nodiscard]] std::size_t firstRowAfter(const Station& station, UnixTime time);

/// The mean global irradiance over `interval`; NaN unless every moment of daylight in it has a value.
[[nodiscard]] double meanGlobalWm2(const Station& station, Interval interval);

/// The irradiances as means over as many rows as fit in `seconds`; other columns and the flags are dropped.
/// A mean needs half of its rows.
[[nodiscard]] Station averagedRecord(const Station& station, double seconds);

} // namespace firnlight
