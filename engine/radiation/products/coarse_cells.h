#pragma once

#include "engine/radiation/model/slope_light.h"
#include "engine/radiation/products/product.h"

namespace firnlight {

/// Finds positions of a DEM on a product's grid, from a lattice of exact ones. Thread-safe.
class CellMapping {
public:
    CellMapping(const Dem& dem, const Window& region, const Product& product, CellPoint centreOnDem);
    /// NaN where the product's projection does not reach.
    [[nodiscard]] CellPoint operator()(CellPoint onDem) const noexcept;

private:
    int m_spacing;
    Window m_nodes;
    double m_columnsAround = 0.0; ///< the globe, for a grid of longitudes; else 0
    double m_centreCol = 0.0;
    Array2D<CellPoint> m_lattice;
};

/// The terrain within one cell of a product, as far as the DEM has it.
struct CoarseCell {
    double demCells = 0.0;
    Vec3 up;
    double latDeg = 0.0;
    double elevationM = 0.0, elevationSpreadM = 0.0; ///< mean and standard deviation
    ClearSky clearSky;                               ///< with the means of the model's rasters
    double gain = 1.0;
    /// The means over its DEM cells, weighted by their clear sky, of the nine functions of SmoothField.
    std::array<float, 9> basisMeans{};

    [[nodiscard]] bool hasTerrain() const noexcept { return demCells > 0.0; }
    /// The mean clear sky over its terrain.
    [[nodiscard]] SkyLight clearLight(double mu, double topWm2) const noexcept;
};

/// The cells of a product over and around one frame of a DEM.
struct CoarseCells {
    /// Throws BadInput if the product misses the whole DEM.
    /// @param margin  cells to add around those that cover `frame`
    CoarseCells(const Dem& dem, const Window& frame, const Product& product, const LightModel& model, int margin,
                const Progress& progress);

    double sideInDemCells = 1.0; ///< the shorter one
    std::optional<CellMapping> mapping;
    Window covering; ///< the product's cells over the frame; empty if there are none
    Window window;   ///< those with the margin
    Array2D<CoarseCell> cells;
};

} // namespace firnlight
