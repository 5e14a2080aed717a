#include "engine/stations/records/station_site.h"

#include <fmt/format.h>

namespace firnlight {

double elevationToleranceM(const Site& site, double cellSizeM)
{
    // A DEM rounds off summits and gullies, a glacier thins, and a GPS may count from the ellipsoid.
    return 50.0 + cellSizeM * (0.2 + std::tan(std::min(site.ground.slopeRad, radians(60.0))));
}

Site openSite(const Station& station)
{
    return {.place = station.place.value(), .elevationM = station.elevationM.value_or(0.0)};
}

std::optional<Site> stationSite(const Station& station, const Dem& dem, SiteSurvey& survey, double sensorHeightM,
                                const Progress& progress)
{
    std::optional<Site> site = survey.at(station.place.value(), sensorHeightM);
    if (!site || !station.elevationM)
        return site;
    if (std::abs(*station.elevationM - site->elevationM) > 2.0 * elevationToleranceM(*site, dem.geometry().cellSizeM()))
        progress.doubt("wrong-elevation",
                       fmt::format("{} is said to stand at {:.0f} m, but the DEM has {:.0f} m there. The stated "
                                   "elevation and the DEM's horizon are used; check the position.",
                                   station.name, *station.elevationM, site->elevationM));
    site->elevationM = *station.elevationM;
    return site;
}

} // namespace firnlight
