#include "engine/stats/trend.h"

#include <boost/math/distributions/students_t.hpp>

#include <numeric>

namespace firnlight {

double studentT95(std::size_t degreesOfFreedom)
{
    return quantile(boost::math::students_t(static_cast<double>(degreesOfFreedom)), 0.975);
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
