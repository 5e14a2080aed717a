#include "engine/core/parallel.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/radiation/maps/instant_light.h"
#include "engine/radiation/maps/terrain_light.h"
#include "engine/radiation/reflection/neighbour_reflection.h"
#include "engine/radiation/reflection/photon_tracer.h"
#include "engine/terrain/sky_view.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/all_pairs_reflection.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 10.8};
const UnixTime morning = parseIsoTime("2020-03-20T09:00Z").value();

LightModel snow(double albedo = 0.8)
{
    return {.clearSky = {.linke = 2.5},
            .albedo = {.number = albedo},
            .diffuse = DiffuseModel::Isotropic,
            .reflection = Reflection::Neighbours};
}

/// A cap of a sphere of radius 500 m, with a 50 degree rim, sunk into a plain.
Dem bowl(const Georef& grid)
{
    return demOf(grid, [](double east, double north) {
        const double below = std::sqrt(std::max(0.0, 500.0 * 500.0 - east * east - north * north));
        return 2000.0 - std::max(0.0, below - 500.0 * std::cos(radians(50.0)));
    });
}

Grid neighbourLight(const Dem& dem, const Window& window, const Grid& albedo, const Grid& incoming, float horizontal,
                    std::optional<Window> wanted = {})
{
    const Relief relief(dem, window);
    const Normals normals = surfaceNormals(relief);
    const NeighbourReflection reflection(relief, normals, skyView(relief, normals, SkyViewKind::Slope),
                                         albedo.crop(window), {}, wanted);
    return reflection.reflected(incoming.crop(window), Grid(window.width, window.height, horizontal), 1.0);
}

Grid filled(const Dem& dem, float value)
{
    return {dem.bounds().width, dem.bounds().height, value};
}

bool identical(const Grid& a, const Grid& b)
{
    return rmsDifference(a, b) == 0.0;
}

} // namespace

class TestReflection : public QObject {
    Q_OBJECT

private slots:
    void theOracleMatchesAWorkedPair()
    {
        const double cosine = 0.5, sine = std::sqrt(0.75);
        COMPARE_NEAR(reflectedByPatch(400.0, 900.0, {-cosine, 0, sine}, {cosine, 0, sine}, {100, 0, 0}), 2.865, 5e-4);
    }

    /// Ingersoll, Svitek & Murray (1992), Icarus 100, 40-47: in a spherical bowl, reflected light is even.
    void bothMatchTheClosedFormOfABowl_data()
    {
        QTest::addColumn<bool>("geographic");
        QTest::newRow("square cells") << false;
        QTest::newRow("cells of degrees") << true;
    }
    void bothMatchTheClosedFormOfABowl()
    {
        QFETCH(bool, geographic);
        const Dem dem = bowl(geographic ? lonLatGrid(alps, 111, 81, 1e-4) : localGrid(alps, 81, 81, 11.0));
        const LightMaps fast = InstantLight(dem, dem.bounds(), snow(), nullptr).at(morning, true);
        const LightMaps traced = tracePhotons(Relief(dem, dem.bounds()), snow(), morning, {.photons = 60});
        const double share = 0.5 * (1.0 - std::cos(radians(50.0)));
        const double expected = meanOf(fast.horizontal) * 0.8 * share * (1.0 - share) / (1.0 - 0.8 * share);
        const int col = dem.bounds().width / 2 - 15;
        for (const Window half : {Window{col, 20, 30, 20}, Window{col, 41, 30, 20}}) {
            COMPARE_NEAR(meanOf(fast.reflected.crop(half)) / expected, 1.0, 0.04); // the grid rounds off the rim
            COMPARE_NEAR(meanOf(traced.reflected.crop(half)) / expected, 1.0, 0.04);
        }
    }

    /// The walls of an endless V of 30 degree sides see the sky by cos 30 degrees on average.
    void neighboursMatchAnEndlessValley()
    {
        const Dem dem = demOf(localGrid(alps, 41, 400, 30.0),
                              [](double east, double) { return 1000.0 + std::abs(east) * std::tan(radians(30.0)); });
        // The exact sky view of a point on one wall, whose opposite is 600 m wide.
        const Grid view = sampled(dem.georef(), [](double east, double) {
            const double s = std::abs(east) / 600.0;
            return s < 0.01 ? std::cos(radians(30.0)) : 0.5 + 0.5 * (s + 0.5) / std::sqrt(s * s + s + 1.0);
        });
        Grid diffuse = view;
        for (float& value : diffuse.values())
            value *= 100.0F;
        const Relief relief(dem, dem.bounds());
        const Window middle{0, 180, 41, 40};
        for (const auto& [albedo, total] : {std::pair{0.2F, 88.9}, {0.8F, 96.9}}) {
            const Grid reflected = NeighbourReflection(relief, surfaceNormals(relief), view, filled(dem, albedo))
                                       .reflected(diffuse, filled(dem, 100.0F), 1.0);
            COMPARE_NEAR(meanOf(diffuse.crop(middle)) + meanOf(reflected.crop(middle)), total, 0.5);
        }
    }

    void neighboursMatchTheSumOverAllPairs()
    {
        const Georef grid = localGrid(alps, 44, 44, 30.0);
        const Dem dem = demOf(grid, [](double east, double north) {
            return 2000.0 + 4e-4 * (east * east + north * north) +
                   30.0 * std::sin(east / 110.0) * std::cos(north / 140.0);
        });
        const Grid albedo = sampled(grid, [](double, double north) { return north > 100.0 ? 0.85 : 0.25; });
        const Grid incoming = sampled(grid, [](double east, double) { return east > 0.0 ? 900.0 : 80.0; });
        const Window inner{6, 6, 32, 32};
        const Grid expected = reflectedByAllPairs(dem.read(dem.bounds()), 30.0, albedo, incoming).crop(inner);
        const Grid actual = neighbourLight(dem, dem.bounds(), albedo, incoming, 0.0F).crop(inner);
        COMPARE_NEAR(meanOf(actual) / meanOf(expected), 1.0, 0.06);                  // most of it is the error of 1 - V
        COMPARE_NEAR(rmsDifference(actual, expected) / meanOf(expected), 0.0, 0.15); // 32 samples of a 36-fold contrast
    }

    void anOpenSlopeSeesThePlainBeyondTheDem()
    {
        const Dem dem = demOf(localGrid(alps, 30, 30, 30.0),
                              [](double, double north) { return 2000.0 + north * std::tan(radians(30.0)); });
        const double expected = 0.5 * (1.0 - std::cos(radians(30.0))) * 0.8;
        const Grid fast = neighbourLight(dem, dem.bounds(), filled(dem, 0.8F), filled(dem, 50.0F), 500.0F);
        COMPARE_NEAR(meanOf(fast) / 500.0, expected, 5e-4);
        for (const auto diffuse : {DiffuseModel::Isotropic, DiffuseModel::HayDavies}) {
            LightModel model = snow();
            model.diffuse = diffuse;
            const LightMaps traced = tracePhotons(Relief(dem, dem.bounds()), model, morning, {});
            const LightMaps plain = InstantLight(dem, dem.bounds(), model, nullptr).at(morning, true);
            COMPARE_NEAR(meanOf(traced.reflected) / meanOf(traced.horizontal), expected, 1e-3);
            COMPARE_NEAR(rmsDifference(traced.direct, plain.direct), 0.0, 0.5);
            COMPARE_NEAR(meanOf(traced.diffuse), meanOf(plain.diffuse), 0.2);
        }
    }

    void aGrownTileShowsNoSeam()
    {
        const Dem dem = demOf(localGrid(alps, 260, 60, 125.0), mountains(4));
        const Grid incoming =
            sampled(dem.georef(), [](double east, double) { return 500 + 400 * std::sin(east / 900); });
        const Window tile{100, 0, 30, 60},
            grown = tile.grown(NeighbourReflection::marginCells(dem)).within(dem.bounds());
        QVERIFY(grown.width < dem.bounds().width);
        const Grid whole = neighbourLight(dem, dem.bounds(), filled(dem, 0.8F), incoming, 500.0F).crop(tile);
        const Grid piece =
            neighbourLight(dem, grown, filled(dem, 0.8F), incoming, 500.0F, tile).crop(tile.relativeTo(grown));
        QVERIFY(meanOf(whole) > 5.0);
        COMPARE_NEAR(rmsDifference(whole, piece), 0.0, 0.1);
    }

    void voidsStayVoidsAndThreadsChangeNothing()
    {
        const Georef grid = localGrid(alps, 70, 50, 30.0);
        Grid elevations = sampled(grid, mountains(2));
        elevations.paste(Grid(9, 9, noData), 20, 20);
        elevations(24, 24) = 2000.0F; // an island with no triangle
        const Dem dem = demOf(grid, elevations);
        std::array<Grid, 2> fast, traced;
        for (const int i : {0, 1})
            withThreads(1 + 2 * i, [&] {
                fast[i] = InstantLight(dem, dem.bounds(), snow(), nullptr).at(morning, true).reflected;
                traced[i] = tracePhotons(Relief(dem, dem.bounds()), snow(), morning, {.photons = 10}).global;
            });
        QVERIFY(identical(fast[0], fast[1]) && identical(traced[0], traced[1]));
        for (std::size_t i = 0; i < elevations.size(); ++i) {
            QCOMPARE(std::isnan(fast[0][i]), std::isnan(elevations[i]));
            QCOMPARE(std::isnan(traced[0][i]), std::isnan(elevations[i]));
        }
    }

    void theStandardErrorPredictsTheScatterBetweenSeeds()
    {
        const Dem dem = demOf(localGrid(alps, 40, 40, 60.0), mountains(3));
        const Relief relief(dem, dem.bounds());
        const LightMaps first = tracePhotons(relief, snow(), morning, {.photons = 80, .seed = 1});
        const LightMaps second = tracePhotons(relief, snow(), morning, {.photons = 80, .seed = 2});
        const double stated = rmsDifference(first.error, filled(dem, 0.0F));
        COMPARE_NEAR(rmsDifference(first.global, second.global) / std::sqrt(2.0) / stated, 1.0, 0.12);
    }

    void theTracerFeelsRidgesBeyondTheNearTerrain()
    {
        // A wall 2500 m high, 18 km to the south, hides a sun below 7.8 degrees.
        const Dem dem = demOf(localGrid({62.0, 0.0}, 1500, 3000, 20.0),
                              [](double, double north) { return north < -18000.0 ? 2500.0 : 0.0; });
        const Relief relief(dem, {748, 1498, 4, 4});
        QVERIFY(!relief.far().empty());
        const auto lit = [&](const char* time) {
            return meanOf(tracePhotons(relief, snow(), parseIsoTime(time).value(), {.photons = 4}).sunshine);
        };
        QCOMPARE(lit("2020-12-21T12:00Z"), 0.0); // 4.6 degrees
        QCOMPARE(lit("2021-02-01T12:00Z"), 1.0); // 11 degrees
    }

    void theToolWritesItsErrorAndIsDarkAtNight()
    {
        const Scratch scratch;
        const Georef grid = localGrid(alps, 30, 30, 60.0);
        const std::string dem = writePlainTiff(scratch / "dem.tif", sampled(grid, mountains(1)), grid);
        const auto traced = [&](const std::string& time, const std::string& photons, const char* file) {
            const Path out = scratch / (time + photons);
            runTool(findTool("trace"), {{"dem", {dem}}, {"time", {time}}, {"photons", {photons}}, {"out", {out}}});
            return meanOf(openRaster(out / file).values->readAll());
        };
        const double rough = traced("2020-03-20T09:00Z", "20", "error.tif");
        QVERIFY(rough > 0.0 && traced("2020-03-20T09:00Z", "320", "error.tif") < 0.3 * rough);
        QCOMPARE(traced("2020-03-20T23:00Z", "20", "dssr.tif"), 0.0);
    }
};

QTEST_GUILESS_MAIN(TestReflection)
#include "test_reflection.moc"
