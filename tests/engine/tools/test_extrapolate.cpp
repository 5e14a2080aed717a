#include "engine/radiation/model/slope_light.h"
#include "engine/study/day_preview.h"
#include "engine/sun/daylight.h"
#include "engine/tools/options/day_options.h"
#include "tests/support/synthetic_products.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

using namespace firnlight;
using namespace firnlight::test;

class TestExtrapolate : public QObject {
    Q_OBJECT
    Scratch m_folder;
    const GeoPoint m_alps{46.8, 10.8};
    const Georef m_grid = localGrid(m_alps, 120, 100, 60.0);
    const std::string m_date = "2021-02-20", m_time = "2021-02-20T08:20:00Z";
    Arguments m_mountains;
    int m_files = 0;

    ToolRun run(const std::string& tool, const Arguments& base, const Arguments& more = {})
    {
        return runIn(m_folder, tool, base, more);
    }
    std::string tiff(const Grid& values, const Georef& grid)
    {
        return writePlainTiff(m_folder / ("raster" + std::to_string(++m_files) + ".tif"), values, grid);
    }
    Arguments plain(GeoPoint place) { return {{"dem", {tiff(Grid(8, 8, 2000.0F), localGrid(place, 8, 8, 30.0))}}}; }
    std::string even(GeoPoint place, double value, UnixTime time)
    {
        return tiff(Grid(4, 4, float(value)), localGrid(place, 4, 4, 20000.0)) + '@' + formatIsoTime(time);
    }
    static Grid times(Grid values, float factor)
    {
        for (float& value : values.values())
            value *= factor;
        return values;
    }

private slots:
    void initTestCase() { m_mountains = {{"dem", {tiff(sampled(m_grid, mountains(4)), m_grid)}}}; }

    void clearSnapshotGivesTheClearDay()
    {
        const ToolRun snapshot = run("clearsky", m_mountains, {{"time", {m_time}}});
        const Grid day = run("clearsky", m_mountains, {{"date", {m_date}}}).map();
        const ToolRun made = run("extrapolate", m_mountains, {{"snapshot", {snapshot.file()}}}); // its time is inside
        QVERIFY(made.report["method"] == "terrain");
        QVERIFY(made.report["warnings"].empty());
        COMPARE_NEAR(rmsDifference(made.map(), day), 0.0, 0.01);

        const std::string dimmed = tiff(times(snapshot.map(), 0.7F), m_grid) + '@' + m_time;
        COMPARE_NEAR(rmsDifference(run("extrapolate", m_mountains, {{"snapshot", {dimmed}}}).map(), times(day, 0.7F)),
                     0.0, 0.01);
    }

    void hazeIsReadFromTheSlopes()
    {
        const Arguments hazy{
            {"snapshot", {run("clearsky", m_mountains, {{"time", {m_time}}, {"linke", {"4"}}}).file()}}};
        const Grid truth = run("clearsky", m_mountains, {{"date", {m_date}}, {"linke", {"4"}}}).map();
        const ToolRun made = run("extrapolate", m_mountains, hazy);
        COMPARE_NEAR(made.report["fitted_linke"].get<double>(), 4.0, 0.05);
        Arguments sinusoid = hazy;
        sinusoid["method"] = {"sinusoid"};
        QVERIFY(rmsDifference(made.map(), truth) <
                rmsDifference(run("extrapolate", m_mountains, sinusoid).map(), truth) / 20.0);
    }

    void shadedCellsTakeTheSkyOfLitOnes()
    {
        const ToolRun snapshot = run("clearsky", m_mountains, {{"time", {m_time}}, {"components", {"true"}}});
        Grid values = snapshot.map();
        const Grid lit = snapshot.map("sunshine");
        QVERIFY(meanOf(lit) < 0.99);
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] *= lit[i] > 0.5F ? 1.0F : 2.5F;
        const ToolRun made =
            run("extrapolate", m_mountains, {{"snapshot", {tiff(values, m_grid) + '@' + m_time}}, {"linke", {"2.37"}}});
        const Grid day = run("clearsky", m_mountains, {{"date", {m_date}}}).map();
        QVERIFY(rmsDifference(made.map(), day) < 2.0); // the set haze differs a little from the snapshot's
    }

    void areaMemoryAndThreadsChangeNothing()
    {
        Grid values = run("clearsky", m_mountains, {{"time", {m_time}}}).map();
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] *= 0.5F + 0.004F * float(i % 120);
        Arguments job = m_mountains;
        job["snapshot"] = {tiff(values, m_grid) + '@' + m_time};
        const Grid whole = run("extrapolate", job).map();
        const ToolRun part = run("extrapolate", job, {{"area", {"10.79,46.79,10.82,46.81"}}, {"threads", {"1"}}});
        const Georef own = openRaster(part.file()).values->georef();
        const CellPoint corner = m_grid.toCell({own.left, own.top});
        const Window window{int(std::lround(corner.col)), int(std::lround(corner.row)), own.width, own.height};
        COMPARE_NEAR(rmsDifference(part.map(), whole.crop(window)), 0.0, 0.01);
    }

    void sinusoidMatchesItsClosedForm()
    {
        const GeoPoint place{0.0, 30.0};
        const Daylight day = daylightOn({2021, 3, 20}, place);
        const Arguments job{{"snapshot", {even(place, 800.0, *day.sunrise + 0.375 * day.seconds)}},
                            {"method", {"sinusoid"}}};
        for (const char* surface : {"slope", "level"}) {
            Arguments more = job;
            more["surface"] = {surface};
            COMPARE_NEAR(meanOf(run("extrapolate", plain(place), more).map()), 275.6, 0.3); // 865.9 / pi
            more["average"] = {"daytime"};
            COMPARE_NEAR(meanOf(run("extrapolate", plain(place), more).map()), 551.3, 0.6);
        }
    }

    void fittedHoldsInPolarDay()
    {
        const GeoPoint place{-75.1, 123.3};
        Arguments job = plain(place);
        job["surface"] = {"level"};
        for (const double hour : {1, 5, 9, 13, 17, 21})
            job["snapshot"].push_back(even(place, 380.0 - 300.0 * std::cos(pi * hour / 12.0),
                                           solarDay({2020, 12, 21}, place.lonDeg).start + 3600.0 * hour));
        const ToolRun made = run("extrapolate", job);
        QVERIFY(made.report["method"] == "fitted");
        COMPARE_NEAR(meanOf(made.map()), 380.0, 0.1);
        QVERIFY(run("extrapolate", job, {{"method", {"sinusoid"}}}).warned("does not set"));
        job["snapshot"].resize(3);
        VERIFY_REFUSED("too few for --method fitted", run("extrapolate", job, {{"method", {"fitted"}}}));
    }

    void cloudsAreInterpolatedBetweenOverpasses()
    {
        // At the pole the sun keeps its height. Clear at 06:00 and overcast at 18:00, over snow.
        const GeoPoint place{-89.98, 0.0};
        const UnixTime morning = utc("2015-01-02T06:00"), evening = utc("2015-01-02T18:00");
        Arguments job = plain(place);
        job.insert({{"surface", {"level"}},
                    {"albedo", {"0.8"}},
                    {"snapshot", {even(place, 400.0, morning)}},
                    {"clouds", {even(place, 0.0, morning), even(place, 1.0, evening)}}});
        for (const auto& [time, index] : {std::pair{"2015-01-02T12:00Z", 0.913}, {"2015-01-02T20:00Z", 0.771}}) {
            const ToolRun made = run("extrapolate", job, {{"time", {time}}});
            QVERIFY(made.report["method"] == "clouds");
            COMPARE_NEAR(meanOf(made.map()), 400.0 * index, 1.5); // the sun does move by 0.05 degrees
        }
        COMPARE_NEAR(
            meanOf(run("extrapolate", job, {{"time", {"2015-01-02T12:00Z"}}, {"cloud-masks", {"true"}}}).map()), 365.2,
            1.5);
        COMPARE_NEAR(meanOf(run("extrapolate", job,
                                {{"time", {"2015-01-02T20:00Z"}}, {"cloud-depths", {even(place, 0.0, evening)}}})
                                .map()),
                     400.0 * (1.0 - 0.8 * 0.07), 1.5); // a cloud of no depth only loses the air's own bounce
        VERIFY_REFUSED("run from 0 to 1", run("extrapolate", job, {{"clouds", {even(place, 60.0, morning)}}}));
    }

    void levelSnapshotsAreJoinedThroughTheirIndex()
    {
        const PointLight level({.place = m_alps, .elevationM = 2000.0}, {}, {});
        const UnixTime first = utc("2021-06-21T08:00"), second = utc("2021-06-21T14:00"),
                       between = utc("2021-06-21T10:00");
        const ToolRun made = run("extrapolate", plain(m_alps),
                                 {{"surface", {"level"}},
                                  {"time", {formatIsoTime(between)}},
                                  {"components", {"true"}},
                                  {"snapshot",
                                   {even(m_alps, 0.3 * level.at(second).horizontal, second),
                                    even(m_alps, 0.9 * level.at(first).horizontal, first)}}});
        COMPARE_NEAR(meanOf(made.map()), 0.7 * level.at(between).horizontal, 0.5);
        COMPARE_NEAR(meanOf(made.map("diffuse")), level.at(between, {0.7}).diffuse, 0.5);
    }

    void gapsAreNeverZero()
    {
        Grid values = run("clearsky", m_mountains, {{"time", {m_time}}}).map();
        values.paste(Grid(40, 100, -9999.0F), 0, 0);
        Arguments job = m_mountains;
        job["snapshot"] = {tiff(values, m_grid) + '@' + m_time};
        for (const char* method : {"terrain", "sinusoid"}) {
            const ToolRun made =
                run("extrapolate", job, {{"method", {method}}, {"from", {m_date}}, {"to", {"2021-02-21"}}});
            QVERIFY(made.warned("no value in 34 %"));
            QVERIFY(made.report["days_left_out"] == 1);
            QVERIFY(std::isnan(made.map()(10, 50)) && made.map()(60, 50) > 0.0F);
        }
    }

    void badSnapshotsAreNamed()
    {
        const std::string good = tiff(Grid(120, 100, 500.0F), m_grid), clouded = tiff(Grid(120, 100, noData), m_grid);
        const auto refused = [&](const std::string& snapshot, Arguments more = {}) {
            more["snapshot"] = {snapshot};
            run("extrapolate", m_mountains, more);
        };
        VERIFY_REFUSED(good + " (2021-02-20T23:00:00Z) was taken at night", refused(good + "@2021-02-20T23:00Z"));
        VERIFY_REFUSED("fully clouded", refused(clouded + '@' + m_time));
        VERIFY_REFUSED("does not say when", refused(good));
        VERIFY_REFUSED("outside the period", refused(good + '@' + m_time, {{"date", {"2021-03-20"}}}));
        VERIFY_REFUSED("too near sunrise", refused(good + "@2021-02-20T06:30Z", {{"method", {"sinusoid"}}}));
        VERIFY_REFUSED("needs cloud fractions", refused(good + '@' + m_time, {{"method", {"clouds"}}}));
        VERIFY_REFUSED("not of one instant", refused(run("clearsky", m_mountains, {{"date", {m_date}}}).file()));
        QVERIFY(run("extrapolate", m_mountains, {{"snapshot", {good + '@' + m_time, clouded + "@2021-02-20T12:00Z"}}})
                    .warned("left out"));
    }

    void polarNightIsZero()
    {
        const GeoPoint place{80.0, 15.0};
        Arguments job = plain(place);
        job.insert({{"snapshot", {even(place, 0.0, utc("2020-12-21T11:00"))}}, {"date", {"2020-12-21"}}});
        for (const char* method : {"auto", "sinusoid", "fitted"})
            QCOMPARE(meanOf(run("extrapolate", job, {{"method", {method}}}).map()), 0.0);
    }

    void demoHasInputsForEveryMethod()
    {
        const Path demo = run("demo", {}).folder, inputs = demo / "snapshots";
        const Arguments valley{{"dem", {demo / "dem.tif"}}, {"resolution", {"120"}}};
        const double cloudy =
            meanOf(run("downscale", valley, {{"radiation", {demo / "radiation.nc"}}, {"date", {"2021-03-16"}}}).map());
        // Five overpasses catch only some of the day's passing clouds.
        for (const char* method : {"fitted", "clouds"})
            COMPARE_NEAR(
                meanOf(run("extrapolate", valley,
                           {{"snapshot", {inputs / "level"}}, {"clouds", {inputs / "clouds"}}, {"method", {method}}})
                           .map()),
                cloudy, 0.1 * cloudy);
        const double clear = meanOf(run("clearsky", valley, {{"date", {"2021-03-17"}}}).map());
        const std::string overpass = run("snapshot", valley, {{"scene", {inputs / "sentinel2_synthetic.SAFE"}}}).file();
        for (const std::string& snapshot : {overpass, (inputs / "slope.tif").string()})
            COMPARE_NEAR(meanOf(run("extrapolate", valley, {{"snapshot", {snapshot}}}).map()), clear, 0.1 * clear);
    }

    void previewAgreesWithTheMap()
    {
        Arguments job = m_mountains;
        job["snapshot"] = {run("clearsky", m_mountains, {{"time", {m_time}}, {"linke", {"3"}}}).file()};
        for (const char* method : {"terrain", "sinusoid"}) {
            job["method"] = {method};
            const auto given = optionsFrom<DayOptions>(job);
            const DayPreview day = previewDay(given.terrain.open({}), given.overpasses, given.period, given.sky,
                                              GridGeometry(m_grid).place({30.5, 40.5}), {});
            QCOMPARE(day.overpasses.size(), 1U);
            // A point's horizon and the maps' swept shadows differ by minutes.
            COMPARE_NEAR(day.meanWm2, run("extrapolate", job).map()(30, 40), 0.03 * day.meanWm2);
        }
    }
};

QTEST_GUILESS_MAIN(TestExtrapolate)
#include "test_extrapolate.moc"
