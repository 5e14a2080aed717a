#pragma once

#include "engine/core/crs.h"
#include "engine/core/grid.h"

#include <optional>

namespace firnlight {

enum class VariogramShape { Exponential, Spherical, Gaussian };

/// Half the expected squared difference between two places, by their distance.
struct Variogram {
    VariogramShape shape = VariogramShape::Exponential;
    double nugget = 0.0;      ///< c0
    double partialSill = 1.0; ///< c1
    double rangeM = 1000.0;   ///< a: where it has risen by 95 % of c1, or by all of it if spherical

    /// 0 at a distance of 0.
    [[nodiscard]] double at(double distanceM) const noexcept;
    [[nodiscard]] double between(MapPoint aM, MapPoint bM) const noexcept;
};

/// The pairs of values at one distance, pooled over all times.
struct VariogramPoint {
    double distanceM = 0.0;
    double semivariance = 0.0;
    double pairs = 0.0;
};

/// The variogram of that shape nearest to the points, each weighted by its pairs; nothing if the values never differ.
[[nodiscard]] std::optional<Variogram> fitVariogram(VariogramShape shape, std::span<const VariogramPoint> points);

/// Of a symmetric matrix; nothing if it would magnify errors more than a hundred million times.
[[nodiscard]] std::optional<Array2D<double>> inverseOf(Array2D<double> matrix);

/// Ordinary kriging from fixed places on a plane (Matheron 1963, Economic Geology 58, 1246-1266).
class Kriging {
public:
    /// Nothing if the system is singular, as with two places in one spot, or too nearly so to trust.
    [[nodiscard]] static std::optional<Kriging> from(std::vector<MapPoint> placesM, const Variogram& variogram);

    /// The estimate anywhere is the sum of coefficient x variogram to each place, plus the last coefficient.
    /// They are linear in the values, so those of many times can be summed before a map is made.
    [[nodiscard]] std::vector<double> coefficients(std::span<const double> values) const;
    [[nodiscard]] double estimate(std::span<const double> coefficients, MapPoint atM) const noexcept;

private:
    std::vector<MapPoint> m_placesM;
    Variogram m_variogram;
    Array2D<double> m_inverse;
};

} // namespace firnlight
