#include "engine/stats/scores.h"

#include <cmath>

namespace firnlight {

void ScoreSums::add(double estimate, double measured) noexcept
{
    const double error = estimate - measured;
    if (std::isnan(error))
        return;
    // Welford's updates keep a constant series' variance at exactly 0.
    const auto count = static_cast<double>(++m_count);
    const double estimateStep = estimate - m_meanEstimate, measuredStep = measured - m_meanMeasured;
    m_meanEstimate += estimateStep / count;
    m_meanMeasured += measuredStep / count;
    m_estimateSquares += estimateStep * (estimate - m_meanEstimate);
    m_measuredSquares += measuredStep * (measured - m_meanMeasured);
    m_products += estimateStep * (measured - m_meanMeasured);
    m_absoluteErrors += std::abs(error);
    m_squaredErrors += error * error;
}

Scores ScoreSums::scores() const noexcept
{
    Scores scores{.n = m_count};
    if (m_count == 0)
        return scores;
    const auto count = static_cast<double>(m_count);
    scores.mbe = m_meanEstimate - m_meanMeasured;
    scores.mae = m_absoluteErrors / count;
    scores.rmse = std::sqrt(m_squaredErrors / count);
    if (m_meanMeasured != 0.0) {
        scores.mbePercent = 100.0 * scores.mbe / m_meanMeasured;
        scores.rmsePercent = 100.0 * scores.rmse / m_meanMeasured;
    }
    if (m_estimateSquares > 0.0 && m_measuredSquares > 0.0)
        scores.r2 = m_products * m_products / (m_estimateSquares * m_measuredSquares);
    return scores;
}

} // namespace firnlight
