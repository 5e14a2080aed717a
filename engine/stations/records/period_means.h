#pragma once

#include "engine/stations/records/station.h"
#include "engine/stats/trend.h"

// Records at coarser steps. They need a place, and should be given without flagged values.
namespace firnlight {

/// A station's name and position, with no rows.
[[nodiscard]] Station withoutRows(const Station& station);

/// Local mean solar days. Light and sunshine need 95 % of the day's rows with the sun up; the weather is the mean
/// of what there is. A record of days or months is returned as it is.
[[nodiscard]] Station dailyMeans(const Station& station);

/// Calendar months; a value needs 80 % of the month's days. Sunshine is the month's sum, made up to all its days.
[[nodiscard]] Station monthlyMeans(const Station& station);

/// One column's means over the calendar years that have all twelve months.
struct YearlyMeans {
    std::vector<double> years, means;

    [[nodiscard]] std::optional<Trend> trend() const { return fitTrend(years, means); }
};
[[nodiscard]] YearlyMeans yearlyMeans(const Station& monthly, std::vector<float> Station::*column);

} // namespace firnlight
