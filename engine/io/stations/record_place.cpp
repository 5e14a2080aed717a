#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/stations/stored_record.h"

#include <fmt/format.h>

namespace firnlight::tables {
namespace {

bool isOnEarth(const std::optional<GeoPoint>& place)
{
    return place && std::abs(place->latDeg) <= 90.0 && std::abs(place->lonDeg) <= 360.0;
}

/// Setting a transform up takes far longer than using it, and a list has many points.
MapPoint toDegrees(MapPoint point, const Crs& crs)
{
    thread_local std::string knownWkt;
    thread_local std::optional<CrsTransform> transform;
    if (!transform || knownWkt != crs.wkt()) {
        transform.emplace(crs, Crs::wgs84());
        knownWkt = crs.wkt();
    }
    return (*transform)(point);
}

std::optional<GeoPoint> fromMapPoint(MapPoint point, const Layout& layout, const Input& input)
{
    Crs crs = input.settings.crs;
    try {
        if (!crs.isKnown() && lowerCase(layout.crs).starts_with("epsg:"))
            crs = Crs(layout.crs);
    } catch (const BadInput&) {
        input.doubt("Position", fmt::format("its coordinate system {} is unknown.", quotedCell(layout.crs)));
    }
    if (!crs.isKnown() && std::abs(point.x) <= 360.0 && std::abs(point.y) <= 90.0) {
        input.doubt("Position",
                    "its x and y were taken for longitude and latitude. If they are not, give ‹station-crs›.");
        return GeoPoint{point.y, point.x};
    }
    if (const Crs& likely = input.settings.likelyCrs; !crs.isKnown() && likely.isKnown() && !likely.isGeographic()) {
        input.doubt(
            "Position",
            fmt::format("its x and y were taken to be in the DEM's system, {}. If they are not, give ‹station-crs›.",
                        likely.name()));
        crs = likely;
    }
    if (!crs.isKnown()) {
        input.doubt("Position", "its x and y are in a coordinate system that it does not name. Give it with "
                                "‹station-crs›, like EPSG:32632.");
        return std::nullopt;
    }
    const MapPoint lonLat = toDegrees(point, crs);
    return GeoPoint{lonLat.y, lonLat.x};
}

/// The last entry counts, as lists of a station's moves end with the present.
bool takeFromList(const std::vector<Station>& list, Station& station)
{
    const auto key = [](const std::string& name) {
        const std::string plain = headingKey(name);
        return plain.substr(std::min(plain.find_first_not_of('0'), plain.size()));
    };
    const std::string name = key(station.name), id = key(station.id);
    const auto isOurs = [&](const std::string& other) {
        return !key(other).empty() && (key(other) == name || key(other) == id);
    };
    auto found = std::find_if(list.rbegin(), list.rend(), [&](const Station& entry) {
        return entry.name == station.name && isOnEarth(entry.place);
    });
    if (found == list.rend())
        found = std::find_if(list.rbegin(), list.rend(), [&](const Station& entry) {
            return isOnEarth(entry.place) && (isOurs(entry.id) || isOurs(entry.name));
        });
    if (found == list.rend())
        return false;
    station.id = station.id.empty() ? station.name : station.id;
    station.name = found->name;
    station.place = found->place;
    station.elevationM = station.elevationM ? station.elevationM : found->elevationM;
    station.openHorizon = station.openHorizon || found->openHorizon;
    if (station.sensor.slopeRad == 0.0)
        station.sensor = found->sensor;
    return true;
}

void takeFromFile(const StoredRecord& record, Station& station, const Layout& layout, const Input& input)
{
    if (!isOnEarth(station.place) && record[Role::Lat] && record[Role::Lon])
        station.place = GeoPoint{*record[Role::Lat], *record[Role::Lon]};
    const auto mapPoint = record[Role::X] && record[Role::Y]
                              ? std::optional(MapPoint{*record[Role::X], *record[Role::Y]})
                              : layout.mapPoint;
    if (!isOnEarth(station.place) && mapPoint && (!input.settings.place || record.stamps.empty()))
        station.place = fromMapPoint(*mapPoint, layout, input);
    if (station.place && !isOnEarth(station.place)) {
        input.doubt("Position",
                    fmt::format("the position of {} is not on Earth, and was left out.", quotedCell(station.name)));
        station.place.reset();
    }
    station.openHorizon = record[Role::OpenHorizon] == 1.0;
    if (!station.elevationM)
        station.elevationM = record[Role::Elevation];
    if (station.elevationM && (*station.elevationM < -500.0 || *station.elevationM > 9000.0)) {
        input.doubt("Position", fmt::format("the elevation of {}, {:g} m, was left out.", quotedCell(station.name),
                                            *station.elevationM));
        station.elevationM.reset();
    }
    if (const double slopeDeg = record[Role::Slope].value_or(0.0);
        slopeDeg > 0.0 && slopeDeg <= 90.0 && record[Role::Aspect])
        station.sensor = {radians(slopeDeg), wrapAzimuth(radians(*record[Role::Aspect]))};
    else if (slopeDeg != 0.0)
        input.doubt(
            "Position",
            fmt::format("the sensor of {} was taken to be level: a tilt needs a slope from 0 to 90° and an aspect.",
                        quotedCell(station.name)));
}

} // namespace

Station locate(const StoredRecord& record, bool isAlone, const Layout& layout, const Input& input)
{
    Station station = layout.site;
    if (!record.name.empty() || !record.id.empty()) {
        station.name = record.name.empty() ? record.id : record.name;
        station.id = record.id;
    }
    if (station.name.empty())
        station.name = input.fileName.substr(0, input.fileName.find('.', 1));
    takeFromFile(record, station, layout, input);

    const StationSettings& settings = input.settings;
    if (settings.place && (isAlone || !station.place)) {
        station.place = settings.place;
        station.elevationM = settings.elevationM ? settings.elevationM : station.elevationM;
    } else if (settings.place) {
        input.doubt("Position", "‹at› has no effect on its stations, which have their own positions.");
    }
    if (!station.place && !takeFromList(layout.positions, station) && !takeFromList(settings.positions, station) &&
        !record.stamps.empty() && input.neighbours && takeFromList(input.neighbours(station), station))
        input.note("Position", "It comes from the list of stations beside the file.");
    if (station.place && std::abs(station.place->lonDeg) > 180.0)
        station.place->lonDeg = wrapLongitude(station.place->lonDeg);
    return station;
}

} // namespace firnlight::tables
