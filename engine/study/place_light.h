#pragma once

#include "engine/radiation/model/sky_source.h"

namespace firnlight {

/// One day at one place, as means over even steps.
struct DayLight {
    static constexpr int steps = 288;

    std::vector<SlopeLight> light;
    bool underRealSky = false; ///< false for a clear sky, also if the source has no data for that day or place

    [[nodiscard]] static constexpr double hourOf(int step) noexcept { return 24.0 * (step + 0.5) / steps; }
    [[nodiscard]] double meanWm2() const noexcept;
    [[nodiscard]] double sunshineHours() const noexcept;
};

/// @param sky  null for a clear sky
[[nodiscard]] DayLight lightOfDay(const PointLight& point, Interval day, const SkySource* sky, const Dem& dem,
                                  const LightModel& model, const Progress& progress);

/// Global irradiance under a clear sky, with a column for each day of the year and a row for each quarter of an hour.
/// @param clockOffsetS  what to add to UTC for the clock that the days follow
[[nodiscard]] Grid lightOfYear(const PointLight& point, int year, double clockOffsetS, const Progress& progress);

} // namespace firnlight
