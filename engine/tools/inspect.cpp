#include "engine/stations/inspection/inspection.h"
#include "engine/tools/framework/notice_json.h"
#include "engine/tools/options/sensor_options.h"
#include "engine/tools/options/station_options.h"
#include "engine/tools/options/terrain_options.h"

namespace firnlight {
namespace {

Json rounded(std::optional<double> value, double scale = 10.0)
{
    return value ? Json(std::round(*value * scale) / scale + 0.0) : Json();
}

void addRecord(Json& report, const RecordInspection& record)
{
    const auto& clock = record.clock;
    const auto& lean = record.lean;
    report["clock_error_minutes"] = clock ? rounded(clock->errorMinutes) : Json();
    report["clock_uncertainty_minutes"] = clock ? rounded(clock->marginMinutes) : Json();
    report["tilt"] = lean ? rounded(degrees(lean->tilt.slopeRad)) : Json();
    report["tilt_uncertainty"] = lean ? rounded(lean->isSuspect ? lean->marginDeg : lean->widestMarginDeg) : Json();
    report["tilt_azimuth"] = lean ? rounded(degrees(lean->tilt.aspectRad)) : Json();
    report["tilt_azimuth_uncertainty"] = lean ? rounded(lean->azimuthMarginDeg) : Json();
    report["clear_days"] = record.clearDays.size();
    report["linke"] = rounded(record.linke, 100.0);
}

void addSite(Json& report, const std::optional<SiteInspection>& site)
{
    report["dem_elevation"] = site ? rounded(site->demElevationM) : Json();
    report["elevation_error"] = site ? rounded(site->elevationErrorM) : Json();
    report["sky_view"] = site ? rounded(site->skyView, 1e4) : Json();
    report["shading_loss_percent"] = site ? rounded(site->shadingLossPercent, 100.0) : Json();
    report["year_shading_loss_percent"] = site ? rounded(site->yearShadingLossPercent, 100.0) : Json();
    report["horizon_mismatch_minutes"] = site ? rounded(site->horizonMismatchMinutes()) : Json();
    report["sunrise_late_minutes"] = site && site->sunrise ? rounded(site->sunrise->lateMinutes) : Json();
    report["sunset_late_minutes"] = site && site->sunset ? rounded(site->sunset->lateMinutes) : Json();
}

void addFindings(Json& report, const std::vector<Finding>& findings)
{
    Json faults = Json::array(), sentences = Json::array();
    for (const Finding& finding : findings) {
        sentences.push_back(withFlags(finding.text));
        if (finding.kind == Finding::Kind::Fault &&
            std::find(faults.begin(), faults.end(), finding.topic) == faults.end())
            faults.push_back(finding.topic);
    }
    report["faults"] = std::move(faults);
    report["findings"] = std::move(sentences);
}

class InspectTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare(m_files, {.name = "files",
                          .label = "Station files",
                          .help = "Station records, or lists of positions",
                          .role = FileRole::Stations,
                          .required = true,
                          .positional = true});
        m_station.declare(declare);
        m_terrain.declareDem(declare, false);
        m_sensor.declareHeight(declare);
    }

    void run(Run& run) override
    {
        std::optional<Dem> dem;
        std::optional<SiteSurvey> survey;
        if (m_terrain.files.empty()) {
            run.progress.unused({"dem-crs", "dem-nodata", "resolution", "sensor-height"}, "there is no ‹dem›");
        } else {
            dem = m_terrain.open(run.progress).dem;
            survey.emplace(*dem);
        }
        std::vector<Station> stations =
            m_station.read(m_files, run.progress, StationNeeds::Place, dem ? dem->georef().crs : Crs{});
        Json reports = Json::array();
        for (Station& station : stations) {
            const std::optional<Site> site =
                survey ? survey->at(station.place.value(), m_sensor.heightM) : std::nullopt;
            const Progress progress = run.progress.part(1.0 / double(stations.size()), station.name);
            reports.push_back(inspect(station, dem ? &*dem : nullptr, site, progress));
        }
        run.report["stations"] = std::move(reports);
    }

private:
    static Json inspect(Station& station, const Dem* dem, const std::optional<Site>& site, const Progress& progress)
    {
        const std::optional<double> statedM = station.elevationM;
        if (!statedM && site)
            station.elevationM = site->elevationM;
        if (!station.elevationM && !station.globalWm2.empty())
            progress.doubt("no-elevation",
                           station.name +
                               " states no elevation, so its clear sky is that of 1000 m. Give it with ‹at› or ‹dem›.");
        const RecordInspection record = inspectRecord(station, progress);
        station.elevationM = statedM;

        std::optional<SiteInspection> terrain;
        if (site)
            terrain = inspectSite(station, record, *site, dem->geometry().cellSizeM());
        const bool hasRecord = !station.times.empty() || !terrain;
        std::vector<Finding> findings =
            findingsOf(station, hasRecord ? &record : nullptr, terrain ? &*terrain : nullptr);
        if (dem && !site) {
            progress.doubt("off-dem", offDemSentence(station, *dem));
            findings.insert(findings.begin(), {Finding::Kind::Unknown, "position", offDemSentence(station, *dem)});
        }
        Json report{{"name", station.name}, {"lat", station.place->latDeg}, {"lon", station.place->lonDeg}};
        addRecord(report, record);
        if (dem)
            addSite(report, terrain);
        addFindings(report, findings);
        return report;
    }

    std::vector<Path> m_files;
    StationOptions m_station;
    TerrainOptions m_terrain;
    SensorOptions m_sensor;
};

const ToolRegistration<InspectTool>
    registration({.name = "inspect",
                  .title = "Inspect stations",
                  .help = "Whether a station is on time, level, where it thinks, and shaded by a ridge.",
                  .category = "Stations",
                  .writes = Writes::Optionally});

} // namespace
} // namespace firnlight
