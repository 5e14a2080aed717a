#pragma once

#include "engine/stations/sky/differences.h"

namespace firnlight {

/// Spots a few hundred metres apart over a window of a DEM, for fields that vary slowly with distance and height.
/// They lie on the DEM's own grid, so a cell's value does not depend on the window. Thread-safe.
class SpotLattice {
public:
    SpotLattice(const Dem& dem, const Window& window, const Progress& progress = {});

    [[nodiscard]] const Array2D<Spot>& spots() const noexcept { return m_spots; }

    /// Adds the field, bilinear between the spots, to the cells of `cells`, which lie in rows of `stride` from `out`.
    /// @param valueAt  of the spot with this index
    void add(const std::function<double(std::size_t)>& valueAt, const Window& cells, float* out, int stride) const;

private:
    int m_spacing = 1;
    Window m_nodes;
    Array2D<Spot> m_spots;
};

} // namespace firnlight
