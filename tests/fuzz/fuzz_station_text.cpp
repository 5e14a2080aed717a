// Feeds arbitrary bytes to the station parsers; run.sh builds and runs it. Anything but BadInput is a fault.
#include "engine/core/error.h"
#include "engine/io/stations/station_import.h"

#include <algorithm>
#include <cstdlib>

using namespace firnlight;

namespace {

/// The input's length picks the user's settings, so that every byte stays text.
StationSettings settingsFor(std::size_t size)
{
    StationSettings settings;
    if (size % 2 == 1)
        settings.place = GeoPoint{78.9, 11.9};
    if (size % 5 == 1)
        settings.column = "2";
    if (size % 7 == 1)
        settings.units = "J/cm2";
    if (size % 11 == 1)
        settings.stamp = Stamp::Start;
    if (size % 13 == 1)
        settings.utcOffsetHours = -9.5;
    settings.forSunshine = size % 17 == 1;
    return settings;
}

bool keepsItsPromises(const Station& station)
{
    const auto fits = [&](auto column) {
        return (station.*column).empty() || (station.*column).size() == station.times.size();
    };
    return std::ranges::all_of(stationColumns, fits) && fits(&Station::flags) &&
           (station.times.empty() || station.stepSeconds > 0.0) &&
           std::ranges::adjacent_find(station.times, std::greater_equal()) == station.times.end() &&
           (!station.place || (std::abs(station.place->latDeg) <= 90.0 && std::abs(station.place->lonDeg) <= 180.0));
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    StationImport result;
    try {
        importStationText({reinterpret_cast<const char*>(data), size}, "abc0121.dat", settingsFor(size), {}, result);
    } catch (const BadInput&) {
        return 0;
    }
    if (!std::ranges::all_of(result.stations, keepsItsPromises))
        std::abort();
    return 0;
}
