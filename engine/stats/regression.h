#pragma once

#include <cstddef>
#include <initializer_list>
#include <span>
#include <vector>

namespace firnlight {

struct LinearFit {
    std::vector<double> coefficients; ///< one for each term; all 0 if there are no rows
    /// How many terms the rows tell apart. If fewer than all, other coefficients fit just as well.
    std::size_t rank = 0;
    double squaredError = 0.0; ///< the weighted sum over the rows

    [[nodiscard]] bool isDetermined() const noexcept { return rank == coefficients.size(); }
    [[nodiscard]] double at(std::span<const double> terms) const noexcept;
};

/// Fits value = sum of coefficient x term to rows that are added one at a time. For an intercept, add a term of 1.
class Regression {
public:
    explicit Regression(std::size_t terms) : m_terms(terms) {}

    /// A row with a number that is not finite, or with no positive weight, is passed over.
    /// Throws std::invalid_argument if the number of terms is wrong.
    void add(std::span<const double> terms, double value, double weight = 1.0);
    void add(std::initializer_list<double> terms, double value, double weight = 1.0)
    {
        add(std::span(terms.begin(), terms.size()), value, weight);
    }
    [[nodiscard]] std::size_t rows() const noexcept { return m_values.size(); }

    /// Ordinary least squares, by orthogonal decomposition, so the terms' sizes may differ widely.
    [[nodiscard]] LinearFit leastSquares() const;
    /// Least squares with no coefficient below 0. Lawson & Hanson (1974), Solving Least Squares Problems, ch. 23.
    [[nodiscard]] LinearFit nonNegative() const;

private:
    std::size_t m_terms;
    std::vector<double> m_rows, m_values; // both times the root of the row's weight
};

} // namespace firnlight
