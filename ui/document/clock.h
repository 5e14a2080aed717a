#pragma once

#include "engine/core/time.h"

#include <QString>

namespace firnlight {

/// How times are shown. Every text but hourText() says which clock it is in.
struct Clock {
    enum class Kind { Solar, Utc, Offset };

    Kind kind = Kind::Solar;
    double offsetHours = 0.0; ///< for Kind::Offset
    double lonDeg = 0.0;      ///< for Kind::Solar, which is local mean solar time

    bool operator==(const Clock&) const = default;
    /// What to add to UTC.
    [[nodiscard]] double offsetSeconds() const noexcept;
    /// "solar time", "UTC" or "UTC+05:45".
    [[nodiscard]] QString name() const;
    [[nodiscard]] Date dateOf(UnixTime time) const noexcept;
    /// From midnight to midnight on this clock.
    [[nodiscard]] Interval day(Date date) const noexcept;
    /// "09:30".
    [[nodiscard]] QString hourText(UnixTime time) const;
    /// "2020-01-15 09:30 solar time".
    [[nodiscard]] QString text(UnixTime time) const;
    /// Whole days read as dates alone: "2020-01-01 to 2020-01-31".
    [[nodiscard]] QString text(Interval period) const;
};

} // namespace firnlight
