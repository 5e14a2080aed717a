#pragma once

#include "engine/networks/upscaled_light.h"
#include "engine/radiation/products/product.h"

namespace firnlight {

/// A product's pixel and the upscaled mean of the DEM's cells in it, for one of the product's steps.
struct PixelPair {
    int col = 0, row = 0; ///< on the product
    UnixTime time = 0.0;
    double productWm2 = 0.0, upscaledWm2 = 0.0;
};

/// The product's pixels over an area, as zones, to validate it as Yan et al. (2020) do.
class PixelZones {
public:
    /// Throws BadInput if the product does not cover the area.
    PixelZones(ProductPtr product, const Dem& dem, const Window& area);

    /// The last zone holds the cells beyond the product's edge.
    [[nodiscard]] int count() const noexcept { return static_cast<int>(m_pixels.cells()) + 1; }
    /// The zone of each of these cells of the DEM.
    [[nodiscard]] Array2D<int> zonesOf(const Window& cells) const;

    /// Daylight steps of the pixels that the area covers by half or more; failing those, of the one that holds most
    /// of it, with a warning. An instant is set against the mean of up to half an hour around it.
    [[nodiscard]] std::vector<PixelPair> pairs(const Upscaling& upscaling, const ZoneSums& sums,
                                               const Progress& progress = {}) const;

private:
    [[nodiscard]] std::vector<int> scoredZones(const ZoneSums& sums, const Progress& progress) const;

    ProductPtr m_product;
    Dem m_dem;
    CrsTransform m_toProduct;
    Window m_pixels;
};

} // namespace firnlight
