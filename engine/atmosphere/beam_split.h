#pragma once

#include <span>

namespace firnlight {

/// How global irradiance over less than a day is split into direct and diffuse.
enum class Split {
    Dirindex, ///< Perez et al. (2002), Solar Energy 73, 307-317
    Anchored, ///< Erbs's curve, held to the clear sky's own direct share
    Erbs,
};

/// Means on open level ground over the sunlit part of one interval.
struct LevelLight {
    double globalWm2 = 0.0;
    double clearWm2 = 0.0, clearDirectWm2 = 0.0;
    double mu = 0.0;
    double topWm2 = 0.0; ///< E0
    double pressureRatio = 1.0;
};

/// DIRINT's direct normal irradiance, for unknown water vapour: Perez et al. (1992), ASHRAE Transactions, 354-369.
/// @param neighbours  the intervals just before and after, as far as they are known
[[nodiscard]] double dirintWm2(const LevelLight& now, std::span<const LevelLight> neighbours) noexcept;

/// Direct over clear-sky direct irradiance. Under a sun of 3 degrees, DIRINDEX leans on a neighbour.
[[nodiscard]] double beamIndexOf(Split split, const LevelLight& now,
                                 std::span<const LevelLight> neighbours = {}) noexcept;

} // namespace firnlight
