#include "engine/study/sensors.h"

#include "engine/core/error.h"
#include "engine/stations/records/station_site.h"
#include "engine/study/terrain.h"

#include <fmt/format.h>

namespace firnlight {

std::vector<PlacedSensor> SensorSettings::place(const std::vector<Station>& stations, const Dem& dem,
                                                const Progress& progress) const
{
    SiteSurvey survey(dem);
    std::vector<PlacedSensor> placed;
    std::vector<std::string> lost;
    for (const Station& station : stations) {
        progress.advance(1.0 / double(stations.size()));
        if (const std::optional<Site> site = stationSite(station, dem, survey, heightM, progress))
            placed.push_back({&station, *site,
                              !sensor                    ? station.sensor
                              : sensor == Surface::Slope ? site->ground
                                                         : Tilt{}});
        else
            lost.push_back(offDemSentence(station, dem));
    }
    for (const PlacedSensor& one : std::span(placed).first(std::min<std::size_t>(placed.size(), 8)))
        doubtNearEdge(dem, {int(one.site.cell.col), int(one.site.cell.row), 1, 1}, one.station->name, progress);
    if (placed.empty())
        throw BadInput("no-overlap", lost.empty() ? "There is no station."
                                                  : lost.front() + " Positions are latitude first, then longitude.");
    for (const std::string& sentence : lost)
        progress.doubt("off-dem", sentence + " It is left out.");
    return placed;
}

std::string offDemSentence(const Station& station, const Dem& dem)
{
    const GeoPoint place = station.place.value(), centre = dem.geometry().centre();
    const CellPoint cell = dem.geometry().cell(place);
    const bool inside =
        cell.col >= 0.0 && cell.row >= 0.0 && cell.col < dem.bounds().width && cell.row < dem.bounds().height;
    return fmt::format("{} ({:.5f}, {:.5f}) lies {}.", station.name, place.latDeg, place.lonDeg,
                       inside ? std::string("in a void of the DEM")
                              : fmt::format("outside the DEM, {:.0f} km from its centre at {:.3f}, {:.3f}",
                                            distanceM(place, centre) / 1000.0, centre.latDeg, centre.lonDeg));
}

} // namespace firnlight
