#include "engine/io/stations/station_file.h"
#include "engine/tools/framework/run_record.h"
#include "engine/tools/options/layer_arguments.h"
#include "tests/support/clock_records.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

using namespace firnlight;
using namespace firnlight::test;

/// Each input carries its own reading settings.
class TestOwnSettings : public QObject {
    Q_OBJECT

    Scratch m_scratch;
    const Georef m_grid = localGrid({46.8, 10.8}, 60, 60, 60);
    const std::string m_dem = writePlainTiff(m_scratch / "dem.tif", sampled(m_grid, mountains(3)), m_grid);
    const GeoPoint m_west{46.8, 10.79}, m_east{46.805, 10.81};

    std::string record(const std::string& name, GeoPoint place, double clockHours, int seed = 1)
    {
        return writeOnClock(m_scratch / (name + ".csv"),
                            recordOf({.place = place, .elevationM = 2000.0, .days = 3, .seed = seed}), clockHours);
    }
    ToolRun downscale(const Arguments& more)
    {
        return runIn(m_scratch, "downscale", {{"dem", {m_dem}}, {"date", {"2021-05-02"}}}, more);
    }

private slots:
    void twoClocksFeedOneRunAndItsRerun()
    {
        const Grid right = downscale({{"radiation", {record("a0", m_west, 0), record("b0", m_east, 0, 2)}},
                                      {"source-utc-offset", {"0"}}})
                               .map();
        const std::string a = record("a", m_west, 1), b = record("b", m_east, -3, 2);
        const Arguments job{{"radiation", {a, b}}, {"source-utc-offset", {"1"}}, {"per-file", {b + "@utc-offset=-3"}}};
        const ToolRun made = downscale(job);
        QVERIFY(rmsDifference(made.map(), right) < 0.01);
        QVERIFY(rmsDifference(downscale(with(job, {{"per-file", {}}})).map(), right) > 3.0);
        QVERIFY(rmsDifference(runIn(m_scratch, "rerun", {{"record", {made.folder}}}).map(), right) < 0.01);
        QCOMPARE(readRunRecord(made.folder).inputs.size(), 3U);
        QVERIFY(commandLine(findTool("downscale"), job).ends_with("--per-file " + b + "@utc-offset=-3"));
    }

    void aMovedStationIsReadWhereItWasPut()
    {
        const std::string file = record("moved", m_west, 0);
        const ToolRun made =
            runIn(m_scratch, "series",
                  {{"dem", {m_dem}}, {"stations", {file}}, {"per-file", {file + "@move=46.805,10.81,moved"}}});
        COMPARE_NEAR(made.report["stations"][0]["lon"].get<double>(), 10.81, 1e-9);
        QVERIFY(runIn(m_scratch, "stations", {{"files", {file}}, {"per-file", {file + "@move=46,10,other"}}})
                    .warned("no station called other"));
    }

    void eachDemFileHasItsOwnVoid()
    {
        Grid holed = sampled(m_grid, mountains(3));
        holed(5, 5) = 77.0F;
        const std::string file = writePlainTiff(m_scratch / "holed.tif", holed, m_grid);
        QVERIFY(std::isnan(runIn(m_scratch, "terrain", {{"dem", {file}}, {"per-file", {file + "@dem-nodata=77"}}})
                               .map("slope")(5, 5)));
    }

    void aSettingThatWouldBeLostIsRefused()
    {
        const std::string file = record("c", m_west, 0);
        const auto given = [&](const std::string& text) {
            return downscale({{"radiation", {file}}, {"per-file", {text}}});
        };
        VERIFY_REFUSED("no DEM or station file of this run", given("other.csv@utc-offset=1"));
        VERIFY_REFUSED("no setting \"colour\"", given(file + "@colour=red"));
        VERIFY_REFUSED("out of range", given(file + "@utc-offset=99"));
        VERIFY_REFUSED("like aws.csv@utc-offset=1", given(file));
        writeFileAtomically(m_scratch / "volts.csv", "time,global (mV)\n2021-05-02 10:00,5\n2021-05-02 11:00,6\n");
        VERIFY_REFUSED("--source-scale", downscale({{"radiation", {m_scratch / "volts.csv"}}}));
    }

    void layersShareWhatTheyCanAndKeepTheRest()
    {
        ProjectLayer a{.kind = LayerKind::Stations,
                       .files = {"/a.csv"},
                       .options = {{"utc-offset", {"1"}}, {"station-crs", {"EPSG:2056"}}, {"out", {"/x"}}}},
            b = a;
        b.files = {"/b.csv"};
        b.options["utc-offset"] = {"2"};
        b.moveStation("B, upper", GeoPoint{46.5, 9.25});
        const Arguments reading = readingOfLayers(parametersOf(findTool("downscale")),
                                                  {{"radiation", {"/a.csv", "/b.csv"}}}, std::array{a, b});
        QVERIFY(reading == (Arguments{{"source-crs", {"EPSG:2056"}},
                                      {"per-file",
                                       {"/a.csv@utc-offset=1", "/b.csv@utc-offset=2",
                                        "/b.csv@move=46.5000000,9.2500000,B, upper"}}}));
    }

    void aClockThatTheSunConfirmsIsANote()
    {
        const auto levelOfZone = [&](double clockHours) {
            const ToolRun made = runIn(m_scratch, "stations", {{"files", {record("zone", m_west, clockHours)}}});
            const std::vector<Notice> notices = noticesIn(made.report);
            return std::ranges::find(notices, "station-time-zone", &Notice::code)->level;
        };
        QCOMPARE(levelOfZone(0), Level::Note);
        QCOMPARE(levelOfZone(1), Level::Doubt);
    }

    void everyToolDropsAStuckSensor()
    {
        std::vector<Station> stations;
        for (const GeoPoint place : {m_west, m_east, GeoPoint{46.795, 10.8}, GeoPoint{46.808, 10.795}}) {
            stations.push_back(recordOf({.place = place, .elevationM = 2000.0, .days = 2}));
            stations.back().name = std::to_string(stations.size());
        }
        const auto upscaled = [&](float fault) {
            std::fill_n(stations[0].globalWm2.begin() + 50, 40, fault);
            writePlainStations(m_scratch / "four.csv", stations);
            return runIn(m_scratch, "upscale", {{"dem", {m_dem}}, {"stations", {m_scratch / "four.csv"}}});
        };
        const ToolRun stuck = upscaled(333.0F);
        QVERIFY(stuck.warned("stuck"));
        QVERIFY(rmsDifference(stuck.map(), upscaled(noData).map()) < 0.01);
    }
};

QTEST_GUILESS_MAIN(TestOwnSettings)
#include "test_own_settings.moc"
