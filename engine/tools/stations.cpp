#include "engine/stations/records/quality_control.h"
#include "engine/tools/options/station_options.h"

namespace firnlight {
namespace {

Json summaryOf(const Station& station)
{
    double sum = 0.0;
    std::size_t valid = 0;
    for (const float value : station.globalWm2) {
        sum += std::isnan(value) ? 0.0 : value;
        valid += !std::isnan(value);
    }
    Json flags = Json::object();
    for (const QualityTest& test : qualityTests)
        flags[std::string(test.name)] =
            std::ranges::count_if(station.flags, [&](std::uint16_t bits) { return bits & test.bit; });
    return {{"name", station.name},
            {"lat", station.place ? Json(station.place->latDeg) : Json()},
            {"lon", station.place ? Json(station.place->lonDeg) : Json()},
            {"elevation", station.elevationM ? Json(*station.elevationM) : Json()},
            {"rows", station.times.size()},
            {"valid", valid},
            {"mean", valid > 0 ? Json(sum / static_cast<double>(valid)) : Json()},
            {"first", station.firstStamp ? Json(formatIsoTime(*station.firstStamp)) : Json()},
            {"step_seconds", station.times.empty() ? Json() : Json(std::lround(station.stepSeconds))},
            {"flags", flags}};
}

class StationsTool : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare(m_files, {.name = "files",
                          .label = "Station files",
                          .help = "Station records or lists of positions",
                          .role = FileRole::Stations,
                          .required = true,
                          .positional = true});
        m_options.declare(declare);
    }

    void run(Run& run) override
    {
        const std::vector<Station> stations = m_options.read(m_files, run.progress, StationNeeds::Nothing);
        Json& summaries = run.report["stations"] = Json::array();
        for (const Station& station : stations) {
            summaries.push_back(summaryOf(station));
            if (!station.place && !station.times.empty())
                run.progress.doubt(
                    "no-position",
                    "Station " + station.name +
                        " has no position, so the tests that need the sun were not made. Give it with ‹at› "
                        "LAT,LON,ELEVATION.");
        }
        if (run.outputs)
            writePlainStations(run.stage("stations.csv"), stations, true, run.progress);
    }

private:
    std::vector<Path> m_files;
    StationOptions m_options;
};

const ToolRegistration<StationsTool> registration(
    {.name = "stations",
     .title = "Read and check stations",
     .help = "Reads station files as they were saved, flags doubtful values, and writes them in one plain format.",
     .category = "Stations",
     .writes = Writes::Optionally});

} // namespace
} // namespace firnlight
