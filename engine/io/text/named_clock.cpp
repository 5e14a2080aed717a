#include "engine/io/text/named_clock.h"

#include "engine/core/text.h"
#include "engine/io/text/cells.h"

#include <date/tz.h>

#include <algorithm>

namespace firnlight {

std::optional<NamedClock> NamedClock::called(std::string_view name)
{
    const std::string wanted = lowerCase(trimmed(name));
    for (const date::time_zone& zone : date::get_tzdb().zones)
        if (lowerCase(zone.name()) == wanted)
            return NamedClock(&zone);
    return std::nullopt;
}

std::optional<NamedClock> NamedClock::namedIn(std::string_view text)
{
    std::string words(text);
    std::ranges::replace_if(
        words, [](char c) { return !tables::isLetter(c) && c != '/' && c != '_' && c != '-'; }, ' ');
    for (const std::string_view word : split(words, ' '))
        if (tables::isOneOf(word, "Africa/* America/* Antarctica/* Arctic/* Asia/* Atlantic/* Australia/* Canada/* "
                                  "Europe/* Indian/* Pacific/* US/*"))
            if (const std::optional<NamedClock> clock = called(word))
                return clock;
    return std::nullopt;
}

std::string NamedClock::name() const
{
    return m_zone->name();
}

double NamedClock::offsetSeconds(double wallSeconds, UnixTime after) const
{
    const date::local_info found =
        m_zone->get_info(date::local_seconds(std::chrono::seconds(std::llround(wallSeconds))));
    const auto first = double(found.first.offset.count());
    return found.result == date::local_info::ambiguous && wallSeconds - first <= after
               ? double(found.second.offset.count())
               : first;
}

} // namespace firnlight
