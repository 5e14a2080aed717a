#include "engine/stats/trend.h"

#include "engine/core/angles.h"

#include <numeric>

namespace firnlight {
namespace {

/// P(|T| < sqrt(freedom) tan(angle)). Abramowitz & Stegun (1964), 26.7.3 and 26.7.4.
double centralProbability(double angleRad, std::size_t freedom)
{
    const double c = std::cos(angleRad), odd = static_cast<double>(freedom % 2);
    double sum = 0.0, term = odd > 0.0 ? c : 1.0;
    for (double power = odd; power + 2.0 <= static_cast<double>(freedom); power += 2.0) {
        sum += term;
        term *= c * c * (power + 1.0) / (power + 2.0);
    }
    return odd > 0.0 ? (angleRad + std::sin(angleRad) * sum) * 2.0 / pi : std::sin(angleRad) * sum;
}

} // namespace

double studentT95(std::size_t degreesOfFreedom) noexcept
{
    double low = 0.0, high = 0.5 * pi;
    for (int i = 0; i < 50; ++i)
        (centralProbability(0.5 * (low + high), degreesOfFreedom) < 0.95 ? low : high) = 0.5 * (low + high);
    return std::sqrt(static_cast<double>(degreesOfFreedom)) * std::tan(low);
}

std::optional<Trend> fitTrend(std::span<const double> x, std::span<const double> y)
{
    if (x.size() < 3)
        return std::nullopt;
    const auto count = static_cast<double>(x.size());
    Trend trend{x.size(), std::accumulate(x.begin(), x.end(), 0.0) / count,
                std::accumulate(y.begin(), y.end(), 0.0) / count};
    double squares = 0.0, products = 0.0, residuals = 0.0;
    for (std::size_t i = 0; i < x.size(); ++i) {
        squares += (x[i] - trend.meanX) * (x[i] - trend.meanX);
        products += (x[i] - trend.meanX) * (y[i] - trend.meanY);
    }
    if (!(squares > 0.0))
        return std::nullopt;
    trend.slope = products / squares;
    for (std::size_t i = 0; i < x.size(); ++i)
        residuals += std::pow(y[i] - trend.at(x[i]), 2);
    trend.slopeMargin = studentT95(x.size() - 2) * std::sqrt(residuals / (count - 2.0) / squares);
    return trend;
}

} // namespace firnlight
