#pragma once

#include "engine/core/progress.h"
#include "engine/radiation/maps/period_sum.h"
#include "engine/study/values.h"

namespace firnlight {

struct PeriodSettings {
    std::optional<Moment> time;
    std::optional<Date> date;
    std::optional<DateOrTime> from, to;
    double stepMinutes = 10.0;
    Average average = Average::WholePeriod;
    std::optional<SeriesStep> each;
    /// "solar", "utc" or hours ahead of UTC: whose days the dates are, and whose whole hours and days a series follows.
    std::optional<std::string> clock;

    /// Throws BadInput for settings that clash. It opens no file.
    void check(bool required) const;
    void doubtOddHours(Interval period, const Progress& progress) const;
    [[nodiscard]] bool isGiven() const noexcept { return time || date || from; }
    [[nodiscard]] double stepSeconds() const noexcept { return 60.0 * stepMinutes; }
    /// The period, or an instant. With none given it is `fallback`, which is then kept for the run record.
    /// @param lonDeg  where dates are local mean solar days: the DEM's centre
    [[nodiscard]] Interval resolve(double lonDeg, std::optional<Interval> fallback = {});
    [[nodiscard]] std::optional<Interval> ifGiven(double lonDeg)
    {
        return isGiven() ? std::optional(resolve(lonDeg)) : std::nullopt;
    }
};

} // namespace firnlight
