#pragma once

#include "engine/stations/records/station.h"

// The clock of a record, from when its light begins and ends. That light is diffuse, so neither a tilted sensor
// nor a ridge moves it. All clock errors are positive when the stamps are late.
namespace firnlight {

/// The clock error to within an hour or two, from the middle of each day's light [s]; nothing if there is no light.
[[nodiscard]] std::optional<double> roughClockErrorS(const Station& record);

/// A time at which the clock was set forward or back.
struct ClockJump {
    UnixTime time = 0.0;
    double seconds = 0.0;
};

/// A clock that runs fast or slow.
struct ClockDrift {
    Interval between; ///< a time near the record's start, and one near its end
    double firstErrorS = 0.0, lastErrorS = 0.0;

    /// What the clock has gained at `time` since the middle of the record.
    [[nodiscard]] double gainedS(UnixTime time) const noexcept
    {
        return (lastErrorS - firstErrorS) * (time - between.middle()) / between.seconds();
    }
};

struct FirstLight {
    double clockErrorS = 0.0;
    double sigmaS = 0.0;         ///< its standard uncertainty
    double extraDaylightS = 0.0; ///< how much longer the days are than at the stated place and date
    std::size_t edges = 0;       ///< dawns and dusks used
    std::optional<ClockDrift> drift;
    std::vector<ClockJump> jumps;
    std::vector<Interval> excluded; ///< spells in which the clock had another error than `clockErrorS`
};

/// Nothing if the record lacks dawns or dusks, as in polar day. It needs a place and raw global irradiance.
[[nodiscard]] std::optional<FirstLight> firstAndLastLight(const Station& record, double roughErrorS);

} // namespace firnlight
