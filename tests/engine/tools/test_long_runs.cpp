#include "engine/io/results/series_file.h"
#include "engine/sun/position.h"
#include "engine/tools/framework/run_record.h"
#include "tests/support/checks.h"
#include "tests/support/memory_product.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

#include <mutex>

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 9.8};
const Georef grid = localGrid(alps, 420, 300, 50.0);

double seriesDifference(const Path& a, const Path& b)
{
    const SeriesReader first(a / "dssr.nc"), second(b / "dssr.nc");
    double worst =
        first.intervals() == second.intervals() && first.georef().sameGridAs(second.georef()) ? 0.0 : INFINITY;
    for (std::size_t i = 0; i < first.intervals().size() && std::isfinite(worst); ++i)
        worst = std::max(rmsDifference(first.read(i, first.georef().bounds()), second.read(i, first.georef().bounds())),
                         worst);
    return worst;
}

/// Cancels its run once that is so far along.
struct Canceller {
    double share;
    Progress progress{{.advanced = [this](double done, const std::string&) {
        if (done > share)
            progress.cancel();
    }}};
};

} // namespace

class TestLongRuns : public QObject {
    Q_OBJECT
    Scratch m_folder;
    Arguments m_job;
    Outcome m_whole;
    int m_runs = 0;

    Outcome run(const std::string& tool, const Arguments& arguments)
    {
        return runInto(m_folder / std::to_string(++m_runs), tool, arguments);
    }

    /// The least memory that the job accepts, which cuts it into the smallest tiles.
    Arguments inSmallestTiles(const std::string& tool, const Arguments& job)
    {
        try {
            run(tool, with(job, {{"memory", {"1M"}}}));
        } catch (const BadInput& error) {
            const std::string message = withFlags(error.what());
            const std::size_t start = message.find("--memory to ") + 12;
            return with(job, {{"memory", {message.substr(start, message.find(' ', start) - start)}}});
        }
        return {};
    }

    std::vector<std::string> shardsOf(const std::string& tool, const Arguments& job, int count)
    {
        std::vector<std::string> folders;
        for (int index = count; index > 0; --index)
            folders.push_back(
                run(tool, with(job, {{"shard", {std::to_string(index) + "/" + std::to_string(count)}}})).folder);
        return folders;
    }

private slots:
    void initTestCase()
    {
        const Interval days{solarDay({2020, 1, 10}, alps.lonDeg).start, solarDay({2020, 1, 15}, alps.lonDeg).end};
        const MemoryProduct product(lonLatGrid(alps, 10, 8, 0.05), days, 3600.0, [](Interval hour, GeoPoint place) {
            return clearMeanWm2(hour, place, 2000.0) *
                   (0.7 + 0.3 * std::sin(hour.start + 50.0 * place.lonDeg + 30.0 * place.latDeg));
        });
        m_job = {{"dem", {writePlainTiff(m_folder / "dem.tif", sampled(grid, mountains(1)), grid)}},
                 {"radiation", {product.write(m_folder / "product.nc")}},
                 {"each", {"day"}},
                 {"components", {"true"}}};
        m_whole = run("downscale", m_job);
    }

    void threadsChangeNothing()
    {
        for (const char* threads : {"1", "2", "7"}) {
            Outcome outcome = run("downscale", with(m_job, {{"threads", {threads}}}));
            QCOMPARE(readFile(outcome.folder / "dssr.tif", 1U << 24), readFile(m_whole.folder / "dssr.tif", 1U << 24));
            QCOMPARE(seriesDifference(outcome.folder, m_whole.folder), 0.0);
            outcome.report["out"] = m_whole.report["out"];
            QCOMPARE(outcome.report.dump(), m_whole.report.dump());
        }
    }

    void tilesShowNoSeams()
    {
        const Path tiled = run("downscale", inSmallestTiles("downscale", m_job)).folder;
        const double difference = rmsDifference(mapIn(tiled), mapIn(m_whole.folder));
        QVERIFY2(difference > 0.0 && difference < 0.05, qPrintable(QString::number(difference)));
        COMPARE_NEAR(seriesDifference(tiled, m_whole.folder), 0.0, 0.05);
    }

    void mergedShardsEqualOneRun()
    {
        const std::vector<std::string> shards = shardsOf("downscale", m_job, 3);
        const Outcome merged = run("merge", {{"shards", shards}});
        QCOMPARE(merged.report["files"].size(), m_whole.report["files"].size());
        for (const char* name : {"dssr", "direct", "sunshine"})
            COMPARE_NEAR(rmsDifference(mapIn(merged.folder, name), mapIn(m_whole.folder, name)), 0.0, 0.05);
        COMPARE_NEAR(seriesDifference(merged.folder, m_whole.folder), 0.0, 0.05);
        QCOMPARE(readRunRecord(merged.folder).arguments, readRunRecord(m_whole.folder).arguments);

        const std::string other = run("downscale", with(m_job, {{"shard", {"1/3"}}, {"linke", {"4"}}})).folder;
        VERIFY_REFUSED("Missing: shard 1 of 3", run("merge", {{"shards", {shards[0], shards[1]}}}));
        VERIFY_REFUSED("repeats shard 2/3", run("merge", {{"shards", {shards[0], shards[1], shards[1], shards[2]}}}));
        VERIFY_REFUSED("differ in --linke", run("merge", {{"shards", {shards[0], shards[1], other}}}));
        VERIFY_REFUSED("is no shard", run("merge", {{"shards", {m_whole.folder}}}));
        VERIFY_REFUSED("2/8", run("downscale", with(m_job, {{"shard", {"0/3"}}})));
    }

    void aShardWithoutDataIsEmptyUnlessAllAre()
    {
        const Georef strip = localGrid(alps, 12, 240, 1000.0); // two frames
        const Interval day = solarDay({2020, 6, 10}, alps.lonDeg);
        const MemoryProduct southOnly(lonLatGrid(alps, 10, 60, 0.05), day, 3600.0, [](Interval hour, GeoPoint place) {
            return place.latDeg < alps.latDeg - 0.2 ? 0.8 * clearMeanWm2(hour, place, 2000.0) : NAN;
        });
        const Arguments job{{"dem", {writePlainTiff(m_folder / "strip.tif", Grid(12, 240, 2000.0F), strip)}},
                            {"radiation", {southOnly.write(m_folder / "south.nc")}},
                            {"each", {"day"}}};
        const std::vector<std::string> shards = shardsOf("downscale", job, 2);
        QCOMPARE(readRunRecord(shards.back()).report["cells"].get<int>(), 0);
        const Outcome merged = run("merge", {{"shards", shards}});
        QVERIFY(hasWarning(merged, "Rows 1 to 120 of the DEM have too little data"));
        QCOMPARE(merged.report["days_left_out"].get<int>(), 0);
        COMPARE_NEAR(mapIn(merged.folder)(6, 230), mapIn(run("downscale", job).folder)(6, 230), 0.05);

        const Arguments tooLate = with(job, {{"from", {"2020-07-01"}}, {"to", {"2020-07-01"}}});
        VERIFY_REFUSED("all other shards are empty", run("merge", {{"shards", shardsOf("downscale", tooLate, 2)}}));
    }

    void mergeJudgesAnEmptyMapAsOneRunDoes()
    {
        const Georef arctic = localGrid({80.0, 15.0}, 20, 20, 100.0);
        const Arguments night{{"dem", {writePlainTiff(m_folder / "arctic.tif", Grid(20, 20, 100.0F), arctic)}},
                              {"date", {"2020-12-21"}},
                              {"average", {"daytime"}}};
        QVERIFY(hasWarning(run("merge", {{"shards", shardsOf("clearsky", night, 2)}}), "no daytime"));

        const Interval day = solarDay({2020, 6, 10}, alps.lonDeg);
        const MemoryProduct westOnly(lonLatGrid({alps.latDeg, alps.lonDeg - 0.2}, 4, 10, 0.05), day, 3600.0,
                                     [](Interval hour, GeoPoint place) { return clearMeanWm2(hour, place, 2000.0); });
        const Arguments east{{"dem", m_job.at("dem")},
                             {"radiation", {westOnly.write(m_folder / "west.nc")}},
                             {"area", {"9.85,46.78,9.9,46.82"}}};
        VERIFY_REFUSED("No cell got a result", run("downscale", east));
        VERIFY_REFUSED("all other shards are empty", run("merge", {{"shards", shardsOf("downscale", east, 2)}}));
    }

    void terrainMapsMergeWithTheirReport()
    {
        const Arguments job{{"dem", m_job.at("dem")}, {"time", {"2020-01-10T09:00Z"}}};
        const Outcome whole = run("terrain", job), merged = run("merge", {{"shards", shardsOf("terrain", job, 3)}});
        QCOMPARE(merged.report.size(), whole.report.size());
        for (const char* name : {"slope", "aspect", "sky_view", "lit"})
            COMPARE_NEAR(rmsDifference(mapIn(merged.folder, name), mapIn(whole.folder, name)), 0.0, 0.002);
        for (const char* name : {"cells", "mean_slope", "mean_sky_view", "lit_percent"})
            COMPARE_NEAR(merged.report[name].get<double>(), whole.report[name].get<double>(), 0.001);
    }

    void aLongShadowIsNotCutAtAnyEdge()
    {
        // At 15 m, the shadow is longer than the terrain that a tile holds at full resolution.
        const GeoPoint place{61.5, 10.0};
        const Georef strip = localGrid(place, 200, 1000, 15.0);
        const Path dem = writePlainTiff(
            m_folder / "wall.tif", sampled(strip, [](double, double n) { return n < -6900.0 ? 1000.0 : 0.0; }), strip);
        const UnixTime noon = *parseIsoTime("2020-12-21T11:18Z");
        const double slope = std::tan(sunPosition(noon, {place.latDeg - 0.062, place.lonDeg}).elevationRad);
        const double lengthM = earthRadiusM * (slope - std::sqrt(slope * slope - 2000.0 / earthRadiusM));
        COMPARE_NEAR(lengthM, 11500.0, 300.0);

        const Arguments job{{"dem", {dem}}, {"time", {formatIsoTime(noon)}}, {"components", {"true"}}};
        for (const Outcome& outcome : {run("clearsky", job), run("clearsky", inSmallestTiles("clearsky", job)),
                                       run("merge", {{"shards", shardsOf("clearsky", job, 4)}}),
                                       run("clearsky", with(job, {{"area", {"9.9,61.51,10.1,61.6"}}}))}) {
            const Grid lit = mapIn(outcome.folder, "sunshine");
            for (int row = 0; row < std::min(lit.height(), 955); ++row) {
                const double fromWallM = 6900.0 + 7500.0 - 15.0 * (row + 0.5);
                if (std::abs(fromWallM - lengthM) > 60.0) // the overview's cell
                    QCOMPARE(meanOf(lit.crop({10, row, 180, 1})), fromWallM > lengthM ? 1.0 : 0.0);
            }
        }
    }

    void aResumedRunGivesTheSameNumbers()
    {
        for (const Arguments& job : {m_job, inSmallestTiles("downscale", m_job)}) {
            const Path unbroken = run("downscale", job).folder, out = m_folder / std::to_string(++m_runs);
            QVERIFY_THROWS_EXCEPTION(Cancelled, runInto(out, "downscale", job, Canceller{0.75}.progress));
            QVERIFY(!std::filesystem::exists(out / "dssr.tif") && !std::filesystem::exists(out / "dssr.nc"));
            const Outcome outcome = runInto(out, "downscale", job);
            QVERIFY(outcome.report["warnings"].empty());
            QVERIFY(outcome.report["resumed_percent"].get<double>() > 15.0);
            QCOMPARE(rmsDifference(mapIn(out), mapIn(unbroken)), 0.0);
            QCOMPARE(seriesDifference(out, unbroken), 0.0);
            QVERIFY(!std::filesystem::exists(out / ".firnlight-resume"));
        }
        QVERIFY(run("downscale", with(m_job, {{"resume", {"true"}}})).report["notices"].dump().find("no-checkpoint") !=
                std::string::npos);
    }

    void workForOtherSettingsIsNeitherUsedNorLost()
    {
        const Path out = m_folder / "kept";
        QVERIFY_THROWS_EXCEPTION(Cancelled, runInto(out, "downscale", m_job, Canceller{0.75}.progress));
        const Arguments hazy = with(m_job, {{"linke", {"4"}}});
        VERIFY_REFUSED("other settings", runInto(out, "downscale", with(hazy, {{"resume", {"true"}}})));
        QVERIFY_THROWS_EXCEPTION(Cancelled, runInto(out, "downscale", hazy, Canceller{0.1}.progress));
        QVERIFY(runInto(out, "downscale", m_job).report["resumed_percent"].get<double>() > 15.0);
        QCOMPARE(rmsDifference(mapIn(out), mapIn(m_whole.folder)), 0.0);
    }

    void anInputThatChangesInMidRunGivesNoResult()
    {
        const Path dem = writePlainTiff(m_folder / "changing.tif", sampled(grid, mountains(2)), grid);
        std::once_flag changed;
        const Progress meddler{{.advanced = [&](double done, const std::string&) {
            if (done > 0.6)
                std::call_once(changed, [&] {
                    std::filesystem::rename(writePlainTiff(m_folder / "new.tif", sampled(grid, mountains(3)), grid),
                                            dem);
                });
        }}};
        VERIFY_REFUSED("changing.tif",
                       runInto(m_folder / "mixed", "downscale", with(m_job, {{"dem", {dem}}}), meddler));
        QVERIFY(!std::filesystem::exists(m_folder / "mixed" / "dssr.tif"));
    }

    void overwritingKeepsAnotherToolsResults()
    {
        const Path out = run("downscale", m_job).folder;
        runInto(out, "terrain", {{"dem", m_job.at("dem")}, {"overwrite", {"true"}}});
        QVERIFY(std::ranges::any_of(std::filesystem::recursive_directory_iterator(out),
                                    [](const auto& entry) { return entry.path().filename() == "dssr.nc"; }));
    }

    void aHoleInTheProductLeavesNoSeamBetweenFrames()
    {
        const Georef strip = localGrid(alps, 12, 240, 1000.0); // two frames
        const Interval first = solarDay({2020, 6, 10}, alps.lonDeg);
        const MemoryProduct holed(lonLatGrid(alps, 10, 60, 0.05), {first.start, first.start + 3 * secondsPerDay},
                                  3600.0, [&](Interval hour, GeoPoint place) {
                                      if (hour.start >= first.end)
                                          return clearMeanWm2(hour, place, 2000.0);
                                      return place.latDeg < alps.latDeg - 0.4 ? 0.2 * clearMeanWm2(hour, place, 2000.0)
                                                                              : NAN;
                                  });
        const Outcome made =
            run("downscale", {{"dem", {writePlainTiff(m_folder / "long.tif", Grid(12, 240, 2000.0F), strip)}},
                              {"radiation", {holed.write(m_folder / "holed.nc")}}});
        QCOMPARE(made.report["days_left_out"].get<int>(), 1);
        COMPARE_NEAR(mapIn(made.folder)(6, 119), mapIn(made.folder)(6, 120), 0.5);
    }
};

QTEST_GUILESS_MAIN(TestLongRuns)
#include "test_long_runs.moc"
