#pragma once

#include "engine/radiation/products/coarse_cells.h"
#include "engine/radiation/products/product_sky.h"

#include <map>

namespace firnlight {

/// The SkyState of each coarse cell during one interval. The second and third are empty where they do not apply.
struct CoarseSky {
    Grid index, beamIndex, extraDiffuseWm2;
    Grid highestIndex; ///< that of the top of the atmosphere; noData under a low sun, whose twilight passes it
};

/// Turns a product's values into ratios to the clear sky, step by step. Not thread-safe.
class ProductIndex {
public:
    /// The product and the cells must outlive it.
    ProductIndex(const Product& product, const CoarseCells& coarse, DownscaleMethod method, Split split,
                 double stepSeconds);

    /// Whether the sun is up over any of the cells at some time of the step.
    [[nodiscard]] bool hasDaylight(std::size_t step);
    /// Whether the step has daylight, and a value for at least one cell over the frame.
    [[nodiscard]] bool isUsable(std::size_t step);
    /// Whether some cell over the frame lacks a value in full daylight, and takes its neighbours' sky.
    [[nodiscard]] bool hasHoles(std::size_t step);
    /// Without noData. The step must be usable.
    [[nodiscard]] CoarseSky sky(std::size_t step);

    /// Works out the steps from `first` up to `end` in parallel, and drops those that lie far from them.
    void prepare(std::size_t first, std::size_t end, const Progress& progress);

private:
    /// One cell in one step; all irradiances are means over the interval, or values at its instant.
    struct Cell {
        float globalWm2 = noData;
        float beamIndex = noData; ///< from the product's own direct or diffuse field
        float clearWm2 = 0.0F, topWm2 = 0.0F;
        float sunUpShare = 0.0F;
        float clearDirectWm2 = 0.0F, mu = 0.0F; ///< the second while the sun is up
    };
    struct Step {
        Array2D<Cell> cells; ///< empty at night
        bool usable = false, holes = false;
    };

    [[nodiscard]] Step measure(std::size_t step, const Progress& progress) const;
    [[nodiscard]] const Step& measured(std::size_t step);
    [[nodiscard]] float steadyNeighbourIndex(std::size_t step, std::size_t cell);

    /// Nothing where the step has no value, or no sun.
    [[nodiscard]] std::optional<LevelLight> levelLight(std::size_t step, std::size_t cell);
    [[nodiscard]] float splitBeamIndex(std::size_t step, std::size_t cell, float index);

    const Product& m_product;
    const CoarseCells& m_coarse;
    DownscaleMethod m_method;
    Split m_split;
    double m_stepSeconds;
    std::map<std::size_t, Step> m_steps;
};

} // namespace firnlight
