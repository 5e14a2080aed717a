#include "engine/io/stations/station_file.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/sky/validation.h"
#include "engine/sun/daylight.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/checks.h"
#include "tests/support/station_trials.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;

namespace {

constexpr GeoPoint centre{46.8, 10.8};

/// Two cells side by side, an hour at a time: 100 times the hour in the west, and nothing in the east.
class HourlyProduct final : public Product {
public:
    explicit HourlyProduct(UnixTime start)
    {
        for (int hour = 0; hour < 24; ++hour)
            m_steps.push_back({{start + hour * secondsPerHour, start + (hour + 1) * secondsPerHour}});
    }
    [[nodiscard]] std::string name() const override { return "synthetic"; }
    [[nodiscard]] const Georef& georef() const override { return m_grid; }
    [[nodiscard]] const std::vector<ProductStep>& steps() const override { return m_steps; }
    [[nodiscard]] bool has(Flux flux) const override { return flux == Flux::Global; }
    [[nodiscard]] Grid read(std::size_t step, const Window& window, Flux) const override
    {
        Grid values(2, 1, noData);
        values[0] = 100.0F * float(step);
        return values.crop(window, noData);
    }

private:
    Georef m_grid = test::lonLatGrid(centre, 2, 1, 1.0);
    std::vector<ProductStep> m_steps;
};

} // namespace

class TestPointTools : public QObject {
    Q_OBJECT

    test::Scratch m_scratch;
    int m_files = 0;

    std::string fresh(const std::string& name) { return m_scratch / (std::to_string(++m_files) + name); }

    /// A plane that falls to the south.
    std::string plane(double slopeDeg)
    {
        const Georef grid = test::localGrid(centre, 101, 101, 30);
        const auto shape = [&](double, double northM) { return 2800.0 + northM * std::tan(radians(slopeDeg)); };
        return test::writePlainTiff(fresh("dem.tif"), test::sampled(grid, shape), grid);
    }

    std::string fileOf(Station station, const std::string& name)
    {
        station.name = name;
        const std::string path = fresh("station.csv");
        writePlainStations(path, {station});
        return path;
    }

    Outcome run(const std::string& tool, Arguments arguments)
    {
        arguments["out"] = {fresh("out")};
        return runTool(findTool(tool), arguments);
    }

private slots:
    void seriesModelsBothSensors()
    {
        const UnixTime noon = daylightOn({2021, 3, 20}, centre).noon;
        const SunPosition sun = sunPosition(noon, centre);
        const SkyLight sky = clearSkyEsra(std::sin(sun.elevationRad), sun.topWm2, pressureRatio(2800), 3.0);
        for (const auto& [sensor, tiltDeg] : {std::pair("level", 0.0), {"slope", 30.0}}) {
            const Outcome outcome = run("series", {{"dem", {plane(30)}},
                                                   {"at", {"46.8,10.8"}},
                                                   {"time", {formatIsoTime(noon)}},
                                                   {"sensor", {sensor}},
                                                   {"linke", {"3"}},
                                                   {"diffuse", {"isotropic"}}});
            const Table table = outcome.results.table("series");
            const auto value = [&](const char* column) { return table.numbers(column).at(0); };
            COMPARE_NEAR(value("direct"), sky.beamNormalWm2 * std::sin(sun.elevationRad + radians(tiltDeg)), 0.5);
            COMPARE_NEAR(value("diffuse"), sky.diffuseWm2 * 0.9330, 0.2);
            COMPARE_NEAR(value("global"), value("direct") + value("diffuse") + value("reflected"), 0.02);
        }
    }

    void seriesHasEveryStepAndLeavesLongGapsEmpty()
    {
        Station source = test::recordOf({.days = 3});
        std::fill_n(source.globalWm2.begin() + 144 + 48, 48, noData);
        const std::string name = "=A, \"quoted\"", points = fresh("points.csv");
        writeFileAtomically(points, "station,lat,lon\n\"=A, \"\"quoted\"\"\",46.8,10.8\n");
        const Outcome outcome = run("series", {{"dem", {plane(0)}},
                                               {"radiation", {fileOf(source, "source")}},
                                               {"stations", {points}},
                                               {"from", {"2021-05-01"}},
                                               {"to", {"2021-05-03"}}});
        const Table rows = outcome.results.table("series");
        QCOMPARE(rows.textAt("station", 0), name);
        QCOMPARE(rows.times().size(), 3U * 144U);
        QCOMPARE(rows.times()[0], solarDay({2021, 5, 1}, centre.lonDeg).start + 300.0);
        for (std::size_t row = 0; row < rows.times().size(); ++row)
            QCOMPARE(std::isnan(rows.numbers("global")[row]), row / 144 == 1);
        QVERIFY(outcome.report["warnings"].dump().find("1 day is left empty") != std::string::npos);
    }

    void sunshineHoursStandInForMissingDays()
    {
        const UnixTime noon = solarDay({2021, 6, 21}, centre.lonDeg).middle();
        const Station days{.place = centre,
                           .elevationM = 2800,
                           .stepSeconds = secondsPerDay,
                           .times = {noon, noon + secondsPerDay, noon + 2 * secondsPerDay},
                           .globalWm2 = {200, noData, noData},
                           .sunshineHours = {15, 15, 0}};
        const Outcome outcome =
            run("series", {{"dem", {plane(0)}}, {"at", {"46.8,10.8"}}, {"radiation", {fileOf(days, "recorder")}}});
        const std::vector<double> global = outcome.results.table("series").numbers("global");
        const auto mean = [&](std::ptrdiff_t day) {
            return std::accumulate(global.begin() + 144 * day, global.begin() + 144 * (day + 1), 0.0) / 144;
        };
        QCOMPARE(global.size(), 3U * 144U);
        COMPARE_NEAR(mean(0), 200.0, 0.5);
        COMPARE_NEAR(mean(2) / mean(1), 0.2505, 0.005); // no sun against full sun in Yang et al. (2006)
    }

    void snapshotsAreScoredToo()
    {
        const Station record = test::recordOf({.days = 2});
        const Georef grid = test::localGrid(centre, 101, 101, 30);
        const std::string snapshot =
            test::writePlainTiff(fresh("snapshot.tif"), Grid(101, 101, record.globalWm2[60]), grid).string() + "@" +
            formatIsoTime(record.times[60]);
        Arguments job{{"dem", {plane(0)}}, {"snapshot", {snapshot}}, {"stations", {fileOf(record, "station")}}};
        const Json terrain = run("validate", job).report;
        QVERIFY(!terrain.contains("raw"));
        QCOMPARE(terrain["extrapolated"]["daily"]["n"].get<int>(), 1);
        COMPARE_NEAR(terrain["extrapolated"]["daily"]["mbe_percent"].get<double>(), 0.0, 2.0);
        job["method"] = {"sinusoid"};
        job["radiation"] = job["stations"];
        const Json both = run("validate", job).report;
        QVERIFY(both["extrapolated"]["interval"]["rmse"].get<double>() >
                2.0 * terrain["extrapolated"]["interval"]["rmse"].get<double>());
        COMPARE_NEAR(both["raw"]["daily"]["rmse"].get<double>(), 0.0, 1e-6);
    }

    void badRequestsAreRefused()
    {
        const std::string dem = plane(0), source = fileOf(test::recordOf({.days = 2}), "source");
        VERIFY_REFUSED("Say where", run("series", {{"dem", {dem}}, {"date", {"2021-05-01"}}}));
        VERIFY_REFUSED("No period", run("series", {{"dem", {dem}}, {"at", {"46.8,10.8"}}}));
        VERIFY_REFUSED("outside the DEM",
                       run("series", {{"dem", {dem}}, {"at", {"10.8,46.8"}}, {"date", {"2021-05-01"}}}));
        VERIFY_REFUSED(
            "covers 2021-05-01T00:00:00Z",
            run("series", {{"dem", {dem}}, {"at", {"46.8,10.8"}}, {"radiation", {source}}, {"date", {"2020-01-01"}}}));
        VERIFY_REFUSED("dem.tif cannot be read as a radiation product",
                       run("series", {{"dem", {dem}}, {"at", {"46.8,10.8"}}, {"radiation", {source, dem}}}));
        const std::string later = fileOf(test::recordOf({.start = {2022, 5, 1}, .days = 2}), "later");
        VERIFY_REFUSED("shares no daylight interval",
                       run("validate", {{"dem", {dem}}, {"radiation", {source}}, {"stations", {later}}}));
    }

    void validateLinesUpUnlikeIntervals()
    {
        const Station fine = test::recordOf({.days = 5});
        Station hourly = averagedRecord(fine, 3600.0);
        for (float& value : hourly.globalWm2)
            value *= 0.9F;
        const std::string dem = plane(0), fineFile = fileOf(fine, "fine"), hourlyFile = fileOf(hourly, "hourly");
        for (const auto& [source, target, percent] :
             {std::tuple(hourlyFile, fineFile, -10.0), {fineFile, hourlyFile, 100.0 / 9.0}}) {
            const Outcome outcome = run("validate", {{"dem", {dem}}, {"radiation", {source}}, {"stations", {target}}});
            for (const char* method : {"raw", "downscaled"})
                for (const char* scale : {"interval", "daily"}) {
                    const Json& scores = outcome.report[method][scale];
                    COMPARE_NEAR(scores["mbe_percent"].get<double>(), percent, 0.1);
                    COMPARE_NEAR(scores["r2"].get<double>(), 1.0, 1e-4);
                    QCOMPARE(scores.dump(), outcome.report["stations"][0][method][scale].dump());
                }
            QCOMPARE(outcome.report["raw"]["daily"]["n"].get<int>(), 5);
            const Table pairs = outcome.results.table("pairs");
            QCOMPARE(outcome.report["raw"]["interval"]["n"].get<std::size_t>(), pairs.rows());
            QCOMPARE(pairs.numbers("seconds").at(0), 3600.0);
        }
    }

    void validateKeepsWholeDaysAndClearOnes()
    {
        const Station source = test::recordOf({.days = 5});
        Station target = source;
        target.globalWm2[4 * 144 + 70] = noData; // noon of the last day
        target.globalWm2[3] = noData;            // a night needs no data
        Arguments job{
            {"dem", {plane(0)}}, {"radiation", {fileOf(source, "source")}}, {"stations", {fileOf(target, "target")}}};
        const Interval day{source.interval(0).start, source.interval(143).end};
        const double mean = meanGlobalWm2(source, day);
        for (const auto& [average, expected] : {std::pair("24h", mean),
                                                {"total", 0.0864 * mean},
                                                {"daytime", mean * secondsPerDay / daylightSeconds(day, centre)}}) {
            job["average"] = {average};
            const Table days = run("validate", job).results.table("daily");
            QCOMPARE(days.rows(), 4U);
            COMPARE_NEAR(days.numbers("measured")[0], expected, 1e-3 * expected);
        }
        job["clear-days"] = job["both-methods"] = {"true"};
        QCOMPARE(run("validate", job).report["paper"]["daily"]["n"].get<int>(), 2);
    }

    void theCosineCorrectionTreatsAllLightAsBeam()
    {
        const UnixTime noon = daylightOn({2021, 3, 20}, centre).noon;
        const double elevationRad = sunPosition(noon, centre).elevationRad;
        const PointLight level({.place = centre, .ground = {radians(30), pi}}, {}, {});
        COMPARE_NEAR(cosineCorrection(level, {noon - 30, noon + 30}, 600),
                     std::sin(elevationRad + radians(30)) / std::sin(elevationRad), 1e-4);
        const UnixTime sunrise = daylightOn({2021, 3, 20}, centre).sunrise.value();
        COMPARE_NEAR(cosineCorrection(level, {sunrise, sunrise + 1200}, 600), 1.0, 1e-12);

        const std::string record = fileOf(test::recordOf({.start = {2021, 3, 20}, .days = 2}), "station");
        const Arguments job{
            {"dem", {plane(30)}}, {"radiation", {record}}, {"stations", {record}}, {"cosine-correction", {"true"}}};
        const Json report = run("validate", job).report;
        QVERIFY(report["raw"]["daily"]["mbe_percent"].get<double>() < -20.0);
        COMPARE_NEAR(report["downscaled"]["daily"]["mbe_percent"].get<double>(), 0.0, 6.0);
    }

    void aProductsCellIsTakenUnchanged()
    {
        const UnixTime start = Date{2021, 5, 1}.midnightUtc();
        const auto product = std::make_shared<HourlyProduct>(start);
        const Interval straddling{start + 10.75 * secondsPerHour, start + 11.75 * secondsPerHour};
        COMPARE_NEAR(productAt(product, {46.8, 10.7})(straddling), 1075.0, 1e-9);
        QVERIFY(std::isnan(productAt(product, {46.8, 10.9})(straddling)));
        QVERIFY(std::isnan(productAt(product, {40.0, 10.7})(straddling)));
    }

    void inspectReportsEachStation()
    {
        const std::string record = fileOf(test::recordOf({.days = 10, .lateMinutes = 60}), "late");
        const Json report =
            run("inspect", {{"files", {record, fileOf(test::recordOf({.place = {10, 10}, .days = 1}), "lost")}},
                            {"dem", {plane(30)}}})
                .report;
        const Json& late = report["stations"][0];
        COMPARE_NEAR(late["clock_error_minutes"].get<double>(), 60.0, 3.0);
        COMPARE_NEAR(late["elevation_error"].get<double>(), 0.0, 0.5);
        COMPARE_NEAR(late["sky_view"].get<double>(), 0.9330, 0.002);
        QVERIFY(late["findings"][0].get<std::string>().find("add +1 to --utc-offset") != std::string::npos);
        QVERIFY(report["stations"][1]["sky_view"].is_null());
        QVERIFY(report["stations"][1]["findings"].dump().find("outside the DEM") != std::string::npos);
    }

    void theSummitPredictsTheValley()
    {
        const Path path = test::realData("dem/davos_dem_SRTM1_proj.tif");
        SKIP_WITHOUT(path);
        const Json report = run("validate", {{"dem", {path}},
                                             {"radiation", {test::realData("stations/smet/WFJ.smet")}},
                                             {"stations", {test::realData("stations/smet/DAV.smet")}}})
                                .report;
        // The figures of the README and of docs/accuracy.md.
        QCOMPARE(report["downscaled"]["daily"]["n"].get<int>(), 84);
        COMPARE_NEAR(report["raw"]["daily"]["rmse"].get<double>(), 13.8, 0.05);
        COMPARE_NEAR(report["downscaled"]["daily"]["rmse"].get<double>(), 10.5, 0.05);
        QVERIFY(readFile("README.md", 1U << 20U).find("from 13.8 to 10.5 W/m²") != std::string::npos);
    }

    void era5GainsAtTheDavosTower()
    {
        const Path tower = test::realData("measured/davos/testfile_ch-dav_2020.diive.csv");
        SKIP_WITHOUT(tower);
        const Json report = run("validate", {{"dem", {test::realData("dem/davos_dem_SRTM1.tif")}},
                                             {"radiation", {test::realData("products/era5_davos/SURF_202001.nc")}},
                                             {"stations", {tower}},
                                             {"at", {"46.81533,9.85591,1639"}},
                                             {"column", {"Rg_f"}},
                                             {"units", {"W/m2"}},
                                             {"utc-offset", {"1"}},
                                             {"stamp", {"middle"}},
                                             {"sensor-height", {"35"}}})
                                .report;
        COMPARE_NEAR(report["raw"]["interval"]["rmse"].get<double>(), 53.0, 0.5);
        COMPARE_NEAR(report["downscaled"]["interval"]["rmse"].get<double>(), 43.0, 0.5);
        QVERIFY(readFile("README.md", 1U << 20U).find("from 53 to 43 W/m²") != std::string::npos);
    }
};

QTEST_GUILESS_MAIN(TestPointTools)
#include "test_point_tools.moc"
