#include "engine/core/random.h"
#include "engine/radiation/maps/terrain_light.h"
#include "engine/radiation/model/timeline.h"
#include "engine/radiation/products/product_sky.h"
#include "engine/sun/daylight.h"
#include "tests/support/checks.h"
#include "tests/support/memory_product.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 9.8};
const Interval day = solarDay({2020, 3, 10}, alps.lonDeg);
const Interval noonHour{day.start + 11.5 * secondsPerHour, day.start + 12.5 * secondsPerHour};

Dem plain(const Georef& grid = localGrid(alps, 20, 20, 50.0))
{
    return demOf(grid, [](double, double) { return 2000.0; });
}

std::shared_ptr<MemoryProduct> productOf(Interval span, double stepSeconds, MemoryProduct::Field field,
                                         const Georef& grid = lonLatGrid(alps, 3, 3, 0.25))
{
    return std::make_shared<MemoryProduct>(grid, span, stepSeconds, std::move(field));
}

MemoryProduct::Field clearTimes(double index)
{
    return [index](Interval interval, GeoPoint place) { return index * clearMeanWm2(interval, place, 2000.0); };
}

/// Means over `span`; no maps if it cannot be mapped.
LightMaps downscale(const Dem& dem, const ProductPtr& product, Interval span,
                    DownscaleMethod method = DownscaleMethod::AllSky, const LightModel& model = {},
                    const Progress& progress = {}, std::optional<Window> window = {})
{
    TerrainLight light(dem, window.value_or(dem.bounds()), method == DownscaleMethod::Paper ? asInPaper(model) : model,
                       productSky(product, method), {}, progress);
    if (!light.beginDay(span, progress))
        return {};
    light.add(span, progress);
    LightMaps maps = light.take(true, progress);
    for (Grid* map : maps.all())
        for (float& value : map->values())
            value /= float(weightOf(span));
    return maps;
}

double patchy(GeoPoint place, double low, double high, int seed)
{
    return std::lerp(low, high,
                     RandomStream({seed, std::lround(200 * place.latDeg), std::lround(200 * place.lonDeg)}).uniform());
}

double largestStep(const Grid& map)
{
    float largest = 0.0F;
    for (int row = 1; row < map.height(); ++row)
        for (int col = 1; col < map.width(); ++col)
            largest = std::max(
                {largest, std::abs(map(col, row) - map(col - 1, row)), std::abs(map(col, row) - map(col, row - 1))});
    return largest;
}

bool warned(const Progress& progress, const char* words)
{
    return std::ranges::any_of(warningsOf(progress.notices()),
                               [&](const std::string& warning) { return warning.find(words) != std::string::npos; });
}

} // namespace

class TestDownscaling : public QObject {
    Q_OBJECT
private slots:
    void paperMatchesTheWorkedValues()
    {
        // The worked values have E0 1367, which is the sun's distance on 4 April.
        const Interval spring = solarDay({2021, 4, 4}, alps.lonDeg);
        UnixTime time = spring.start + 6.0 * secondsPerHour;
        while (sunPosition(time, alps).elevationRad < radians(30))
            ++time;
        const auto product = productOf({time - 300.0, time + 300.0}, 600.0, [](Interval, GeoPoint) { return 500.0; });
        product->timeSteps[0].instant = time;
        const Dem dem = demOf(localGrid(alps, 2, 1, 30.0), [](double e, double) { return e < 0.0 ? 1000.0 : 3000.0; });
        const LightMaps maps =
            downscale(dem, product, {time, time}, DownscaleMethod::Paper, {.clearSky = {.linke = 3.0}});
        // One polynomial has to span all 2000 m here.
        COMPARE_NEAR(maps.horizontal[0], 483.4, 0.15);
        COMPARE_NEAR(maps.horizontal[1], 516.6, 0.15);

        // The upper cell as an open slope that faces the sun, under the same factor.
        const double azimuthRad = sunPosition(time, alps).azimuthRad;
        const Dem slope = demOf(localGrid(alps, 21, 21, 1.0), [&](double e, double n) {
            return 3000.0 - std::tan(radians(30)) * (e * std::sin(azimuthRad) + n * std::cos(azimuthRad));
        });
        product->fields[Flux::Global] = [](Interval, GeoPoint) { return 516.6; };
        const LightMaps tilted =
            downscale(slope, product, {time, time}, DownscaleMethod::Paper, {.clearSky = {.linke = 3.0}});
        COMPARE_NEAR(tilted.direct(10, 10), 747.0, 0.3);
        COMPARE_NEAR(tilted.diffuse(10, 10), 71.1, 0.1);
        QCOMPARE(tilted.reflected(10, 10), 0.0F);
    }

    void eachCoarseCellKeepsItsEnergyWithoutEdges()
    {
        // The DEM cuts its outer coarse cells to slivers and halves, and has a void.
        const Georef coarse{8, 8, 9.95, 47.05, 0.05, 0.05, Crs::wgs84()},
            grid{229, 208, 9.996, 47.004, 0.001, 0.001, Crs::wgs84()};
        const Shape hills = mountains(1);
        const Dem dem = demOf(grid, [&](double e, double n) { return std::hypot(e, n) < 1500.0 ? NAN : hills(e, n); });
        for (int seed = 0; seed < 12; ++seed) {
            const double low = seed % 2 ? 250.0 : 60.0;
            const auto product = productOf(
                noonHour, 3600.0, [=](Interval, GeoPoint place) { return patchy(place, low, 650.0, seed); }, coarse);
            const Grid values = product->read(0, coarse.bounds(), Flux::Global);
            for (const DownscaleMethod method : {DownscaleMethod::AllSky, DownscaleMethod::Paper}) {
                const Grid level = downscale(dem, product, noonHour, method).horizontal;
                for (const Window& cell : Window{46, 46, grid.width, grid.height}.cut(50, 50)) {
                    const double off = meanOf(level.crop({cell.col - 46, cell.row - 46, cell.width, cell.height})) /
                                           values(cell.col / 50, cell.row / 50) -
                                       1.0;
                    // The surface is sampled at every second cell here, which shows in a sliver four cells wide.
                    QVERIFY2(
                        std::abs(off) < (std::min(cell.width, cell.height) > 4 ? 0.01 : 0.05),
                        qPrintable(
                            QString("seed %1, %2 x %3 cells: %4").arg(seed).arg(cell.width).arg(cell.height).arg(off)));
                }
            }
            const Grid smooth = downscale(plain(grid), product, noonHour).global;
            QVERIFY(std::ranges::min(smooth.values()) > 0.0F);
            QVERIFY(std::ranges::max(smooth.values()) < 1.15F * 650.0F);
            // A capped peak makes up its mean at its rim, which is steeper for that.
            const Grid free =
                downscale(plain(grid), product, noonHour, DownscaleMethod::AllSky, {.capsPeaks = false}).global;
            COMPARE_NEAR(largestStep(free.crop({8, 8, 190, 190})) / (650.0 - low), 0.0, 0.2);
            COMPARE_NEAR(largestStep(smooth.crop({8, 8, 190, 190})) / (650.0 - low), 0.0, 0.35);
            QVERIFY(largestStep(downscale(plain(grid), product, noonHour, DownscaleMethod::Paper).global) >
                    0.5 * (650.0 - low));
        }
    }

    void theIndexDoesNotDependOnTheArea()
    {
        const Dem dem = demOf(localGrid(alps, 260, 260, 60.0), mountains(2));
        const auto product = productOf(
            noonHour, 3600.0, [](Interval, GeoPoint place) { return patchy(place, 200.0, 650.0, 1); },
            lonLatGrid(alps, 12, 12, 0.05));
        const Window area{77, 101, 50, 33};
        COMPARE_NEAR(rmsDifference(downscale(dem, product, noonHour).global.crop(area),
                                   downscale(dem, product, noonHour, DownscaleMethod::AllSky, {}, {}, area).global),
                     0.0, 0.1);
    }

    void aClearProductGivesTheClearSkyAtAnyInterval()
    {
        const Dem dem =
            demOf(localGrid(alps, 40, 40, 10.0), [](double e, double n) { return 2000.0 + 0.2 * e + 0.5 * n; });
        TerrainLight clear(dem, dem.bounds(), {}, nullptr);
        clear.add(day, {});
        const double expected = meanOf(clear.take(false, {}).global) / secondsPerDay;
        for (const double stepSeconds : {600.0, 3600.0, 10800.0, 86400.0})
            COMPARE_NEAR(meanOf(downscale(dem, productOf(day, stepSeconds, clearTimes(1.0)), day).global), expected,
                         0.3);
    }

    void aLowSunGivesNoSpike()
    {
        UnixTime middle = *daylightOn({2020, 3, 10}, alps).sunset;
        while (sunPosition(middle, alps).elevationRad < radians(0.2))
            --middle;
        const Interval hour{middle - 1800.0, middle + 1800.0};
        const auto product =
            productOf({hour.start - 3 * 3600.0, hour.end}, 3600.0, [&](Interval interval, GeoPoint place) {
                return interval == hour ? 20.0 : clearTimes(1.0)(interval, place);
            });
        const Dem dem =
            demOf(localGrid(alps, 21, 21, 10.0), [](double e, double) { return 2000.0 + std::tan(radians(30)) * e; });
        for (const ClearSkyModel model : {ClearSkyModel::Esra, ClearSkyModel::Yang})
            for (const DownscaleMethod method : {DownscaleMethod::AllSky, DownscaleMethod::Paper}) {
                COMPARE_NEAR(meanOf(downscale(dem, product, hour, method, {{model}}).horizontal), 20.0, 0.1);
                for (const Interval step : timeSteps(hour, 600.0)) {
                    const LightMaps maps = downscale(dem, product, step, method, {{model}});
                    const SunPosition sun = sunPosition(step.middle(), alps);
                    QVERIFY(maps.direct(10, 10) <=
                            sun.topWm2 * Tilt({radians(30), radians(270)}).incidence(sun.elevationRad, sun.azimuthRad));
                    QVERIFY(maps.horizontal(10, 10) < 100.0F && maps.global(10, 10) < 600.0F);
                }
            }
    }

    void twilightInTheProductKeepsItsEnergy()
    {
        const UnixTime sunrise = *daylightOn({2020, 3, 10}, alps).sunrise;
        const Interval hour{sunrise - 3000.0, sunrise + 600.0};
        const auto product = productOf(hour, 3600.0, [](Interval, GeoPoint) { return 8.0; });
        const LightMaps maps = downscale(plain(), product, hour, DownscaleMethod::AllSky, {{ClearSkyModel::Yang}});
        COMPARE_NEAR(meanOf(maps.horizontal), 8.0, 0.05);
        QVERIFY(meanOf(maps.direct) < 0.1 * 8.0); // the glow is diffuse
    }

    void theProductsOwnSplitIsUsed()
    {
        const double direct = 0.3 * clearMeanWm2(noonHour, alps, 2000.0, true),
                     global = 0.9 * clearMeanWm2(noonHour, alps, 2000.0);
        const double mu = std::sin(sunPosition(noonHour.middle(), alps).elevationRad);
        for (const auto& given : {std::pair{Flux::DirectHorizontal, direct},
                                  {Flux::Diffuse, global - direct},
                                  {Flux::DirectNormal, direct / mu}}) {
            const auto product = productOf(noonHour, 3600.0, [&](Interval, GeoPoint) { return global; });
            product->fields[given.first] = [&](Interval, GeoPoint) { return given.second; };
            const LightMaps maps = downscale(plain(), product, noonHour);
            COMPARE_NEAR(meanOf(maps.direct), direct, 0.7);
            COMPARE_NEAR(meanOf(maps.global), global, 0.1);
        }
    }

    void shortGapsAreBridgedAndLongOnesAreNot()
    {
        const double expected = 0.6 * clearMeanWm2(day, alps, 2000.0);
        for (const bool asFill : {false, true})
            for (const auto& [first, end, usable] : {std::tuple{10, 13, true},
                                                     {10, 14, false},
                                                     {0, 9, true},
                                                     {0, 10, false},
                                                     {15, 24, true},
                                                     {14, 24, false},
                                                     {19, 24, true}}) {
                const Interval gap{day.start + first * secondsPerHour, day.start + end * secondsPerHour};
                const auto product = productOf(day, 3600.0, [&](Interval hour, GeoPoint place) {
                    return gap.contains(hour.start) ? NAN : clearTimes(0.6)(hour, place);
                });
                std::erase_if(product->timeSteps,
                              [&](const ProductStep& step) { return !asFill && gap.contains(step.interval.start); });
                const Progress progress;
                const LightMaps maps = downscale(plain(), product, day, DownscaleMethod::AllSky, {}, progress);
                const QString row = QString("%1 to %2, fill %3").arg(first).arg(end).arg(asFill);
                QVERIFY2(maps.global.empty() != usable, qPrintable(row));
                if (usable)
                    COMPARE_NEAR(meanOf(maps.global), expected, 0.2);
                QVERIFY2(!usable || warned(progress, "bridged") == (first != 19),
                         qPrintable(row)); // night needs no data
            }
    }

    void missingCellsTakeTheirNeighboursSky()
    {
        const auto product = productOf(
            noonHour, 3600.0, [](Interval, GeoPoint place) { return place.lonDeg > alps.lonDeg ? NAN : 400.0; },
            lonLatGrid(alps, 4, 4, 0.25));
        const Progress progress;
        COMPARE_NEAR(meanOf(downscale(plain(), product, noonHour, DownscaleMethod::AllSky, {}, progress).global), 400.0,
                     0.1);
        QVERIFY(warned(progress, "neighbours"));
    }

    void cellsBeyondTheProductGetNoResult()
    {
        const auto product = productOf(noonHour, 3600.0, [](Interval, GeoPoint) { return 400.0; },
                                       {2, 2, alps.lonDeg, 47.0, 0.25, 0.25, Crs::wgs84()});
        const Progress progress;
        const Grid map = downscale(plain(), product, noonHour, DownscaleMethod::AllSky, {}, progress).global;
        QVERIFY(std::isnan(map(9, 10)) && warned(progress, "only a part"));
        COMPARE_NEAR(map(10, 10), 400.0, 0.1);
        VERIFY_REFUSED("synthetic.nc does not cover",
                       downscale(plain(localGrid({30.0, 90.0}, 9, 9, 90.0)), product, noonHour));
        VERIFY_REFUSED("synthetic.nc does not cover",
                       downscale(plain(localGrid({46.8, -169.95}, 9, 9, 90.0)), product, noonHour));
    }

    void aGlobalProductJoinsAcrossItsSeamAndAtThePole()
    {
        const Georef globe{360, 180, 0.0, 90.0, 1.0, 1.0, Crs::wgs84()};
        const Interval summer = solarDay({2020, 12, 21}, 0.0);
        const auto product = productOf(
            summer, secondsPerDay,
            [](Interval, GeoPoint place) { return place.latDeg < -80.0 ? 400.0
                                                  : place.lonDeg < 0.0 ? 200.0
                                                                       : 300.0; },
            globe);
        const Grid greenwich = downscale(plain(lonLatGrid({0.5, 0.0}, 100, 20, 0.01)), product, summer).global;
        COMPARE_NEAR(meanOf(greenwich.crop({0, 0, 50, 20})), 200.0, 1.0);
        COMPARE_NEAR(meanOf(greenwich.crop({50, 0, 50, 20})), 300.0, 1.0);
        QVERIFY(largestStep(greenwich) < 10.0);
        const Grid pole =
            downscale(plain({80, 80, -8000.0, 8000.0, 200.0, 200.0, Crs("EPSG:3031")}), product, summer).global;
        COMPARE_NEAR(std::ranges::min(pole.values()), 400.0, 1.0);
        COMPARE_NEAR(std::ranges::max(pole.values()), 400.0, 1.0);
    }
};

QTEST_GUILESS_MAIN(TestDownscaling)
#include "test_downscaling.moc"
