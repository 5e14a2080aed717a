#include "engine/core/grid_geometry.h"
#include "engine/core/outline.h"
#include "engine/core/text.h"
#include "engine/core/time.h"
#include "engine/stats/scores.h"
#include "engine/sun/position.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"

#include <rapidcheck.h>

using namespace firnlight;
using namespace firnlight::test;

class TestCore : public QObject {
    Q_OBJECT
private slots:
    void initTestCase() { qputenv("RC_PARAMS", "seed=1 max_success=300"); }

    void readsIsoTimes()
    {
        for (const char* text : {"2020-05-25T10:00Z", "2020-05-25T12:00+02:00", "2020-05-25 10:00:00",
                                 "2020-05-25T05:30:00.0-0430", "2020-05-25T10"})
            QCOMPARE(parseIsoTime(text), std::optional(1590400800.0)); // date -u -d 2020-05-25T10:00 +%s
        for (const char* text : {"2021-02-29T00:00", "2020-05-25", "2020-05-25T25:00", "2020-05-25T10:61",
                                 "2020-05-25T10:00+15:00", "2020-05-25T10:00Zx"})
            QVERIFY2(!parseIsoTime(text), text);
    }

    void timesSurviveSpelling()
    {
        QVERIFY(rc::check([] {
            const auto time = double(*rc::gen::resize(100, rc::gen::inRange(-4000000000L, 8000000000L)));
            RC_ASSERT(parseIsoTime(formatIsoTime(time)).value() == time);
        }));
    }

    void solarDaysFollowLongitude()
    {
        QCOMPARE(formatIsoTime(solarDay({2000, 1, 1}, -80.0).start), "2000-01-01T05:20:00Z");
        QCOMPARE(formatIsoTime(solarDay({2000, 1, 1}, 280.0).start), "2000-01-01T05:20:00Z");
        QCOMPARE(solarDate(*parseIsoTime("2000-01-02T00:00Z"), -80.0), (Date{2000, 1, 1}));
    }

    void readsOnlyWholeNumbers()
    {
        QCOMPARE(parseNumber(" +1.5e2 "), std::optional(150.0));
        for (const char* text : {"", "1,5", "nan", "inf", "1.5x", "+-1"})
            QVERIFY2(!parseNumber(text), text);
    }

    void cutWindowsCoverEachCellOnce()
    {
        QVERIFY(rc::check([] {
            const auto any = [](int low, int high) { return *rc::gen::resize(100, rc::gen::inRange(low, high)); };
            const Window whole{any(-50, 50), any(-50, 50), any(1, 40), any(1, 40)};
            Array2D<int> visits(whole.width, whole.height);
            for (const Window& piece : whole.cut(any(1, 30), any(1, 30)))
                for (const Window& cell : piece.relativeTo(whole).cut(1, 1))
                    ++visits(cell.col, cell.row);
            RC_ASSERT(std::ranges::count(visits.values(), 1) == long(whole.cells()));
        }));
    }

    void axesAreNotSwapped()
    {
        const GridGeometry geometry({10, 10, 137046.0, 191188.0, 30.0, 30.0, Crs("EPSG:31370")});
        COMPARE_NEAR(geometry.centre().latDeg, 51.03, 0.005);
        COMPARE_NEAR(geometry.centre().lonDeg, 4.19, 0.005);
        const SunPosition sun = sunPosition(*parseIsoTime("2024-08-10T12:00Z"), geometry.centre());
        COMPARE_NEAR(degrees(sun.elevationRad), 54.2, 0.05);
        COMPARE_NEAR(degrees(sun.azimuthRad), 184.7, 0.05);
    }

    void cellsHaveTrueSizes()
    {
        // A second of arc at 60 N on WGS 84; and Web Mercator, which doubles lengths there.
        const GroundFrame arc = GridGeometry(lonLatGrid({60.0, 10.0}, 9, 9, 1.0 / 3600)).frameAt({4.5, 4.5});
        COMPARE_NEAR(arc.colStepM.length(), 15.500, 0.001);
        COMPARE_NEAR(arc.rowStepM.length(), 30.948, 0.001);
        COMPARE_NEAR(GridGeometry({9, 9, 0.0, 8399738.0, 100.0, 100.0, Crs("EPSG:3857")}).cellSizeM(), 50.1, 0.1);
        COMPARE_NEAR(GridGeometry({9, 9, 6e6, 2e6, 100.0, 100.0, Crs("EPSG:2227")}).cellSizeM(), 30.48, 0.01); // feet
    }

    void refusesAGridThatIsNotOnEarth()
    {
        VERIFY_REFUSED("not a place on Earth", GridGeometry({9, 9, 630000.0, 5190000.0, 30.0, 30.0, Crs::wgs84()}));
        VERIFY_REFUSED("EPSG:32632", Crs("somewhere"));
        QCOMPARE(Crs("32632").wkt(), Crs("EPSG:32632").wkt());
    }

    void outlinesKeepTheirHoles()
    {
        const Georef grid{10, 10, 0.0, 10.0, 1.0, 1.0, Crs("EPSG:32632")};
        const Outline frame{"", {{{1, 1}, {9, 1}, {9, 9}, {1, 9}}, {{3, 3}, {6, 3}, {6, 6}, {3, 6}}}};
        const Array2D<std::uint8_t> mask = maskInside({&frame, 1}, grid, grid.bounds());
        QCOMPARE(std::ranges::count(mask.values(), 1), 64 - 9);
        QCOMPARE(windowAround({&frame, 1}, grid), (Window{1, 1, 8, 8}));
    }

    void averagesPassOverVoids()
    {
        Grid values(3, 2, 4.0F);
        values(0, 0) = noData;
        values(1, 0) = 1.0F;
        const Grid means = readAveraged(*rasterInMemory(values, {3, 2}), {0, 0, 3, 1}, 2);
        QCOMPARE(means(0, 0), 3.0F);
        QCOMPARE(means(1, 0), 4.0F);
        QVERIFY(std::isnan(means(2, 0)));
    }

    void placeholdersAreSpelledRenamedAndLeftAloneElsewhere()
    {
        const Notice notice{Level::Doubt, "x", "Give ‹at›, ‹average=24h› or ‹tool=inspect›; ‹Piz 1› ›‹ stays.", "at"};
        QCOMPARE(withFlags(notice.text), "Give --at, --average 24h or `inspect`; ‹Piz 1› ›‹ stays.");
        const Notice renamed = notice.renamed([](const std::string& name) { return "source-" + name; });
        QCOMPARE(renamed.parameter, "source-at");
        QVERIFY(withFlags(renamed.text).starts_with("Give --source-at, --source-average 24h or `inspect`"));

        Json report;
        addNotices(report, {notice, {Level::Note, "y", "Fine.", "", "a.csv"}});
        QCOMPARE(report["warnings"].size(), 1U);
        QVERIFY(report["notices"][1]["level"] == "note");
        QVERIFY(noticesIn(report) == (std::vector<Notice>{notice, {Level::Note, "y", "Fine.", "", "a.csv"}}));
        QCOMPARE(noticesIn({{"warnings", {"Old.", 5}}}).size(), 1U);
    }

    void onlyGivenParametersAreToldToBeUnused()
    {
        const Progress progress;
        progress.unused({"linke"}, "no reason");
        progress.withGiven({"aod"}).about("a.tif").unused({"linke", "aod"}, "no reason");
        QVERIFY(progress.notices() ==
                (std::vector<Notice>{{Level::Doubt, "no-effect", "‹aod› has no effect: no reason.", "aod", "a.tif"}}));
    }

    void progressAddsUpAndStops()
    {
        double shown = 0.0;
        const Progress progress({.advanced = [&](double fraction, const std::string&) { shown = fraction; }});
        progress.part(0.5).part(0.5).advance(1.0);
        QCOMPARE(shown, 0.25);
        progress.part(0.1).doubt("twice", "Once.");
        progress.doubt("twice", "Once.");
        QCOMPARE(warningsOf(progress.notices()).size(), 1U);
        progress.cancel();
        QVERIFY_THROWS_EXCEPTION(Cancelled, progress.part(0.1).advance(0.0));
    }

    void scoresMatchTheWorkedValues()
    {
        ScoreSums sums, constant;
        for (const auto& [estimate, measured] :
             {std::pair{110.0, 100.0}, {190.0, 200.0}, {330.0, 300.0}, {400.0, 400.0}, {NAN, 1.0}}) {
            sums.add(estimate, measured);
            constant.add(0.1, measured);
        }
        const Scores scores = sums.scores();
        QCOMPARE(scores.n, 4U);
        COMPARE_NEAR(scores.mbe, 7.5, 1e-9);
        COMPARE_NEAR(scores.mbePercent, 3.0, 1e-9);
        COMPARE_NEAR(scores.mae, 12.5, 1e-9);
        COMPARE_NEAR(scores.rmse, 16.58, 0.005);
        COMPARE_NEAR(scores.rmsePercent, 6.63, 0.005);
        COMPARE_NEAR(scores.r2, 0.9832, 0.00005);
        QVERIFY(std::isnan(constant.scores().r2));
    }
};

QTEST_GUILESS_MAIN(TestCore)
#include "test_core.moc"
