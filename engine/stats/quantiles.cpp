#include "engine/stats/quantiles.h"

#include <algorithm>
#include <cmath>

namespace firnlight {

double quantile(std::vector<double> values, double share)
{
    if (values.empty())
        return NAN;
    const double position = share * double(values.size() - 1);
    const auto below = values.begin() + std::ptrdiff_t(position);
    std::nth_element(values.begin(), below, values.end());
    if (below + 1 == values.end())
        return *below;
    return std::lerp(*below, *std::min_element(below + 1, values.end()), position - std::floor(position));
}

double median(std::vector<double> values)
{
    return quantile(std::move(values), 0.5);
}

double robustSpread(std::vector<double> values)
{
    const double middle = median(values);
    for (double& value : values)
        value = std::abs(value - middle);
    return 1.4826 * median(std::move(values));
}

} // namespace firnlight
