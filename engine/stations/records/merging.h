#pragma once

#include "engine/stations/records/station.h"

namespace firnlight {

/// Whether two records have one name, place and step, as a station's monthly files do.
[[nodiscard]] bool isSameStation(const Station& a, const Station& b) noexcept;

/// Both records' rows in order of time; where both have a value, that of `first` counts.
[[nodiscard]] Station merged(const Station& first, const Station& second);

} // namespace firnlight
