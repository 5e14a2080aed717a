#include "engine/stations/records/day_sun.h"
#include "engine/stations/records/merging.h"
#include "engine/stations/records/quality_control.h"
#include "engine/sun/position.h"
#include "tests/support/checks.h"

using namespace firnlight;

namespace {

/// Noon on a day when the Earth is at its mean distance, where the sun stands 30 degrees high: E0 1367, mu 0.5.
Station noonRow(float global, float direct = NAN, float diffuse = NAN)
{
    const UnixTime noon = Date{2021, 4, 4}.midnightUtc() + 12.05 * secondsPerHour;
    return {.place = GeoPoint{60.0 + degrees(std::asin(sunAt(noon).direction.z)), 0.0},
            .stepSeconds = 60.0,
            .times = {noon},
            .globalWm2 = {global},
            .directWm2 = {direct},
            .diffuseWm2 = {diffuse}};
}

/// Three days of ten-minute rows at 70 % of the top of the atmosphere.
Station fairDays()
{
    Station station{.place = GeoPoint{46.8, 0.0}, .stepSeconds = 600.0};
    for (int row = 0; row < 3 * 144; ++row) {
        station.times.push_back(Date{2021, 4, 4}.midnightUtc() + 600.0 * (row + 0.5));
        const SunPosition sun = sunPosition(station.times.back(), *station.place);
        station.globalWm2.push_back(static_cast<float>(0.7 * sun.topWm2 * std::max(std::sin(sun.elevationRad), 0.0)));
    }
    return station;
}

long countOf(const Station& station, std::uint16_t bits)
{
    return std::ranges::count_if(qualityFlags(station), [=](std::uint16_t flags) { return flags & bits; });
}

} // namespace

class TestQualityControl : public QObject {
    Q_OBJECT
private slots:
    void limitsLieAtTheirWorkedValues()
    {
        const auto flags = [](const Station& station) { return qualityFlags(station).front(); };
        QCOMPARE(flags(noonRow(763)), 0);
        QCOMPARE(flags(noonRow(765)), quality::rare);
        QCOMPARE(flags(noonRow(991.5)), quality::rare);
        QCOMPARE(flags(noonRow(993.5)), quality::impossible);
        QCOMPARE(flags(noonRow(NAN, NAN, 475.5)), 0);
        QCOMPARE(flags(noonRow(NAN, NAN, 477)), quality::rare);
        QCOMPARE(flags(noonRow(NAN, NAN, 616)), quality::impossibleParts);
        QCOMPARE(flags(noonRow(NAN, 0.5 * 1138)), 0);
        QCOMPARE(flags(noonRow(NAN, 0.5 * 1143)), quality::rare);
        QCOMPARE(flags(noonRow(NAN, 0.5 * 1370)), quality::impossibleParts);
        QCOMPARE(flags(noonRow(535, 400, 100)), 0);
        QCOMPARE(flags(noonRow(545, 400, 100)), quality::inconsistent);
        QCOMPARE(flags(noonRow(200, NAN, 212)), quality::inconsistent);
        QCOMPARE(flags(noonRow(45, 10, 20)), 0); // too dim to be tested

        Station tilted = noonRow(1100, 400, 100);
        tilted.sensor = {radians(60.0), pi};
        QCOMPARE(flags(tilted), 0);
    }

    void aSoundRecordIsLeftInPeace() { QCOMPARE(countOf(fairDays(), 0xFFFF), 0); }

    void findsStuckValues()
    {
        Station station = fairDays();
        std::fill_n(station.globalWm2.begin() + 60, 18, 333.0F);
        QCOMPARE(countOf(station, quality::stuck), 18);
    }

    void findsACoveredDome()
    {
        Station buried = fairDays(), rimed = fairDays(), shower = fairDays();
        rimed.reflectedWm2 = rimed.globalWm2;
        for (std::size_t row = 144; row < 288; ++row) {
            buried.globalWm2[row] *= 0.03F;
            rimed.globalWm2[row] *= 0.5F;
        }
        std::fill_n(shower.globalWm2.begin() + 70, 4, 9.0F);
        QVERIFY(countOf(buried, quality::covered) > 60 && countOf(rimed, quality::covered) > 60);
        QVERIFY(qualityFlags(buried)[216] & quality::covered);
        QCOMPARE(countOf(shower, quality::covered), 0);
    }

    void flagsKeepTheValuesAndTheCopyIsClean()
    {
        Station station = fairDays();
        station.globalWm2[0] = -6.0F;
        station.globalWm2[1] = 8.0F;
        station.globalWm2[2] = 400.0F;
        station.flags = qualityFlags(station);
        QCOMPARE(countOf(station, quality::nightOffset), 2);
        const Station clean = withoutFlagged(station);
        QVERIFY(clean.globalWm2[0] == 0.0F && clean.globalWm2[1] == 0.0F && std::isnan(clean.globalWm2[2]));
        QCOMPARE(clean.globalWm2[72], station.globalWm2[72]);
    }

    void daysAreHeldAgainstTheTopOfTheAtmosphere()
    {
        // Duffie & Beckman's example 1.10.1: 33.8 MJ/m2 at 43 N on 15 April, in a day of 13.2 hours.
        const GeoPoint place{43.0, -89.4};
        const DaySun sun({2021, 4, 15}, place);
        COMPARE_NEAR(sun.meanTopWm2() * 0.0864, 33.8, 0.5); // their declination is half a degree low
        const auto flags = [&](float global, float sunshine) {
            return qualityFlags({.place = place,
                                 .stepSeconds = secondsPerDay,
                                 .times = {solarDay({2021, 4, 15}, place.lonDeg).middle()},
                                 .globalWm2 = {global},
                                 .sunshineHours = {sunshine}})
                .front();
        };
        QCOMPARE(flags(300, 13), 0);
        QCOMPARE(flags(420, 13), quality::impossible);
        QCOMPARE(flags(5, 0), quality::covered);
        QCOMPARE(flags(300, 14), quality::badSunshine);
        QCOMPARE(flags(300, -1), quality::badSunshine);
    }

    void mergingKeepsEveryValue()
    {
        const Station both =
            merged({.stepSeconds = 1, .times = {1, 2}, .globalWm2 = {10, NAN}},
                   {.stepSeconds = 1, .times = {0, 1, 2}, .globalWm2 = {5, 99, 20}, .diffuseWm2 = {1, 2, 3}});
        QCOMPARE(both.globalWm2, (std::vector<float>{5, 10, 20}));
        QCOMPARE(both.diffuseWm2, (std::vector<float>{1, 2, 3}));
    }
};

QTEST_GUILESS_MAIN(TestQualityControl)
#include "test_quality_control.moc"
