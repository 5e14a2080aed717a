#pragma once

#include "engine/radiation/model/sky_source.h"
#include "engine/radiation/model/window_light.h"
#include "engine/radiation/snapshots/snapshot.h"

#include <span>

namespace firnlight {

/// Whole days from the snapshots of those days. A day that has none is a gap. Thread-safe; copies share their data.
class Extrapolation {
public:
    /// @param cacheBytes  for the snapshots' ratios to the clear sky
    /// @param progress    only to cancel the work on those
    Extrapolation(const Dem& dem, const LightModel& model, Overpasses overpasses, std::size_t cacheBytes,
                  const Progress& progress = {});

    [[nodiscard]] const Overpasses& overpasses() const noexcept;
    /// The model that the sky is relative to. Every sensor and TerrainLight under it must use this one.
    [[nodiscard]] const LightModel& model() const noexcept;
    /// The solar days, at the DEM's centre, from the first snapshot to the last.
    [[nodiscard]] Interval span() const;

    /// The sky through the day, for TerrainLight and PointLight  on the same DEM.
    /// Null for a sinusoid through slope snapshots, which knows neither sky nor shadows.
    [[nodiscard]] SkySourcePtr sky() const;
    /// The light on a window within one frame of the DEM. Without a sky it has no parts.
    [[nodiscard]] std::unique_ptr<WindowLight> lightOn(const Window& window, double stepSeconds,
                                                       const Progress& progress = {}) const;
    /// The global irradiance on a sensor [W/m2] at rising times; NaN on a day that cannot be made.
    /// Without a sky it is the map's value in the sensor's cell, however the sensor is tilted.
    [[nodiscard]] std::vector<double> at(const PointLight& sensor, std::span<const UnixTime> times,
                                         const Progress& progress = {}) const;

    struct State;

private:
    std::shared_ptr<const State> m_state;
};

} // namespace firnlight
