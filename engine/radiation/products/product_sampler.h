#pragma once

#include "engine/radiation/model/sky_source.h"
#include "engine/radiation/products/coarse_cells.h"
#include "engine/radiation/products/smooth_field.h"

namespace firnlight {

/// Brings values on a product's cells to the cells of one window of a DEM. Thread-safe.
class ProductSampler {
public:
    /// @param smooth  for SmoothField, which a lattice then samples; else for each cell's own coarse cell
    ProductSampler(const Window& window, const CoarseCells& coarse, bool smooth);

    /// `cells` is as in SkyField::fill().
    void fill(const SmoothField& field, const Window& cells, SkyPatch::Plane& plane) const;
    void fill(const Grid& coarseValues, const Window& cells, SkyPatch::Plane& plane) const;

    [[nodiscard]] bool coversAll() const noexcept { return m_outside.empty(); }
    /// Sets the cells that lie beyond the product's edge to noData.
    void markUncovered(const Window& cells, SkyPatch::Plane& plane) const;

private:
    struct Node {
        std::uint16_t col = 0, row = 0; ///< of the coarse window
        float across = 0.0F, down = 0.0F;
    };

    Window m_window;
    int m_spacing = 1; ///< nodes lie on the centres of the DEM cells at its multiples
    Window m_nodeWindow;
    Array2D<Node> m_nodes;
    Array2D<std::uint8_t> m_outside;
};

} // namespace firnlight
