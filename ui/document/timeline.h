#pragma once

#include "engine/io/system/files.h"
#include "ui/document/clock.h"

#include <QObject>

#include <optional>

namespace firnlight {

/// The moment that the window shows, and the clock in which it is told.
class Timeline : public QObject {
    Q_OBJECT

public:
    [[nodiscard]] UnixTime time() const noexcept { return m_time; }
    /// @param dragging  more will follow at once, so quick and coarse results are best
    void setTime(UnixTime time, bool dragging = false);
    [[nodiscard]] bool isDraggingTime() const noexcept { return m_dragging; }
    /// Whether the user or the project has set the time. Until then it follows the data.
    [[nodiscard]] bool isChosen() const noexcept { return m_isChosen; }
    /// To the period's first morning.
    void moveInto(Interval period);

    [[nodiscard]] const Clock& clock() const noexcept { return m_clock; }
    void setClock(Clock::Kind kind, double offsetHours = 0.0);
    void setLongitude(double lonDeg);
    [[nodiscard]] Json savedClock() const;
    /// Emits nothing.
    void reset(std::optional<UnixTime> time, const Json& savedClock);

signals:
    void timeChanged();
    void clockChanged();

private:
    UnixTime m_time = 0.0;
    bool m_isChosen = false, m_dragging = false;
    Clock m_clock;
};

} // namespace firnlight
