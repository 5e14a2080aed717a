#include "engine/core/random.h"
#include "engine/sun/daylight.h"
#include "engine/sun/position.h"
#include "tests/support/checks.h"

using namespace firnlight;

namespace {

/// The Astronomical Almanac's low-precision sun, good to 0.01 degrees from 1950 to 2050.
Vec3 almanacSun(UnixTime time)
{
    const double n = time / 86400.0 - 10957.5, g = radians(357.528 + 0.9856003 * n), tilt = radians(23.439 - 4e-7 * n);
    const double ecliptic = radians(280.460 + 0.9856474 * n + 1.915 * std::sin(g) + 0.020 * std::sin(2 * g));
    const double ascension = std::atan2(std::cos(tilt) * std::sin(ecliptic), std::cos(ecliptic));
    return LocalAxes({degrees(std::asin(std::sin(tilt) * std::sin(ecliptic))),
                      degrees(ascension) - 280.46061837 - 360.98564736629 * n})
        .up;
}

} // namespace

class TestSun : public QObject {
    Q_OBJECT
private slots:
    void matchesTheWorkedValue()
    {
        const SunPosition sun = sunPosition(*parseIsoTime("2018-08-17T04:30Z"), {39.48, 96.54});
        COMPARE_NEAR(degrees(sun.elevationRad), 59.96, 0.01);
        COMPARE_NEAR(degrees(sun.azimuthRad), 145.39, 0.02);
        COMPARE_NEAR(sun.topWm2, 1333.5, 0.2);
    }

    void agreesWithTheAlmanacForACentury()
    {
        RandomStream random({1});
        for (int i = 0; i < 300; ++i) {
            const UnixTime time = -6.3e8 + 3.1e9 * random.uniform();
            COMPARE_NEAR(degrees((sunAt(time).direction - almanacSun(time)).length()), 0.0, 0.015);
        }
    }

    void clockTimeIsNotSolarTime()
    {
        for (const char* time : {"2020-05-25T12:00+02:00", "2020-05-25T10:00Z"}) {
            const SunPosition sun = sunPosition(*parseIsoTime(time), {60.0, 10.75});
            COMPARE_NEAR(degrees(sun.elevationRad), 48.9, 0.05);
            COMPARE_NEAR(degrees(sun.azimuthRad), 153.2, 0.05);
        }
    }

    void theUtcDayIsNotTheLocalDay()
    {
        for (const char* time : {"2000-01-01T18:00-05:00", "2000-01-01T19:00-05:00"})
            COMPARE_NEAR(daylightOn(solarDate(*parseIsoTime(time), -80.0), {40.0, -80.0}).sunrise.value(),
                         *parseIsoTime("2000-01-01T12:47Z"), 30.0);
    }

    void daysLastAsTheClosedFormSays()
    {
        for (const double latDeg : {-60.0, 0.0, 40.0, 66.0}) {
            const double hours = 24.0 / pi * std::acos(-std::tan(radians(latDeg)) * std::tan(radians(23.436)));
            COMPARE_NEAR(daylightOn({2018, 6, 21}, {latDeg, 116.3}).seconds / secondsPerHour, hours, 0.02);
        }
    }

    void polarDayAndNightHaveNoSunrise()
    {
        const Daylight day = daylightOn({2020, 6, 21}, {78.9, 11.9}), night = daylightOn({2020, 6, 21}, {-90.0, 0.0});
        QVERIFY(!day.sunrise && !day.sunset && !night.sunrise && !night.sunset);
        QCOMPARE(day.seconds, secondsPerDay);
        QCOMPARE(night.seconds, 0.0);
    }

    void daylightAddsUpOverAnyInterval()
    {
        const GeoPoint place{46.8, -170.0};
        const Daylight first = daylightOn({2020, 3, 1}, place), second = daylightOn({2020, 3, 2}, place);
        COMPARE_NEAR(daylightSeconds({*first.sunset - 1000.0, *second.sunrise + 500.0}, place), 1500.0, 1.0);
    }
};

QTEST_GUILESS_MAIN(TestSun)
#include "test_sun.moc"
