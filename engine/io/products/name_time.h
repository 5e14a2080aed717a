#pragma once

#include "engine/core/time.h"

namespace firnlight {

/// A time found in the name of a file or a band.
struct NameTime {
    UnixTime time = 0.0;
    bool hasClock = false; ///< false for a bare date
    /// The name without the time and other long numbers: equal for the files of one series.
    std::string pattern;
};

/// Knows YYYYMMDD_hhmm, YYYYMMDDThhmm[ss], YYYYMMDDhh[mm[ss]], YYYY-MM-DD[Thh-mm[-ss]], YYYYMMDD and AYYYYDDD,
/// all as UTC, and the middle of a GOES scan.
[[nodiscard]] std::optional<NameTime> timeInName(std::string_view name);

/// YYYYDDD[hhmm[ss]], as MODIS and GOES write times; further digits are passed over.
[[nodiscard]] std::optional<UnixTime> parseOrdinalTime(std::string_view digits);

} // namespace firnlight
