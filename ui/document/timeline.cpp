#include "ui/document/timeline.h"

#include <QDateTime>

#include <cmath>

namespace firnlight {
namespace {

constexpr double usualHourS = 10.0 * secondsPerHour; ///< shadows are long, and most slopes have some sun

} // namespace

void Timeline::setTime(UnixTime time, bool dragging)
{
    if (!std::isfinite(time) || (time == m_time && dragging == m_dragging))
        return;
    m_time = time;
    m_isChosen = true;
    m_dragging = dragging;
    emit timeChanged();
}

void Timeline::moveInto(Interval period)
{
    UnixTime wanted = m_clock.day(m_clock.dateOf(period.start)).start + usualHourS;
    if (wanted < period.start)
        wanted += secondsPerDay;
    m_time = period.contains(wanted) ? wanted : period.middle();
    emit timeChanged();
}

void Timeline::setClock(Clock::Kind kind, double offsetHours)
{
    m_clock.kind = kind;
    m_clock.offsetHours = offsetHours;
    emit clockChanged();
}

void Timeline::setLongitude(double lonDeg)
{
    const Clock before = m_clock;
    m_clock.lonDeg = lonDeg;
    if (m_clock == before)
        return;
    if (!m_isChosen)
        m_time -= m_clock.offsetSeconds() - before.offsetSeconds();
    emit clockChanged();
    emit timeChanged();
}

Json Timeline::savedClock() const
{
    return m_clock.kind == Clock::Kind::Offset ? Json(m_clock.offsetHours)
                                               : Json(m_clock.kind == Clock::Kind::Utc ? "utc" : "solar");
}

void Timeline::reset(std::optional<UnixTime> time, const Json& savedClock)
{
    m_clock = savedClock.is_number() ? Clock{Clock::Kind::Offset, std::clamp(savedClock.get<double>(), -14.0, 14.0)}
                                     : Clock{savedClock == "utc" ? Clock::Kind::Utc : Clock::Kind::Solar};
    m_time =
        time.value_or(Date::ofUtc(static_cast<double>(QDateTime::currentSecsSinceEpoch())).midnightUtc() + usualHourS);
    m_isChosen = time.has_value();
    m_dragging = false;
}

} // namespace firnlight
