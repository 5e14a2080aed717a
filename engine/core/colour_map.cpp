#include "engine/core/colour_map.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace firnlight {
namespace {

// clang-format off
constexpr std::array<ColourMap, 10> tables{{
    {"viridis", {
#include "resources/colour_maps/viridis.rgb"
    }},
    {"inferno", {
#include "resources/colour_maps/inferno.rgb"
    }},
    {"cividis", {
#include "resources/colour_maps/cividis.rgb"
    }},
    {"batlow", {
#include "resources/colour_maps/batlow.rgb"
    }},
    {"vik", {
#include "resources/colour_maps/vik.rgb"
    }},
    {"romaO", {
#include "resources/colour_maps/romaO.rgb"
    }},
    {"twilight", {
#include "resources/colour_maps/twilight.rgb"
    }},
    {"bamako", {
#include "resources/colour_maps/bamako.rgb"
    }},
    {"oleron", {
#include "resources/colour_maps/oleron.rgb"
    }},
    {"grayC", {
#include "resources/colour_maps/grayC.rgb"
    }},
}};
// clang-format on

} // namespace

Rgb ColourMap::at(double share) const noexcept
{
    return colours[share > 0.0 ? static_cast<std::size_t>(std::min(share * 256.0, 255.0)) : 0];
}

std::span<const ColourMap> colourMaps() noexcept
{
    return tables;
}

const ColourMap& colourMap(std::string_view name) noexcept
{
    const auto found = std::ranges::find_if(tables, [&](const ColourMap& map) { return name == map.name; });
    return found == tables.end() ? tables.front() : *found;
}

double roundStep(double step) noexcept
{
    const double power = std::pow(10.0, std::floor(std::log10(step)));
    for (const double factor : {1.0, 2.0, 5.0})
        if (step <= factor * power * (1.0 + 1e-9))
            return factor * power;
    return 10.0 * power;
}

ValueRange automaticRange(const QuantityStyle& style, std::span<const float> values)
{
    if (style.fixedRange)
        return *style.fixedRange;
    std::vector<float> sorted;
    const std::size_t stride = values.size() / 200000 * 2 + 1;
    for (std::size_t i = 0; i < values.size(); i += stride)
        if (std::isfinite(values[i]))
            sorted.push_back(values[i]);
    if (sorted.empty())
        return {style.symmetric ? -1.0 : 0.0, 1.0};
    std::ranges::sort(sorted);

    const std::size_t outer = sorted.size() / 200;
    ValueRange range{sorted[outer], sorted[sorted.size() - 1 - outer]};
    if (range.low == range.high)
        range = {sorted.front(), sorted.back()};
    if (style.symmetric) {
        range.high = std::max(std::abs(range.low), std::abs(range.high));
        range.low = -range.high;
    }
    if (range.low == range.high) {
        const double margin = std::max(1.0, 0.01 * std::abs(range.low));
        return {range.low - (style.symmetric ? margin : 0.0), range.high + margin};
    }
    const double step = roundStep((range.high - range.low) / 40.0);
    return {std::floor(range.low / step) * step, std::ceil(range.high / step) * step};
}

} // namespace firnlight
