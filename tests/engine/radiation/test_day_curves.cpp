#include "engine/core/derived_raster.h"
#include "engine/core/random.h"
#include "engine/radiation/snapshots/extrapolated_day.h"
#include "engine/radiation/snapshots/scene.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;
using namespace firnlight::test;

class TestDayCurves : public QObject {
    Q_OBJECT
private slots:
    void sinusoidPeaksAtMidday()
    {
        const Interval sunlit{6 * 3600.0, 18 * 3600.0};
        COMPARE_NEAR(800.0 / sinusoidShape(10.5 * 3600.0, sunlit), 865.9, 0.05); // 800 / sin(3 pi / 8)
        QCOMPARE(sinusoidShape(5 * 3600.0, sunlit), 0.0);
        QCOMPARE(sunlitSpan({2020, 6, 21}, {80.0, 0.0}).seconds(), secondsPerDay);
        QCOMPARE(sunlitSpan({2020, 12, 21}, {80.0, 0.0}).seconds(), 0.0);
    }

    void fitRecoversAPolarDay()
    {
        // 380 - 300 cos(2 pi t / 24 h) at 1, 5, 9, 13, 17 and 21 h.
        const std::vector<double> hours{-11, -7, -3, 1, 5, 9}, values{90.2, 302.4, 592.1, 669.8, 457.6, 167.9};
        std::vector<double> seconds;
        for (const double hour : hours)
            seconds.push_back(3600.0 * hour);
        const FittedSinusoid fit = SinusoidFitter(seconds).fit(values);
        QCOMPARE(fit.frequency, FittedSinusoid::frequencies / 2);
        COMPARE_NEAR(fit.cosine, 300.0, 0.1);
        COMPARE_NEAR(fit.sine, 0.0, 0.1);
        COMPARE_NEAR(fit.constant, 380.0, 0.1);
        QVERIFY(std::isnan(SinusoidFitter(std::span(seconds).first(4)).fit(std::span(values).first(4)).constant));
    }

    void fitRecoversAnyCurveOfItsFamily()
    {
        RandomStream random({5});
        for (int trial = 0; trial < 200; ++trial) {
            const FittedSinusoid truth{int(random.below(FittedSinusoid::frequencies)), float(200.0 * random.uniform()),
                                       float(100.0 + 500.0 * random.uniform()), float(400.0 * random.uniform())};
            std::vector<double> seconds, values;
            for (int i = 0; i < 6; ++i) {
                seconds.push_back((i + 0.8 * random.uniform() - 3.0) * 10000.0);
                values.push_back(truth.at(seconds.back()));
            }
            COMPARE_NEAR(SinusoidFitter(seconds).fit(values).at(1234.0), truth.at(1234.0), 0.01);
        }
    }

    void cloudIndexFollowsTheTwoStreamCloud()
    {
        // Worked by hand from T = 1 / (1 + 0.1125 tau), for B 400, D 80 and mu 0.4.
        for (const auto& [share, albedo, index] :
             {std::tuple{0.0, 0.8, 1.0}, {0.5, 0.8, 0.913}, {1.0, 0.8, 0.771}, {0.5, 0.2, 0.771}, {1.0, 0.2, 0.519}})
            COMPARE_NEAR(cloudIndex({share, share}, 400.0 / 480.0, 0.4, albedo), index, 5e-4);
        // The sun hidden by distant cloud under an open sky leaves the clear sky's diffuse light.
        COMPARE_NEAR(cloudIndex({0.0, 1.0}, 400.0 / 480.0, 0.4, 0.0), 80.0 / 480.0, 1e-6);
    }

    void maskGivesSharesOfSkyAndRegion()
    {
        const Georef grid = localGrid({-75.0, 0.0}, 61, 61, 1000.0);
        const auto sharesAtCentre = [&](double radiusM) {
            const Grid mask = sampled(grid, [&](double x, double y) { return std::hypot(x, y) < radiusM ? 1.0 : 0.0; });
            const CloudShares shares = sharesOfMask(rasterInMemory(mask, grid), 1000.0, 1000.0, 2000.0);
            return std::pair(shares.sky->read({30, 30, 1, 1})[0], shares.region->read({30, 30, 1, 1})[0]);
        };
        COMPARE_NEAR(sharesAtCentre(1e6).first, 1.0, 1e-6);
        // A disc overhead fills 1 - cos(its half angle) of the sky; the tolerance is for its ragged edge.
        const auto solidAngle = [](double radiusKm) { return 1.0 - 2.0 / std::hypot(2.0, radiusKm); };
        COMPARE_NEAR(sharesAtCentre(6500.0).first, solidAngle(6.5) / solidAngle(20.0), 0.01);
        COMPARE_NEAR(sharesAtCentre(6500.0).second, pi * 6.5 * 6.5 / (41.0 * 41.0), 0.005);
    }

    void autoFollowsTheRangeOfTheSun()
    {
        COMPARE_NEAR(zenithRangeDeg({2014, 12, 9}, {-70.65, -8.25}), 38.7, 0.1); // twice the distance from the pole
        COMPARE_NEAR(zenithRangeDeg({2015, 1, 2}, {-89.98, -24.8}), 0.09, 0.01);
        using enum ExtrapolationMethod;
        QCOMPARE(chooseMethod(38.7, 5, Surface::Level, true).method, Fitted);
        QCOMPARE(chooseMethod(38.7, 4, Surface::Level, true).method, Clouds);
        QCOMPARE(chooseMethod(0.09, 9, Surface::Level, true).method, Clouds);
        QCOMPARE(chooseMethod(0.09, 9, Surface::Level, false).method, Terrain);
        QCOMPARE(chooseMethod(38.7, 9, Surface::Slope, false).method, Terrain);
    }

    void keyframesBridgeACellsVoids()
    {
        Grid first(3, 1, 10.0F), middle(3, 1, noData), last(3, 1, 40.0F);
        first(1, 0) = first(2, 0) = last(2, 0) = noData;
        SkyPatch::Plane values;
        Keyframes({0.0, 10.0, 30.0}, {first, middle, last}).fill(15.0, {0, 0, 3, 1}, values);
        COMPARE_NEAR(values[0], 25.0, 1e-4);
        COMPARE_NEAR(values[1], 40.0, 1e-4);
        QVERIFY(std::isnan(values[2]));
    }

    void levelClearSkyFollowsTheModel()
    {
        const Dem dem = demOf(localGrid({46.8, 10.8}, 70, 70, 100.0), mountains(3));
        const Grid elevationsM = dem.read(dem.bounds());
        for (const double hour : {6.0, 11.0}) {
            const UnixTime time = Date{2021, 3, 17}.midnightUtc() + hour * 3600.0;
            const Grid fast = LevelClearSky(dem, dem.bounds(), {}).globalWm2(time);
            for (const Window& cell : dem.bounds().cut(9, 9)) {
                const SunPosition sun = sunPosition(time, dem.geometry().place({cell.col + 0.5, cell.row + 0.5}));
                const double mu = std::sin(sun.elevationRad);
                COMPARE_NEAR(fast(cell.col, cell.row),
                             ClearSky().light(mu, sun.topWm2, elevationsM(cell.col, cell.row), 46.8).globalWm2(mu),
                             0.1);
            }
        }
    }

    void albedoOfSnowAndRock()
    {
        COMPARE_NEAR(albedoLiang2001({0.90, 0.87, 0.78, 0.08, 0.06}), 0.734, 5e-4);
        COMPARE_NEAR(albedoLiang2001({0.10, 0.16, 0.22, 0.28, 0.24}), 0.178, 5e-4);
        QCOMPARE(albedoLiang2001({1.3, 1.3, 1.3, 0.1, 0.1}), 1.0);
    }

    void voidsAreFilledFromNearbyWhateverTheWindow()
    {
        const Georef grid = localGrid({46.8, 10.8}, 700, 150, 30.0);
        Grid values(700, 150, noData);
        values.paste(Grid(100, 150, 1.0F), 0, 0);
        values.paste(Grid(100, 150, 3.0F), 600, 0);
        values(50, 70) = noData;
        const auto filled = [&] { return withVoidsFilled(rasterInMemory(values, grid)); };
        const Grid whole = filled()->readAll();
        QCOMPARE(whole(50, 70), 1.0F);
        QCOMPARE(whole(650, 3), 3.0F);
        QVERIFY(std::ranges::all_of(whole.values(), [](float value) { return value >= 1.0F && value <= 3.0F; }));
        QVERIFY(whole(120, 70) < 1.2F && whole(580, 70) > 2.8F);
        QCOMPARE(rmsDifference(filled()->read({333, 41, 77, 19}), whole.crop({333, 41, 77, 19})), 0.0);
        QVERIFY(std::isnan(withVoidsFilled(rasterInMemory(Grid(700, 150, noData), grid))->read({5, 5, 1, 1})[0]));
    }
};

QTEST_GUILESS_MAIN(TestDayCurves)
#include "test_day_curves.moc"
