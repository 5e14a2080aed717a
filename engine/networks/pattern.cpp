#include "engine/networks/pattern.h"

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

/// Both terms lie between 0 and 1; sums of squares below this are rounding.
constexpr double tiny = 1e-10;

struct Pair {
    double first = -1.0, second = -1.0;
};

/// Solves the normal equations of two terms; negative, and so never chosen, if they cannot be told apart.
Pair solve(double aa, double ab, double bb, double ay, double by) noexcept
{
    const double determinant = aa * bb - ab * ab;
    if (aa <= tiny || bb <= tiny || determinant <= tiny * aa * bb)
        return {};
    return {(ay * bb - by * ab) / determinant, (by * aa - ay * ab) / determinant};
}

} // namespace

double PatternSums::sunlitSpread() const noexcept
{
    return std::sqrt(std::max(0.0, m_bb / m_n - m_b * m_b / (m_n * m_n)));
}

Pattern PatternSums::fit() const noexcept
{
    // The optimum is the plain fit of some set of the terms: of those with no negative coefficient, the one that
    // explains most.
    Pattern best;
    double most = 0.0;
    const auto offer = [&](double beam, double sky, double constant) {
        const double explained = beam * m_by + sky * m_vy + constant * m_y;
        const bool allowed = beam >= 0.0 && sky >= 0.0 && constant >= 0.0;
        if (allowed && explained > most) {
            best = {beam, sky, constant};
            most = explained;
        }
        return allowed;
    };
    const double b = m_b / m_n, v = m_v / m_n, y = m_y / m_n;
    const Pair all = solve(m_bb - b * m_b, m_bv - b * m_v, m_vv - v * m_v, m_by - b * m_y, m_vy - v * m_y);
    if (offer(all.first, all.second, y - all.first * b - all.second * v))
        return best;
    const Pair beamAndSky = solve(m_bb, m_bv, m_vv, m_by, m_vy);
    offer(beamAndSky.first, beamAndSky.second, 0.0);
    const Pair beamAndConstant = solve(m_bb, m_b, m_n, m_by, m_y);
    offer(beamAndConstant.first, 0.0, beamAndConstant.second);
    const Pair skyAndConstant = solve(m_vv, m_v, m_n, m_vy, m_y);
    offer(0.0, skyAndConstant.first, skyAndConstant.second);
    offer(0.0, 0.0, y);
    if (m_vv > tiny)
        offer(0.0, m_vy / m_vv, 0.0);
    if (m_bb > tiny)
        offer(m_by / m_bb, 0.0, 0.0);
    return best;
}

double PatternSums::meanSquaredError(const Pattern& pattern) const noexcept
{
    const auto [c1, c2, c3] = pattern;
    const double squares = c1 * (c1 * m_bb + 2.0 * (c2 * m_bv + c3 * m_b - m_by)) +
                           c2 * (c2 * m_vv + 2.0 * (c3 * m_v - m_vy)) + c3 * (c3 * m_n - 2.0 * m_y) + m_yy;
    return std::max(0.0, squares / m_n);
}

} // namespace firnlight
