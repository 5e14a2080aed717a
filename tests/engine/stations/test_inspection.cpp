#include "engine/io/stations/station_file.h"
#include "engine/stations/inspection/inspection.h"
#include "engine/stats/quantiles.h"
#include "engine/sun/position.h"
#include "tests/support/checks.h"
#include "tests/support/station_trials.h"

using namespace firnlight;
using test::StationTrial;

Q_DECLARE_METATYPE(StationTrial)

namespace {

double degreesApart(Tilt a, Tilt b)
{
    return degrees(std::acos(std::min(1.0, a.incidence(pi / 2 - b.slopeRad, b.aspectRad))));
}

/// The faults found, as "topic: text" lines.
QString faultsOf(const Station& station, const RecordInspection& record, const SiteInspection* site = nullptr)
{
    QString faults;
    for (const Finding& finding : findingsOf(station, &record, site))
        if (finding.kind == Finding::Kind::Fault)
            faults += QString::fromStdString(finding.topic + ": " + withFlags(finding.text) + "\n");
    return faults;
}

Site siteUnder(const Station& station, Horizon horizon)
{
    return {.place = *station.place, .elevationM = *station.elevationM, .horizon = std::move(horizon)};
}

} // namespace

class TestInspection : public QObject {
    Q_OBJECT
private slots:
    void recoversClockAndTilt_data()
    {
        QTest::addColumn<StationTrial>("trial");
        const Tilt eastward{radians(15), radians(90)};
        QTest::newRow("sound") << StationTrial{};
        QTest::newRow("an hour late is not a tilt") << StationTrial{.lateMinutes = 60};
        QTest::newRow("a tilt to the east is not an early clock") << StationTrial{.tilt = eastward};
        QTest::newRow("both, cancelling") << StationTrial{.tilt = eastward, .lateMinutes = 45};
        QTest::newRow("a ridge is neither") << StationTrial{.horizon = test::ridge(90, 25)};
        QTest::newRow("a ridge hides neither")
            << StationTrial{.tilt = {radians(8), radians(250)}, .lateMinutes = -30, .horizon = test::ridge(270, 20)};
        QTest::newRow("local time taken for UTC") << StationTrial{.place = {39.5, 96.5}, .lateMinutes = 480};
        QTest::newRow("Andes, winter") << StationTrial{
            .place = {-33, -70}, .start = {2021, 6, 10}, .tilt = {radians(7), radians(20)}, .lateMinutes = 25};
        QTest::newRow("polar day") << StationTrial{
            .place = {-75, 12}, .start = {2021, 12, 10}, .tilt = {radians(5), radians(120)}, .lateMinutes = 60};
        QTest::newRow("hourly") << StationTrial{
            .stepMinutes = 60, .tilt = {radians(10), radians(120)}, .lateMinutes = -60};
        QTest::newRow("each minute") << StationTrial{
            .stepMinutes = 1, .tilt = {radians(4), radians(300)}, .lateMinutes = 12};
    }

    void recoversClockAndTilt()
    {
        QFETCH(StationTrial, trial);
        const Station station = test::recordOf(trial);
        const RecordInspection found = inspectRecord(station);
        QVERIFY(found.clock && found.lean);
        COMPARE_NEAR(found.clock->errorMinutes, trial.lateMinutes, 5.0);
        COMPARE_NEAR(degreesApart(found.lean->tilt, trial.tilt), 0.0, 1.5);
        QCOMPARE(found.clearDays.size(), 8U);
        const QString faults = faultsOf(station, found);
        QCOMPARE(faults.contains("clock: "), trial.lateMinutes != 0.0);
        QCOMPARE(faults.contains("tilt: "), trial.tilt.slopeRad != 0.0);
    }

    void marginsHoldUnderSkiesThatItDoesNotModel()
    {
        constexpr int trials = 30;
        int outside = 0;
        for (int seed = 1; seed <= trials; ++seed) {
            const StationTrial trial = test::randomTrial(seed, true);
            const RecordInspection found = inspectRecord(test::recordOf(trial));
            QVERIFY(found.clock);
            QCOMPARE(found.clock->isFault, trial.lateMinutes != 0.0);
            QVERIFY(!found.lean || !found.lean->isFault || trial.tilt.slopeRad > 0.0);
            QVERIFY(found.clockJumps.empty() && !found.gain);
            outside += std::abs(found.clock->errorMinutes - trial.lateMinutes) > found.clock->marginMinutes;
            outside += found.lean && degreesApart(found.lean->tilt, trial.tilt) > found.lean->widestMarginDeg;
        }
        QVERIFY2(outside <= 6, "about one estimate in twenty should lie outside its margin");
    }

    void aStatedTiltIsNoFault()
    {
        const StationTrial trial{.tilt = {radians(25), radians(200)}};
        Station station = test::recordOf(trial);
        station.sensor = trial.tilt;
        QCOMPARE(faultsOf(station, inspectRecord(station)), "");
    }

    void saysWhatItCannotTell()
    {
        const RecordInspection overcast = inspectRecord(test::recordOf({.lateMinutes = 60, .clearOfFive = 0}));
        COMPARE_NEAR(overcast.clock.value().errorMinutes, 60.0, 5.0);
        QVERIFY(!overcast.lean && overcast.clearDays.empty());

        const Station polarNight = test::recordOf({.place = {80, 0}, .start = {2021, 12, 10}});
        for (const Station& station :
             {polarNight, test::recordOf({.stepMinutes = 1440}), Station{.place = GeoPoint{}}}) {
            const RecordInspection found = inspectRecord(station);
            QVERIFY(!found.clock && !found.lean);
            QVERIFY(findingsOf(station, &found, nullptr).at(0).text.starts_with("The record cannot tell"));
        }
    }

    void findsSummerTimeThatBeginsMidway()
    {
        Station station = test::recordOf({.start = {2021, 2, 10}, .days = 70, .rough = true});
        const UnixTime change = Date{2021, 3, 28}.midnightUtc();
        for (UnixTime& time : station.times)
            time += time > change ? secondsPerHour : 0.0;
        const RecordInspection found = inspectRecord(station);
        QCOMPARE(found.clockJumps.size(), 1U);
        COMPARE_NEAR(found.clockJumps[0].time, change, secondsPerDay);
        COMPARE_NEAR(found.clockJumps[0].seconds, 3600.0, 300.0);
        COMPARE_NEAR(found.clock.value().errorMinutes, 0.0, 5.0);
    }

    void findsAClockThatDrifts()
    {
        Station station = test::recordOf({.start = {2021, 3, 1}, .days = 200, .stepMinutes = 30, .rough = true});
        QVERIFY(!inspectRecord(station).clockDrift);
        const UnixTime start = station.times.front();
        for (UnixTime& time : station.times)
            time += 9.0 * (time - start) / secondsPerDay;
        const RecordInspection found = inspectRecord(station);
        COMPARE_NEAR(found.clockDrift.value().gainedS(found.clockDrift->between.middle() + secondsPerDay), 9.0, 1.5);
        QVERIFY(found.clockJumps.empty() && !found.lean.value().isFault);

        QVERIFY(!faultsOf(station, found).contains("--utc-offset"));
        for (UnixTime& time : station.times)
            time += secondsPerHour;
        QVERIFY(faultsOf(station, inspectRecord(station)).contains("add +1 to --utc-offset"));
    }

    void findsAWrongScale()
    {
        for (const float scale : {0.7F, 1.4F}) {
            Station station = test::recordOf({});
            for (float& value : station.globalWm2)
                value *= scale;
            const RecordInspection found = inspectRecord(station);
            COMPARE_NEAR(found.gain.value_or(1.0), scale, 0.1);
            QVERIFY(!faultsOf(station, found).contains("tilt: "));
        }
    }

    void comparesTheSkylineWithTheDem_data()
    {
        QTest::addColumn<double>("stepMinutes");
        QTest::newRow("10 minutes") << 10.0;
        QTest::newRow("hourly") << 60.0;
    }

    void comparesTheSkylineWithTheDem()
    {
        QFETCH(double, stepMinutes);
        const StationTrial trial{
            .stepMinutes = stepMinutes, .lateMinutes = 60, .horizon = test::ridge(85, 20), .rough = true};
        const Station station = test::recordOf(trial);
        const RecordInspection found = inspectRecord(station);

        const SiteInspection right = inspectSite(station, found, siteUnder(station, trial.horizon), 30.0);
        COMPARE_NEAR(right.horizonMismatchMinutes().value(), 0.0, 0.25 * stepMinutes);
        QVERIFY(!faultsOf(station, found, &right).contains("horizon: "));

        // At 47 degrees north the morning sun climbs about 10 degrees an hour.
        const SiteInspection wrong = inspectSite(station, found, siteUnder(station, test::ridge(85, 10)), 30.0);
        COMPARE_NEAR(wrong.sunrise.value().lateMinutes, 60.0, 15.0);
        QVERIFY(faultsOf(station, found, &wrong).contains("skyline in the east is"));
        QVERIFY(!wrong.sunset.value().isFault);
    }

    void describesTheSite()
    {
        const Station station{.place = GeoPoint{60, 10}, .elevationM = 1300};
        Site site = siteUnder(station, {std::vector<float>(360, float(radians(20)))});
        site.elevationM = 1000;
        const SiteInspection rim = inspectSite(station, {}, site, 30.0);
        COMPARE_NEAR(rim.skyView, std::pow(std::cos(radians(20)), 2), 1e-4);
        COMPARE_NEAR(rim.elevationErrorM.value(), 300.0, 1e-9);
        QVERIFY(rim.elevationIsFault);
        // The noon sun stays under 20 degrees while its declination is below -10: from 19 October to 23 February.
        COMPARE_NEAR(rim.sunlessDays, 127, 2);
        QVERIFY(rim.shadingLossPercent > 10.0 && rim.shadingLossPercent < 30.0);
        COMPARE_NEAR(inspectSite(station, {}, siteUnder(station, {}), 30.0).shadingLossPercent, 0.0, 1e-9);
    }

    void leavesAReferenceStationInPeace()
    {
        const Path path = test::realData("stations/bsrn/qiq0324.dat.gz");
        SKIP_WITHOUT(path);
        Station station = readStations(path).at(0);
        const RecordInspection sound = inspectRecord(station);
        QCOMPARE(faultsOf(station, sound), "");
        COMPARE_NEAR(degrees(sound.lean.value().tilt.slopeRad), 0.0, 1.5);

        // Its own direct and diffuse give what a tilted sensor would have read there.
        const Tilt tilt{radians(8), radians(240)};
        for (std::size_t row = 0; row < station.times.size(); ++row) {
            const SunPosition sun = sunPosition(station.times[row], *station.place);
            if (const double mu = std::sin(sun.elevationRad); mu > 0.02)
                station.globalWm2[row] +=
                    float(station.directWm2[row] *
                          (std::max(tilt.incidence(sun.elevationRad, sun.azimuthRad), 0.0) / mu - 1.0));
            station.times[row] += 1800.0;
        }
        const RecordInspection faulty = inspectRecord(station);
        COMPARE_NEAR(faulty.clock.value().errorMinutes, 30.0, 5.0);
        QVERIFY(faulty.lean.value().isFault);
        COMPARE_NEAR(degreesApart(faulty.lean->tilt, tilt), 0.0, 3.0);
    }

    void quantilesInterpolate()
    {
        COMPARE_NEAR(median({5, 1, 9, 3}), 4.0, 1e-12);
        COMPARE_NEAR(quantile({10, 0, 20}, 0.75), 15.0, 1e-12);
        COMPARE_NEAR(quantile({10, 0, 20}, 1.0), 20.0, 1e-12);
        COMPARE_NEAR(robustSpread({1, 2, 3, 4, 1000}), 1.4826, 1e-12);
        QVERIFY(std::isnan(median({})));
    }
};

QTEST_GUILESS_MAIN(TestInspection)
#include "test_inspection.moc"
