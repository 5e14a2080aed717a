#include "engine/networks/station_kriging.h"

#include "engine/core/error.h"

#include <fmt/format.h>

#include <cmath>

namespace firnlight {

StationKriging::StationKriging(std::vector<std::string> names, std::vector<MapPoint> placesM,
                               const Variogram& variogram)
    : m_names(std::move(names)), m_placesM(std::move(placesM)), m_variogram(variogram),
      m_pairs(static_cast<int>(m_names.size()), static_cast<int>(m_names.size()))
{
}

double StationKriging::distanceM(std::size_t a, std::size_t b) const noexcept
{
    return std::hypot(m_placesM[a].x - m_placesM[b].x, m_placesM[a].y - m_placesM[b].y);
}

void StationKriging::observe(const Subset& stations, std::span<const double> values)
{
    for (std::size_t i = 0; i < stations.size(); ++i)
        for (std::size_t j = 0; j < i; ++j) {
            VariogramPoint& pair = m_pairs[stations[i] * m_names.size() + stations[j]];
            pair.distanceM = distanceM(stations[i], stations[j]);
            pair.pairs += 1.0;
            pair.semivariance += (0.5 * std::pow(values[i] - values[j], 2) - pair.semivariance) / pair.pairs;
        }
}

void StationKriging::fitVariogram()
{
    m_variogram = firnlight::fitVariogram(m_variogram.shape, m_pairs.values()).value_or(m_variogram);
    m_systems.clear();
}

const Kriging& StationKriging::between(const Subset& stations)
{
    if (const auto known = m_systems.find(stations); known != m_systems.end())
        return known->second;
    std::vector<MapPoint> places;
    places.reserve(stations.size());
    for (const std::size_t station : stations)
        places.push_back(m_placesM[station]);
    std::optional<Kriging> kriging = Kriging::from(std::move(places), m_variogram);
    if (!kriging)
        throwSingular(stations);
    // A large network with many gaps has too many subsets to keep.
    if (m_systems.size() > 20 * m_names.size())
        m_systems.clear();
    return m_systems.emplace(stations, std::move(*kriging)).first->second;
}

void StationKriging::throwSingular(const Subset& stations) const
{
    std::pair closest{stations[0], stations[1]};
    for (const std::size_t a : stations)
        for (const std::size_t b : stations)
            if (a < b && distanceM(a, b) < distanceM(closest.first, closest.second))
                closest = {a, b};
    const double apartM = distanceM(closest.first, closest.second);
    const std::string opening =
        fmt::format("The kriging system is singular: {} and {}", m_names[closest.first], m_names[closest.second]);
    if (apartM < 0.05)
        throw BadInput("mixed-inputs",
                       opening + " stand in the same place. Leave one out, or give each its own position.", "stations");
    throw BadInput("mixed-inputs",
                   fmt::format("{} are {:.1f} m apart, too close for this variogram. Use ‹variogram=exponential›, or "
                               "leave one out.",
                               opening, apartM),
                   "variogram");
}

} // namespace firnlight
