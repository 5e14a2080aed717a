#include "engine/stats/regression.h"

#include <Eigen/QR>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace firnlight {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Terms that differ by less than this, once scaled to length 1, count as the same.
constexpr double rankTolerance = 1e-10;

/// The rows, with each term scaled to length 1.
struct ScaledRows {
    MatrixXd terms;
    VectorXd values, scales;

    ScaledRows(const std::vector<double>& rows, const std::vector<double>& targets, std::size_t count)
        : terms(targets.size(), count), values(targets.size()), scales(count)
    {
        for (Index r = 0; r < terms.rows(); ++r) {
            values[r] = targets[r];
            for (Index c = 0; c < terms.cols(); ++c)
                terms(r, c) = rows[r * terms.cols() + c];
        }
        for (Index c = 0; c < terms.cols(); ++c) {
            const double length = terms.col(c).norm();
            scales[c] = length > 0.0 ? length : 1.0;
            terms.col(c) /= scales[c];
        }
    }

    /// Least squares over the terms that are `free`, with the others held at 0.
    VectorXd solve(const std::vector<bool>& free, std::size_t* rank = nullptr) const
    {
        MatrixXd chosen = terms;
        for (Index c = 0; c < terms.cols(); ++c)
            if (!free[c])
                chosen.col(c).setZero();
        if (chosen.isZero(0.0))
            return VectorXd::Zero(terms.cols());
        Eigen::CompleteOrthogonalDecomposition<MatrixXd> decomposition;
        decomposition.setThreshold(rankTolerance).compute(chosen);
        if (rank != nullptr)
            *rank = static_cast<std::size_t>(decomposition.rank());
        return decomposition.solve(values);
    }

    [[nodiscard]] LinearFit fit(const VectorXd& solution, std::size_t rank) const
    {
        LinearFit result{.rank = rank, .squaredError = (values - terms * solution).squaredNorm()};
        for (Index c = 0; c < terms.cols(); ++c)
            result.coefficients.push_back(solution[c] / scales[c]);
        return result;
    }
};

/// Moves `solution` to the best fit of the free terms, holding at 0 each one that would turn negative on the way.
void descend(const ScaledRows& rows, std::vector<bool>& free, VectorXd& solution)
{
    for (;;) {
        const VectorXd target = rows.solve(free);
        double share = 1.0;
        Index blocking = -1;
        for (Index c = 0; c < target.size(); ++c)
            if (free[c] && target[c] < 0.0 && solution[c] / (solution[c] - target[c]) <= share) {
                share = solution[c] / (solution[c] - target[c]);
                blocking = c;
            }
        for (Index c = 0; c < target.size(); ++c)
            solution[c] = free[c] && c != blocking ? std::max(0.0, std::lerp(solution[c], target[c], share)) : 0.0;
        if (blocking < 0)
            return;
        free[blocking] = false;
    }
}

} // namespace

double LinearFit::at(std::span<const double> terms) const noexcept
{
    return std::inner_product(coefficients.begin(), coefficients.end(), terms.begin(), 0.0);
}

void Regression::add(std::span<const double> terms, double value, double weight)
{
    if (terms.size() != m_terms)
        throw std::invalid_argument("A row of a regression has the wrong number of terms.");
    const auto finite = [](double number) { return std::isfinite(number); };
    if (!(weight > 0.0) || !finite(weight) || !finite(value) || !std::ranges::all_of(terms, finite))
        return;
    const double root = std::sqrt(weight);
    for (const double term : terms)
        m_rows.push_back(root * term);
    m_values.push_back(root * value);
}

LinearFit Regression::leastSquares() const
{
    const ScaledRows rows(m_rows, m_values, m_terms);
    std::size_t rank = 0;
    const VectorXd solution = rows.solve(std::vector<bool>(m_terms, true), &rank);
    return rows.fit(solution, rank);
}

LinearFit Regression::nonNegative() const
{
    const ScaledRows rows(m_rows, m_values, m_terms);
    std::size_t rank = 0;
    VectorXd solution = rows.solve(std::vector<bool>(m_terms, true), &rank);
    if (rank == m_terms && (solution.array() >= 0.0).all())
        return rows.fit(solution, rank);

    solution.setZero();
    std::vector<bool> free(m_terms, false);
    // Each round frees the term that helps most. The limit only guards against cycling through rounding.
    for (std::size_t round = 0; round < 10 * m_terms; ++round) {
        const VectorXd gain = rows.terms.transpose() * (rows.values - rows.terms * solution);
        double most = 1e-12 * rows.values.norm();
        Index best = -1;
        for (Index c = 0; c < gain.size(); ++c)
            if (!free[c] && gain[c] > most) {
                most = gain[c];
                best = c;
            }
        if (best < 0)
            break;
        free[best] = true;
        descend(rows, free, solution);
    }
    return rows.fit(solution, rank);
}

} // namespace firnlight
