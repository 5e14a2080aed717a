#include "engine/atmosphere/clear_sky.h"
#include "engine/io/results/geotiff.h"
#include "engine/sun/position.h"
#include "tests/support/synthetic_products.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

using namespace firnlight;
using namespace firnlight::test;

/// The tools snapshot, fuse and compare.
class TestSceneTools : public QObject {
    Q_OBJECT
    Scratch m_folder;
    const Georef m_tile{240, 240, 640000.0, 5185000.0, 10.0, 10.0, Crs("EPSG:32632")};
    const Georef m_grid{60, 60, 640300.0, 5184700.0, 30.0, 30.0, m_tile.crs};
    const std::string m_time = "2021-06-21T10:17:52Z";
    Arguments m_plain, m_mountains;

    /// Snow in the west and rock in the east, more haze in the south, and a bright cloud of `cloudM` on the snow.
    Path scene(const std::string& name, double offset = -1000.0, double cloudM = 150.0, std::string time = {})
    {
        const auto value = [=](const std::string& layer, MapPoint p) {
            static const std::map<std::string, std::pair<double, double>> snowAndRock{
                {"B02", {0.90, 0.10}}, {"B04", {0.87, 0.16}}, {"B08", {0.78, 0.22}}, {"B11", {0.08, 0.28}},
                {"B12", {0.06, 0.24}}, {"SCL", {11.0, 5.0}},  {"WVP", {0.8, 0.8}}};
            if (std::hypot(p.x - 640700.0, p.y - 5184300.0) < cloudM)
                return layer == "SCL" ? 9.0 : 1.2;
            if (layer == "AOT")
                return p.y < 5183800.0 ? 0.25 : 0.1;
            return p.x < 641200.0 ? snowAndRock.at(layer).first : snowAndRock.at(layer).second;
        };
        // Whole cells of 20 m lie under the cloud, as the class of each says.
        const auto blocky = [=](const std::string& layer, MapPoint p) {
            return value(layer, {20.0 * std::floor(p.x / 20.0) + 10.0, 20.0 * std::floor(p.y / 20.0) + 10.0});
        };
        return writeScene(m_folder / name, {m_tile, time.empty() ? m_time : time, offset, blocky});
    }

    ToolRun run(const std::string& tool, const Arguments& base, const Arguments& more = {})
    {
        return runIn(m_folder, tool, base, more);
    }

    /// One coarse cell around the DEM, for one hour.
    Arguments withProduct(Arguments job, const std::string& date = "2021-06-21")
    {
        job["radiation"] = {
            NetcdfContent()
                .axis("time", "hours since " + date, {11.0})
                .axis("lat", "degrees_north", {47.0, 46.75, 46.5})
                .axis("lon", "degrees_east", {10.5, 10.75, 11.0})
                .add({"ssrd", Stored::Float, {"time", "lat", "lon"}, {600.0 * 3600.0}, {{"units", "J m-2"}}})
                .write(m_folder / (date + ".nc"))};
        job["components"] = {"true"};
        return job;
    }

private slots:
    void initTestCase()
    {
        m_plain = {{"dem", {writePlainTiff(m_folder / "plain.tif", Grid(60, 60, 3000.0F), m_grid)}}};
        m_mountains = {{"dem", {writePlainTiff(m_folder / "hills.tif", sampled(m_grid, mountains(2)), m_grid)}}};
    }

    void snapshotIsYangsSkyUnderTheScenesAir()
    {
        const ToolRun made = run("snapshot", m_plain, {{"scene", {scene("new.SAFE")}}});
        QCOMPARE(formatIsoTime(readMapInfo(made.file())->period->start), m_time);
        const SunPosition sun = sunPosition(utc(m_time), GridGeometry(m_grid).centre());
        const double mu = std::sin(sun.elevationRad);
        for (const auto& [col, row, aod] :
             {std::tuple{50, 5, 0.1}, {50, 55, 0.25}, {13, 13, 0.1}}) // the last is in cloud

            COMPARE_NEAR(made.map()(col, row),
                         clearSkyYang(mu, sun.topWm2, {pressureRatio(3000.0), 0.8, 0.4597 * aod}).globalWm2(mu), 0.5);
        const Grid albedo = made.map("albedo");
        COMPARE_NEAR(albedo(5, 50), 0.734, 5e-4);
        COMPARE_NEAR(albedo(50, 50), 0.178, 5e-4);
        COMPARE_NEAR(albedo(13, 13), 0.734, 0.01);
        COMPARE_NEAR(made.report["scene"]["cloud_percent"].get<double>(),
                     100.0 * pi * 150.0 * 150.0 / (1800.0 * 1800.0), 0.3);
        QVERIFY(made.warned("cloudy"));

        const Grid masked =
            run("snapshot", m_plain, {{"scene", {m_folder / "new.SAFE"}}, {"mask-clouds", {"true"}}}).map();
        QVERIFY(std::isnan(masked(13, 13)) && masked(50, 5) > 0.0F);
    }

    void oldBaselinesAndZipsGiveTheSame()
    {
        const Path zip = writeZip(m_folder / "S2B_MSIL2A_20240626T095029_N0500.zip", {scene("old.SAFE", 0.0)});
        QVERIFY(run("info", {{"files", {zip}}}).report["kind"] == "scene");
        QCOMPARE(rmsDifference(run("snapshot", m_mountains, {{"scene", {zip}}}).map(),
                               run("snapshot", m_mountains, {{"scene", {scene("same.SAFE")}}}).map()),
                 0.0);
    }

    void badScenesAreNamed()
    {
        const auto snapshotOf = [&](const Path& path) { return run("snapshot", m_plain, {{"scene", {path}}}); };
        VERIFY_REFUSED("overcast.SAFE is fully clouded", snapshotOf(scene("overcast.SAFE", 0.0, 1e5)));
        VERIFY_REFUSED("at night", snapshotOf(scene("night.SAFE", 0.0, 0.0, "2021-06-21T23:00:00Z")));
        const Path broken = scene("broken.SAFE"), images = broken / "GRANULE/L2A_T32TNS_A000001_SYNTHETIC/IMG_DATA";
        const Georef tibet = localGrid({30.0, 90.0}, 8, 8, 30.0);
        VERIFY_REFUSED("no data over the DEM",
                       run("snapshot", {{"dem", {writePlainTiff(m_folder / "far.tif", Grid(8, 8, 5000.0F), tibet)}},
                                        {"scene", {broken}}}));
        resize_file(images / "R20m/T32TNS_WVP_20m.jp2", 100);
        VERIFY_REFUSED("WVP_20m.jp2 is damaged", snapshotOf(broken));
        remove(images / "R20m/T32TNS_B11_20m.jp2");
        VERIFY_REFUSED("lacks the band B11", snapshotOf(broken));
        rename(broken / "MTD_MSIL2A.xml", broken / "MTD_MSIL1C.xml");
        VERIFY_REFUSED("Level-1C", snapshotOf(broken));
    }

    void fusionAddsTheScenesHazeAndKeepsTheEnergy()
    {
        const Path hazy = scene("haze.SAFE");
        const ToolRun fused = run("fuse", withProduct(m_plain), {{"scene", {hazy}}});
        const Grid level = fused.map("horizontal"), alone = run("snapshot", m_plain, {{"scene", {hazy}}}).map();
        COMPARE_NEAR(meanOf(level), 600.0, 1.5);
        COMPARE_NEAR(level(50, 55) / level(50, 5), alone(50, 55) / alone(50, 5), 0.005);
        QVERIFY(!fused.warned("days from"));
        QVERIFY(run("fuse", withProduct(m_plain, "2021-07-21"), {{"scene", {hazy}}}).warned("days from the period"));
        VERIFY_REFUSED("--snapshot or --scene", run("fuse", withProduct(m_plain)));
    }

    void fusionWithAClearSnapshotIsDownscaling()
    {
        const ToolRun clear = run("clearsky", m_mountains, {{"time", {m_time}}});
        const Arguments job = withProduct(m_mountains);
        COMPARE_NEAR(rmsDifference(run("fuse", job, {{"snapshot", {clear.file()}}}).map(), run("downscale", job).map()),
                     0.0, 0.1);

        Grid patchy = clear.map();
        for (std::size_t i = 0; i < patchy.size() / 2; ++i)
            patchy[i] *= 0.8F;
        const std::string file = writePlainTiff(m_folder / "patchy.tif", patchy, m_grid).string() + '@' + m_time;
        const Grid level = run("fuse", job, {{"snapshot", {file}}}).map("horizontal");
        COMPARE_NEAR(meanOf(level), 600.0, 1.5);
        COMPARE_NEAR(meanOf(level.crop({0, 0, 60, 25})) / meanOf(level.crop({0, 35, 60, 25})), 0.8, 0.02);
    }

    void compareGivesTheScoresOfItsDefinition()
    {
        const Georef grid = m_grid.cropped({0, 0, 5, 1});
        Grid a(5, 1), b(5, 1);
        std::ranges::copy(std::array{110.0F, 190.0F, 330.0F, 400.0F, 7.0F}, a.values().begin());
        std::ranges::copy(std::array{100.0F, 200.0F, 300.0F, 400.0F, noData}, b.values().begin());
        const ToolRun made = run("compare", {{"a", {writePlainTiff(m_folder / "a.tif", a, grid)}},
                                             {"b", {writePlainTiff(m_folder / "b.tif", b, grid)}}});
        QVERIFY(made.report["n"] == 4);
        for (const auto& [key, value] : {std::pair{"mbe", 7.5}, {"mae", 12.5}, {"rmse", 16.583}, {"r2", 0.9832}})
            COMPARE_NEAR(made.report[key].get<double>(), value, 1e-3);
        QCOMPARE(made.map("difference")(1, 0), -10.0F);
        QVERIFY(std::isnan(made.map("difference")(4, 0)));
    }

    void compareAveragesToTheCoarserGridInAnyCrs()
    {
        const auto ramp = [](double east, double) { return 300.0 + 0.05 * east; };
        const GeoPoint centre = GridGeometry(m_grid).centre();
        const Georef fine = localGrid(centre, 200, 200, 10.0), coarse = lonLatGrid(centre, 6, 6, 0.002);
        Grid reference(6, 6);
        for (const Window& cell : coarse.bounds().cut(1, 1))
            reference(cell.col, cell.row) =
                float(ramp(CrsTransform(coarse.crs, fine.crs)(coarse.toMap({cell.col + 0.5, cell.row + 0.5})).x -
                               fine.toMap({100.0, 100.0}).x,
                           0.0) -
                      5.0);
        const Arguments maps{{"a", {writePlainTiff(m_folder / "fine.tif", sampled(fine, ramp), fine)}},
                             {"b", {writePlainTiff(m_folder / "coarse.tif", reference, coarse)}}};
        const ToolRun made = run("compare", maps);
        QVERIFY(made.report["n"] == 36);
        COMPARE_NEAR(made.report["rmse"].get<double>(), 5.0, 0.05);
        QVERIFY(run("compare", maps, {{"grid", {"a"}}}).report["n"] > 10000);
        const Georef far = localGrid({-40.0, -70.0}, 6, 6, 30.0);
        VERIFY_REFUSED("in common",
                       run("compare", maps, {{"b", {writePlainTiff(m_folder / "chile.tif", reference, far)}}}));
    }

    void compareWarnsOnlyOfPeriodsThatDiffer()
    {
        const auto warnsOfShift = [&](double days, double shiftHours) {
            Arguments maps;
            for (const auto& [name, start] : {std::pair{"a", 0.0}, {"b", shiftHours * secondsPerHour}}) {
                maps[name] = {m_folder / fmt::format("{}-{}-{}.tif", name, days, shiftHours)};
                writeGeoTiff(maps[name][0], Grid(4, 4, 200.0F), localGrid({46.8, 10.8}, 4, 4, 30.0),
                             {"dssr", "Synthetic", "W/m2", Interval{start, start + days * secondsPerDay}});
            }
            return run("compare", maps).warned("different times");
        };
        QVERIFY(!warnsOfShift(30.0, 0.72)); // solar days in the Alps, against UTC
        QVERIFY(warnsOfShift(365.0, 24.0));
        QVERIFY(warnsOfShift(1.0, 6.0));
        QVERIFY(warnsOfShift(0.0, 0.1));
    }

    void compareFindsTheTerrainBehindItsMaps()
    {
        const ToolRun winter = run("clearsky", m_mountains, {{"date", {"2021-01-15"}}, {"components", {"true"}}});
        const Json report = run("compare", {{"a", {winter.file()}}, {"b", {winter.file("horizontal")}}}).report;
        std::map<std::string, double> byAspect;
        for (const Json& row : report["by_aspect"])
            byAspect[row["class"]] = row["mbe"];
        QVERIFY(byAspect.at("S") > 0.0 && byAspect.at("N") < 0.0);
        for (const char* key : {"by_slope", "by_aspect", "by_elevation"}) {
            int cells = 0;
            for (const Json& row : report[key])
                cells += row["n"].get<int>();
            QCOMPARE(cells, 3600);
        }
        const ToolRun total = run("clearsky", m_mountains, {{"date", {"2021-01-15"}}, {"average", {"total"}}});
        VERIFY_REFUSED("MJ/m2", run("compare", {{"a", {winter.file()}}, {"b", {total.file()}}}));
    }
};

QTEST_GUILESS_MAIN(TestSceneTools)
#include "test_scene_tools.moc"
