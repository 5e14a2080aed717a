#include "engine/core/random.h"
#include "engine/terrain/shadows.h"
#include "engine/terrain/sky_view.h"
#include "tests/support/checks.h"
#include "tests/support/ray_march.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 9.8};

Vec3 sunOver(const Dem& dem, double elevationDeg, double azimuthDeg)
{
    return LocalAxes(dem.geometry().centre()).direction(radians(elevationDeg), radians(azimuthDeg));
}

Grid skyViewOf(const Dem& dem, SkyViewKind kind = SkyViewKind::Slope, std::optional<Window> window = {})
{
    const Relief relief(dem, window.value_or(dem.bounds()));
    return skyView(relief, surfaceNormals(relief), kind);
}

Site centralSite(const Dem& dem)
{
    return SiteSurvey(dem).at(dem.geometry().centre()).value();
}

/// Level inside a radius, then rising to a rim that stands 20 degrees high from the centre.
double crater(double eastM, double northM)
{
    const double r = std::hypot(eastM, northM), rimM = 900.0 * std::tan(radians(20));
    return r < 450.0 ? 0.0 : r < 900.0 ? rimM * (r - 450.0) / 450.0 : r < 1050.0 ? r * std::tan(radians(20)) : 0.0;
}

/// How far from the centre the farthest shaded cell lies, and in which direction.
std::pair<double, double> shadowTip(const Dem& dem, const Vec3& sun)
{
    const Relief relief(dem, dem.bounds());
    const SunMask mask = ShadowCaster(relief).cast(sun);
    const GroundFrame ground = dem.geometry().frameAtCentreOf(dem.bounds());
    Vec3 tip, sum;
    for (const Window& cell : dem.bounds().cut(1, 1)) {
        const Vec3 offset = ground.colStepM * (cell.col + 0.5 - 0.5 * dem.georef().width) +
                            ground.rowStepM * (cell.row + 0.5 - 0.5 * dem.georef().height);
        if (!mask.isOpen(cell.col, cell.row)) {
            tip = offset.dot(sun) < tip.dot(sun) ? offset : tip;
            sum = sum + offset;
        }
    }
    return {-tip.dot(sun) / sun.cross(ground.up).length(), degrees(LocalAxes(dem.geometry().centre()).azimuthRad(sum))};
}

Georef gridCalled(const QString& name, int side)
{
    if (name == "geographic")
        return lonLatGrid({60.0, 10.0}, side, side, 2.0 / 3600);
    if (name == "around the pole")
        return {side, side, -20.0 * side, 20.0 * side, 40.0, 40.0, Crs("EPSG:3031")};
    if (name == "turned by 70 degrees") // polar stereographic, far from its meridian
        return {side, side, 1400e3, -500e3, 40.0, 40.0, Crs("EPSG:3413")};
    return localGrid(alps, side, side, 40.0);
}

} // namespace

class TestTerrain : public QObject {
    Q_OBJECT
private slots:
    void hornMatchesTheWorkedValue()
    {
        Grid z(3, 3);
        std::ranges::copy(std::array{100.F, 102.F, 104.F, 105.F, 107.F, 109.F, 110.F, 112.F, 114.F},
                          z.values().begin());
        const Dem dem = demOf(localGrid(alps, 3, 3, 10.0), z);
        const SlopeMaps maps = slopeAndAspect(Relief(dem, dem.bounds()));
        for (std::size_t i = 0; i < z.size(); ++i) { // a plane, so the edge cells agree
            COMPARE_NEAR(maps.slopeDeg[i], 28.30, 0.005);
            COMPARE_NEAR(maps.aspectDeg[i], 338.20, 0.005);
        }
    }

    void degreesAreNotMetres()
    {
        Grid eastward(5, 5), northward(5, 5);
        for (const Window& cell : eastward.bounds().cut(1, 1)) {
            eastward(cell.col, cell.row) = 10.0F * float(cell.col);
            northward(cell.col, cell.row) = -10.0F * float(cell.row);
        }
        const Georef grid = lonLatGrid({60.0, 10.0}, 5, 5, 1.0 / 3600);
        COMPARE_NEAR(degrees(centralSite(demOf(grid, eastward)).ground.slopeRad), 32.8, 0.05);
        COMPARE_NEAR(degrees(centralSite(demOf(grid, northward)).ground.slopeRad), 17.9, 0.05);

        const auto tower = [](double east, double north) { return std::hypot(east, north) < 100.0 ? 300.0 : 0.0; };
        for (const Dem& dem : {demOf(lonLatGrid({60.0, 10.0}, 241, 121, 1.0 / 3600), tower),
                               demOf(localGrid({60.0, 10.0}, 181, 181, 20.0), tower)})
            for (const double azimuthDeg : {90.0, 135.0, 180.0})
                COMPARE_NEAR(shadowTip(dem, sunOver(dem, 15.0, azimuthDeg)).first,
                             100.0 + 300.0 / std::tan(radians(15)), 45.0);
    }

    void aspectIsFromTrueNorth()
    {
        const Dem dem =
            demOf(gridCalled("turned by 70 degrees", 9), [](double, double northM) { return 0.5 * northM; });
        COMPARE_NEAR(slopeAndAspect(Relief(dem, dem.bounds())).aspectDeg(4, 4), 180.0, 0.01);
    }

    void levelGroundAndSummitsSeeTheWholeSky()
    {
        const Georef grid = localGrid({34.18, -118.56}, 101, 101, 30.0);
        const Grid plain = skyViewOf(demOf(grid, [](double, double) { return 3000.0; }));
        QCOMPARE(std::ranges::count(plain.values(), 1.0F), long(plain.size()));
        const Grid pyramid = skyViewOf(demOf(grid, [](double e, double n) {
            return 900.0 - std::tan(radians(15)) * std::max({300.0, std::abs(e), std::abs(n)});
        }));
        QCOMPARE(pyramid(50, 50), 1.0F);
        QVERIFY(std::ranges::max(pyramid.values()) <= 1.0F);
    }

    void skyViewMatchesClosedForms()
    {
        const Georef grid = localGrid(alps, 161, 161, 15.0);
        const Dem slope = demOf(grid, [](double e, double n) { return std::tan(radians(30)) * (0.6 * e + 0.8 * n); }),
                  rim = demOf(grid, crater);
        COMPARE_NEAR(skyViewOf(slope)(80, 80), 0.9330, 0.001);
        COMPARE_NEAR(skyViewOf(slope, SkyViewKind::Level)(80, 80), 0.9330, 0.001);
        COMPARE_NEAR(skyViewOf(slope, SkyViewKind::SolidAngle)(80, 80), 0.8333, 0.001);
        COMPARE_NEAR(skyViewOf(rim)(80, 80), 0.8830, 0.001);
        COMPARE_NEAR(skyViewOf(rim, SkyViewKind::SolidAngle)(80, 80), 0.6580, 0.001);
        COMPARE_NEAR(centralSite(rim).horizon.skyView({}), 0.8830, 0.001);
    }

    void noCrestIsLostBetweenTheHullsRows()
    {
        // Level ground, an odd or even number of cells from an endless ridge: V = (1 + cos(horizon)) / 2.
        const Dem dem =
            demOf(localGrid(alps, 401, 61, 30.0), [](double, double n) { return std::max(0.0, 200.0 - std::abs(n)); });
        const Dem shifted = demOf(dem.georef(), dem.read({0, 1, 401, 61}));
        const double expected = 0.5 + 0.5 * std::cos(std::atan2(200.0, 12 * 30.0));
        COMPARE_NEAR(skyViewOf(dem)(200, 42), expected, 0.002);
        COMPARE_NEAR(skyViewOf(shifted)(200, 41), expected, 0.002);
    }

    void shadowsDoNotJumpAtBoundaryAzimuths()
    {
        constexpr double radiusM = 10.0;
        const Dem dem = demOf(localGrid(alps, 201, 201, 2.0),
                              [](double e, double n) { return std::hypot(e, n) <= radiusM ? 100.0 : 0.0; });
        for (int azimuthDeg = 0; azimuthDeg <= 360; azimuthDeg += 45)
            for (const double offDeg : {-0.01, 0.0, 0.01}) {
                const auto [lengthM, towardsDeg] = shadowTip(dem, sunOver(dem, 30.0, azimuthDeg + offDeg));
                COMPARE_NEAR(lengthM - radiusM, 173.2, 3.0); // a cell's diagonal
                COMPARE_NEAR(std::remainder(towardsDeg - azimuthDeg - 180.0, 360.0), 0.0, 1.0);
            }
    }

    void horizonSearchNeitherStopsEarlyNorStartsLate()
    {
        const Georef grid = localGrid(alps, 221, 41, 30.0);
        const Dem ridges = demOf(grid, [](double e, double) {
            return std::abs(e - 300.0) < 1.0 ? 30.0 : std::abs(e - 3000.0) < 1.0 ? 600.0 : 0.0;
        });
        const Dem step = demOf(grid, [](double e, double) { return e > 15.0 ? 30.0 : 0.0; });
        for (const auto& [dem, horizonDeg] : {std::pair{ridges, 11.3}, {step, 45.0}}) {
            COMPARE_NEAR(degrees(centralSite(dem).horizon.elevationRad(radians(90))), horizonDeg, 0.05);
            const Relief relief(dem, dem.bounds());
            const ShadowCaster caster(relief);
            QVERIFY(!caster.cast(sunOver(dem, horizonDeg - 0.1, 90.0)).isOpen(110, 20));
            QVERIFY(caster.cast(sunOver(dem, horizonDeg + 0.1, 90.0)).isOpen(110, 20));
        }
    }

    void aVoidDoesNotSpoilOtherDirections()
    {
        const Georef grid = localGrid(alps, 161, 161, 15.0);
        const Dem whole = demOf(grid, crater),
                  stripped = demOf(grid, [](double e, double n) { return e > 1100.0 ? NAN : crater(e, n); });
        const Site site = centralSite(stripped);
        for (const float elevationRad : site.horizon.elevationsRad)
            COMPARE_NEAR(degrees(elevationRad), 20.0, 0.05);
        QCOMPARE(site.horizon.elevationsRad, centralSite(whole).horizon.elevationsRad);
        QCOMPARE(skyViewOf(stripped)(80, 80), skyViewOf(whole)(80, 80));
    }

    void sweepsAgreeWithMarchedRays_data()
    {
        QTest::addColumn<QString>("grid");
        for (const char* name : {"projected", "geographic", "around the pole", "turned by 70 degrees"})
            QTest::newRow(name) << name;
    }

    void sweepsAgreeWithMarchedRays()
    {
        QFETCH(QString, grid);
        constexpr int side = 200, samples = 400;
        const Dem dem = demOf(gridCalled(grid, side), mountains(3));
        const RayMarch oracle(dem);
        const Relief relief(dem, dem.bounds());
        const ShadowCaster caster(relief);
        forEachInstructionSet([&](const char* name) {
            RandomStream random({4});
            int wrong = 0, shaded = 0;
            for (int i = 0; i < 40; ++i) {
                const Vec3 sun = sunOver(dem, 3.0 + 25.0 * random.uniform(), 360.0 * random.uniform());
                const SunMask mask = caster.cast(sun);
                for (int k = 0; k < samples; ++k) {
                    const int col = 1 + int(random.below(side - 2)), row = 1 + int(random.below(side - 2));
                    wrong += mask.isOpen(col, row) != oracle.isOpen(col, row, sun);
                    shaded += !mask.isOpen(col, row);
                }
            }
            QVERIFY2(shaded > 40 * samples / 5, name);
            QVERIFY2(wrong < 40 * samples / 200, qPrintable(QString("%1: %2 wrong").arg(name).arg(wrong)));

            const Grid view = skyViewOf(dem);
            for (int k = 0; k < 30; ++k) {
                const int col = 1 + int(random.below(side - 2)), row = 1 + int(random.below(side - 2));
                COMPARE_NEAR(view(col, row), oracle.horizon(col, row).skyView(groundTilt(relief, col, row)), 0.005);
            }
        });
    }

    void sunsCastTogetherAsTheyDoAlone()
    {
        const Dem dem = demOf(localGrid(alps, 300, 260, 30.0), mountains(3));
        const Window window{90, 70, 130, 100};
        const Relief relief(dem, window);
        const ShadowCaster caster(relief);
        RandomStream random({6});
        std::vector<Vec3> suns;
        for (int azimuthDeg = 0; azimuthDeg < 360; azimuthDeg += 13)
            suns.push_back(sunOver(dem, 2.0 + 40.0 * random.uniform(), azimuthDeg));
        const std::vector<SunMask> together = caster.cast(suns);
        QCOMPARE(together.size(), suns.size());
        int shaded = 0, different = 0;
        for (std::size_t i = 0; i < suns.size(); ++i) {
            const SunMask alone = caster.cast(suns[i]);
            for (int row = 0; row < window.height; ++row)
                for (int col = 0; col < window.width; ++col) {
                    shaded += !alone.isOpen(col, row);
                    different += alone.isOpen(col, row) != together[i].isOpen(col, row);
                }
        }
        QVERIFY(shaded > int(window.cells()));
        QCOMPARE(different, 0);
    }

    void farTerrainShadesAWindow()
    {
        // The ring lies beyond the terrain that the window holds at full resolution.
        const Dem dem = demOf(localGrid(alps, 1500, 1500, 10.0), [](double e, double n) {
            return 2000.0 * std::clamp((std::max(std::abs(e), std::abs(n)) - 6000.0) / 500.0, 0.0, 1.0);
        });
        const Window window{720, 700, 70, 90};
        const Relief relief(dem, window);
        QVERIFY(!relief.far().empty());
        const ShadowCaster caster(relief);
        const RayMarch oracle(dem);
        for (int azimuthDeg = 5; azimuthDeg < 360; azimuthDeg += 20) {
            const double horizonDeg = degrees(oracle.horizonRad(750, 750, radians(azimuthDeg)));
            QVERIFY(!caster.cast(sunOver(dem, horizonDeg - 0.2, azimuthDeg)).isOpen(30, 50));
            QVERIFY(caster.cast(sunOver(dem, horizonDeg + 0.2, azimuthDeg)).isOpen(30, 50));
        }
        const double expected = oracle.horizon(750, 750).skyView({});
        QVERIFY(expected < 0.94);
        COMPARE_NEAR(skyViewOf(dem, SkyViewKind::Slope, window)(30, 50), expected, 0.002);
        COMPARE_NEAR(centralSite(dem).horizon.skyView({}), expected, 0.002);
    }

    void theEarthCurvesAwayUnderLongShadows()
    {
        // With the sun 2 degrees high at the wall, its shadow ends where r tan(2) - r^2 / 2R is its height.
        const Dem dem =
            demOf(localGrid(alps, 1001, 9, 120.0), [](double e, double) { return std::abs(e) < 1.0 ? 1500.0 : 0.0; });
        const double slope = std::tan(radians(2.0));
        COMPARE_NEAR(shadowTip(dem, sunOver(dem, 2.0, 90.0)).first,
                     earthRadiusM * (slope - std::sqrt(slope * slope - 3000.0 / earthRadiusM)), 250.0);
    }
};

QTEST_GUILESS_MAIN(TestTerrain)
#include "test_terrain.moc"
