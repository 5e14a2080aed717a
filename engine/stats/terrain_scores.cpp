#include "engine/stats/terrain_scores.h"

#include <fmt/format.h>

#include <cmath>

namespace firnlight {
namespace {

constexpr double slopeClassDeg = 10.0, sectorDeg = 45.0;

void addClass(std::vector<ClassScores>& classes, const ScoreSums& sums, double from, double to, std::string name = {})
{
    if (const Scores scores = sums.scores(); scores.n > 0)
        classes.push_back({name.empty() ? fmt::format("{:g}-{:g}", from, to) : std::move(name), from, to, scores});
}

} // namespace

void TerrainScores::add(double estimate, double measured, double slopeDeg, double aspectDeg, double elevationM)
{
    if (!std::isfinite(estimate + measured + slopeDeg + elevationM))
        return;
    m_slopes[std::min(std::size_t(slopeDeg / slopeClassDeg), m_slopes.size() - 1)].add(estimate, measured);
    const bool flat = slopeDeg < flatBelowDeg || std::isnan(aspectDeg);
    m_aspects[flat ? 8 : std::lround(aspectDeg / sectorDeg) % 8].add(estimate, measured);
    m_elevations[std::lround(std::floor(elevationM / m_bandM))].add(estimate, measured);
}

std::vector<ClassScores> TerrainScores::bySlope() const
{
    std::vector<ClassScores> classes;
    for (std::size_t i = 0; i < m_slopes.size(); ++i)
        addClass(classes, m_slopes[i], double(i) * slopeClassDeg,
                 i + 1 < m_slopes.size() ? double(i + 1) * slopeClassDeg : 90.0);
    return classes;
}

std::vector<ClassScores> TerrainScores::byAspect() const
{
    constexpr std::array names{"N", "NE", "E", "SE", "S", "SW", "W", "NW"};
    std::vector<ClassScores> classes;
    for (std::size_t i = 0; i < names.size(); ++i)
        addClass(classes, m_aspects[i], std::fmod((double(i) + 7.5) * sectorDeg, 360.0), (double(i) + 0.5) * sectorDeg,
                 names[i]);
    addClass(classes, m_aspects.back(), NAN, NAN, "flat");
    return classes;
}

std::vector<ClassScores> TerrainScores::byElevation() const
{
    std::vector<ClassScores> classes;
    for (const auto& [band, sums] : m_elevations)
        addClass(classes, sums, double(band) * m_bandM, double(band + 1) * m_bandM);
    return classes;
}

} // namespace firnlight
