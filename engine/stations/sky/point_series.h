#pragma once

#include "engine/radiation/model/sky_source.h"

namespace firnlight {

/// The light on one sensor through a period, under a clear or a real sky. Not thread-safe; quickest in order of time.
class PointSeries {
public:
    /// The DEM and the model must outlive this.
    /// @param sky  null for a clear sky
    PointSeries(const Dem& dem, const Site& site, Tilt sensor, const LightModel& model, SkySourcePtr sky,
                Interval period, double stepSeconds, Progress progress = {});

    /// The mean over a part of the period, or the value at an instant; nothing on a day that the source lacks.
    [[nodiscard]] std::optional<SlopeLight> meanOver(Interval interval);

private:
    /// Makes the solar day that holds `time` the current one.
    void turnTo(UnixTime time);

    PointLight m_light;
    SkySourcePtr m_sky;
    std::unique_ptr<SkyField> m_field;
    Interval m_period, m_day;
    double m_lonDeg, m_stepSeconds;
    Progress m_progress;
    bool m_dayIsLoaded = true;
    std::vector<UnixTime> m_changes;
    std::optional<std::pair<long, SkyState>> m_state;
};

} // namespace firnlight
