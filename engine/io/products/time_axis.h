#pragma once

#include "engine/core/time.h"

#include <vector>

namespace firnlight {

[[nodiscard]] bool isTimeUnit(std::string_view text);
/// The values of a CF time axis ("hours since 1900-01-01"), to the second; NaN stays NaN. Throws BadInput.
[[nodiscard]] std::vector<UnixTime> decodeTimes(std::vector<double> values, const std::string& unit,
                                                const std::string& calendar);

/// The calendar month that holds `time`.
[[nodiscard]] Interval monthAround(UnixTime time);

} // namespace firnlight
