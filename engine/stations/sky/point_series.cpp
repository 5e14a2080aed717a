#include "engine/stations/sky/point_series.h"

#include "engine/radiation/model/timeline.h"
#include "engine/sun/daylight.h"

namespace firnlight {

PointSeries::PointSeries(const Dem& dem, const Site& site, Tilt sensor, const LightModel& model, SkySourcePtr sky,
                         Interval period, double stepSeconds, Progress progress)
    : m_light(site, sensor, model, &dem), m_sky(std::move(sky)), m_period(period),
      m_lonDeg(dem.geometry().centre().lonDeg), m_stepSeconds(stepSeconds), m_progress(std::move(progress))
{
    if (m_sky)
        m_field =
            m_sky->over(dem, {int(site.cell.col), int(site.cell.row), 1, 1}, model, stepSeconds, m_progress.part(0.0));
}

void PointSeries::turnTo(UnixTime time)
{
    if (m_day.contains(time))
        return;
    m_progress.throwIfCancelled();
    m_day = solarDay(solarDate(time, m_lonDeg), m_lonDeg);
    if (!m_field)
        return;
    const Interval wanted{std::max(m_day.start, m_period.start), std::min(m_day.end, m_period.end)};
    m_dayIsLoaded = m_field->load(wanted, m_progress.part(0.0));
    m_changes = m_sky->changes(wanted);
    m_state.reset();
}

std::optional<SlopeLight> PointSeries::meanOver(Interval interval)
{
    const Site& site = m_light.site();
    SlopeLight mean;
    bool anyLoaded = false;
    UnixTime start = interval.start;
    do {
        turnTo(start);
        const Interval piece{start, std::min(interval.end, m_day.end)};
        start = piece.end;
        if (!m_dayIsLoaded) {
            if (daylightSeconds(piece, site.place) > 0.0)
                return {};
            continue;
        }
        anyLoaded = true;
        const std::span changes(std::ranges::upper_bound(m_changes, piece.start), m_changes.end());
        const auto inside = changes.first(std::size_t(std::ranges::lower_bound(changes, piece.end) - changes.begin()));
        for (const Interval& step : timeSteps(piece, m_stepSeconds, inside)) {
            const UnixTime time = step.middle();
            if (sunPosition(time, site.place).elevationRad <= 0.0)
                continue;
            if (m_field && (!m_state || m_state->first != m_field->stateKey(time)))
                m_state = {m_field->stateKey(time), m_field->at(time, int(site.cell.col), int(site.cell.row))};
            const SkyState state = m_state ? m_state->second : SkyState{};
            if (std::isnan(state.index))
                return {};
            const SlopeLight light = m_light.at(time, state);
            const double share = weightOf(step) / weightOf(interval);
            mean.direct += share * light.direct;
            mean.diffuse += share * light.diffuse;
            mean.reflected += share * light.reflected;
            mean.horizontal += share * light.horizontal;
            mean.lit = mean.lit || light.lit;
        }
    } while (start < interval.end);
    return anyLoaded ? std::optional(mean) : std::nullopt;
}

} // namespace firnlight
