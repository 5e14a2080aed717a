#include "engine/radiation/model/slope_light.h"
#include "engine/radiation/model/timeline.h"
#include "tests/support/synthetic_products.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

#include <fstream>

using namespace firnlight;
using namespace firnlight::test;

/// Products as the tools info and downscale see them.
class TestProductTools : public QObject {
    Q_OBJECT
    Scratch m_folder;
    const GeoPoint m_place{46.8, 10.0};
    const Georef m_grid = localGrid(m_place, 41, 41, 1500.0);
    std::string m_plain;

    struct Layout {
        std::string timeName = "time", timeUnit = "hours since 1900-01-01 00:00:00.0";
        double timeOrigin = utc("1900-01-01T00:00"), timeSeconds = 3600.0;
        bool southFirst = false;
    };

    /// ERA5 on 4 x 4 cells around the DEM, with the stamps at the ends of the hours.
    std::string era5(const std::string& name, const std::vector<UnixTime>& stamps,
                     const std::function<double(UnixTime, double lat)>& wm2, const Layout& layout)
    {
        const std::vector<double> lats = layout.southFirst ? evenly(46.425, 0.25, 4) : evenly(47.175, -0.25, 4);
        std::vector<double> times, values;
        for (const UnixTime stamp : stamps) {
            times.push_back((stamp - layout.timeOrigin) / layout.timeSeconds);
            for (const double lat : lats)
                values.insert(values.end(), 4, 3600.0 * wm2(stamp, lat));
        }
        return NetcdfContent()
            .axis(layout.timeName, layout.timeUnit, times, Stored::Int64)
            .axis("latitude", "degrees_north", lats)
            .axis("longitude", "degrees_east", evenly(9.625, 0.25, 4))
            .add({"ssrd", Stored::Float, {layout.timeName, "latitude", "longitude"}, values, {{"units", "J m**-2"}}})
            .write(m_folder / name);
    }

    [[nodiscard]] double clearHour(UnixTime end) const
    {
        const PointLight level({.place = m_place, .elevationM = 2000.0}, {}, {});
        double sum = 0.0;
        for (const Interval step : timeSteps({end - 3600.0, end}, 120.0))
            sum += level.at(step.middle()).horizontal / 30.0;
        return sum;
    }

    Json info(const Path& path) { return runIn(m_folder, "info", {{"files", {path}}}).report; }
    ToolRun downscale(const std::string& dem, const std::string& product)
    {
        return runIn(m_folder, "downscale", {{"dem", {dem}}, {"radiation", {product}}});
    }

private slots:
    void initTestCase() { m_plain = writePlainTiff(m_folder / "plain.tif", Grid(41, 41, 2000.0F), m_grid); }

    void stampIsTheEndOfItsHour()
    {
        const std::string file = era5("hour.nc", {utc("2020-06-21T14:00")}, [](UnixTime, double) { return 500.0; }, {});
        const Json report = info(file);
        QVERIFY(report["start"] == "2020-06-21T13:00:00Z");
        QVERIFY(report["end"] == "2020-06-21T14:00:00Z");
        QVERIFY(report["mean"] == 500.0);
        COMPARE_NEAR(meanOf(downscale(m_plain, file).map()), 500.0, 1.0);
    }

    void clearDayLightsEastAndWestAlike()
    {
        const Georef grid = localGrid(m_place, 41, 41, 30.0);
        const Grid ridge = sampled(grid, [](double east, double) { return 2150.0 - 0.5 * std::abs(east); });
        const std::string file = era5("clear.nc", evenly(utc("2020-03-20T01:00"), 3600.0, 24),
                                      [&](UnixTime end, double) { return clearHour(end); }, {});
        const Grid map = downscale(writePlainTiff(m_folder / "ridge.tif", ridge, grid), file).map();
        COMPARE_NEAR(map(10, 20) / map(30, 20), 1.0, 0.02);
    }

    void rowOrderAndTimeAxisChangeNothing()
    {
        const auto brightNorth = [&](UnixTime end, double lat) { return clearHour(end) * (lat - 46.2); };
        const std::vector<UnixTime> day = evenly(utc("2020-06-21T01:00"), 3600.0, 24);
        const std::string usual = era5("usual.nc", day, brightNorth, {});
        const Grid map = downscale(m_plain, usual).map();
        QVERIFY(map(20, 2) > 1.5 * map(20, 38));
        for (const std::string& other :
             {era5("south.nc", day, brightNorth, {.southFirst = true}),
              era5("new.nc", day, brightNorth, {"valid_time", "seconds since 1970-01-01", 0.0, 1.0})}) {
            for (const char* key : {"variable", "steps", "step_seconds", "start", "end", "mean"})
                QVERIFY(info(other)[key] == info(usual)[key]);
            COMPARE_NEAR(rmsDifference(downscale(m_plain, other).map(), map), 0.0, 1e-3);
        }
    }

    void corruptFileIsBridgedAndNamed()
    {
        const Georef coarse{4, 4, 9.5, 47.3, 0.25, 0.25, Crs::wgs84()};
        const auto nameAt = [&](UnixTime time) { return m_folder / formatUtc("hours/swr_%Y%m%d_%H%M.tif", time); };
        for (const UnixTime start : evenly(utc("2020-06-21T00:00"), 3600.0, 24))
            writeBands(nameAt(start), coarse, {{"", Grid(4, 4, float(0.8 * clearHour(start + 3600.0)))}});
        const double whole = meanOf(downscale(m_plain, m_folder / "hours").map());
        std::ofstream(nameAt(utc("2020-06-21T11:00"))) << "<html>Service unavailable</html>";
        const ToolRun made = downscale(m_plain, m_folder / "hours");
        QVERIFY(made.warned("swr_20200621_1100.tif"));
        COMPARE_NEAR(meanOf(made.map()), whole, 0.3); // as a zero, that hour would cost 35 W/m2
        QVERIFY(info(m_folder / "hours")["empty_steps"] == 1);
    }

    void ownSeriesReadsBack()
    {
        const ToolRun made =
            runIn(m_folder, "clearsky", {{"dem", {m_plain}}, {"date", {"2020-06-21"}}, {"each", {"hour"}}});
        const Json report = info(made.folder / "dssr.nc");
        QVERIFY(report["steps"] == 24);
        COMPARE_NEAR(report["mean"].get<double>(), meanOf(made.map()), 0.05);
        QVERIFY(info(made.file())["kind"] == "map");
        QVERIFY(info(made.folder)["tool"] == "clearsky");
        QVERIFY(info(m_plain)["kind"] == "dem");
    }

    void realProducts_data()
    {
        // The means were worked out with netCDF4 and NumPy.
        QTest::addColumn<QString>("path");
        QTest::addColumn<QString>("understood");
        QTest::addColumn<double>("mean");
        QTest::newRow("old ERA5") << "era5_davos/SURF_202001.nc"
                                  << "ssrd 744 2019-12-31T23:00:00Z" << 74.787;
        QTest::newRow("ERA5 in W/m2") << "era5_aachen"
                                      << "ssrd 140 2014-12-31T23:00:00Z" << 30.997;
        QTest::newRow("ERA5-Land") << "era5land_indonesia/data_0.nc"
                                   << "ssrd 23 2023-07-10T00:00:00Z" << 175.495;
        QTest::newRow("Himawari") << "himawari_hainan"
                                  << "SWR 283 2026-01-14T00:00:00Z" << 206.569;
        QTest::newRow("SARAH") << "sarah_aachen"
                               << "SIS 48 2015-01-01T00:00:00Z" << 37.312;
        QTest::newRow("SARAH, direct normal") << "sarah_aachen/SARAH-DNI.nc"
                                              << "DNI 48 2015-01-01T00:00:00Z" << 74.959;
        QTest::newRow("MeteoSwiss") << "meteoswiss_msg/msg.SIS.M_ch02.lonlat_20210401000000.nc"
                                    << "SIS 1 2021-04-01T00:00:00Z" << 208.017;
    }
    void realProducts()
    {
        QFETCH(QString, path);
        QFETCH(double, mean);
        const Path file = realData("products/" + path.toStdString());
        SKIP_WITHOUT(file);
        const Json report = info(file);
        QTEST(QString::fromStdString(report["variable"].get<std::string>() + ' ' + report["steps"].dump() + ' ' +
                                     report["start"].get<std::string>()),
              "understood");
        COMPARE_NEAR(report["mean"].get<double>(), mean, 0.02);
    }

    void realMistakesAreExplained()
    {
        SKIP_WITHOUT(realData("products"));
        VERIFY_REFUSED("ssr (net radiation", info(realData("products/era5_valdivia_net/flujos_valdivia_era5.nc")));
        VERIFY_REFUSED("only a part", downscale(m_plain, realData("products/sarah_aachen/SARAH-DNI.nc")));
        VERIFY_REFUSED("not one series", info(realData("products/meteoswiss_msg")));
    }
};

QTEST_GUILESS_MAIN(TestProductTools)
#include "test_product_tools.moc"
