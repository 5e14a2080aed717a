#pragma once

#include "engine/core/grid.h"

#include <array>

namespace firnlight {

/// Light on each cell of a window; noData in voids. Sums over time are in J/m2 and seconds, which for an instant
/// are W/m2 and 0 or 1. A model that cannot tell the parts apart leaves them empty and fills `global` alone.
struct LightMaps {
    Grid global; ///< direct + diffuse + reflected
    Grid direct, diffuse, reflected;
    Grid horizontal; ///< global, on an unshaded level surface
    Grid sunshine;   ///< time in direct sun, as far as the terrain goes
    Grid error;      ///< the standard error of `global`, from Monte Carlo models of an instant only

    Grid absorbed, meltMm; ///< only from SurfaceLight

    /// For work that treats all maps alike.
    [[nodiscard]] std::array<Grid*, 9> all() noexcept
    {
        return {&global, &direct, &diffuse, &reflected, &horizontal, &sunshine, &error, &absorbed, &meltMm};
    }
};

} // namespace firnlight
