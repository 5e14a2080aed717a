#pragma once

#include <optional>
#include <string>
#include <string_view>

// Units as products, loggers and people spell them, which is seldom as a units library wants them.
namespace firnlight {

inline constexpr double metresPerFoot = 0.3048;

/// A unit of irradiance, or of the energy that falls in one interval.
struct LightUnit {
    double factor = 1.0; ///< to W/m², or to J/m² for a sum
    bool isSum = false;

    bool operator==(const LightUnit&) const = default;
    [[nodiscard]] double toWm2(double stepSeconds) const noexcept { return isSum ? factor / stepSeconds : factor; }
};

/// to = offset + scale * from
struct UnitConversion {
    double scale = 1.0, offset = 0.0;
};

/// Between two units as UDUNITS spells them; nothing if it knows no way.
[[nodiscard]] std::optional<UnitConversion> unitConversion(const std::string& from, const std::string& to);

/// W/m², W m-2, kW/m^2, J/cm2, MJ/m2/day, Wh/m², 0.01 MJ/m2, langley.
[[nodiscard]] std::optional<LightUnit> parseLightUnit(std::string_view text);
/// The hours in one of h, 0.1 h, tenths, min or s.
[[nodiscard]] std::optional<double> parseDurationUnit(std::string_view text);
/// The 0.1 of "0.1 °C"; 1 if the unit starts with no number.
[[nodiscard]] double unitFactor(std::string_view text);
[[nodiscard]] bool isFahrenheit(std::string_view text);
/// A sensor's raw signal: V, mV, Vx10^-5.
[[nodiscard]] bool isVoltage(std::string_view text);

} // namespace firnlight
