#pragma once

#include <vector>

// Summaries that a few wild values do not move. Each is NaN for an empty list; the values must not be NaN.
namespace firnlight {

/// @param share  0 for the least value, 1 for the greatest; interpolated between neighbours
[[nodiscard]] double quantile(std::vector<double> values, double share);
[[nodiscard]] double median(std::vector<double> values);
/// The median absolute deviation, scaled to equal the standard deviation of a normal distribution.
[[nodiscard]] double robustSpread(std::vector<double> values);

} // namespace firnlight
