#include "engine/radiation/maps/instant_light.h"
#include "engine/radiation/maps/terrain_light.h"
#include "engine/radiation/model/timeline.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/sky/point_series.h"
#include "engine/stations/sky/station_sky.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;

namespace {

constexpr GeoPoint centre{46.8, 10.8};
const Interval twoDays{Date{2021, 3, 20}.midnightUtc(), Date{2021, 3, 22}.midnightUtc()};
const Interval firstDay{twoDays.start, twoDays.start + secondsPerDay};

/// A plain with a wall 400 m high along its eastern edge.
Dem walledPlain()
{
    return test::demOf(test::localGrid(centre, 201, 201, 50),
                       [](double eastM, double) { return eastM > 4500 ? 2400.0 : 2000.0; });
}

class Scene {
public:
    explicit Scene(Dem terrain = walledPlain()) : dem(std::move(terrain)) {}

    Site site(double col) { return SiteSurvey(dem).at(dem.geometry().place({col + 0.5, 100.5})).value(); }

    /// What a sensor records under a sky that never changes.
    Station record(double col, double stepSeconds, SkyState state, Tilt tilt = {})
    {
        const PointLight sensor(site(col), tilt, model, &dem);
        Station station{.name = "source", .place = sensor.site().place, .sensor = tilt, .stepSeconds = stepSeconds};
        for (const Interval& row : regularPieces(twoDays, stepSeconds)) {
            const std::vector<Interval> steps = timeSteps(row, 600.0);
            double global = 0.0;
            for (const Interval& step : steps)
                global += sensor.at(step.middle(), state).global() / double(steps.size());
            station.times.push_back(row.middle());
            station.globalWm2.push_back(float(global));
        }
        return station;
    }

    std::optional<SlopeLight> mean(const SkySourcePtr& sky, double col, Interval interval, Interval period = twoDays)
    {
        return PointSeries(dem, site(col), {}, model, sky, period, 600.0, progress).meanOver(interval);
    }

    SkyState stateAt(const SkySourcePtr& sky, int col, UnixTime time)
    {
        const auto field = sky->over(dem, dem.bounds(), model, 600.0, progress);
        return field->load(firstDay, progress) ? field->at(time, col, 100) : SkyState{.index = NAN};
    }

    Dem dem;
    LightModel model{.split = Split::Anchored}; // as record() splits its sky
    Progress progress;
};

UnixTime at(double hours)
{
    return twoDays.start + hours * secondsPerHour;
}

void erase(Station& station, Interval gap)
{
    for (std::size_t row = 0; row < station.times.size(); ++row)
        if (gap.contains(station.times[row]))
            station.globalWm2[row] = noData;
}

} // namespace

class TestStationSky : public QObject {
    Q_OBJECT
private slots:
    void aShadedStationDoesNotShadeThePlain_data()
    {
        QTest::addColumn<double>("stepSeconds");
        QTest::addColumn<double>("index");
        QTest::addColumn<double>("tiltDeg");
        for (const double index : {0.3, 0.75, 1.0}) {
            QTest::addRow("10 minutes, k %g", index) << 600.0 << index << 0.0;
            QTest::addRow("hourly, k %g", index) << 3600.0 << index << 0.0;
            QTest::addRow("tilted, k %g", index) << 600.0 << index << 25.0;
        }
    }

    void aShadedStationDoesNotShadeThePlain()
    {
        QFETCH(double, stepSeconds);
        QFETCH(double, index);
        QFETCH(double, tiltDeg);
        Scene scene;
        const Station source = scene.record(180, stepSeconds, {.index = index}, {radians(tiltDeg), radians(200)});
        const SkySourcePtr sky = stationSky({source});
        const Station truth = scene.record(10, 3600.0, {.index = index});
        QVERIFY(meanGlobalWm2(source, {at(7), at(8)}) < 0.95 * truth.globalWm2[7]);
        for (std::size_t row = 0; row < 24; ++row)
            COMPARE_NEAR(scene.mean(sky, 10, truth.interval(row)).value().global(), truth.globalWm2[row], 1.0);
    }

    void aDailyRecordKeepsItsEnergyAndMovesItsShadows()
    {
        Scene scene;
        Station source = scene.record(180, secondsPerDay, {});
        source.globalWm2[1] *= 0.2F;
        const SkySourcePtr sky = stationSky({source});
        // The steps fall differently about the moment at which the sun clears the wall.
        for (std::size_t day = 0; day < 2; ++day)
            COMPARE_NEAR(scene.mean(sky, 180, source.interval(day)).value().global(), source.globalWm2[day], 1.0);
        COMPARE_NEAR(scene.mean(sky, 10, {at(7), at(8)})->global(), scene.mean(nullptr, 10, {at(7), at(8)})->global(),
                     2.0);
        const SlopeLight overcast = scene.mean(sky, 10, source.interval(1)).value();
        QVERIFY(overcast.direct < 0.05 * overcast.global());
        QVERIFY(scene.mean(stationSky({source}, DownscaleMethod::Paper), 10, source.interval(1))->direct >
                0.7 * overcast.global());
    }

    void measuredPartsReplaceTheSplit()
    {
        Scene scene(test::demOf(test::localGrid(centre, 201, 201, 50), [](double, double) { return 2000.0; }));
        for (const double stepSeconds : {3600.0, secondsPerDay})
            for (const auto part : {&Station::diffuseWm2, &Station::directWm2}) {
                Station source = scene.record(100, stepSeconds, {.index = 0.5});
                for (const float global : source.globalWm2)
                    (source.*part).push_back(0.5F * global);
                const SlopeLight light = scene.mean(stationSky({source}), 100, firstDay).value();
                COMPARE_NEAR(light.direct / light.global(), 0.5, 0.01);
                COMPARE_NEAR(light.global(), meanGlobalWm2(source, firstDay), 0.5);
            }
    }

    void stationsAreWeightedByDistance()
    {
        Scene scene;
        const Station west = scene.record(20, 3600.0, {.index = 0.4});
        Station east = scene.record(140, 3600.0, {.index = 0.9});
        const SkySourcePtr sky = stationSky({west, east});
        COMPARE_NEAR(scene.stateAt(sky, 20, at(11.5)).index, 0.4, 1e-3);
        COMPARE_NEAR(scene.stateAt(sky, 80, at(11.5)).index, 0.65, 1e-3);
        COMPARE_NEAR(scene.stateAt(sky, 60, at(11.5)).index, (4 * 0.4 + 0.9) / 5, 1e-3);
        erase(east, {at(6), at(15)});
        COMPARE_NEAR(scene.stateAt(stationSky({west, east}), 140, at(11.5)).index, 0.4, 1e-3);
    }

    void shortGapsAreBridgedAndLongOnesAreNot()
    {
        Scene scene;
        Station source = scene.record(10, 3600.0, {.index = 0.6});
        const double whole = scene.mean(stationSky({source}), 10, firstDay)->global();
        erase(source, {at(19), at(28)});
        COMPARE_NEAR(scene.mean(stationSky({source}), 10, firstDay).value().global(), whole, 0.01);
        QVERIFY(warningsOf(scene.progress.notices()).empty());
        erase(source, {at(9), at(12)});
        COMPARE_NEAR(scene.mean(stationSky({source}), 10, firstDay).value().global(), whole, 0.1);
        QVERIFY(warningsOf(scene.progress.notices()).at(0).find("bridged") != std::string::npos);
        erase(source, {at(12), at(13)});
        QVERIFY(!scene.mean(stationSky({source}), 10, {at(15), at(16)}));
        QVERIFY(scene.mean(stationSky({source}), 10, {at(34), at(35)}));
        const Interval later{at(240), at(264)};
        QVERIFY(!scene.mean(stationSky({source}), 10, later, later));
    }

    void aLowSunGivesNoSpike()
    {
        Scene scene(test::demOf(test::localGrid(centre, 201, 201, 50), [](double, double) { return 2000.0; }));
        Station source = scene.record(100, 3600.0, {.index = 0.8});
        // The sun sets at about 17:25, so this is several times the clear sky.
        source.globalWm2[17] = 20.0F;
        const SkySourcePtr sky = stationSky({source});
        COMPARE_NEAR(scene.mean(sky, 100, source.interval(17)).value().global(), 20.0, 0.5);
        COMPARE_NEAR(scene.stateAt(sky, 100, at(17.1)).index, 0.8, 0.01);
    }

    void theMapsAgreeWithThePoint()
    {
        Scene scene;
        const SkySourcePtr sky =
            stationSky({scene.record(20, 1800.0, {.index = 0.4}), scene.record(140, 1800.0, {.index = 0.9})});
        const LightMaps maps = InstantLight(scene.dem, scene.dem.bounds(), scene.model, sky).at(at(10.2), false);
        for (const int col : {5, 70, 150})
            COMPARE_NEAR(maps.global(col, 100), scene.mean(sky, col, {at(10.2), at(10.2)}).value().global(), 2.0);
    }

    void aFarStationIsReportedOrRefused()
    {
        Scene scene;
        Station source = scene.record(10, 3600.0, {.index = 0.6});
        source.place->latDeg += 1.0;
        QVERIFY(scene.mean(stationSky({source}), 10, firstDay));
        QVERIFY(warningsOf(scene.progress.notices()).at(0).find("111 km") != std::string::npos);
        std::swap(source.place->latDeg, source.place->lonDeg);
        VERIFY_REFUSED("too far", scene.mean(stationSky({source}), 10, firstDay));
        erase(source, twoDays);
        VERIFY_REFUSED("no usable value", stationSky({source}));
    }

    void finerRowsAreAveraged()
    {
        Station minutes{.place = centre, .stepSeconds = 60.0};
        for (int minute = 0; minute < 30; ++minute) {
            minutes.times.push_back(at(12) + 60.0 * minute + 30.0);
            minutes.globalWm2.push_back(minute < 24 ? float(minute) : noData);
        }
        const Station means = averagedRecord(minutes, 600.0);
        QCOMPARE(means.interval(1), (Interval{at(12) + 600.0, at(12) + 1200.0}));
        COMPARE_NEAR(means.globalWm2[1], 14.5, 1e-6);
        QVERIFY(std::isnan(means.globalWm2[2]));
        COMPARE_NEAR(meanGlobalWm2(minutes, {at(12) + 30.0, at(12) + 180.0}), (0.0 * 30 + 60 + 2 * 60) / 150, 1e-6);
        QVERIFY(std::isnan(meanGlobalWm2(minutes, {at(12), at(12.5)})));
    }
};

QTEST_GUILESS_MAIN(TestStationSky)
#include "test_station_sky.moc"
