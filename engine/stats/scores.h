#pragma once

#include <cstddef>
#include <limits>

namespace firnlight {

/// How estimates agree with measurements; NaN where a score is undefined.
struct Scores {
    static constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

    std::size_t n = 0;
    double mbe = undefined; ///< estimate - measurement
    double mbePercent = undefined;
    double mae = undefined;
    double rmse = undefined;
    double rmsePercent = undefined;
    double r2 = undefined; ///< squared correlation
};

/// Gathers pairs one at a time, in constant memory.
class ScoreSums {
public:
    /// A pair with a NaN is passed over.
    void add(double estimate, double measured) noexcept;
    [[nodiscard]] Scores scores() const noexcept;

private:
    std::size_t m_count = 0;
    double m_meanEstimate = 0.0, m_meanMeasured = 0.0;
    double m_estimateSquares = 0.0, m_measuredSquares = 0.0, m_products = 0.0; // about the means
    double m_absoluteErrors = 0.0, m_squaredErrors = 0.0;
};

} // namespace firnlight
