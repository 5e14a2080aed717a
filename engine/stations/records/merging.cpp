#include "engine/stations/records/merging.h"

#include <algorithm>

namespace firnlight {

bool isSameStation(const Station& a, const Station& b) noexcept
{
    constexpr double driftM = 100.0;
    const bool samePlace = a.place && b.place ? distanceM(*a.place, *b.place) < driftM : !a.place && !b.place;
    return a.name == b.name && samePlace && !a.times.empty() && !b.times.empty() && a.stepSeconds == b.stepSeconds &&
           a.openHorizon == b.openHorizon && a.sensor.slopeRad == b.sensor.slopeRad &&
           a.sensor.aspectRad == b.sensor.aspectRad;
}

Station merged(const Station& first, const Station& second)
{
    Station both{.name = first.name,
                 .place = first.place,
                 .elevationM = first.elevationM ? first.elevationM : second.elevationM,
                 .sensor = first.sensor,
                 .stepSeconds = first.stepSeconds,
                 .id = first.id,
                 .firstStamp = std::min(first.firstStamp, second.firstStamp),
                 .openHorizon = first.openHorizon};
    std::ranges::set_union(first.times, second.times, std::back_inserter(both.times));
    both.flags.resize(both.times.size());
    for (const Station* source : {&second, &first}) {
        for (const auto column : stationColumns)
            if (!(source->*column).empty())
                (both.*column).resize(both.times.size(), std::numeric_limits<float>::quiet_NaN());
        for (std::size_t row = 0, target = 0; row < source->times.size(); ++row) {
            while (both.times[target] < source->times[row])
                ++target;
            for (const auto column : stationColumns)
                if (!(source->*column).empty() && !std::isnan((source->*column)[row]))
                    (both.*column)[target] = (source->*column)[row];
            both.flags[target] |= source->flags.empty() ? 0 : source->flags[row];
        }
    }
    return both;
}

} // namespace firnlight
