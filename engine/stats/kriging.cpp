#include "engine/stats/kriging.h"

#include "engine/stats/regression.h"

#include <Eigen/LU>

#include <cmath>
#include <numeric>

namespace firnlight {

std::optional<Array2D<double>> inverseOf(Array2D<double> matrix)
{
    Eigen::Map<Eigen::MatrixXd> values(matrix.row(0), matrix.width(), matrix.height());
    Eigen::FullPivLU<Eigen::MatrixXd> decomposition(values);
    if (!decomposition.setThreshold(1e-8).isInvertible())
        return std::nullopt;
    values = decomposition.inverse();
    return matrix;
}

double Variogram::at(double distanceM) const noexcept
{
    if (distanceM <= 0.0)
        return 0.0;
    const double u = distanceM / rangeM;
    if (shape == VariogramShape::Spherical)
        return nugget + partialSill * (u < 1.0 ? 1.5 * u - 0.5 * u * u * u : 1.0);
    return nugget - partialSill * std::expm1(shape == VariogramShape::Gaussian ? -3.0 * u * u : -3.0 * u);
}

double Variogram::between(MapPoint aM, MapPoint bM) const noexcept
{
    return at(std::sqrt((aM.x - bM.x) * (aM.x - bM.x) + (aM.y - bM.y) * (aM.y - bM.y)));
}

std::optional<Variogram> fitVariogram(VariogramShape shape, std::span<const VariogramPoint> points)
{
    double farthestM = 0.0;
    for (const VariogramPoint& point : points)
        farthestM = std::max(farthestM, point.distanceM);
    std::optional<Variogram> best;
    double leastError = INFINITY;
    // For a given range the fit is linear. Ranges run from a thirtieth of the widest pair to twice it.
    for (int step = -50; step <= 10 && farthestM > 0.0; ++step) {
        const Variogram unit{.shape = shape, .rangeM = farthestM * std::exp2(0.1 * step)};
        Regression regression(2);
        for (const VariogramPoint& point : points)
            regression.add({1.0, unit.at(point.distanceM)}, point.semivariance, point.pairs);
        const LinearFit fit = regression.nonNegative();
        if (fit.squaredError < leastError && fit.coefficients[0] + fit.coefficients[1] > 0.0) {
            leastError = fit.squaredError;
            best = Variogram{shape, fit.coefficients[0], fit.coefficients[1], unit.rangeM};
        }
    }
    return best;
}

std::optional<Kriging> Kriging::from(std::vector<MapPoint> placesM, const Variogram& variogram)
{
    const int count = static_cast<int>(placesM.size());
    // The border is as large as the sill, so that the test of rank does not depend on the values' unit.
    const double sill = variogram.nugget + variogram.partialSill;
    Array2D<double> system(count + 1, count + 1, sill);
    system(count, count) = 0.0;
    for (int i = 0; i < count; ++i)
        for (int j = 0; j < count; ++j)
            system(i, j) = variogram.between(placesM[i], placesM[j]);
    std::optional<Array2D<double>> inverse = inverseOf(system);
    if (!inverse)
        return std::nullopt;
    Kriging kriging;
    kriging.m_placesM = std::move(placesM);
    kriging.m_variogram = variogram;
    kriging.m_inverse = std::move(*inverse);
    for (double& value : std::span(kriging.m_inverse.row(count), count))
        value *= sill;
    return kriging;
}

std::vector<double> Kriging::coefficients(std::span<const double> values) const
{
    std::vector<double> result(m_inverse.height());
    for (int row = 0; row < m_inverse.height(); ++row)
        result[row] = std::inner_product(values.begin(), values.end(), m_inverse.row(row), 0.0);
    return result;
}

double Kriging::estimate(std::span<const double> coefficients, MapPoint atM) const noexcept
{
    double sum = coefficients.back();
    for (std::size_t i = 0; i < m_placesM.size(); ++i)
        sum += coefficients[i] * m_variogram.between(m_placesM[i], atM);
    return sum;
}

} // namespace firnlight
