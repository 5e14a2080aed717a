#include "ui/placement/placement_study.h"

#include "engine/stations/records/station_site.h"

namespace firnlight {

void PlacementStudy::studyRecord(const PlacementRequest& request, std::optional<double> groundM,
                                 const Progress& progress)
{
    // Within this distance the sun's times differ by under a minute, so the clock and the tilt stand.
    constexpr double sameSkyM = 10e3;
    const Station& station = *request.station;
    if (m_record && m_studied.station == request.station && m_studied.correctClock == request.correctClock &&
        distanceM(m_studied.place, request.place) < sameSkyM && !station.times.empty())
        return;
    RecordStudy study{.station = station};
    study.station.place = request.place;
    study.station.elevationM = station.elevationM ? station.elevationM : groundM;
    study.inspection = inspectRecord(study.station, progress);
    for (float& value : study.station.globalWm2)
        value = value < 0.0F ? 0.0F : value;
    const auto& clock = study.inspection.clock;
    const auto& drift = study.inspection.clockDrift;
    study.clockIsOff = clock && (drift || std::abs(clock->errorMinutes) > std::max(clock->marginMinutes, 5.0));
    if (study.clockIsOff && request.correctClock)
        for (UnixTime& time : study.station.times)
            time -= 60.0 * clock->errorMinutes + (drift ? drift->gainedS(time) : 0.0);
    study.days = dayGridOf(study.station, request.now);
    study.measured = measuredByDayAndHour(study.station, study.days);
    study.sky = measuredSky(study.station, study.inspection);
    m_record = std::make_shared<const RecordStudy>(std::move(study));
    m_studied = request;
}

Placement PlacementStudy::of(const PlacementRequest& request, const Progress& progress)
{
    if (request.dem != m_dem) {
        m_dem = request.dem;
        m_survey = m_dem ? std::optional(SiteSurvey(*m_dem)) : std::nullopt;
    }
    Placement placement{.place = request.place, .site = m_survey ? m_survey->at(request.place) : std::nullopt};
    const std::optional<Site>& site = placement.site;
    studyRecord(request, site ? std::optional(site->elevationM) : std::nullopt, progress);
    placement.record = m_record;

    const Station& stored = *request.station;
    const RecordInspection& inspection = m_record->inspection;
    LightModel model = site ? request.model : LightModel{};
    if (model.clearSky.model == ClearSkyModel::Esra && inspection.linke && !model.clearSky.linke)
        model.clearSky.linke = inspection.linke;
    Site open = site.value_or(openSite(m_record->station));
    open.horizon = {};
    const Dem* dem = site ? m_dem.get() : nullptr;
    placement.openSensor.emplace(open, stored.sensor, model, dem);
    placement.sensor.emplace(site.value_or(open), stored.sensor, model, dem);
    placement.modelled = clearSkyByDayAndHour(*placement.sensor, m_record->days);

    std::optional<SiteInspection> terrain;
    if (site)
        terrain = inspectSite(stored, inspection, *site, m_dem->geometry().cellSizeM());
    placement.findings =
        findingsOf(m_record->station, stored.times.empty() ? nullptr : &inspection, terrain ? &*terrain : nullptr);
    if (!site)
        placement.findings.push_back({Finding::Kind::Unknown, "position",
                                      m_dem ? "The DEM has no elevation here, so the horizon is not known."
                                            : "Open a DEM to see the horizon and the shading."});
    return placement;
}

} // namespace firnlight
