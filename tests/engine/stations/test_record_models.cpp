#include "engine/stations/estimates/record_estimates.h"
#include "engine/stations/estimates/split_models.h"
#include "engine/stations/records/period_means.h"
#include "engine/sun/position.h"
#include "tests/support/checks.h"
#include "tests/support/sunshine_records.h"

#include <random>

using namespace firnlight;

namespace {

constexpr GeoPoint beijing{40.0, 116.3};

/// The same day from the true sun, minute by minute.
ClearDay slowClearDay(Date date, GeoPoint place, const YangAir& air, const Horizon& horizon)
{
    ClearDay day;
    for (int minute = 0; minute < 1440; ++minute) {
        const SunPosition sun = sunPosition(solarDay(date, place.lonDeg).start + 60.0 * (minute + 0.5), place);
        const SkyLight light = clearSkyYang(std::sin(sun.elevationRad), sun.topWm2, air);
        day.directWm2 += light.beamNormalWm2 * std::sin(sun.elevationRad) / 1440.0;
        day.diffuseWm2 += light.diffuseWm2 / 1440.0;
        day.possibleHours +=
            light.beamNormalWm2 > 120.0 && sun.elevationRad > horizon.elevationRad(sun.azimuthRad) ? 1.0 / 60.0 : 0.0;
    }
    return day;
}

double diffuseOf(const char* name, const SplitDay& day)
{
    return findSplitModel(name)->diffuse(day, findSplitModel(name)->published());
}

} // namespace

class TestRecordModels : public QObject {
    Q_OBJECT
private slots:
    void sunshineMatchesItsWorkedValues()
    {
        const ClearDay clear =
            clearDay(DaySun({2018, 6, 21}, beijing), {.waterCm = 2.0, .beta = 0.1, .beamToDiffuse = 0.0});
        COMPARE_NEAR(clear.directWm2, 284.2, 0.1);
        COMPARE_NEAR(clear.diffuseWm2, 62.1, 0.1);
        COMPARE_NEAR(clear.possibleHours, 14.0, 0.05);
        COMPARE_NEAR(clear.dayHours, 14.85, 0.01);
        for (const auto& [share, global, direct] :
             {std::tuple(0.0, 86.8, 0.0), {0.5, 250.9, 105.6}, {1.0, 346.3, 284.2}}) {
            const DayLight light = lightFromSunshine(clear, share, publishedSunshineCoefficients());
            COMPARE_NEAR(light.globalWm2, global, 0.1);
            COMPARE_NEAR(light.directWm2, direct, 0.1);
        }
        QCOMPARE(ClearDay().sunshineShare(0.0), 0.0);
    }

    void clearDayMatchesASlowSumAnywhere()
    {
        std::mt19937 random(1);
        const auto between = [&](double low, double high) {
            return low + (high - low) * static_cast<double>(random() % 10000) / 1e4;
        };
        for (int trial = 0; trial < 300; ++trial) {
            const GeoPoint place{between(-80, 80), between(-180, 180)};
            const Date date = Date{1965, 1, 1}.plusDays(static_cast<int>(between(0, 365)));
            const YangAir air{between(0.5, 1.0), between(0.05, 5.0), between(0.0, 0.5), 0.3, 0.0};
            const Horizon horizon{trial % 2 == 0 ? std::vector<float>()
                                                 : std::vector<float>{0.1F, 0.5F, 0.2F, 0.3F, 0.0F, 0.1F}};
            const ClearDay fast = clearDay(DaySun(date, place), air, trial % 2 == 0 ? nullptr : &horizon),
                           slow = slowClearDay(date, place, air, horizon);
            COMPARE_NEAR(fast.directWm2, slow.directWm2, 0.3);
            COMPARE_NEAR(fast.diffuseWm2, slow.diffuseWm2, 0.3);
            COMPARE_NEAR(fast.possibleHours, slow.possibleHours,
                         std::abs(place.latDeg) < 60 ? 0.1 : 0.4); // a grazing sun is ill-conditioned
        }
    }

    void fengMatchesItsWorkedValues()
    {
        const SplitDay month{.global = 15, .top = 30, .dayHours = 13, .sunshineHours = 7, .aod = 0.6};
        COMPARE_NEAR(diffuseOf("feng-monthly", month), 7.08, 0.005);
        COMPARE_NEAR(15 - diffuseOf("feng-monthly-direct", month), 7.12, 0.005);
        SplitDay day{.global = 18, .top = 36, .dayHours = 14, .sunshineHours = 8, .aod = 0.5};
        COMPARE_NEAR(diffuseOf("feng-daily", day), 8.33, 0.005);
        COMPARE_NEAR(18 - diffuseOf("feng-daily-direct", day), 10.78, 0.005);
        day.aod = NAN;
        COMPARE_NEAR(diffuseOf("feng-daily", day), 10.95, 0.005);
        COMPARE_NEAR(diffuseOf("erbs", day), 10.95, 0.005);
        COMPARE_NEAR(18 - diffuseOf("feng-daily-direct", day), 6.63, 0.005);
        day.sunshineHours = 0;
        QVERIFY(diffuseOf("feng-daily", day) == 18 && diffuseOf("feng-daily-direct", day) == 18);
        // Duffie & Beckman's example 2.12.1: a June with a clearness of 0.55 is 38 % diffuse.
        COMPARE_NEAR(diffuseOf("erbs", {.global = 22, .top = 40, .dayHours = 15, .isMonthsMean = true}) / 22, 0.38,
                     0.005);
    }

    void liCubicMatchesItsWorkedValue()
    {
        const auto month = [](double share, double fraction) {
            return SplitDay{
                .global = 10, .top = 30, .dayHours = 10, .sunshineHours = 10 * share, .diffuse = 10 * fraction};
        };
        const SplitModel& model = *findSplitModel("li-cubic");
        const auto fitted =
            model.fit(std::vector{month(0.2, 0.80), month(0.4, 0.62), month(0.6, 0.45), month(0.8, 0.30)}, 1);
        COMPARE_NEAR(model.diffuse(month(0.5, NAN), fitted) / 10, 0.533, 0.0005);
    }

    void fitsRecoverKnownCoefficients()
    {
        std::mt19937 random(2);
        const auto unit = [&] { return 0.1 + static_cast<double>(random() % 800) / 1e3; };
        std::vector<SplitDay> weather, clearness;
        for (int i = 0; i < 100; ++i) {
            const double k = unit(), s = unit(), t = 30 * unit(), rh = 100 * unit();
            SplitDay day{30 * k, 30, 12, 12 * s,
                         NAN,    t,  rh, 30 * (0.3 - 0.1 * s + 0.02 * std::log(s) + 0.001 * t - 0.0005 * rh)};
            weather.push_back(day);
            day.diffuse =
                day.global * (1 - 0.1 * k - 0.2 * k * k - 0.3 * k * k * k - 0.4 * s + 0.15 * s * s + 0.05 * k * s);
            clearness.push_back(day);
        }
        for (const auto& [name, days, truth] :
             {std::tuple("li-weather", weather, std::vector{0.3, -0.1, 0.02, 0.001, -0.0005}),
              {"clearness-sunshine", clearness, {1, -0.1, -0.2, -0.3, -0.4, 0.15, 0.05}}}) {
            const auto fitted = findSplitModel(name)->fit(days);
            for (std::size_t i = 0; i < truth.size(); ++i)
                COMPARE_NEAR(fitted[i], truth[i], 1e-8);
        }
        const SunshineCoefficients truth = {0.2, 1.0, -0.25, 0.3, 0.7};
        const RecordEstimate result = estimateFromSunshine(
            test::withMeasurements(test::sunshineRecord("A", beijing, 2000, 3, 1), truth), {}, {.calibrate = true}, {});
        for (std::size_t i = 0; i < truth.size(); ++i)
            COMPARE_NEAR(result.fitted->coefficients[i], truth[i], 1e-4);
        QVERIFY(result.ranking.front().calibrated && result.ranking.front().scores.rmse < 0.01);
    }

    void scoresComeFromYearsLeftOut()
    {
        // One year is 20 % darker than the other. A fit to both would miss each by half of that.
        Station record =
            test::withMeasurements(test::sunshineRecord("A", beijing, 2001, 2, 1), publishedSunshineCoefficients());
        for (std::size_t row = 365; row < 730; ++row)
            record.globalWm2[row] *= 0.8F;
        const RecordEstimate result = estimateFromSunshine(record, {}, {.calibrate = true}, {});
        COMPARE_NEAR(result.heldOut.globalWm2[180] / record.globalWm2[180], 0.8, 1e-3);
        COMPARE_NEAR(result.heldOut.globalWm2[545] / record.globalWm2[545], 1.25, 1e-3);
        COMPARE_NEAR(result.estimate.globalWm2[180] / record.globalWm2[180], 0.9, 0.02);
    }

    void aValleyRecorderIsAllowedItsLostHours()
    {
        Station open = test::sunshineRecord("A", beijing, 2001, 1, 1), valley = open;
        const Horizon rim{std::vector(8, static_cast<float>(radians(20.0)))};
        const SunshineDays openDays(open, {}, {}), valleyDays(open, {.horizon = &rim}, {});
        for (std::size_t row = 0; row < 365; ++row) {
            open.sunshineHours[row] = static_cast<float>(0.6 * openDays.clear[row].possibleHours);
            valley.sunshineHours[row] = static_cast<float>(0.6 * valleyDays.clear[row].possibleHours);
        }
        QVERIFY(valley.sunshineHours[0] < 0.6F * open.sunshineHours[0]);
        fillFromSunshine(open);
        fillFromSunshine(valley, &rim);
        QVERIFY(valley.openHorizon && scoreColumns(valley.globalWm2, open.globalWm2).rmse < 1e-3);
    }

    void incompletePeriodsHaveNoMean()
    {
        Station days = test::sunshineRecord("A", beijing, 2001, 2, 1);
        days.globalWm2.assign(730, 100.0F);
        std::fill_n(days.globalWm2.begin(), 31, 465.0F);
        std::fill_n(days.globalWm2.begin() + 90, 6, NAN);       // April keeps 80 %
        std::fill_n(days.globalWm2.begin() + 365 + 90, 7, NAN); // and the next one does not
        const Station months = monthlyMeans(days);
        QVERIFY(months.globalWm2.at(3) == 100.0F && std::isnan(months.globalWm2.at(15)));
        const YearlyMeans years = yearlyMeans(months, &Station::globalWm2);
        QCOMPARE(years.years, std::vector{2001.0});
        COMPARE_NEAR(years.means[0], 131.0, 1e-9);
    }

    void hoursAddUpToDays()
    {
        Station hours{.place = GeoPoint{0.0, 0.0}, .stepSeconds = 3600.0};
        for (int hour = 0; hour < 72; ++hour) {
            const bool isDay = hour % 24 >= 6 && hour % 24 < 18,
                       isLost = hour == 26 || hour == 60; // a night and a noon
            hours.times.push_back(Date{2021, 3, 20}.midnightUtc() + 3600.0 * (hour + 0.5));
            hours.globalWm2.push_back(isLost ? NAN : isDay ? 400.0F : 0.0F);
            hours.sunshineHours.push_back(isDay ? 0.5F : 0.0F);
        }
        const Station days = dailyMeans(hours);
        QVERIFY(days.globalWm2.at(0) == 200.0F && days.globalWm2.at(1) == 200.0F && std::isnan(days.globalWm2.at(2)));
        QCOMPARE(days.sunshineHours, std::vector(3, 6.0F));
    }

    void trendsMatchTheTextbook()
    {
        for (const auto& [freedom, t] : {std::pair(1U, 12.706), {2U, 4.303}, {5U, 2.571}, {30U, 2.042}, {1000U, 1.962}})
            COMPARE_NEAR(studentT95(freedom), t, 0.001);
        // Anscombe's first set: slope 0.500 with a standard error of 0.1179.
        const Trend trend = fitTrend(std::vector<double>{10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5},
                                     std::vector{8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68})
                                .value();
        COMPARE_NEAR(trend.slope, 0.5001, 1e-4);
        COMPARE_NEAR(trend.slopeMargin, 2.262 * 0.1179, 2e-4);
        QVERIFY(!fitTrend(std::vector{1.0, 2.0}, std::vector{1.0, 2.0}));
    }

    void aClearSkyIsSplitAsItWasMade()
    {
        Station station{.place = GeoPoint{46.8, 10.8}, .elevationM = 3000.0, .stepSeconds = 600.0};
        for (int row = 0; row < 144; ++row) {
            station.times.push_back(Date{2021, 6, 1}.midnightUtc() + 600.0 * (row + 0.5));
            const SunPosition sun = sunPosition(station.times.back(), *station.place);
            const SkyLight light = ClearSky().light(std::sin(sun.elevationRad), sun.topWm2, 3000.0, 46.8);
            station.globalWm2.push_back(static_cast<float>(light.globalWm2(std::sin(sun.elevationRad))));
            station.diffuseWm2.push_back(static_cast<float>(light.diffuseWm2));
        }
        const RecordEstimate result = splitGlobal(station, {}, {});
        QCOMPARE(result.model, "dirindex");
        QVERIFY(result.ranking.at(1).scores.rmse < 0.5 && result.ranking.at(2).scores.rmse > 20.0); // Erbs is last
    }
};

QTEST_GUILESS_MAIN(TestRecordModels)
#include "test_record_models.moc"
