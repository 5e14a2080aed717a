#pragma once

#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --time, --date, --from, --to, --step, --average and --each.
struct PeriodOptions {
    std::optional<Moment> time;
    std::optional<Date> date;
    std::optional<DateOrTime> from, to;
    double stepMinutes = 10.0;
    std::string average = "24h";
    std::optional<std::string> each;

    /// Up to --step.
    void declareSpan(Declaration& declare);
    void declareAverage(Declaration& declare);
    /// All of them.
    void declare(Declaration& declare);
    /// For Tool::check().
    void check(bool required) const;

    [[nodiscard]] double stepSeconds() const noexcept { return 60.0 * stepMinutes; }
    /// The period, or an instant. With none given it is `fallback`, which is then kept for the run record.
    /// @param lonDeg  where dates are local mean solar days: the DEM's centre
    [[nodiscard]] Interval resolve(double lonDeg, std::optional<Interval> fallback = {});
};

} // namespace firnlight
