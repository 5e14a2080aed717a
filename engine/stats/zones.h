#pragma once

#include "engine/core/grid_geometry.h"
#include "engine/core/outline.h"
#include "engine/core/raster_source.h"

#include <functional>
#include <optional>

namespace firnlight {

/// An outline, or one elevation band of it.
struct Zone {
    std::size_t outline = 0;
    std::optional<double> bandFromM;
};

/// Over the zone's cells that have a value. The mean is weighted by the cells' true map areas.
struct ZoneStatistics {
    std::size_t count = 0;
    double areaKm2 = 0.0;
    double mean = NAN, min = NAN, max = NAN;
};

/// The cells of many zones on one grid, found once, so that each map then costs one pass over those cells.
class Zones {
public:
    /// Outlines may overlap. A cell belongs to one if its centre lies inside.
    /// @param elevationsM  on the same grid; with `bandM`, cuts each outline into bands. May be null.
    Zones(std::span<const Outline> outlines, const GridGeometry& geometry, const RasterSource* elevationsM,
          double bandM, const Progress& progress = {});

    /// By outline, then upwards. An outline with no cell has one zone, with no band.
    [[nodiscard]] const std::vector<Zone>& zones() const noexcept { return m_zones; }
    /// @param read  gives a window of the map
    [[nodiscard]] std::vector<ZoneStatistics> measure(const std::function<Grid(const Window&)>& read,
                                                      const Progress& progress = {}) const;

private:
    struct ZoneRun {
        CellRun cells;
        std::uint32_t zone = 0;
        float cellAreaM2 = 0.0F;
    };
    /// A part of the grid that is read at once.
    struct Patch {
        Window window;
        std::vector<ZoneRun> runs;
    };
    std::vector<Zone> m_zones;
    std::vector<Patch> m_patches;
};

} // namespace firnlight
