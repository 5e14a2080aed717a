#pragma once

#include "engine/io/stations/columns.h"
#include "engine/sun/sun_judge.h"

namespace firnlight::tables {

/// One station's rows as the table has them: in its order, its units and its own stamps.
struct StoredRecord {
    std::string id, name;
    std::vector<UnixTime> stamps; ///< in UTC, as far as the zone is known
    std::array<std::vector<float>, measuredRoles> values;
    /// The median of each column that describes the station, from Role::Lat on.
    std::array<std::optional<double>, numberRoles - measuredRoles> site;

    bool hasClock = false;    ///< some row has a time of day
    bool atMidnight = true;   ///< every stamp is 00:00 on the file's clock
    bool monthOnly = false;   ///< no row names a day
    bool hasUnzoned = false;  ///< some row has no zone of its own
    double zoneSeconds = 0.0; ///< taken off the first stamp
    std::optional<UnixTime> firstStamp;
    std::optional<Stamp> assumedStamp;   ///< set by settleTimes() if nothing states it
    bool assumesUtc = false;             ///< likewise
    std::optional<UnixTime> clockJump;   ///< where an hour is left out or repeated as summer time does
    std::optional<double> lengthSeconds; ///< from a column of end times

    [[nodiscard]] std::optional<double> operator[](Role role) const { return site[index(role) - measuredRoles]; }
};

/// The zone that the user, the header or a heading states, in hours east of UTC.
[[nodiscard]] std::optional<double> statedZone(const Layout& layout, const Columns& columns, const Input& input);
/// The wall clock that the user, the header or a heading names, unless an offset is stated.
[[nodiscard]] std::optional<NamedClock> statedClock(const Layout& layout, const Columns& columns, const Input& input);

/// One record for each station; or one without rows for each position of a list.
[[nodiscard]] std::vector<StoredRecord> readRows(const Layout& layout, const Columns& columns, const Sample& sample,
                                                 const Input& input);

/// A station with its name and position: from the user, its rows, the header, or the files beside it.
[[nodiscard]] Station locate(const StoredRecord& record, bool isAlone, const Layout& layout, const Input& input);
/// Sorts the record's rows, drops repeats, and cuts it where its step changes.
[[nodiscard]] std::vector<StoredRecord> steadyParts(StoredRecord record, const Layout& layout, const Columns& columns,
                                                    const Input& input);

/// Gives the station its step and the middles of its intervals.
void settleTimes(StoredRecord& record, Station& station, const Layout& layout, const Columns& columns,
                 const Input& input);
/// The stored values of some rows from all of the record, as if they were in W/m2.
[[nodiscard]] std::vector<LightSample> samplesOf(const Station& station, const std::vector<float>& values,
                                                 double factor = 1.0);

/// Tests the clock and the stamps against the sun. Where the file states neither, one that clearly wins is taken.
void judgeClock(const StoredRecord& record, Station& station, const Input& input);

/// Moves the values into the station's columns, in its units.
void convertValues(StoredRecord& record, Station& station, const Layout& layout, const Columns& columns,
                   const Input& input);

} // namespace firnlight::tables
