#include "engine/core/text.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/stations/station_file.h"
#include "engine/networks/pixel_scores.h"
#include "engine/networks/siting.h"
#include "engine/radiation/maps/instant_light.h"
#include "engine/radiation/maps/terrain_light.h"
#include "engine/stations/records/record_means.h"
#include "engine/tools/framework/run_record.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 10.8};
constexpr Date date{2020, 4, 15};
const Interval day{date.midnightUtc(), date.midnightUtc() + secondsPerDay};
/// Hazier than the sky that upscaling assumes where it must.
const LightModel truth{.clearSky = {.linke = 4.0}};

/// Two pixels side by side, each over half of `grid`, whose hours hold 300 and 500 W/m2.
class TwoPixels final : public Product {
public:
    explicit TwoPixels(const Georef& grid) : m_georef(grid)
    {
        m_georef.cellWidth *= 0.5 * grid.width;
        m_georef.cellHeight *= grid.height;
        m_georef.width = 2;
        m_georef.height = 1;
        for (int hour = 0; hour < 48; ++hour)
            m_steps.push_back({{day.start + 3600.0 * hour, day.start + 3600.0 * (hour + 1)}});
    }
    std::string name() const override { return "two pixels"; }
    const Georef& georef() const override { return m_georef; }
    const std::vector<ProductStep>& steps() const override { return m_steps; }
    bool has(Flux flux) const override { return flux == Flux::Global; }
    Grid read(std::size_t, const Window& window, Flux) const override
    {
        Grid values(2, 1, 300.0F);
        values[1] = 500.0F;
        return values.crop(window, noData);
    }

private:
    Georef m_georef;
    std::vector<ProductStep> m_steps;
};

Grid meanMap(WindowLight&& light, Interval span)
{
    if (light.beginDay(span, {}))
        light.add(span, {});
    Grid map = light.take(false, {}).global;
    for (float& value : map.values())
        value /= static_cast<float>(span.seconds());
    return map;
}

} // namespace

class TestUpscaling : public QObject {
    Q_OBJECT

    Scratch m_scratch;
    Georef m_grid = localGrid(alps, 60, 60, 50.0);
    Dem m_dem = demOf(m_grid, mountains(1));
    std::vector<CellPoint> m_cells;
    Grid m_trueMap;
    int m_runs = 0;

    /// Synthetic records of the true sky.
    std::vector<Station> stationsAt(const std::vector<CellPoint>& cells, bool level = false, int days = 1) const
    {
        SiteSurvey survey(m_dem);
        std::vector<Station> stations;
        for (const CellPoint cell : cells) {
            const Site site = survey.at(m_dem.geometry().place(cell)).value();
            Station station{.name = "S" + std::to_string(stations.size() + 1),
                            .place = site.place,
                            .sensor = level ? Tilt{} : site.ground,
                            .stepSeconds = 600.0};
            const PointLight light(site, station.sensor, truth, &m_dem);
            for (int row = 0; row < 144 * days; ++row) {
                station.times.push_back(day.start + 600.0 * (row + 0.5));
                station.globalWm2.push_back(static_cast<float>(light.at(station.times.back()).global()));
            }
            stations.push_back(std::move(station));
        }
        return stations;
    }

    Upscaling upscaled(const std::vector<Station>& stations, const UpscalingSettings& settings = {},
                       const Progress& progress = {}) const
    {
        return {m_dem, m_dem.bounds(), stations, day, settings, progress};
    }

    Grid mapOf(const Upscaling& upscaling) const
    {
        return meanMap(UpscaledLight(upscaling, m_dem, m_dem.bounds()), day);
    }

    Outcome tool(const std::vector<Station>& stations, Arguments arguments = {})
    {
        const Path file = m_scratch / (std::to_string(++m_runs) + ".csv");
        writePlainStations(file, stations);
        arguments.insert(
            {{"dem", {m_scratch / "dem.tif"}}, {"stations", {file}}, {"out", {m_scratch / std::to_string(m_runs)}}});
        return runTool(findTool("upscale"), arguments);
    }

    static bool warns(const Progress& progress, const char* words)
    {
        return joined(warningsOf(progress.notices()), " ").find(words) != std::string::npos;
    }

private slots:
    void initTestCase()
    {
        writePlainTiff(m_scratch / "dem.tif", m_dem.read(m_dem.bounds()), m_grid);
        const SitingStudy study(m_dem, {m_dem.bounds(), Array2D<Ground>(60, 60, Ground::Open), date, date});
        for (const std::size_t spot : proposeNetwork(study, {.count = 5, .effort = 0.05}).network)
            m_cells.push_back(study.spots()[spot].cell);
        m_trueMap = meanMap(TerrainLight(m_dem, m_dem.bounds(), truth, nullptr), day);
    }

    void plannedStationsGiveTheTrueMap_data()
    {
        QTest::addColumn<bool>("level");
        QTest::addColumn<double>("rowSeconds");
        QTest::addColumn<double>("tolerance"); // W/m2, where the map's own standard deviation is over 30
        QTest::newRow("parallel, 10 minutes") << false << 600.0 << 3.0;
        QTest::newRow("parallel, one of them hourly") << false << 3600.0 << 3.0;
        QTest::newRow("level: the split is modelled") << true << 600.0 << 6.0;
    }
    void plannedStationsGiveTheTrueMap()
    {
        QFETCH(bool, level);
        QFETCH(double, rowSeconds);
        QFETCH(double, tolerance);
        std::vector<Station> stations = stationsAt(m_cells, level);
        stations[1] = averagedRecord(stations[1], rowSeconds);
        const Progress progress;
        const Upscaling upscaling = upscaled(stations, {}, progress);
        QCOMPARE(upscaling.steps().front().interval.seconds(), rowSeconds);
        QCOMPARE(warns(progress, "too much alike"), level);
        COMPARE_NEAR(rmsDifference(mapOf(upscaling), m_trueMap), 0.0, tolerance);
        QVERIFY(double(upscaling.leftOutPooled().n) * rowSeconds > 5 * 10 * 3600.0); // most of the daylight
        COMPARE_NEAR(upscaling.leftOutPooled().rmse, 0.0, 25.0);
    }

    void theMapMeetsEachStationAndLeavingOutExposesABadOne()
    {
        std::vector<CellPoint> cells;
        for (int i = 0; i < 12; ++i)
            cells.push_back({5.5 + 16 * (i % 4), 8.5 + 20 * floorDiv(i, 4)});
        std::vector<Station> stations = stationsAt(cells);
        for (float& value : stations[5].globalWm2)
            value *= 0.7F;
        for (const auto shape : {VariogramShape::Exponential, VariogramShape::Spherical, VariogramShape::Gaussian}) {
            const Upscaling upscaling = upscaled(stations, {.variogram = shape});
            const auto worst = std::ranges::max_element(upscaling.leftOut(), {}, &Scores::mbe);
            QCOMPARE(worst - upscaling.leftOut().begin(), 5);
            COMPARE_NEAR(worst->mbePercent, 100.0 * (1.0 / 0.7 - 1.0), 5.0);
        }
        stations.resize(7);
        // Its own horizon and the map's differ a little.
        COMPARE_NEAR(mapOf(upscaled(stations))(21, 28), meanGlobalWm2(stations[5], day), 3.0);
    }

    void theSeriesIsTheMeanOfTheMap()
    {
        const Outcome outcome = tool(stationsAt(m_cells));
        const std::string text = readFile(outcome.folder / "upscaled.csv", 1 << 20);
        const std::vector<std::string_view> lines = split(trimmed(text), '\n');
        QCOMPARE(lines.size(), 145U);
        QCOMPARE(lines[0], "time,mean,c1,c2,c3");
        QVERIFY(lines[1].starts_with("2020-04-15T00:05:00Z,0.00,"));
        double mean = 0.0;
        for (const std::string_view line : std::span(lines).subspan(1))
            mean += parseNumber(split(line, ',')[1]).value() / 144.0;
        COMPARE_NEAR(mean, meanOf(openRaster(outcome.folder / "dssr.tif").values->readAll()), 0.05);
        COMPARE_NEAR(mean, meanOf(m_trueMap), 1.5);
    }

    void mergedShardsKeepTheSeries()
    {
        const std::vector<Station> stations = stationsAt(m_cells);
        const Outcome whole = tool(stations);
        const Arguments job{{"stations", readRunRecord(whole.folder).arguments.at("stations")}};
        std::vector<std::string> shards;
        for (const char* shard : {"1/2", "2/2"})
            shards.push_back(tool(stations, with(job, {{"shard", {shard}}})).folder);
        const Outcome merged = runTool(findTool("merge"), {{"shards", shards}, {"out", {m_scratch / "merged"}}});
        QCOMPARE(readFile(merged.folder / "upscaled.csv", 1 << 20), readFile(whole.folder / "upscaled.csv", 1 << 20));
    }

    void anInstantIsMapped()
    {
        const Outcome outcome = tool(stationsAt(m_cells), {{"time", {"2020-04-15T09:03Z"}}});
        const Grid expected =
            InstantLight(m_dem, m_dem.bounds(), truth, nullptr).at(day.start + 9.05 * 3600.0, false).global;
        COMPARE_NEAR(rmsDifference(openRaster(outcome.folder / "dssr.tif").values->readAll(), expected), 0.0, 15.0);
    }

    void shortGapsAreBridgedAndLongOnesNeverCountAsZero()
    {
        std::vector<Station> stations = stationsAt(m_cells, false, 2);
        const auto blank = [&](int firstRow, int rows) {
            for (Station& station : std::span(stations).first(3))
                std::fill_n(station.globalWm2.begin() + firstRow, rows, noData);
        };
        blank(60, 12);
        const Progress progress;
        COMPARE_NEAR(meanOf(mapOf(upscaled(stations, {}, progress))), meanOf(m_trueMap), 2.0);
        QVERIFY(warns(progress, "in 12 steps"));
        blank(144 + 50, 30);
        const Outcome outcome = tool(stations, {{"from", {"2020-04-15"}}, {"to", {"2020-04-16"}}});
        COMPARE_NEAR(meanOf(openRaster(outcome.folder / "dssr.tif").values->readAll()), meanOf(m_trueMap), 2.0);
        QVERIFY(readFile(outcome.folder / "upscaled.csv", 1 << 20).find("16T11:05:00Z,,") != std::string::npos);
    }

    void withNoStationLitTheBeamComesFromAnotherTime()
    {
        std::vector<Station> stations = stationsAt(m_cells);
        SiteSurvey survey(m_dem);
        for (Station& station : stations) {
            station.sensor = {radians(80.0), radians(80.0 + 5.0 * double(&station - stations.data()))};
            const PointLight light(survey.at(station.place.value()).value(), station.sensor, truth, &m_dem);
            std::ranges::transform(station.times, station.globalWm2.begin(),
                                   [&](UnixTime time) { return static_cast<float>(light.at(time).global()); });
        }
        // All five face east. Whether the morning was clear or overcast, the afternoon inherits its beam.
        const UnixTime afternoon = day.start + 14.0 * 3600.0;
        const Progress progress;
        const auto beamShare = [&] {
            const Upscaling upscaling = upscaled(stations, {}, progress);
            const Upscaling::Step& step = upscaling.stepsIn({afternoon, afternoon})[0];
            return step.mean.pattern.beam / step.clearBeamWm2;
        };
        COMPARE_NEAR(beamShare(), 1.0, 0.15); // circumsolar light counts as beam
        QVERIFY(warns(progress, "No station is in the sun"));
        for (Station& station : stations)
            for (float& value : station.globalWm2)
                value *= 0.2F;
        COMPARE_NEAR(beamShare(), 0.0, 0.25);
    }

    void pixelsAreSetAgainstTheirOwnCells()
    {
        const Upscaling upscaling = upscaled(stationsAt(m_cells));
        const PixelZones pixels(std::make_shared<TwoPixels>(m_grid), m_dem, m_dem.bounds());
        ZoneSums sums(pixels.count(), upscaling);
        for (const Window& tile : m_dem.bounds().cut(40, 60))
            UpscaledLight(upscaling, m_dem, tile).addTo(sums, pixels.zonesOf(tile));
        const Interval hour{day.start + 8.0 * 3600.0, day.start + 9.0 * 3600.0};
        const Grid expected = meanMap(TerrainLight(m_dem, m_dem.bounds(), truth, nullptr), hour);
        int found = 0;
        for (const PixelPair& pair : pixels.pairs(upscaling, sums)) {
            QVERIFY(day.contains(pair.time));
            QCOMPARE(pair.productWm2, pair.col == 0 ? 300.0 : 500.0);
            if (pair.time == hour.middle()) {
                COMPARE_NEAR(pair.upscaledWm2, meanOf(expected.crop({30 * pair.col, 0, 30, 60})), 6.0);
                ++found;
            }
        }
        QCOMPARE(found, 2);
        VERIFY_REFUSED("does not cover",
                       PixelZones(std::make_shared<TwoPixels>(lonLatGrid({10, 10}, 2, 2, 0.1)), m_dem, m_dem.bounds()));
    }

    void eachFaultNamesItsCause()
    {
        const std::vector<Station> good = stationsAt(m_cells);
        std::vector<Station> stations = good;
        stations[4].place = GeoPoint{46.0, 10.8};
        QVERIFY(tool(stations).report["warnings"].dump().find("Outside the DEM, or in a void: S5") !=
                std::string::npos);
        stations.erase(stations.begin(), stations.begin() + 2);
        VERIFY_REFUSED("Outside the DEM, or in a void: S5", tool(stations));
        VERIFY_REFUSED("at least three stations", tool({good[0], good[1]}));
        VERIFY_REFUSED("no common times", tool(good, {{"date", {"2021-01-01"}}}));
        stations = {good[0], good[1], good[2]};
        for (UnixTime& time : stations[2].times)
            time += 3.0 * secondsPerDay;
        VERIFY_REFUSED("no common times", tool(stations));
        stations = good;
        stations[3].place = stations[1].place;
        VERIFY_REFUSED("singular: S2 and S4 stand in the same place", tool(stations));
    }
};

QTEST_GUILESS_MAIN(TestUpscaling)
#include "test_upscaling.moc"
