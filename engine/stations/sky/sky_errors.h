#pragma once

#include "engine/stations/sky/differences.h"

namespace firnlight {

/// Standard deviations of a source's clear-sky index, far from any station.
struct IndexErrors {
    double bias = 0.0; ///< what never averages out
    double day = 0.0;
    double hour = 0.0; ///< about its day's mean
};

/// Defaults, as orders of magnitude: ERA5's daily error is 13 to 24 % of the mean at two Alpine stations.
inline constexpr IndexErrors reanalysisErrors{0.06, 0.12, 0.2}, satelliteErrors{0.04, 0.08, 0.14},
    distantStationErrors{0.06, 0.18, 0.25};

/// How wrong a source's sky is, and how far the stations' differences from it reach. Thread-safe.
struct SkyErrors {
    std::vector<Gauge> gauges;
    IndexErrors sizes;
    double cloudRangeM = 20e3; ///< over which the likeness of an hour's differences falls to 1/e
    double biasRangeM = 100e3;
    double biasTrust = 0.0; ///< the share of a station's mean difference that holds in periods left out
    bool hasOwnSizes = false, hasOwnRange = false;

    /// Takes from the gauges whatever they have days enough for.
    [[nodiscard]] static SkyErrors fit(std::vector<Gauge> gauges, IndexErrors usual);

    /// The correlation of the differences at two spots.
    [[nodiscard]] static double likeness(const Spot& a, const Spot& b, double rangeM) noexcept;

    /// Simple kriging: the estimate anywhere is the sum of these times its likeness to each gauge.
    /// @param values  one for each gauge; NaN for one that is silent
    [[nodiscard]] std::vector<double> coefficients(std::span<const double> values, double rangeM) const;
    [[nodiscard]] double estimate(std::span<const double> coefficients, const Spot& spot, double rangeM) const noexcept;
    [[nodiscard]] std::vector<double> biasCoefficients() const;

    /// The standard deviation of the mean index over `interval`, at each spot.
    [[nodiscard]] std::vector<double> ofIndex(std::span<const Spot> spots, Interval interval) const;
};

/// One standard deviation of the mean light on a surface: the index's, the split's on a slope, and the model's own.
/// @param levelWm2, clearWm2  on open level ground, under the real sky and the clear one
[[nodiscard]] double errorOfLightWm2(double indexError, Interval interval, double slopeWm2, double levelWm2,
                                     double clearWm2) noexcept;

[[nodiscard]] double meanClearWm2(const ClearSky& sky, const Spot& spot, Interval interval);

} // namespace firnlight
