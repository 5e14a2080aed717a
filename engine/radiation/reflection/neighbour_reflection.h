#pragma once

#include "engine/terrain/slope.h"

#include <cstdint>
#include <optional>

namespace firnlight {

/// Light that each cell gets from the terrain that it really sees, with further bounces; all ground is Lambertian.
///
/// Proy et al. (1989), Remote Sensing of Environment 30, 21-32, sum over all pairs of cells. Here each cell keeps a
/// fixed number of the cells in its view, drawn in proportion to their view factors, so the cost is linear in cells.
/// Ground in view that is beyond the margin, the window or the DEM counts as level and unshaded. Thread-safe.
class NeighbourReflection {
public:
    static constexpr int samplesPerCell = 32;
    /// At the peak, with the maps that reflected() makes.
    static constexpr std::size_t bytesPerCell = 4 * samplesPerCell + 28;

    /// How far a cell looks: 8 km, but 64 to 384 cells. A tile that is grown by this, and cropped afterwards, has
    /// the first bounce of the whole DEM; the later ones differ by a small part of themselves.
    [[nodiscard]] static int marginCells(const Dem& dem) noexcept;

    /// All grids cover the relief's window, and none needs to outlive the call.
    /// @param skyView  V, on each cell's own slope
    /// @param albedo   of each cell itself, not a mean of its surroundings
    /// @param wanted   the cells of the DEM that will be kept, if not all; those well outside only pass light on, and
    ///                 share their samples with their neighbours
    NeighbourReflection(const Relief& relief, const Normals& normals, const Grid& skyView, Grid albedo,
                        const Progress& progress = {}, std::optional<Window> wanted = {});

    /// Reflection is linear, so the maps may be irradiances or their sums over time. noData where `incoming` is.
    /// @param incoming    direct + diffuse light on each cell
    /// @param horizontal  global light on an unshaded level surface
    /// @param weight      the seconds in those sums, or 1; bounces end when none adds 0.1 W/m2 anywhere
    [[nodiscard]] Grid reflected(const Grid& incoming, const Grid& horizontal, double weight,
                                 const Progress& progress = {}) const;

private:
    /// The window's cells that one cell sees, by their index.
    using Samples = std::array<std::uint32_t, samplesPerCell>;

    Grid m_albedo;
    Grid m_sampledView; ///< the view factor that a cell's samples share equally
    Grid m_distantView; ///< the rest of 1 - V
    Array2D<Samples> m_samples;
};

} // namespace firnlight
