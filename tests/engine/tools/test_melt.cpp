#include "engine/io/results/series_file.h"
#include "engine/io/stations/station_file.h"
#include "engine/sun/position.h"
#include "tests/support/checks.h"
#include "tests/support/memory_product.h"
#include "tests/support/product_probes.h"
#include "tests/support/station_text.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.9, 10.1};
const UnixTime june = utc("2020-06-10T00:00");
const Georef grid = localGrid(alps, 9, 41, 100.0);

} // namespace

/// From light to forcing, absorbed energy and melt, on synthetic inputs.
class TestMelt : public QObject {
    Q_OBJECT
    Scratch m_folder;
    std::string m_plain, m_ramp;
    Arguments m_job;

    /// At 2000 m, for ten days; every third is overcast, and each is a degree warmer than the last by `warming`.
    std::string station(const std::string& name, double celsius, double warming = 0.0)
    {
        Station record{.name = name, .place = alps, .elevationM = 2000.0, .stepSeconds = 3600.0};
        record.times = evenly(june + 1800.0, 3600.0, 240);
        for (std::size_t row = 0; row < record.times.size(); ++row) {
            const std::size_t day = row / 24;
            record.globalWm2.push_back(
                float((day % 3 == 0 ? 0.3 : 0.9) * clearMeanWm2(record.interval(row), alps, 2000.0)));
            record.temperatureC.push_back(float(celsius + warming * double(day)));
        }
        writePlainStations(m_folder / (name + ".csv"), {record});
        return m_folder / (name + ".csv");
    }

    ToolRun melt(const Arguments& more = {}) { return runIn(m_folder, "melt", m_job, more); }

private slots:
    void initTestCase()
    {
        m_plain = writePlainTiff(m_folder / "plain.tif", Grid(9, 41, 3000.0F), grid);
        m_ramp = writePlainTiff(m_folder / "ramp.tif",
                                sampled(grid, [](double, double north) { return 2500.0 + 0.25 * north; }), grid);
        const std::string warm = station("warm", 12.0);
        m_job = {{"dem", {m_plain}},       {"radiation", {warm}},  {"temperature", {warm}}, {"albedo", {"0.3"}},
                 {"from", {"2020-06-11"}}, {"to", {"2020-06-12"}}, {"clock", {"utc"}}};
    }

    void hoursAreWholeOnTheChosenClock()
    {
        const Arguments hours{{"dem", {m_plain}}, {"date", {"2020-06-11"}}, {"each", {"hour"}}};
        QCOMPARE(runIn(m_folder, "clearsky", hours).levelOf("odd-hours"), "doubt");
        const SeriesReader india(runIn(m_folder, "clearsky", hours, {{"clock", {"5.5"}}}).folder / "dssr.nc");
        QCOMPARE(india.intervals().front().start, utc("2020-06-10T18:30"));
        QCOMPARE(india.intervals().size(), 24U);
        const ToolRun cut =
            runIn(m_folder, "clearsky", hours,
                  {{"clock", {"utc"}}, {"date", {}}, {"from", {"2020-06-11T09:20Z"}}, {"to", {"2020-06-11T12:10Z"}}});
        QVERIFY(cut.report["start"] == "2020-06-11T10:00:00Z" && cut.report["end"] == "2020-06-11T12:00:00Z");
        VERIFY_REFUSED("--clock", runIn(m_folder, "clearsky", hours, {{"clock", {"CET"}}}));
    }

    void thePartsAndTheTerrainSurviveShards()
    {
        const Arguments job{{"dem", {m_ramp}},
                            {"date", {"2020-06-11"}},
                            {"each", {"hour"}},
                            {"clock", {"utc"}},
                            {"components", {"true"}}};
        const ToolRun merged = runIn(m_folder, "merge",
                                     {{"shards",
                                       {runIn(m_folder, "clearsky", job, {{"shard", {"1/2"}}}).folder,
                                        runIn(m_folder, "clearsky", job, {{"shard", {"2/2"}}}).folder}}});
        const SeriesReader parts(merged.folder / "components.nc"), whole(merged.folder / "dssr.nc");
        QCOMPARE(parts.layout().variables.size(), 7U);
        for (const int row : {5, 35}) {
            const auto part = [&](std::size_t variable) { return parts.readOf(variable, 9, {4, row, 1, 1})[0]; };
            COMPARE_NEAR(part(0) + part(1) + part(2), whole.read(9, {4, row, 1, 1})[0], 0.01);
            COMPARE_NEAR(part(3), 3000.0 - 25.0 * row, 0.01);
            COMPARE_NEAR(part(4), 14.04, 0.05);
            COMPARE_NEAR(part(5), 180.0, 0.1);
        }
    }

    void absorbedLightFollowsASnowLine()
    {
        const Arguments job{
            {"dem", {m_ramp}}, {"from", {"2020-06-11"}}, {"to", {"2020-06-30"}}, {"absorbed", {"true"}}};
        const ToolRun made = runIn(
            m_folder, "clearsky", job,
            {{"snow-line",
              {writeText(m_folder / "line.csv", "Date,Elevation\n2020-06-30,\"2,750\"\n2020-06-11,\"2,250\"\n")}}});
        const Grid absorbed = made.map("absorbed"), light = made.map();
        for (const auto& [row, share] : {std::pair{2, 0.25}, {20, 0.475}, {38, 0.7}})
            COMPARE_NEAR(absorbed(4, row) / light(4, row), share, 0.002);
        QCOMPARE(runIn(m_folder, "clearsky", job).levelOf("assumed-albedo"), "doubt");
        VERIFY_REFUSED("date,elevation", runIn(m_folder, "clearsky", job,
                                               {{"snow-line", {writeText(m_folder / "x.csv", "a,b\n1,2\n")}}}));
    }

    void anAlbedoSeriesIsLinearBetweenItsDates()
    {
        for (const auto& [name, albedo] : {std::pair{"albedo_20200601.tif", 0.8F}, {"albedo_20200711.tif", 0.4F}})
            writeBands(m_folder / "albedos" / name, grid, {{"", Grid(9, 41, albedo)}});
        const Path cube = series("albedo", "1", {utc("2020-06-01T12:00"), utc("2020-07-11T12:00")}, {0.8, 0.4})
                              .write(m_folder / "albedo.nc");
        for (const Path& albedo : {m_folder / "albedos", cube}) {
            const Arguments job{
                {"dem", {m_plain}}, {"date", {"2020-06-11"}}, {"absorbed", {"true"}}, {"albedo", {albedo}}};
            const ToolRun made = runIn(m_folder, "clearsky", job);
            COMPARE_NEAR(meanOf(made.map("absorbed")) / meanOf(made.map()), 0.3, 0.002);
            QCOMPARE(runIn(m_folder, "clearsky", job, {{"date", {"2020-09-01"}}}).levelOf("albedo-held"), "doubt");
        }
    }

    void theEnhancedModelHasItsClosedForm()
    {
        const ToolRun made = melt({{"each", {"day"}}});
        const double wantedMm = 48.0 * (0.05 * 5.5 + 0.0094 * 0.7 * meanOf(made.map()));
        COMPARE_NEAR(meanOf(made.map("melt")), wantedMm, 0.01);
        const SeriesReader days(made.folder / "melt.nc");
        COMPARE_NEAR(meanOf(days.read(0, grid.bounds())) + meanOf(days.read(1, grid.bounds())), wantedMm, 0.01);
        QCOMPARE(meanOf(melt({{"temperature", {station("cold", 7.4)}}}).map("melt")), 0.0);
    }

    void hocksModelMatchesAPlainSum()
    {
        double wantedMm = 0.0;
        for (const UnixTime time : evenly(june + 86400.0 + 30.0, 60.0, 2880)) {
            const SunPosition sun = sunPosition(time, alps);
            const double mu = std::sin(sun.elevationRad),
                         beam = mu > 0.0 ? sun.topWm2 * std::pow(0.75, 0.70 / mu) * mu : 0.0;
            wantedMm += (1.8 / 24.0 + 0.0008 * beam) * 5.5 / 60.0;
        }
        COMPARE_NEAR(meanOf(melt({{"model", {"hock"}}}).map("melt")), wantedMm, 0.005 * wantedMm);
    }

    void aProductGivesTheTemperature()
    {
        const Path air =
            series("t2m", "K", evenly(june, 3600.0, 100), std::vector(100, 285.15)).write(m_folder / "t2m.nc");
        const ToolRun made = melt({{"temperature", {air}}, {"temperature-elevation", {"2000"}}});
        COMPARE_NEAR(rmsDifference(made.map("melt"), melt().map("melt")), 0.0, 0.01);
        QCOMPARE(melt({{"temperature", {air}}}).levelOf("temperature-elevation"), "doubt");
        VERIFY_REFUSED("no temperature", melt({{"temperature", {air}}, {"to", {"2020-06-16"}}}));
    }

    void stakesGiveBackTheFactorsThatMeltedThem()
    {
        const Arguments job{{"dem", {m_ramp}}, {"temperature", {station("warming", 8.0, 1.0)}}, {"to", {"2020-06-18"}}};
        std::string table = "stake,lat,lon,from,to,melt\n";
        for (const auto& [from, to] :
             {std::pair{"2020-06-11T01:00Z", "2020-06-14T01:00Z"}, {"2020-06-14T01:00Z", "2020-06-18T01:00Z"}}) {
            const Grid truth = melt(with(job, {{"from", {from}},
                                               {"to", {to}},
                                               {"temperature-factor", {"0.12"}},
                                               {"radiation-factor", {"0.006"}}}))
                                   .map("melt");
            for (const int row : {5, 20, 35}) {
                const MapPoint at = CrsTransform(grid.crs, Crs::wgs84())(grid.toMap({4.5, row + 0.5}));
                table += fmt::format("S{},{},{},{},{},{}\n", row, at.y, at.x, from, to, truth(4, row));
            }
        }
        const Json said = melt(with(job, {{"stakes", {writeText(m_folder / "stakes.csv", table)}}})).report;
        COMPARE_NEAR(said["factors"]["temperature_factor"].get<double>(), 0.12, 0.002);
        COMPARE_NEAR(said["factors"]["radiation_factor"].get<double>(), 0.006, 0.0001);
        QVERIFY(said["stakes"]["left_out"]["rmse"] < 1.0 && said["stakes"]["unfitted"]["rmse"] > 10.0);
    }

    void forcingAveragesOverTheModelsCellsAndSteps()
    {
        const Georef degrees{4, 4, 10.0, 47.0, 0.001, 0.001, Crs::wgs84()};
        const Path hours =
            runIn(m_folder, "clearsky",
                  {{"dem", {writePlainTiff(m_folder / "hills.tif", sampled(degrees, mountains(2)), degrees)}},
                   {"date", {"2020-06-10"}},
                   {"clock", {"utc"}},
                   {"each", {"hour"}}})
                .folder /
            "dssr.nc";
        const Path theirs = NetcdfContent()
                                .axis("time", "hours since 2020-06-10 00:00:00", {9.0, 11.0})
                                .axis("lat", "degrees_north", {46.997, 46.999})
                                .axis("lon", "degrees_east", {10.001, 10.003})
                                .add({"G", Stored::Double, {"time", "lat", "lon"}, {0.0}, {{"units", "W m-2"}}})
                                .write(m_folder / "cosipy.nc");
        const Arguments job{{"series", {hours}}, {"into", {theirs}}, {"stamp", {"end"}}, {"utc-offset", {"1"}}};
        const ProductFile made = openProduct({runIn(m_folder, "forcing", job).folder / "forcing.nc"},
                                             {.variable = "G", .stamp = StampMeaning::End});
        const SeriesReader maps(hours);
        const Window northWest{0, 0, 2, 2};
        COMPARE_NEAR(valueAtPlace(made, 1, 46.999, 10.001),
                     0.5 * (meanOf(maps.read(8, northWest)) + meanOf(maps.read(9, northWest))), 0.01);
        VERIFY_REFUSED("Map a longer period", runIn(m_folder, "forcing", job, {{"utc-offset", {"12"}}}));
    }
};

QTEST_GUILESS_MAIN(TestMelt)
#include "test_melt.moc"
