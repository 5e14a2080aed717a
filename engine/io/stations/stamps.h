#pragma once

#include "engine/io/stations/station_file.h"

#include <string_view>

namespace firnlight::tables {

/// A time of day as written.
struct Clock {
    double seconds = 0.0;
    std::optional<double> offsetSeconds; ///< east of UTC, if a zone is written
};

/// A date as written, with its time of day if it has one.
struct WrittenTime {
    Date date;
    std::optional<Clock> clock;
    bool needsOrder = false; ///< day and month are both numbers, before the year
    bool shortYear = false;  ///< of two digits, taken to lie from 1950 to 2049
    bool monthOnly = false;
};

/// 2021-05-03T10:30Z, 3.5.2021 10:30, 5/3/21 10:30 AM, 3 May 2021, 202105031030, 2021-05 and their kin.
[[nodiscard]] std::optional<WrittenTime> parseStamp(std::string_view cell, DateOrder order);
[[nodiscard]] std::optional<WrittenTime> parseStampInAnyOrder(std::string_view cell);
/// 10:30, 10:30:15.5, 10h30, PT10H30M00S or 10:30 pm, with or without a zone; 24:00 is the day's end.
/// A spreadsheet may have put its day zero before it, as in 1899-12-30 10:30.
[[nodiscard]] std::optional<Clock> parseClock(std::string_view cell);
/// The zone named anywhere in a heading, such as "Time (UTC+1)" or "Datum MEZ", in hours east of UTC.
[[nodiscard]] std::optional<double> zoneNamedIn(std::string_view heading);

/// A text that starts with a zone, such as 1, -3.5, +05:45, UTC+1 or CET, in hours east of UTC.
[[nodiscard]] std::optional<double> parseZone(std::string_view text);

[[nodiscard]] constexpr int fullYear(int year) noexcept
{
    return year >= 100 ? year : year + (year < 50 ? 2000 : 1900);
}

} // namespace firnlight::tables
