#include "engine/io/results/geotiff.h"
#include "engine/io/results/project_file.h"
#include "engine/io/results/series_file.h"
#include "engine/io/vectors/outline_file.h"
#include "engine/tools/framework/run_record.h"
#include "tests/support/checks.h"
#include "tests/support/memory_product.h"
#include "tests/support/station_text.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

using namespace firnlight;
using namespace firnlight::test;
namespace fs = std::filesystem;

namespace {

constexpr GeoPoint alps{46.8, 9.8};
const Georef grid = localGrid(alps, 90, 70, 80.0);

} // namespace

class TestMappingTools : public QObject {
    Q_OBJECT
    Scratch m_folder;
    Arguments m_job;
    int m_runs = 0;

    Outcome run(const std::string& tool, const Arguments& arguments)
    {
        return runInto(m_folder / std::to_string(++m_runs), tool, arguments);
    }

private slots:
    void initTestCase()
    {
        // Four days, of which the third has no afternoon.
        const Interval days{solarDay({2020, 3, 10}, alps.lonDeg).start, solarDay({2020, 3, 13}, alps.lonDeg).end};
        const MemoryProduct product(lonLatGrid(alps, 6, 6, 0.05), days, 3600.0, [&](Interval hour, GeoPoint place) {
            const double hours = (hour.start - days.start) / secondsPerHour;
            return hours >= 60.0 && hours < 66.0
                       ? NAN
                       : clearMeanWm2(hour, place, 2000.0) * (0.7 + 0.2 * std::sin(hours + 50.0 * place.lonDeg));
        });
        const Outline square{"Square", {{{-800, -800}, {800, -800}, {800, 800}, {-800, 800}}}};
        writeOutlines(m_folder / "square.gpkg", {&square, 1}, grid.crs, "Synthetic");
        m_job = {{"dem", {writePlainTiff(m_folder / "dem.tif", sampled(grid, mountains(1)), grid)}},
                 {"radiation", {product.write(m_folder / "product.nc")}},
                 {"from", {"2020-03-10"}},
                 {"to", {"2020-03-11"}}};
    }

    void mapsLieOnTheDemsGridAndDescribeThemselves()
    {
        const Outcome outcome = run("downscale", with(m_job, {{"components", {"true"}}}));
        const RasterFile file = openRaster(outcome.folder / "dssr.tif");
        QVERIFY(file.values->georef().sameGridAs(grid));
        QCOMPARE(file.unit, "W/m2");
        QCOMPARE(readMapInfo(outcome.folder / "dssr.tif")->period->seconds(), 2 * secondsPerDay);
        const Grid map = mapIn(outcome.folder);
        COMPARE_NEAR(file.storedRange->second, std::ranges::max(map.values()), 1e-4);
        COMPARE_NEAR(meanOf(mapIn(outcome.folder, "direct")) + meanOf(mapIn(outcome.folder, "diffuse")) +
                         meanOf(mapIn(outcome.folder, "reflected")),
                     meanOf(map), 1e-3);
        const Grid sunshine = mapIn(outcome.folder, "sunshine");
        COMPARE_NEAR(std::ranges::max(sunshine.values()), 2 * 11.5, 1.0); // two March days on the summit
    }

    void aSeriesAveragesToTheMap()
    {
        for (const auto& [each, count] : {std::pair{"step", 288U}, {"hour", 48U}, {"day", 2U}, {"month", 1U}}) {
            const Outcome outcome = run("downscale", with(m_job, {{"each", {each}}}));
            const SeriesReader series(outcome.folder / "dssr.nc");
            QCOMPARE(series.intervals().size(), count);
            double mean = 0.0;
            for (std::size_t i = 0; i < count; ++i)
                mean += series.read(i, {11, 5, 1, 1})[0] / count;
            COMPARE_NEAR(mean, mapIn(outcome.folder)(11, 5), 1e-3);
            // GDAL finds the same grid, and the same way up.
            const RasterFile band = openRaster(outcome.folder / "dssr.nc", {.band = int(count / 4 + 1)});
            QVERIFY(band.values->georef().sameGridAs(grid));
            QCOMPARE(rmsDifference(band.values->readAll(), series.read(count / 4, grid.bounds())), 0.0);
        }
    }

    void aLongGapNeverCountsAsZero()
    {
        const Arguments whole = with(m_job, {{"from", {}}, {"to", {}}});
        const Outcome outcome = run("downscale", with(whole, {{"each", {"day"}}}));
        QVERIFY(hasWarning(outcome, "1 day of 4"));
        const SeriesReader series(outcome.folder / "dssr.nc");
        const auto dayMean = [&](std::size_t index) { return meanOf(series.read(index, grid.bounds())); };
        QVERIFY(std::isnan(dayMean(2)));
        COMPARE_NEAR(meanOf(mapIn(outcome.folder)), (dayMean(0) + dayMean(1) + dayMean(3)) / 3.0, 1e-3);
        QCOMPARE(readRunRecord(outcome.folder).arguments["from"].at(0), "2020-03-09T23:20:48Z");
        VERIFY_REFUSED("total would be too low", run("downscale", with(whole, {{"average", {"total"}}})));
        VERIFY_REFUSED("covers 2020-03-09T23:20:48Z to 2020-03-13T23:20:48Z",
                       run("downscale", with(whole, {{"date", {"2015-06-01"}}})));
        QVERIFY(!fs::exists(m_folder / std::to_string(m_runs)));
    }

    void noSettingIsSilentlyIgnored()
    {
        const std::string albedo = writePlainTiff(m_folder / "albedo.tif", Grid(grid.width, grid.height, 0.7F), grid);
        const std::string voidValue = Spelling<double>::format(sampled(grid, mountains(1))(5, 5));
        const Arguments changes{
            {"resolution", {"160"}},
            {"dem-crs", {"+proj=tmerc +lat_0=46.81 +lon_0=9.8 +datum=WGS84"}},
            {"dem-nodata", {voidValue}},
            {"area", {"9.79,46.79,9.81,46.81"}},
            {"outline", {m_folder / "square.gpkg"}},
            {"method", {"paper"}},
            {"from", {"2020-03-11"}},
            {"to", {"2020-03-10"}},
            {"step", {"30"}},
            {"average", {"daytime"}},
            {"each", {"day"}},
            {"clear-sky", {"yang"}},
            {"linke", {"5"}},
            {"aod", {"0.4"}},
            {"water", {"3"}},
            {"albedo", {albedo}},
            {"diffuse", {"isotropic"}},
            {"reflection", {"neighbours"}},
            {"components", {"true"}},
            {"shadow-days", {"2"}},
            {"dem-units", {"ft"}},
            {"clock", {"-6"}},
            {"absorbed", {"true"}},
            {"snow-albedo", {"0.6"}},
            {"ice-albedo", {"0.4"}},
            {"snow-line", {writeText(m_folder / "line.csv", "date,elevation\n2020-03-10,2000\n")}},
            {"surroundings",
             {writePlainTiff(m_folder / "around.tif", Grid(60, 60, 3500.0F), localGrid({46.8, 9.8}, 60, 60, 400.0))}},
            {"shard", {"1/2"}}};
        const Outcome usual = run("downscale", m_job);
        for (const auto& [name, values] : changes) {
            const Outcome outcome = run("downscale", with(m_job, {{name, values}}));
            const std::string recorded = readRunRecord(outcome.folder).arguments[name].at(0);
            QVERIFY2(recorded == values[0] || recorded == values[0] + ".0", name.c_str());
            const bool changed = rmsDifference(mapIn(outcome.folder), mapIn(usual.folder)) != 0.0 ||
                                 outcome.files.size() != usual.files.size();
            QVERIFY2(changed != hasWarning(outcome, "--" + name + " has no effect"), name.c_str());
        }
        // A new setting of the clear-sky tool must join the list above.
        for (const Parameter& parameter : parametersOf(findTool("clearsky")))
            QVERIFY2(changes.contains(parameter.name) ||
                         std::set<std::string>({"dem", "date", "time", "out", "overwrite", "resume", "threads",
                                                "memory", "per-file", "dem-variable"})
                             .contains(parameter.name),
                     parameter.name.c_str());
    }

    void badSettingsAreFlaggedByName()
    {
        const Arguments valid = with(m_job, {{"radiation", {}}, {"out", {"out"}}});
        QVERIFY(checkArguments(findTool("clearsky"), valid).empty());
        for (const auto& [name, values] : Arguments{{"albedo", {"20"}},
                                                    {"linke", {"2,5"}},
                                                    {"to", {"2019-02-28"}},
                                                    {"from", {"2021-02-29"}},
                                                    {"dem", {}},
                                                    {"area", {"1,2,3"}},
                                                    {"memory", {"much"}},
                                                    {"each", {"week"}},
                                                    {"threads", {"1.5"}},
                                                    {"date", {"2020-01-01"}},
                                                    {"colour", {"red"}}})
            QVERIFY2(checkArguments(findTool("clearsky"), with(valid, {{name, values}})).contains(name), name.c_str());
        VERIFY_REFUSED("limit is 200", run("clearsky", with(valid, {{"from", {"1800-01-01"}}})));
        VERIFY_REFUSED("Raise --memory to", run("clearsky", with(valid, {{"memory", {"16M"}}})));
        VERIFY_REFUSED("--area misses", run("clearsky", with(valid, {{"area", {"46.7,9.7,46.9,9.9"}}})));
        VERIFY_REFUSED("dem.tif holds", run("clearsky", with(valid, {{"albedo", m_job["dem"]}})));
        QCOMPARE(commandLine(findTool("clearsky"), {{"dem", {"it's.tif"}}, {"step", {"10"}}, {"components", {"true"}}}),
                 "firnlight-cli clearsky --dem 'it'\\''s.tif' --components");
    }

    void anOutlineLimitsResultsButNotShadows()
    {
        const Grid inside = mapIn(run("downscale", with(m_job, {{"outline", {m_folder / "square.gpkg"}}})).folder);
        COMPARE_NEAR(rmsDifference(inside, mapIn(run("downscale", m_job).folder).crop({35, 25, 20, 20})), 0.0, 0.05);
    }

    void earlierResultsAreSafe()
    {
        const Path out = run("downscale", with(m_job, {{"components", {"true"}}})).folder;
        const std::string before = readFile(out / "dssr.tif", 1U << 20);
        VERIFY_REFUSED("--overwrite", runInto(out, "downscale", m_job));
        const Arguments again = with(m_job, {{"overwrite", {"true"}}});
        VERIFY_REFUSED("covers",
                       runInto(out, "downscale", with(again, {{"from", {"2019-01-01"}}, {"to", {"2019-01-01"}}})));
        VERIFY_REFUSED("is an input", runInto(out, "downscale", with(again, {{"albedo", {out / "dssr.tif"}}})));
        QCOMPARE(readFile(out / "dssr.tif", 1U << 20), before);
        writeFileAtomically(out / "notes.txt", "mine");
        runInto(out, "downscale", again);
        QVERIFY(!fs::exists(out / "direct.tif") && fs::exists(out / "notes.txt"));
        QCOMPARE(std::distance(fs::directory_iterator(out), {}), 4); // with the style and the record
    }

    void rerunFollowsAMoveAndNoticesAChange()
    {
        fs::create_directory(m_folder / "study");
        fs::copy(m_job["dem"][0], m_folder / "study/dem.tif");
        runInto(m_folder / "study/out", "clearsky",
                {{"dem", {m_folder / "study/dem.tif"}}, {"time", {"2020-06-21T09:00+02:00"}}, {"linke", {"2.5"}}});
        fs::rename(m_folder / "study", m_folder / "moved");
        const Outcome again = run("rerun", {{"record", {m_folder / "moved/out/run.json"}}});
        QCOMPARE(rmsDifference(mapIn(again.folder), mapIn(m_folder / "moved/out")), 0.0);
        QVERIFY(!hasWarning(again, "has changed"));
        QCOMPARE(readRunRecord(again.folder).tool, "clearsky");
        writePlainTiff(m_folder / "moved/dem.tif", sampled(grid, mountains(2)), grid);
        QVERIFY(hasWarning(run("rerun", {{"record", {again.folder}}}), "dem.tif has changed"));
    }

    void resultsOfFormatVersion1StillOpen()
    {
        const Path sample = fs::absolute("tests/samples/results-v1/out");
        const Outcome again = run("rerun", {{"record", {sample / "run.json"}}});
        QVERIFY(!hasWarning(again, "has changed"));
        COMPARE_NEAR(rmsDifference(mapIn(again.folder), mapIn(sample)), 0.0, 0.5);
        QCOMPARE(readMapInfo(sample / "dssr.tif")->quantity, "dssr");
        QCOMPARE(SeriesReader(sample / "dssr.nc").intervals().size(), 2U);
        Json future = readJson(sample / "run.json");
        future["format_version"] = 99;
        writeFileAtomically(m_folder / "future.json", formatJson(future));
        VERIFY_REFUSED("Update Firnlight", readRunRecord(m_folder / "future.json"));
    }

    void zonalMeansByBandAndTime()
    {
        // Rising 50 m in each row of 80 m, so each 500 m band of the square is ten rows of twenty cells.
        const Path ramp = writePlainTiff(
            m_folder / "ramp.tif", sampled(grid, [](double, double n) { return 1500.0 + n * 50.0 / 80.0; }), grid);
        const Arguments zones{{"raster", {ramp}}, {"outline", {m_folder / "square.gpkg"}}};
        QCOMPARE(readFile(run("zonal", with(zones, {{"dem", {ramp}}, {"bands", {"500"}}})).folder / "zonal.csv", 1000),
                 "outline,band,count,area_km2,mean,min,max,name\nSquare,1000,200,1.28,1250,1025,1475,Square\n"
                 "Square,1500,200,1.28,1750,1525,1975,Square\n");
        const Path series = run("downscale", with(m_job, {{"each", {"day"}}})).folder / "dssr.nc";
        const QStringList lines =
            QString::fromStdString(
                readFile(run("zonal", with(zones, {{"raster", {series}}})).folder / "zonal.csv", 1000))
                .split('\n');
        QVERIFY(lines[2].startsWith("Square,2020-03-11T11:20:48Z,400,2.56,"));
        COMPARE_NEAR(lines[2].split(',')[4].toDouble(), meanOf(SeriesReader(series).read(1, {35, 25, 20, 20})), 1e-3);
    }

    void theDemoIsAWholeProject()
    {
        const Outcome demo = run("demo", {});
        QVERIFY2(demo.report["warnings"].empty(), demo.report["warnings"].dump().c_str());
        const Project project = readProject(demo.folder / "demo.firnlight");
        QVERIFY(project.layers.size() >= 5);
        for (const ProjectLayer& layer : project.layers)
            QVERIFY(layer.files.empty() || fs::exists(layer.files[0]));
        const Outcome own =
            run("downscale", {{"dem", {demo.folder / "dem.tif"}}, {"radiation", {demo.folder / "radiation.nc"}}});
        QCOMPARE(rmsDifference(mapIn(own.folder), mapIn(demo.folder)), 0.0);
        QVERIFY(own.report["max"].get<double>() > 4.0 * own.report["min"].get<double>());
    }
};

QTEST_GUILESS_MAIN(TestMappingTools)
#include "test_mapping_tools.moc"
