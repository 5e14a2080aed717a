#pragma once

#include "engine/stats/scores.h"

#include <array>
#include <map>
#include <string>
#include <vector>

namespace firnlight {

/// The scores of the cells in one class of slope, aspect or elevation.
struct ClassScores {
    std::string name;            ///< "10-20", "NE", "flat", "2400-2600"
    double from = 0.0, to = 0.0; ///< degrees or metres; NaN for flat ground, which has no aspect
    Scores scores;
};

/// Gathers pairs by the terrain under them, in constant memory. Empty classes are left out.
class TerrainScores {
public:
    /// Gentler ground has no aspect that matters to its light.
    static constexpr double flatBelowDeg = 3.0;

    explicit TerrainScores(double bandM) : m_bandM(bandM) {}
    void add(double estimate, double measured, double slopeDeg, double aspectDeg, double elevationM);

    [[nodiscard]] std::vector<ClassScores> bySlope() const;
    [[nodiscard]] std::vector<ClassScores> byAspect() const;
    [[nodiscard]] std::vector<ClassScores> byElevation() const;

private:
    double m_bandM;
    std::array<ScoreSums, 6> m_slopes;
    std::array<ScoreSums, 9> m_aspects; ///< clockwise from north, then flat
    std::map<long, ScoreSums> m_elevations;
};

} // namespace firnlight
