#pragma once

#include "engine/stations/inspection/clear_days.h"
#include "engine/stations/inspection/first_light.h"

namespace firnlight {

struct SensorFit {
    SensorModel model;
    /// Standard uncertainties; the tilt's is of the two terms, as their covariance.
    double clockSigmaS = 0.0;
    double eastVariance = 0.0, northVariance = 0.0, eastNorthCovariance = 0.0;
    double logGainSigma = 0.0;
    /// A calibration error that explains the record about as well as the tilt to the north or south does.
    std::optional<double> lookalikeGain;

    /// The standard uncertainty of the tilt along an azimuth.
    [[nodiscard]] double tiltSigmaRad(double azimuthRad) const noexcept;
    /// How many standard uncertainties lie between the fitted tilt and `other`.
    [[nodiscard]] double sigmasFrom(Tilt other) const noexcept;
};

/// Fits the sensor's terms and each day's turbidity to the open rows, by robust least squares with priors.
/// @param days  at least one
/// @param pin   the clock from first and last light, if the record has them
[[nodiscard]] SensorFit fitSensor(const Station& record, const SensorModel& start, std::vector<SunnyDay> days,
                                  const std::optional<FirstLight>& pin);

} // namespace firnlight
