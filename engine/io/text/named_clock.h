#pragma once

#include "engine/core/time.h"

#include <optional>
#include <string>
#include <string_view>

namespace date {
class time_zone;
}

namespace firnlight {

/// A wall clock with its summer time, by its name in the system's database of time zones.
class NamedClock {
public:
    /// Nothing for an unknown name.
    [[nodiscard]] static std::optional<NamedClock> called(std::string_view name);
    /// The first name such as Europe/Zurich that stands in a text.
    [[nodiscard]] static std::optional<NamedClock> namedIn(std::string_view text);

    [[nodiscard]] std::string name() const;
    /// How far it is ahead of UTC when it shows `wallSeconds`. In the hour that it shows twice, that is the first
    /// time which comes after `after`.
    [[nodiscard]] double offsetSeconds(double wallSeconds, UnixTime after) const;

private:
    explicit NamedClock(const date::time_zone* zone) : m_zone(zone) {}

    const date::time_zone* m_zone;
};

} // namespace firnlight
