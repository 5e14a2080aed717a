#include "engine/core/random.h"
#include "engine/radiation/maps/period_sum.h"
#include "engine/radiation/maps/terrain_light.h"
#include "engine/radiation/model/albedo.h"
#include "engine/radiation/model/timeline.h"
#include "engine/radiation/products/product_sky.h"
#include "tests/support/checks.h"
#include "tests/support/memory_product.h"
#include "tests/support/ray_march.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 9.8};

Grid meanOver(const Dem& dem, Interval period, Average average = Average::WholePeriod, int shadowDays = 1,
              std::size_t cacheBytes = 1U << 26)
{
    TerrainLight light(dem, dem.bounds(), {}, nullptr, {.shadowCacheBytes = cacheBytes});
    light.shareShadows(period, shadowDays);
    const Schedule schedule(period, SeriesStep::None, 600.0);
    const LightSum sum = StretchSummer(light, schedule, dem, dem.bounds(), average, false).sum(period, {});
    return sum.averaged(sum.maps.global, average);
}

RasterPtr varying(const Georef& grid, double low, double high)
{
    return rasterInMemory(sampled(grid,
                                  [=](double e, double n) {
                                      return e > 2000.0 ? NAN : std::lerp(low, high, 0.5 + 0.5 * std::sin(n / 300.0));
                                  }),
                          grid);
}

} // namespace

class TestTerrainLight : public QObject {
    Q_OBJECT
private slots:
    void kernelMatchesThePlainEquations_data()
    {
        QTest::addColumn<QString>("sky");
        for (const char* name : {"esra", "isotropic", "yang", "rasters", "cloudy", "gain"})
            QTest::newRow(name) << name;
    }

    void kernelMatchesThePlainEquations()
    {
        QFETCH(QString, sky);
        const Georef grid = localGrid(alps, 150, 130, 60.0);
        const Dem dem = demOf(grid, mountains(5));
        const Interval day = solarDay({2020, 4, 10}, alps.lonDeg);
        LightModel model{.diffuse = sky == "isotropic" ? DiffuseModel::Isotropic : DiffuseModel::HayDavies};
        if (sky == "yang" || sky == "rasters")
            model.clearSky.model = ClearSkyModel::Yang;
        if (sky == "rasters") {
            model.aod550 = varying(grid, 0.02, 0.6);
            model.waterCm = varying(grid, 2.5, 0.1);
            model.albedo.field = varying(grid, 0.1, 0.9);
        }
        if (sky == "gain")
            model.clearSkyGain = varying(grid, 0.8, 1.15);
        const auto clouds = [](Interval hour, GeoPoint place) {
            return clearMeanWm2(hour, place, 2000.0) * (0.7 + 0.4 * std::sin(40.0 * place.lonDeg + hour.start));
        };
        const SkySourcePtr source =
            sky == "cloudy"
                ? productSky(std::make_shared<MemoryProduct>(lonLatGrid(alps, 8, 8, 0.05), day, 3600.0, clouds),
                             DownscaleMethod::AllSky)
                : nullptr;
        const std::unique_ptr<SkyField> field = source ? source->over(dem, dem.bounds(), model, 600.0, {}) : nullptr;
        QVERIFY(!field || field->load(day, {}));
        TerrainLight light(dem, dem.bounds(), model, source);
        QVERIFY(light.beginDay(day, {}));

        forEachInstructionSet([&](const char*) {
            RandomStream random({6});
            for (const double hour : {5.7, 6.2, 8.0, 12.1, 17.5}) {
                const UnixTime time = day.start + hour * secondsPerHour;
                light.add({time, time}, {});
                const LightMaps maps = light.take(true, {});
                for (int i = 0; i < 25; ++i) {
                    const int col = int(random.below(grid.width)), row = int(random.below(grid.height));
                    const Site site{dem.geometry().place({col + 0.5, row + 0.5}),
                                    {col + 0.5, row + 0.5},
                                    light.relief().elevationM(col, row)};
                    const Sun sun = sunAt(time);
                    const double mu = LocalAxes(site.place).up.dot(sun.direction);
                    const SkyLight air = underSky(PointLight(site, {}, model, &dem).clearSky(mu, sun.topWm2),
                                                  field ? field->at(time, col, row) : SkyState(), mu, sun.topWm2);
                    const SlopeLight plain = lightOnSlope(air, sun.topWm2,
                                                          {mu, light.normals().at(col, row).dot(sun.direction),
                                                           maps.sunshine(col, row) > 0.0F, light.skyView()(col, row),
                                                           surroundingAlbedo(model.albedo, dem, {col, row, 1, 1})[0]},
                                                          model.diffuse);
                    // The clear sky is a polynomial within each block.
                    COMPARE_NEAR(maps.direct(col, row), plain.direct, 0.5);
                    COMPARE_NEAR(maps.diffuse(col, row), plain.diffuse, 0.5);
                    COMPARE_NEAR(maps.reflected(col, row), plain.reflected, 0.05);
                    COMPARE_NEAR(maps.horizontal(col, row), plain.horizontal, 0.2);
                    COMPARE_NEAR(maps.global(col, row), plain.global(), 0.7);
                }
            }
        });
    }

    void fittedHoursMatchTheirInstants_data()
    {
        QTest::addColumn<double>("cellM");
        QTest::addColumn<double>("cloudsPerDegree"); // 0 for a clear sky
        QTest::newRow("clear") << 30.0 << 0.0;
        QTest::newRow("clear, coarse cells") << 500.0 << 0.0;
        QTest::newRow("wide clouds") << 30.0 << 5.0;
        QTest::newRow("patchy clouds") << 30.0 << 40.0;
    }

    /// An instant is always worked out for each cell, so it is the plain form of what an hour's fits give.
    void fittedHoursMatchTheirInstants()
    {
        QFETCH(double, cellM);
        QFETCH(double, cloudsPerDegree);
        const Dem dem = demOf(localGrid(alps, 150, 130, cellM), mountains(5));
        const Interval day = solarDay({2020, 4, 10}, alps.lonDeg);
        const auto clouds = [&](Interval hour, GeoPoint place) {
            return clearMeanWm2(hour, place, 2000.0) *
                   (0.6 + 0.55 * std::sin(cloudsPerDegree * place.lonDeg + hour.start));
        };
        const SkySourcePtr source =
            cloudsPerDegree > 0.0
                ? productSky(std::make_shared<MemoryProduct>(lonLatGrid(alps, 8, 8, 0.05), day, 3600.0, clouds),
                             DownscaleMethod::AllSky)
                : nullptr;
        TerrainLight light(dem, dem.bounds(), {}, source), globalOnly(dem, dem.bounds(), {}, source);
        globalOnly.sumGlobalOnly();
        QVERIFY(light.beginDay(day, {}) && globalOnly.beginDay(day, {}));
        forEachInstructionSet([&](const char*) {
            double squares = 0.0, count = 0.0, worstWm2 = 0.0, worstLevelWm2 = 0.0, worstMergedWm2 = 0.0;
            for (int hour = 4; hour < 20; ++hour) {
                const Interval span{day.start + hour * secondsPerHour, day.start + (hour + 1) * secondsPerHour};
                const std::vector<Interval> steps =
                    timeSteps(span, 600.0, source ? source->changes(span) : std::vector<UnixTime>());
                QCOMPARE(steps.size(), 6U);
                for (const Interval step : steps)
                    light.add({step.middle(), step.middle()}, {});
                const LightMaps plain = light.take(true, {});
                light.add(span, {});
                globalOnly.add(span, {});
                const LightMaps fitted = light.take(true, {}), merged = globalOnly.take(false, {});
                for (std::size_t i = 0; i < plain.global.size(); ++i) {
                    const auto error = [&](Grid LightMaps::*part) {
                        return std::abs((fitted.*part)[i] / span.seconds() - (plain.*part)[i] / 6.0);
                    };
                    QVERIFY(fitted.direct[i] >= 0.0F && fitted.diffuse[i] >= 0.0F &&
                            error(&LightMaps::sunshine) < 1e-6);
                    squares += std::pow(error(&LightMaps::global), 2);
                    ++count;
                    worstWm2 = std::max({worstWm2, error(&LightMaps::global), error(&LightMaps::direct)});
                    worstLevelWm2 = std::max(worstLevelWm2, error(&LightMaps::horizontal));
                    worstMergedWm2 =
                        std::max(worstMergedWm2, std::abs(merged.global[i] - fitted.global[i]) / span.seconds());
                }
            }
            qInfo("RMSE %.3f, at worst %.2f W/m2", std::sqrt(squares / count), worstWm2);
            COMPARE_NEAR(std::sqrt(squares / count), 0.0, 0.2);
            COMPARE_NEAR(worstWm2, 0.0, 4.0); // 2 W/m2 each for the direct and the circumsolar part
            COMPARE_NEAR(worstLevelWm2, 0.0, 0.3);
            COMPARE_NEAR(worstMergedWm2, 0.0, 0.1); // they differ only where one part dips below zero
        });
    }

    void aDayMatchesMarchedRays()
    {
        const Dem dem = demOf(lonLatGrid(alps, 220, 160, 2.0 / 3600), mountains(7));
        const Interval day = solarDay({2020, 11, 15}, alps.lonDeg);
        const Grid map = meanOver(dem, day);
        const RayMarch oracle(dem);
        const Relief relief(dem, dem.bounds());
        RandomStream random({8});
        double squares = 0.0;
        constexpr int samples = 60;
        for (int i = 0; i < samples; ++i) {
            const int col = 1 + int(random.below(218)), row = 1 + int(random.below(158));
            const Site site{dem.geometry().place({col + 0.5, row + 0.5}),
                            {},
                            relief.elevationM(col, row),
                            groundTilt(relief, col, row),
                            oracle.horizon(col, row)};
            const PointLight sensor(site, site.ground, {});
            double mean = 0.0;
            for (const Interval step : timeSteps(day, 120.0))
                mean += sensor.at(step.middle()).global() / 720.0;
            squares += std::pow(map(col, row) - mean, 2);
        }
        COMPARE_NEAR(std::sqrt(squares / samples), 0.0, 1.0);
    }

    void facesAreNotMixedUp()
    {
        const GeoPoint place{34.18, -118.56};
        const Dem dem = demOf(localGrid(place, 101, 101, 30.0), [](double e, double n) {
            return 900.0 - std::tan(radians(15)) * std::max({300.0, std::abs(e), std::abs(n)});
        });
        const Grid map = meanOver(dem, solarDay({2021, 4, 15}, place.lonDeg));
        const float north = map(50, 20), south = map(50, 80), east = map(80, 50), west = map(20, 50);
        QVERIFY(south > std::max({east, west, map(50, 50)}) && north < std::min(east, west));
        COMPARE_NEAR(east / west, 1.0, 0.02);
    }

    void aPlainIsLitEvenly()
    {
        const Interval day = solarDay({2021, 2, 1}, alps.lonDeg);
        const Dem dem = demOf(localGrid(alps, 150, 150, 30.0), [](double, double) { return 1000.0; });
        const Grid map = meanOver(dem, day);
        for (const Window& cell : map.bounds().cut(7, 7))
            COMPARE_NEAR(map(cell.col, cell.row),
                         clearMeanWm2(day, dem.geometry().place({cell.col + 0.5, cell.row + 0.5}), 1000.0), 0.03);
        COMPARE_NEAR(std::ranges::max(map.values()) - std::ranges::min(map.values()), 0.0, 0.3);
    }

    void averagesAreConsistent()
    {
        const Dem dem = demOf(localGrid({40.0, 116.3}, 9, 9, 30.0), [](double, double) { return 0.0; });
        const Interval day = solarDay({2018, 6, 21}, 116.3);
        const double mean = meanOver(dem, day)(4, 4);
        COMPARE_NEAR(meanOver(dem, day, Average::Total)(4, 4), 0.0864 * mean, 1e-4);
        COMPARE_NEAR(meanOver(dem, day, Average::Daytime)(4, 4), mean * 24.0 / 14.85, 0.3);
    }

    void polarNightIsDarkAndHasNoDaytime()
    {
        const Dem dem =
            demOf({70, 70, -1000.0, 1000.0, 30.0, 30.0, Crs("EPSG:3031")}, [](double, double) { return 2800.0; });
        QCOMPARE(meanOf(meanOver(dem, solarDay({2020, 6, 21}, 0.0))), 0.0);
        QVERIFY(std::isnan(meanOver(dem, solarDay({2020, 6, 21}, 0.0), Average::Daytime)(4, 4)));
        const Interval summer = solarDay({2020, 12, 21}, 0.0);
        COMPARE_NEAR(meanOf(meanOver(dem, summer, Average::Daytime)), clearMeanWm2(summer, {-90.0, 0.0}, 2800.0), 0.05);
    }

    void sharedShadowsAddLittleError()
    {
        // Around the equinox the sun's path changes fastest.
        const Dem dem = demOf(localGrid(alps, 128, 128, 60.0), mountains(9));
        for (const auto& [days, shared] : {std::pair{27, 3}, {45, 5}}) {
            const Interval period{solarDay({2021, 2, 20}, alps.lonDeg).start,
                                  solarDay(Date{2021, 2, 20}.plusDays(days), alps.lonDeg).start};
            const Grid quick = meanOver(dem, period, Average::WholePeriod, shared);
            const double error = rmsDifference(quick, meanOver(dem, period));
            QVERIFY2(error > 0.0 && error < 0.3, qPrintable(QString::number(error)));
            QCOMPARE(rmsDifference(quick, meanOver(dem, period, Average::WholePeriod, shared, 0)), 0.0);
        }
    }

    void monthsFollowTheCalendar()
    {
        const Schedule schedule({solarDay({2020, 1, 30}, 170.0).start, solarDay({2020, 3, 2}, 170.0).end},
                                SeriesStep::Month, 600.0);
        std::vector<double> days;
        for (const Interval month : schedule.stretches)
            days.push_back(month.seconds() / secondsPerDay);
        QCOMPARE(days, (std::vector{2.0, 29.0, 2.0}));
    }
};

QTEST_GUILESS_MAIN(TestTerrainLight)
#include "test_terrain_light.moc"
