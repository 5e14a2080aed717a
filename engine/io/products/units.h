#pragma once

#include "engine/core/time.h"

#include <vector>

namespace firnlight {

/// A unit of irradiance, or of the energy that it sums to.
struct RadiationUnit {
    double factor = 1.0; ///< to W/m2, or to J/m2
    bool isEnergy = false;
    bool operator==(const RadiationUnit&) const = default;
};

/// Nothing if the text is no unit of either kind.
[[nodiscard]] std::optional<RadiationUnit> parseRadiationUnit(std::string_view text);

[[nodiscard]] bool isTimeUnit(std::string_view text);
/// The values of a CF time axis ("hours since 1900-01-01"), to the second; NaN stays NaN. Throws BadInput.
[[nodiscard]] std::vector<UnixTime> decodeTimes(std::vector<double> values, const std::string& unit,
                                                const std::string& calendar);

/// The calendar month that holds `time`.
[[nodiscard]] Interval monthAround(UnixTime time);

} // namespace firnlight
