#include "engine/io/stations/station_file.h"
#include "engine/stations/sky/sky_errors.h"
#include "tests/support/checks.h"
#include "tests/support/memory_product.h"
#include "tests/support/station_text.h"
#include "tests/support/synthetic_products.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

#include <random>

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 9.8};
const UnixTime june = utc("2020-06-01T00:00");
const Georef coarse{8, 8, 8.8, 47.8, 0.25, 0.25, Crs::wgs84()};

double trueWm2(Interval interval, GeoPoint place)
{
    return (0.6 + 0.2 * std::sin((interval.start - june) / 5e4)) * clearMeanWm2(interval, place, 2000.0);
}

} // namespace

/// A synthetic product that is a quarter too bright, with stations that measure the truth on a plain.
class TestMergedSources : public QObject {
    Q_OBJECT
    Scratch m_folder;
    std::string m_plain, m_product;

    std::string station(const std::string& name, GeoPoint place, UnixTime from = june, double albedo = NAN)
    {
        Station record{.name = name, .place = place, .elevationM = 2000.0, .stepSeconds = 3600.0};
        record.times = evenly(from + 1800.0, 3600.0, 24 * 12);
        for (std::size_t row = 0; row < record.times.size(); ++row) {
            record.globalWm2.push_back(float(trueWm2(record.interval(row), place)));
            if (!std::isnan(albedo))
                record.reflectedWm2.push_back(float(albedo * record.globalWm2.back()));
        }
        writePlainStations(m_folder / (name + ".csv"), {record});
        return m_folder / (name + ".csv");
    }

    ToolRun day(const std::vector<std::string>& sources, const Arguments& more = {})
    {
        return runIn(m_folder, "downscale", {{"dem", {m_plain}}, {"radiation", sources}, {"date", {"2020-06-05"}}},
                     more);
    }

private slots:
    void initTestCase()
    {
        m_plain = writePlainTiff(m_folder / "plain.tif", Grid(61, 61, 2000.0F), localGrid(alps, 61, 61, 2000.0));
        m_product = MemoryProduct(coarse, {june, june + 16 * 86400.0}, 3600.0, [](Interval interval, GeoPoint place) {
                        return 1.25 * trueWm2(interval, place);
                    }).write(m_folder / "bright.nc");
    }

    void aStationCorrectsTheProductAndFades()
    {
        const Grid alone = day({m_product}).map(), both = day({m_product, station("middle", alps)}).map();
        const auto share = [&](int col) { return both(col, 30) / alone(col, 30); };
        COMPARE_NEAR(share(30), 0.8, 0.02);
        QVERIFY(share(30) < share(40) && share(40) < share(60) && share(60) < 1.0);
    }

    void theProductFillsAStationsGap()
    {
        const Arguments later{{"date", {"2020-06-15"}}};
        const double share =
            day({m_product, station("middle", alps)}, later).map()(30, 30) / day({m_product}, later).map()(30, 30);
        QVERIFY2(share > 0.75 && share < 0.9, qPrintable(QString::number(share))); // the station's bias still counts
    }

    void aStationOutOfTimeOrPlaceIsNamedAndLeftOut()
    {
        const Grid alone = day({m_product}).map();
        for (const auto& [name, place, from] :
             {std::tuple{"earlier", alps, june - 366 * 86400.0}, {"faraway", GeoPoint{40.0, 9.8}, june}}) {
            const ToolRun made = day({m_product, station(name, place, from)});
            QVERIFY2(made.warned(name), name);
            COMPARE_NEAR(rmsDifference(made.map(), alone), 0.0, 0.01);
        }
    }

    void twoStationsOnOneSpotDoNoHarm()
    {
        const Grid one = day({m_product, station("middle", alps)}).map();
        COMPARE_NEAR(day({m_product, station("middle", alps), station("twin", alps)}).map()(30, 30), one(30, 30), 3.0);
    }

    void leavingOneOutScoresEachSource()
    {
        const std::vector<std::string> stations{station("west", {46.8, 9.77}), station("east", {46.8, 9.83}),
                                                station("north", {46.83, 9.8})};
        std::vector<std::string> sources = stations;
        sources.push_back(m_product);
        const Json said =
            runIn(m_folder, "validate",
                  {{"dem", {m_plain}}, {"radiation", sources}, {"stations", stations}, {"leave-one-out", {"true"}}})
                .report;
        const auto biasPercent = [&](const char* method) { return said[method]["daily"]["mbe_percent"].get<double>(); };
        COMPARE_NEAR(biasPercent("product_alone"), 25.0, 2.0);
        COMPARE_NEAR(biasPercent("stations_alone"), 0.0, 2.0);
        COMPARE_NEAR(biasPercent("downscaled"), 0.0, 4.0);
    }

    void uncertaintyIsLeastAtAStationAndSaysItsBasis()
    {
        const ToolRun made = day({m_product, station("middle", alps)}, {{"uncertainty", {"true"}}});
        const Grid sigma = made.map("uncertainty");
        QVERIFY(sigma(30, 30) > 0.0F && sigma(30, 30) < 0.6F * sigma(60, 60));
        QVERIFY(made.levelOf("uncertainty-basis") != "none");
    }

    void aBiasDoesNotAverageOut()
    {
        const SkyErrors errors = SkyErrors::fit({}, {.bias = 0.05, .day = 0.1, .hour = 0.2});
        const auto over = [&](double days) {
            return errors.ofIndex(std::array{Spot{{0.0, 0.0, 1.0}, 0.0}}, {june, june + days * 86400.0}).at(0);
        };
        COMPARE_NEAR(over(1.0), std::hypot(0.05, 0.1), 1e-3);
        QVERIFY(over(30.0) > std::hypot(0.05, 0.1 / std::sqrt(30.0))); // successive days are alike
        COMPARE_NEAR(over(3650.0), 0.05, 1e-3);
    }

    void aStationsReflectedLightSetsTheAlbedo()
    {
        const Georef grid = localGrid(alps, 15, 15, 30.0);
        const Arguments slope{
            {"dem",
             {writePlainTiff(m_folder / "slope.tif", sampled(grid, [](double, double north) { return 2000.0 + north; }),
                             grid)}},
            {"components", {"true"}}};
        const std::string snow = station("snow", alps, june, 0.8);
        const auto reflected = [&](const Arguments& more) {
            return day({snow}, with(slope, more)).map("reflected")(7, 7);
        };
        COMPARE_NEAR(reflected({}), reflected({{"albedo", {"0.8"}}}), 0.05);
        QVERIFY(reflected({}) > 3.0F * reflected({{"albedo", {"0.2"}}}));
    }

    /// Whatever a product holds, no slope gets more than the sun's beam and a whole sky of light.
    void lightStaysPossible()
    {
        std::mt19937 random(5);
        std::uniform_real_distribution<double> share;
        const Georef grid = localGrid(alps, 40, 40, 100.0);
        const std::string dem = writePlainTiff(m_folder / "peaks.tif", sampled(grid, mountains(3)), grid);
        const std::string patchy =
            MemoryProduct({6, 6, 9.74, 46.86, 0.02, 0.02, Crs::wgs84()}, {june, june + 86400.0}, 600.0,
                          [&](Interval interval, GeoPoint place) {
                              const double clear = clearMeanWm2(interval, place, 2000.0);
                              return clear > 0.0 ? (share(random) < 0.5 ? 0.1 : 1.1) * clear + 15.0 : 0.0;
                          })
                .write(m_folder / "patchy.nc");
        for (const char* clock : {"03:42", "03:55", "04:25", "08:05", "11:25", "18:35", "18:55"}) {
            const UnixTime time = utc(fmt::format("2020-06-01T{}", clock));
            const Grid map =
                runIn(m_folder, "downscale", {{"dem", {dem}}, {"radiation", {patchy}}, {"time", {formatIsoTime(time)}}})
                    .map();
            const double levelWm2 = clearMeanWm2({time - 1.0, time + 1.0}, alps, 2000.0);
            for (const float wm2 : map.values())
                QVERIFY2(wm2 >= 0.0F && wm2 < std::min(1500.0, 300.0 + 20.0 * levelWm2),
                         fmt::format("{} at {}", wm2, clock).c_str());
        }
    }
};

QTEST_GUILESS_MAIN(TestMergedSources)
#include "test_merged_sources.moc"
