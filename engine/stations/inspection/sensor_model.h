#pragma once

#include "engine/stations/records/station.h"

#include <array>

namespace firnlight {

/// What a real pyranometer reads under a clear ESRA sky, with all that can be wrong with either.
/// Only the clock and the tilt are of interest. The other terms are there so that what they do to a day's curve is
/// not blamed on those two, and so that the uncertainty allows for them.
struct SensorModel {
    enum Term {
        clockErrorH,
        east, ///< the tangent of the tilt, split by the direction that the sensor faces
        north,
        logGain,
        logDiffuse,  ///< a horizon dims the diffuse light, and snow brightens it
        circumsolar, ///< 0 for an isotropic sky, 1 for Hay & Davies (1980)
        cosineError,
        afternoonHaze,
        bowed, ///< this and the next three bend the day's curve smoothly, as a real sky departs from any model
        waved,
        lopsidedLow,
        lopsidedHigh,
        termCount
    };

    /// The parts of one reading [W/m2].
    struct Reading {
        double beamWm2 = 0.0; ///< what a shadow takes away
        double restWm2 = 0.0;
        double mu = 0.0;

        [[nodiscard]] double totalWm2() const noexcept { return beamWm2 + restWm2; }
        /// Whether the sensor can tell sun from shadow here.
        [[nodiscard]] bool showsShadow() const noexcept { return mu > 0.07 && beamWm2 > 0.7 * restWm2 + 15.0; }
    };

    /// The station must have a place.
    explicit SensorModel(const Station& station);

    LocalAxes axes;
    double elevationM;
    std::array<double, termCount> terms{};

    [[nodiscard]] double clockErrorS() const noexcept { return terms[clockErrorH] * secondsPerHour; }
    [[nodiscard]] Tilt tilt() const noexcept;
    /// @param stamp  the time by the station's clock
    [[nodiscard]] Reading at(UnixTime stamp, double linke) const;
    /// The mean over an interval with the sun up throughout.
    [[nodiscard]] Reading over(Interval stamps, double linke) const;
};

inline constexpr double lowestFittedLinke = 0.9, highestFittedLinke = 8.0;

} // namespace firnlight
