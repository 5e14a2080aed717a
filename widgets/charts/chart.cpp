#include "widgets/charts/chart.h"

#include "engine/core/colour_map.h"

#include <cmath>

namespace firnlight {

void ChartSeries::widenBy(const std::vector<double>& errors)
{
    low = high = y;
    for (std::size_t i = 0; i < y.size(); ++i) {
        low[i] -= errors.at(i);
        high[i] += errors[i];
    }
}

ChartSeries histogramOf(const std::vector<double>& values, int mostBins, const std::vector<double>& weights)
{
    const auto weightOf = [&weights](std::size_t i) { return weights.empty() ? 1.0 : weights[i]; };
    AxisSpan span{INFINITY, -INFINITY};
    double total = 0.0;
    for (std::size_t i = 0; i < values.size(); ++i)
        if (std::isfinite(values[i])) {
            span = {std::min(span.low, values[i]), std::max(span.high, values[i])};
            total += weightOf(i);
        }
    ChartSeries bars{.style = SeriesStyle::Bars};
    if (!(total > 0.0))
        return bars;
    const double width = span.length() > 0.0 ? roundStep(span.length() / mostBins) : 1.0;
    const double first = std::floor(span.low / width);
    const auto binOf = [&](double value) { return static_cast<std::size_t>(std::floor(value / width) - first); };
    bars.y.resize(binOf(span.high) + 1);
    for (std::size_t bin = 0; bin < bars.y.size(); ++bin)
        bars.x.push_back((first + static_cast<double>(bin) + 0.5) * width);
    for (std::size_t i = 0; i < values.size(); ++i)
        if (std::isfinite(values[i]))
            bars.y[binOf(values[i])] += 100.0 * weightOf(i) / total;
    return bars;
}

} // namespace firnlight
