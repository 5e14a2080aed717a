#pragma once

#include "engine/atmosphere/clear_sky.h"
#include "engine/core/progress.h"
#include "engine/stations/estimates/calibration.h"
#include "engine/stations/records/day_sun.h"

// Daily radiation from sunshine duration: the hybrid model of Yang et al. (2006), Agricultural and Forest Meteorology
// 137, 43-55, as Tang et al. (2023), Earth System Science Data 15, 4537-4551, apply it.
namespace firnlight {

/// 24 h means on an open level surface under Yang's clear sky.
struct ClearDay {
    double directWm2 = 0.0, diffuseWm2 = 0.0;
    double possibleHours = 0.0; ///< N: with the beam over 120 W/m², and the sun above the recorder's horizon
    double topWm2 = 0.0, dayHours = 0.0;

    [[nodiscard]] double globalWm2() const noexcept { return directWm2 + diffuseWm2; }
    /// s, from 0 to 1; 0 if no sunshine is possible.
    [[nodiscard]] double sunshineShare(double hours) const noexcept;
};

[[nodiscard]] ClearDay clearDay(const DaySun& sun, const YangAir& air, const Horizon* horizon = nullptr);

/// a, b and c of G / clear G = a + b s + c s², and d and e of B / clear B = d s + e s².
using SunshineCoefficients = std::vector<double>;
[[nodiscard]] const SunshineCoefficients& publishedSunshineCoefficients();

struct DayLight {
    double globalWm2 = 0.0, directWm2 = 0.0;
};
[[nodiscard]] DayLight lightFromSunshine(const ClearDay& clear, double share, const SunshineCoefficients& coefficients);

/// What the user says of a station's surroundings; it overrules the record.
struct SunshineSite {
    std::optional<double> aod550, waterCm;
    const Horizon* horizon = nullptr;
    bool onSnow = false; ///< measurements above the clear sky are then believed
};

/// A station's days, ready for the model.
struct SunshineDays {
    Station measured; ///< daily, without the values that fail quality control
    std::vector<ClearDay> clear;

    /// @param station  with a place and sunshine, at any step. What was assumed or rejected becomes a warning.
    SunshineDays(const Station& station, const SunshineSite& site, const Progress& progress);

    /// Global, direct and diffuse for each day; NaN without sunshine.
    [[nodiscard]] Station estimate(const SunshineCoefficients& coefficients) const;
    /// Least squares in W/m². The direct part stays as published unless it is measured too.
    [[nodiscard]] SunshineCoefficients fit(const YearFolds::Rows& rows) const;
    /// The plain baseline, with the coefficients 0.25 and 0.5 of Allen et al. (1998), FAO paper 56.
    [[nodiscard]] std::vector<float> angstromPrescottWm2() const;
};

/// Turns a record of sunshine into days of estimated global, direct and diffuse radiation under an open horizon.
/// @param horizon  the recorder's own, whose lost hours are allowed for
void fillFromSunshine(Station& station, const Horizon* horizon = nullptr, const Progress& progress = {});

} // namespace firnlight
