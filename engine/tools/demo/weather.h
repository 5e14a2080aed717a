#pragma once

#include "engine/stations/records/station.h"
#include "engine/tools/demo/valley.h"

// A synthetic week of passing clouds over the demo valley, as a satellite and as stations would see it.
namespace firnlight {

inline constexpr Date demoFirstDay{2021, 3, 15};
inline constexpr int demoDays = 7;
inline constexpr Date demoClearDay{2021, 3, 17};

struct DemoProduct {
    Georef georef; ///< cells of 0.05 degrees
    std::vector<Interval> hours;
    std::vector<Grid> globalWm2;
};

/// The clear-sky index under clouds that drift in from the west.
[[nodiscard]] double demoCloudIndex(GeoPoint place, UnixTime time);
[[nodiscard]] DemoProduct makeDemoProduct(const Dem& dem);
/// Ten-minute means. The glacier's mast leans, and the file does not say so, as happens on melting ice.
[[nodiscard]] std::vector<Station> makeDemoStations(const Dem& dem, const DemoValley& valley);

} // namespace firnlight
