#include "engine/core/random.h"
#include "engine/core/text.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/stations/station_file.h"
#include "engine/io/vectors/outline_file.h"
#include "engine/networks/siting.h"
#include "engine/networks/siting_plan.h"
#include "engine/radiation/maps/instant_light.h"
#include "engine/radiation/maps/terrain_light.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 10.8};
constexpr Date june{2020, 6, 15};

SitingStudy studyOf(const Dem& dem)
{
    const Window window = dem.bounds();
    return {dem, {window, Array2D<Ground>(window.width, window.height, Ground::Open), june, june}};
}

Outline box(double west, double south, double east, double north)
{
    return {"box", {{{west, south}, {east, south}, {east, north}, {west, north}}}};
}

} // namespace

class TestSiting : public QObject {
    Q_OBJECT

    Scratch m_scratch;
    Georef m_grid = localGrid(alps, 60, 60, 50.0);
    Dem m_dem = demOf(m_grid, mountains(1));
    SitingStudy m_study = studyOf(m_dem);
    int m_runs = 0;

    Outcome site(Arguments arguments)
    {
        arguments.insert({{"dem", {m_scratch / "dem.tif"}},
                          {"date", {"2020-06-15"}},
                          {"effort", {"0.005"}},
                          {"out", {m_scratch / std::to_string(++m_runs)}}});
        return runTool(findTool("site"), arguments);
    }

    /// @param outline  in metres from the grid's centre
    std::string outlineFile(Outline outline)
    {
        const MapPoint centre = m_grid.toMap({30.0, 30.0});
        for (MapPoint& point : outline.rings.front())
            point = {centre.x + point.x, centre.y + point.y};
        const Path path = m_scratch / (std::to_string(++m_runs) + ".gpkg");
        writeOutlines(path, std::array{outline}, m_grid.crs, "synthetic");
        return path;
    }

private slots:
    void initTestCase() { writePlainTiff(m_scratch / "dem.tif", m_dem.read(m_dem.bounds()), m_grid); }

    void scoresComeFromOtherDaysAndSkies()
    {
        for (const Date last : {june, Date{2021, 6, 14}}) {
            std::array<std::set<Date>, 2> days;
            std::array<std::set<double>, 2> hazes;
            for (const PlannedScene& scene : planScenes(june, last, alps)) {
                const bool heldOut = scene.role == PlannedScene::Role::HeldOut;
                days[heldOut].insert(scene.day);
                hazes[heldOut].insert(scene.haze);
                QVERIFY(sunPosition(scene.time, alps).elevationRad > -0.01);
            }
            QVERIFY(days[1].size() >= 4);
            QVERIFY(std::ranges::none_of(days[1], [&](Date day) { return days[0].contains(day); }));
            QVERIFY(std::ranges::none_of(hazes[1], [&](double haze) { return hazes[0].contains(haze); }));
        }
    }

    void polarDayIsPlannedAndPolarNightRefused()
    {
        const GeoPoint greenland{80.6, -64.2};
        const std::vector<PlannedScene> plan = planScenes(june, june, greenland);
        QCOMPARE(std::ranges::count(plan, PlannedScene::Role::Early, &PlannedScene::role), 1);
        VERIFY_REFUSED("sun hardly rises", planScenes({2020, 12, 21}, {2020, 12, 21}, greenland));
    }

    /// The sums that make a score cheap, against fitting and comparing cell by cell.
    void aScoreIsTheErrorOverEveryCell()
    {
        const Network network{100, 1500, 2222, 3400};
        const Scenes& set = m_study.heldOut();
        double squares = 0.0;
        for (std::size_t scene = 0; scene < set.scenes.size(); ++scene) {
            const Pattern pattern = m_study.fit(network, set, scene);
            for (int spot = 0; spot < set.readings.height(); ++spot) {
                const Scenes::Reading cell = set.readings.row(spot)[scene];
                squares += std::pow(pattern.at(cell.sunlit, m_study.spots()[spot].skyView) - cell.lightWm2, 2);
            }
        }
        COMPARE_NEAR(m_study.score(network).interpolatedRmse, std::sqrt(squares / double(set.readings.size())), 1e-4);
        const LightModel hazy = withHaze({}, 1.5, meanOf(m_dem.read(m_dem.bounds())), alps.latDeg);
        COMPARE_NEAR(set.scenes[8].area.meanWm2(),
                     meanOf(InstantLight(m_dem, m_dem.bounds(), hazy, nullptr).at(set.scenes[8].time, false).global),
                     0.01);
    }

    void theSearchBeatsBothBaselinesForTheSameWork()
    {
        std::array<double, 3> map{}, mean{};
        for (int seed = 1; seed <= 4; ++seed)
            for (const int method : {0, 1, 2}) {
                const Proposal proposal = proposeNetwork(m_study, {SitingMethod(method), 4, seed, 0.05});
                QCOMPARE(std::set(proposal.network.begin(), proposal.network.end()).size(), 4U);
                for (const std::size_t spot : proposal.network)
                    QVERIFY(m_study.spots()[spot].slopeDeg <= 35.0F);
                map[method] += m_study.score(proposal.network).interpolatedRmse;
                mean[method] += m_study.score(proposal.network).upscaledRmse;
            }
        QVERIFY2(map[0] < map[1] && map[1] < map[2], fmt::format("{}", fmt::join(map, " ")).c_str());
        QVERIFY2(mean[0] < mean[1] && mean[1] < mean[2], fmt::format("{}", fmt::join(mean, " ")).c_str());
    }

    void someStationIsLitAtEachEndOfTheDay()
    {
        for (int seed = 1; seed <= 20; ++seed) {
            const Proposal proposal = proposeNetwork(
                m_study, {.method = SitingMethod::Random, .count = 3, .seed = seed, .goodEnoughRmse = 1000.0});
            QVERIFY(proposal.tried <= 4);
            QVERIFY(std::ranges::any_of(proposal.network, [&](auto spot) { return m_study.spots()[spot].litEarly; }));
            QVERIFY(std::ranges::any_of(proposal.network, [&](auto spot) { return m_study.spots()[spot].litLate; }));
        }
    }

    void anySpotRepresentsAPlain()
    {
        const SitingStudy plain = studyOf(demOf(localGrid(alps, 12, 12, 30.0), [](double, double) { return 900.0; }));
        COMPARE_NEAR(meanOf(plain.representativeness()), 0.0, 0.1);
        for (const auto method : {SitingMethod::Search, SitingMethod::KMeans})
            COMPARE_NEAR(plain.score(proposeNetwork(plain, {method, 4, 1, 0.001}).network).interpolatedRmse, 0.0, 0.5);
        QVERIFY(meanOf(m_study.representativeness()) > 50.0);
    }

    /// On a plain the estimate is the sensors' mean, whose error falls with the root of their number.
    void sensorErrorsAverageOut()
    {
        const SitingStudy plain = studyOf(demOf(localGrid(alps, 12, 12, 30.0), [](double, double) { return 900.0; }));
        double squares = 0.0;
        for (const Scenes::Scene& scene : plain.heldOut().scenes)
            squares += std::pow(0.02 * scene.area.meanWm2(), 2) / static_cast<double>(plain.heldOut().scenes.size());
        COMPARE_NEAR(plain.score({7}).noisyUpscaledRmse, std::sqrt(squares), 0.01);
        COMPARE_NEAR(plain.score({7, 90}).noisyInterpolatedRmse, std::sqrt(squares / 2.0), 0.01);
    }

    void aLargeAreaIsThinnedWithoutLosingScarceGround()
    {
        const Dem dem = demOf(localGrid(alps, 270, 260, 30.0), [](double east, double) { return 900.0 + 0.1 * east; });
        SitingTask task{dem.bounds(), Array2D<Ground>(270, 260, Ground::Excluded), june, june};
        task.ground(11, 201) = Ground::Open;
        const SitingStudy study(dem, task);
        QCOMPARE(study.spacing(), 2);
        const Spot& spot = study.spots()[proposeNetwork(study, {.count = 1, .effort = 0.001}).network.at(0)];
        QCOMPARE(spot.cell.col, 11.5);
        QCOMPARE(spot.cell.row, 201.5);
    }

    void filesHoldTheSameSitesWhateverTheThreads()
    {
        const Outcome one = site({{"threads", {"1"}}}), three = site({{"threads", {"3"}}});
        QCOMPARE(readFile(one.folder / "sites.csv", 1 << 20), readFile(three.folder / "sites.csv", 1 << 20));
        for (const char* name : {"sites.csv", "sites.gpx", "sites.gpkg"}) {
            const std::vector<Station> stations = readStations(one.folder / name);
            QCOMPARE(stations.size(), 4U);
            QCOMPARE(stations[2].name, "Site 3");
            COMPARE_NEAR(stations[2].place.value().lonDeg, one.report["sites"][2]["lon"].get<double>(), 1e-6);
            COMPARE_NEAR(stations[2].elevationM.value(), one.report["sites"][2]["elevation"].get<double>(), 0.06);
        }
        const Json& counts = one.report["counts"];
        QVERIFY(counts[3]["interpolated_rmse"] == one.report["interpolated_rmse"]);
        QVERIFY(counts[1]["interpolated_rmse"].get<double>() > 3.0 * counts[3]["interpolated_rmse"].get<double>());
    }

    void limitsAndKeptStationsAreHonoured()
    {
        const std::string name = "<b>=1+1\"'; [% x %]";
        writeFileAtomically(m_scratch / "keep.csv", "station,lat,lon\n" + csvText(name) + ",46.801,10.79\n");
        for (const char* method : {"search", "random", "kmeans"}) {
            const Outcome outcome = site({{"keep", {m_scratch / "keep.csv"}},
                                          {"exclude", {outlineFile(box(-2000, -2000, 200, 2000))}},
                                          {"clearance", {"500"}},
                                          {"max-slope", {"15"}},
                                          {"method", {method}}});
            const Json& sites = outcome.report["sites"];
            QCOMPARE(sites.size(), 4U);
            QCOMPARE(sites[0]["lon"].get<double>(), 10.79);
            QCOMPARE(readStations(outcome.folder / "sites.gpx").at(0).name, name);
            for (std::size_t i = 1; i < sites.size(); ++i) {
                QVERIFY(m_dem.geometry().cell({sites[i]["lat"], sites[i]["lon"]}).col >= 30.0 + 700.0 / 50.0);
                QVERIFY(sites[i]["slope"].get<double>() <= 15.0);
            }
        }
    }

    void eachImpossibleWishNamesItsCause()
    {
        VERIFY_REFUSED("--exclude covers", site({{"exclude", {outlineFile(box(-2000, -2000, 2000, 2000))}}}));
        VERIFY_REFUSED("gentlest slope", site({{"max-slope", {"0"}}}));
        VERIFY_REFUSED("more stations than cells",
                       site({{"outline", {outlineFile(box(0, 0, 100, 50))}}, {"max-slope", {"90"}}}));
        VERIFY_REFUSED("--memory", site({{"memory", {"4M"}}}));
        writeFileAtomically(m_scratch / "far.csv", "station,lat,lon\nFar,40.0,10.0\n");
        VERIFY_REFUSED("\"Far\" of --keep lies outside the DEM", site({{"keep", {m_scratch / "far.csv"}}}));
        writeFileAtomically(m_scratch / "two.csv", "station,lat,lon\nA,46.8,10.8\nB,46.801,10.79\n");
        VERIFY_REFUSED("includes the 2 stations", site({{"keep", {m_scratch / "two.csv"}}, {"count", {"1"}}}));
    }
};

QTEST_GUILESS_MAIN(TestSiting)
#include "test_siting.moc"
