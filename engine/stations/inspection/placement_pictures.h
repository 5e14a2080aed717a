#pragma once

#include "engine/radiation/model/slope_light.h"
#include "engine/stations/inspection/inspection.h"

// The numbers behind the pictures of a station's placement.
namespace firnlight {

/// A direction in the sky, and what was seen there.
struct SkySample {
    double azimuthDeg = 0.0;
    double elevationDeg = 0.0;
    double value = 0.0;
};

/// For each degree of sky that the sun has crossed, the measured irradiance over that of an open, clear sky. Where
/// the terrain hides the sun it drops to the diffuse share, which draws the real skyline. It comes from the clear
/// days, or with under three of them from the brightest passes.
[[nodiscard]] std::vector<SkySample> measuredSky(const Station& record, const RecordInspection& inspection);

/// Where the sun was seen to come out or to go in, on each clear day.
[[nodiscard]] std::vector<SkySample> seenSkyline(const RecordInspection& inspection, bool rising);
/// The medians of those, for each few degrees of azimuth, in the order of the sun's course.
[[nodiscard]] std::vector<SkySample> measuredSkyline(const RecordInspection& inspection, bool rising);

/// Local solar days side by side, each cut into equal slots.
struct DayGrid {
    Date firstDay;
    int days = 0;
    int slotsPerDay = 48;
    double lonDeg = 0.0;

    [[nodiscard]] UnixTime middleOf(int day, int slot) const noexcept;
};

/// The record's days, or its last six years; with no record of less than daily rows, the year that holds `now`.
[[nodiscard]] DayGrid dayGridOf(const Station& record, UnixTime now);
/// A column for each day and a row for each slot [W/m2]; empty for a record that does not resolve the day.
[[nodiscard]] Grid measuredByDayAndHour(const Station& record, const DayGrid& grid);
[[nodiscard]] Grid clearSkyByDayAndHour(const PointLight& sensor, const DayGrid& grid);

} // namespace firnlight
