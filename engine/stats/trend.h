#pragma once

#include <optional>
#include <span>

namespace firnlight {

/// A least-squares line through the means of x and y.
struct Trend {
    std::size_t n = 0;
    double meanX = 0.0, meanY = 0.0;
    double slope = 0.0;
    double slopeMargin = 0.0; ///< half of the 95 % confidence interval, for independent residuals

    [[nodiscard]] double at(double x) const noexcept { return meanY + slope * (x - meanX); }
};

/// Nothing for fewer than three points, or if all have one x.
[[nodiscard]] std::optional<Trend> fitTrend(std::span<const double> x, std::span<const double> y);

/// The t within which 95 % of Student's distribution lies.
[[nodiscard]] double studentT95(std::size_t degreesOfFreedom);

} // namespace firnlight
