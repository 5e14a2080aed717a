#include "tests/support/checks.h"
#include "tests/support/memory_product.h"
#include "tests/support/station_text.h"
#include "tests/support/synthetic_products.h"

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 9.8};
const UnixTime march = utc("2021-03-14T00:00"), summerTimeFrom = utc("2021-03-28T01:00");

double lightWm2(UnixTime from, double seconds = 3600.0)
{
    return (0.75 + 0.2 * std::sin((from - march) / 4e4)) * clearMeanWm2({from, from + seconds}, alps, 2000.0);
}

/// Four weeks of hours, each written from its end and its mean.
std::string table(const std::string& headings, const std::function<std::string(UnixTime, double)>& row)
{
    std::string text = headings + '\n';
    for (const UnixTime from : evenly(march, 3600.0, 24 * 28))
        text += row(from + 3600.0, lightWm2(from)) + '\n';
    return text;
}

std::string stamp(UnixTime time)
{
    return formatUtc("%Y-%m-%d %H:%M", time);
}

/// Against the light that the rows were made from.
double worstErrorWm2(const Station& record)
{
    double worst = record.times.empty() ? INFINITY : 0.0;
    for (std::size_t row = 0; row < record.times.size(); ++row)
        worst = std::fmax(worst,
                          std::abs(record.globalWm2[row] - lightWm2(record.interval(row).start, record.stepSeconds)));
    return worst;
}

const StationSettings onUtc{.utcOffsetHours = 0.0, .stamp = Stamp::End, .place = alps};

} // namespace

/// Station files against the sun.
class TestStationJudging : public QObject {
    Q_OBJECT

private slots:
    void summerTimeIsADoubtUntilTheZoneIsNamed()
    {
        const std::string text = table("time,global (W/m2)", [](UnixTime end, double wm2) {
            return fmt::format("{},{:.2f}", stamp(end + (end < summerTimeFrom ? 3600.0 : 7200.0)), wm2);
        });
        const StationImport bare = imported(text, {.utcOffsetHours = 1.0, .stamp = Stamp::End, .place = alps});
        QVERIFY2(doubtsOf(bare).find("--zone") != std::string::npos, doubtsOf(bare).c_str());
        const StationImport named = imported(text, {.zone = "Europe/Zurich", .stamp = Stamp::End, .place = alps});
        QCOMPARE(doubtsOf(named), "");
        COMPARE_NEAR(worstErrorWm2(named.stations.at(0)), 0.0, 0.01);
        VERIFY_REFUSED("Europe/Atlantis", imported(text, {.zone = "Europe/Atlantis"}));
    }

    void theSunFindsAnUnstatedUnit()
    {
        for (const double perWm2 : {1.0, 3600.0, 3600e-6}) {
            const std::string text = table("time,global", [&](UnixTime end, double wm2) {
                return fmt::format("{},{:.6f}", stamp(end), wm2 * perWm2);
            });
            COMPARE_NEAR(worstErrorWm2(imported(text, onUtc).stations.at(0)), 0.0, 0.01);
        }
    }

    void aRunningSumBecomesMeans()
    {
        double sum = 0.0;
        const std::string text = table("time,global (J/m2)", [&](UnixTime end, double wm2) {
            sum = (std::fmod(end, 86400.0) == 3600.0 ? 0.0 : sum) + 3600.0 * wm2;
            return fmt::format("{},{:.0f}", stamp(end), sum);
        });
        COMPARE_NEAR(worstErrorWm2(imported(text, onUtc).stations.at(0)), 0.0, 0.01);
    }

    void ofUpAndDownTheBrighterIsTheSky()
    {
        for (const char* headings : {"time,Kup,Kdown", "time,Kdown,Kup", "time,Solar_Up_Avg,Solar_Dn_Avg"}) {
            const std::string text = table(headings, [](UnixTime end, double wm2) {
                return fmt::format("{},{:.2f},{:.2f}", stamp(end), wm2, 0.3 * wm2);
            });
            COMPARE_NEAR(worstErrorWm2(imported(text, onUtc).stations.at(0)), 0.0, 0.01);
        }
    }

    void eachStepOfARecordKeepsItsOwnIntervals()
    {
        std::string text = "time,global (W/m2)\n";
        for (const auto& [firstDay, rows, seconds] : {std::tuple{0, 96, 3600.0}, {4, 288, 600.0}})
            for (const UnixTime from : evenly(march + 86400.0 * firstDay, seconds, rows))
                text += fmt::format("{},{:.2f}\n", stamp(from + seconds), lightWm2(from, seconds));
        const StationImport read = imported(text, onUtc);
        QCOMPARE(read.stations.size(), 2U);
        for (const Station& part : read.stations)
            COMPARE_NEAR(worstErrorWm2(part), 0.0, 0.01);
    }

    void twoPositionsAreTwoStations()
    {
        const std::string text = table("time,lat,lon,global", [](UnixTime end, double wm2) {
            return fmt::format("{0},46.8,9.8,{1:.1f}\n{0},46.9,9.8,{1:.1f}", stamp(end), wm2);
        });
        QCOMPARE(imported(text).stations.size(), 2U);
    }

    void aProductsTableHasAnOpenHorizon()
    {
        const std::string text = table("valid_time,ssrd", [](UnixTime end, double wm2) {
            return fmt::format("{},{:.0f}", stamp(end), 3600.0 * wm2);
        });
        const Station cell = imported(text, {.place = alps}).stations.at(0);
        QVERIFY(cell.openHorizon);
        COMPARE_NEAR(worstErrorWm2(cell), 0.0, 0.01);
    }
};

QTEST_GUILESS_MAIN(TestStationJudging)
#include "test_station_judging.moc"
