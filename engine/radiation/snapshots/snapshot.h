#pragma once

#include "engine/core/raster_source.h"
#include "engine/core/time.h"

namespace firnlight {

/// A raster of one instant, on the DEM's grid.
struct Snapshot {
    std::string name; ///< for messages
    UnixTime time = 0.0;
    RasterPtr values;
};

/// What a snapshot's irradiance falls on.
enum class Surface {
    Slope, ///< each cell's own, with the shadows of that instant
    Level, ///< an unshaded level surface, as satellite products give
};

enum class ExtrapolationMethod {
    Terrain,  ///< the sky's state at the overpasses, under the day's moving shadows
    Sinusoid, ///< Bisht et al. (2005), Remote Sensing of Environment 97, 52-67
    Fitted,   ///< the four-parameter sinusoid of Zhou et al. (2018), Remote Sensing 10, 422
    Clouds,   ///< their interpolation of cloud fractions
    Linear,   ///< their baseline: straight lines from one overpass to the next
};

/// The clouds at some instants. Each list is in order of time.
struct CloudRecord {
    std::vector<Snapshot> regionShares; ///< Cr, 0 to 1
    std::vector<Snapshot> skyShares;    ///< C; empty where it equals Cr
    std::vector<Snapshot> depths;       ///< optical thickness; empty to take `depth`
    double depth = 10.0;                ///< also stands in for their voids
};

/// All that a day is made from.
struct Overpasses {
    std::vector<Snapshot> snapshots; ///< W/m2, in order of time, each with the sun up
    Surface surface = Surface::Slope;
    ExtrapolationMethod method = ExtrapolationMethod::Terrain;
    CloudRecord clouds;
};

} // namespace firnlight
