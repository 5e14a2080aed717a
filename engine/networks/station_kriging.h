#pragma once

#include "engine/stats/kriging.h"

#include <map>
#include <string>

namespace firnlight {

/// Kriging between whichever of a network's stations have a value at one time. Not thread-safe.
class StationKriging {
public:
    /// Numbers of stations, rising.
    using Subset = std::vector<std::size_t>;

    /// @param variogram  serves until fitVariogram() finds one
    StationKriging(std::vector<std::string> names, std::vector<MapPoint> placesM, const Variogram& variogram);

    /// Pools one time's values into the empirical variogram.
    void observe(const Subset& stations, std::span<const double> values);
    void fitVariogram();
    [[nodiscard]] const Variogram& variogram() const noexcept { return m_variogram; }

    /// Valid until the next call. Throws BadInput, naming the closest two stations, if the system is singular.
    [[nodiscard]] const Kriging& between(const Subset& stations);

private:
    [[nodiscard]] double distanceM(std::size_t a, std::size_t b) const noexcept;
    [[noreturn]] void throwSingular(const Subset& stations) const;

    std::vector<std::string> m_names;
    std::vector<MapPoint> m_placesM;
    Variogram m_variogram;
    Array2D<VariogramPoint> m_pairs;
    std::map<Subset, Kriging> m_systems;
};

} // namespace firnlight
