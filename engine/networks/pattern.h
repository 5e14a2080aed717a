#pragma once

namespace firnlight {

/// The light on any surface at one time, as C1 x lit x ci + C2 x V + C3 [W/m2].
/// Yan et al. (2020), IEEE Transactions on Geoscience and Remote Sensing, doi:10.1109/TGRS.2020.2994384.
struct Pattern {
    double beam = 0.0;     ///< C1
    double sky = 0.0;      ///< C2
    double constant = 0.0; ///< C3

    /// @param sunlit  lit x ci
    [[nodiscard]] constexpr double at(double sunlit, double skyView) const noexcept
    {
        return beam * sunlit + sky * skyView + constant;
    }
};

/// Sums over stations or cells. A pattern's error is quadratic in its coefficients, so they are all that a fit or
/// a score needs, whatever the number of cells.
class PatternSums {
public:
    void add(double sunlit, double skyView, double lightWm2) noexcept
    {
        m_n += 1.0;
        m_b += sunlit;
        m_v += skyView;
        m_y += lightWm2;
        m_bb += sunlit * sunlit;
        m_bv += sunlit * skyView;
        m_vv += skyView * skyView;
        m_by += sunlit * lightWm2;
        m_vy += skyView * lightWm2;
        m_yy += lightWm2 * lightWm2;
    }

    [[nodiscard]] double count() const noexcept { return m_n; }
    [[nodiscard]] double meanWm2() const noexcept { return m_y / m_n; }
    /// The standard deviation of lit x ci: with little of it, the beam cannot be told from the rest.
    [[nodiscard]] double sunlitSpread() const noexcept;

    /// Non-negative least squares in closed form, as siting needs millions of fits. There must be a row.
    [[nodiscard]] Pattern fit() const noexcept;
    [[nodiscard]] double meanOf(const Pattern& pattern) const noexcept { return pattern.at(m_b / m_n, m_v / m_n); }
    [[nodiscard]] double meanSquaredError(const Pattern& pattern) const noexcept;

private:
    // b is lit x ci, v the sky view and y the light.
    double m_n = 0.0, m_b = 0.0, m_v = 0.0, m_y = 0.0;
    double m_bb = 0.0, m_bv = 0.0, m_vv = 0.0, m_by = 0.0, m_vy = 0.0, m_yy = 0.0;
};

} // namespace firnlight
