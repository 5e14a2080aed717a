#pragma once

#include <optional>
#include <string>
#include <string_view>

// Units as loggers and people spell them, which is seldom as a units library wants them.
namespace firnlight::tables {

inline constexpr double metresPerFoot = 0.3048;

/// A unit of irradiance, or of the energy that falls in one row's interval.
struct LightUnit {
    double factor = 1.0; ///< to W/m², or to J/m² for a sum
    bool isSum = false;
    bool isDaily = false; ///< such as MJ/m² a day, whatever the step

    [[nodiscard]] double toWm2(double stepSeconds) const noexcept;
};

/// W/m², W m-2, kW/m^2, J/cm2, MJ/m2/day, Wh/m², 0.01 MJ/m2, langley.
[[nodiscard]] std::optional<LightUnit> parseLightUnit(std::string_view text);
/// The hours in one of h, 0.1 h, tenths, min or s.
[[nodiscard]] std::optional<double> parseDurationUnit(std::string_view text);
/// The 0.1 of "0.1 °C"; 1 if the unit starts with no number.
[[nodiscard]] double unitFactor(std::string_view text);
[[nodiscard]] bool isFahrenheit(std::string_view text);
/// A sensor's raw signal: V, mV, Vx10^-5.
[[nodiscard]] bool isVoltage(std::string_view text);

} // namespace firnlight::tables
