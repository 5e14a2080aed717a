#include "engine/networks/pixel_scores.h"

#include "engine/core/error.h"

#include <fmt/format.h>

namespace firnlight {

PixelZones::PixelZones(ProductPtr product, const Dem& dem, const Window& area)
    : m_product(std::move(product)), m_dem(dem), m_toProduct(dem.georef().crs, m_product->georef().crs),
      m_pixels(
          coveringWindow(dem.georef(), area, m_product->georef(), m_toProduct).within(m_product->georef().bounds()))
{
    if (m_pixels.empty())
        throw BadInput("no-overlap",
                       fmt::format("{} does not cover the area. Give a product for this region.", m_product->name()),
                       "radiation");
}

Array2D<int> PixelZones::zonesOf(const Window& cells) const
{
    Array2D<int> zones(cells.width, cells.height, count() - 1);
    std::vector<MapPoint> centres(cells.width);
    for (int row = 0; row < cells.height; ++row) {
        for (int col = 0; col < cells.width; ++col)
            centres[col] = m_dem.georef().toMap({cells.col + col + 0.5, cells.row + row + 0.5});
        m_toProduct.apply(centres);
        for (int col = 0; col < cells.width; ++col) {
            const CellPoint pixel = m_product->georef().toCell(centres[col]);
            const double across = pixel.col - m_pixels.col, down = pixel.row - m_pixels.row;
            if (across >= 0.0 && across < m_pixels.width && down >= 0.0 && down < m_pixels.height)
                zones(col, row) = static_cast<int>(down) * m_pixels.width + static_cast<int>(across);
        }
    }
    return zones;
}

std::vector<int> PixelZones::scoredZones(const ZoneSums& sums, const Progress& progress) const
{
    const double pixelM2 =
        GridGeometry(m_product->georef().cropped(m_pixels)).frameAtCentreOf(m_pixels.relativeTo(m_pixels)).cellAreaM2();
    const auto covered = [&](int zone) {
        return static_cast<double>(sums.cells[zone]) * std::pow(m_dem.geometry().cellSizeM(), 2) / pixelM2;
    };
    std::vector<int> zones;
    int best = 0;
    for (int zone = 0; zone + 1 < count(); ++zone) {
        if (covered(zone) >= 0.5)
            zones.push_back(zone);
        best = covered(zone) > covered(best) ? zone : best;
    }
    if (zones.empty() && sums.cells[best] > 0) {
        progress.doubt("partial-cover",
                       fmt::format("The area covers at most {:.0f} % of a pixel of {}, so the scores set that pixel "
                                   "against a part of itself. Widen the area to a whole pixel.",
                                   100.0 * covered(best), m_product->name()));
        zones.push_back(best);
    }
    return zones;
}

std::vector<PixelPair> PixelZones::pairs(const Upscaling& upscaling, const ZoneSums& sums,
                                         const Progress& progress) const
{
    const std::vector<int> zones = scoredZones(sums, progress);
    std::vector<PixelPair> pairs;
    for (std::size_t number = 0; number < m_product->steps().size(); ++number) {
        progress.throwIfCancelled();
        const auto& [interval, instant] = m_product->steps()[number];
        const double halfS = 0.5 * std::min(interval.seconds(), 1800.0);
        const Interval span = instant ? Interval{*instant - halfS, *instant + halfS} : interval;
        Grid values;
        for (const int zone : zones) {
            const double upscaledWm2 = upscaledMeanWm2(upscaling, sums, span, zone);
            if (!(upscaledWm2 > 0.0))
                continue;
            if (values.empty())
                values = m_product->read(number, m_pixels, Flux::Global);
            if (!std::isnan(values[zone]))
                pairs.push_back({m_pixels.col + zone % m_pixels.width, m_pixels.row + zone / m_pixels.width,
                                 span.middle(), values[zone], upscaledWm2});
        }
    }
    if (pairs.empty())
        throw BadInput(
            "no-data",
            fmt::format("{} has no value at any time of daylight that the stations cover. It covers {} to {}.",
                        m_product->name(), formatIsoTime(m_product->span().start),
                        formatIsoTime(m_product->span().end)),
            "radiation");
    return pairs;
}

} // namespace firnlight
