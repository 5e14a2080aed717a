#include "engine/io/results/coefficients_file.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/checks.h"
#include "tests/support/station_text.h"
#include "tests/support/sunshine_records.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;
using test::writeText;

namespace {

constexpr GeoPoint place{46.8, 10.8};
const SunshineCoefficients truth = {0.2, 1.0, -0.25, 0.3, 0.7};

Json reportOf(const char* tool, const Arguments& arguments)
{
    return runTool(findTool(tool), arguments).report;
}

bool warns(const Json& report, const char* words)
{
    return report["warnings"].dump().find(words) != std::string::npos;
}

} // namespace

class TestRecordTools : public QObject {
    Q_OBJECT

    test::Scratch m_scratch;
    int m_count = 0;

    Path fresh(const std::string& suffix = {}) { return m_scratch / (std::to_string(++m_count) + suffix); }
    Path saved(const Station& station)
    {
        const Path file = fresh(".csv");
        writePlainStations(file, {station});
        return file;
    }

private slots:
    void resultsAreStationFiles()
    {
        const Station record = test::sunshineRecord("Hut, old", {40.0, 116.3}, 1961, 4, 1);
        const Path out = fresh();
        const Json report = reportOf("sunshine", {{"files", {saved(record)}}, {"out", {out}}});
        QVERIFY(report["stations"][0]["trends"]["global"]["years"] == 4);
        QVERIFY(readFile(out / "daily.csv", 1 << 20)
                    .starts_with("station,date,global,direct,diffuse\n\"Hut, old\",1961-01-01,"));
        const Station days = readStations(out / "daily.csv").at(0);
        QVERIFY(days.times == record.times && days.place == record.place && days.elevationM == 500.0 &&
                days.openHorizon);
        COMPARE_NEAR(days.directWm2.at(100) + days.diffuseWm2.at(100), days.globalWm2.at(100), 0.011);
        QCOMPARE(readStations(out / "monthly.csv").at(0).times.size(), 48U);

        const Path parts = fresh();
        QVERIFY(reportOf("split", {{"files", {out / "daily.csv"}}, {"out", {parts}}})["model"] == "erbs");
        QVERIFY(readStations(parts / "split.csv").at(0).times == record.times);
    }

    void aSunshineFileMapsLikeItsResult()
    {
        const Georef grid = test::localGrid(place, 41, 41, 100);
        const Path dem = test::writePlainTiff(
            fresh(".tif"), test::sampled(grid, [](double east, double) { return 500 + 0.4 * std::abs(east); }), grid);
        const Path file = saved(test::sunshineRecord("A", place, 1965, 1, 1)), out = fresh();
        const auto map = [&](const Path& source) {
            return reportOf("series", {{"dem", {dem}},
                                       {"radiation", {source}},
                                       {"at", {"46.8,10.81"}},
                                       {"from", {"1965-07-01"}},
                                       {"to", {"1965-07-10"}},
                                       {"out", {fresh()}}});
        };
        const auto meanOf = [](const Json& report) {
            const auto values = readStations(Path(report["out"].get<std::string>()) / "series.csv").at(0).globalWm2;
            return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
        };
        const double open = reportOf("sunshine", {{"files", {file}}})["stations"][0]["mean"]["global"];
        const double valley =
            reportOf("sunshine", {{"files", {file}}, {"dem", {dem}}, {"out", {out}}})["stations"][0]["mean"]["global"];
        QVERIFY(valley > 1.05 * open);
        const double direct = meanOf(map(file));
        COMPARE_NEAR(meanOf(map(out / "daily.csv")), direct, 0.01 * direct);
    }

    void aNeighbourUsesSavedCoefficients()
    {
        const Path out = fresh(),
                   home = saved(test::withMeasurements(test::sunshineRecord("A", place, 2000, 3, 1), truth));
        const Path neighbour =
            saved(test::withMeasurements(test::sunshineRecord("B", {47.0, 11.0}, 2000, 1, 2), truth));
        QVERIFY(
            reportOf("sunshine", {{"files", {home}}, {"calibrate", {"true"}}, {"out", {out}}}).contains("scored_on"));
        const std::string coefficients = out / coefficientsFileName;
        QVERIFY(reportOf("sunshine", {{"files", {neighbour}}})["scores"]["global"]["rmse"] > 10.0);
        QVERIFY(reportOf("sunshine",
                         {{"files", {neighbour}}, {"coefficients", {coefficients}}})["scores"]["global"]["rmse"] < 0.1);
        QVERIFY(reportOf("sunshine", {{"files", {home}}, {"coefficients", {coefficients}}})["scores"]
                    .empty()); // they were fitted on these years
        VERIFY_REFUSED("for the tool `sunshine`",
                       reportOf("split", {{"files", {neighbour}}, {"coefficients", {coefficients}}}));

        const Path splitOut = fresh();
        QVERIFY(reportOf("split", {{"files", {home}}, {"calibrate", {"true"}}, {"out", {splitOut}}})["model"] ==
                "clearness-sunshine");
        QVERIFY(reportOf("split", {{"files", {neighbour}},
                                   {"coefficients", {splitOut / coefficientsFileName}}})["scores"]["diffuse"]["rmse"] <
                3.0);
    }

    void readsVersionOneOfTheCoefficients()
    {
        const Calibration fit = readCoefficients("tests/samples/stations-v1").at(0);
        QVERIFY(fit.model == "li-cubic" && fit.place == place && fit.firstYear == 2000 && fit.lastYear == 2009);
        QCOMPARE(fit.coefficients.at(1), -1.5);
        VERIFY_REFUSED("newer", readCoefficients(writeText(fresh(".json"),
                                                           R"({"format": "firnlight-coefficients", "version": 2})")));
        VERIFY_REFUSED("no coefficients", readCoefficients(writeText(fresh(".json"), "[1]")));
    }

    void everyTableKeepsAnAwkwardName()
    {
        for (const std::string name : {test::awkwardStationName, "=1+1", "\"Hut\"", "# 2"}) {
            const Path file = saved(test::withMeasurements(test::sunshineRecord(name, place, 2000, 3, 1), truth));
            const Path days = fresh(), parts = fresh(), clean = fresh();
            reportOf("sunshine", {{"files", {file}}, {"calibrate", {"true"}}, {"out", {days}}});
            reportOf("split", {{"files", {days / "daily.csv"}}, {"out", {parts}}});
            reportOf("stations", {{"files", {file}}, {"out", {clean}}});
            for (const Path& table : {days / "daily.csv", days / "monthly.csv", days / "stations.csv",
                                      parts / "split.csv", clean / "stations.csv"}) {
                const Station station = readStations(table).at(0);
                QCOMPARE(station.name, name);
                QCOMPARE(station.place, place);
            }
            for (const char* table : {"yearly.csv", "trends.csv", "scores.csv"})
                QVERIFY2(readFile(days / table, 1 << 20).find('\n' + csvText(name) + ',') != std::string::npos, table);
            QCOMPARE(Results(days).table("pairs").textAt("station", 0), name);
            QCOMPARE(readCoefficients(days).at(0).station, name);
        }
    }

    void splitSaysWhichModelItTook()
    {
        const Station record = test::withMeasurements(test::sunshineRecord("A", place, 2000, 3, 1), truth);
        const Path file = saved(record);
        const Json hazy = reportOf("split", {{"files", {file}}, {"aod", {"0.5"}}});
        QVERIFY(hazy["model"] == "feng-daily" && warns(hazy, "Beijing"));
        QVERIFY(!warns(reportOf("split", {{"files", {file}}}), "Beijing"));
        for (const char* model : {"feng-monthly", "feng-monthly-direct", "li-cubic", "li-weather"})
            QVERIFY(reportOf("split", {{"files", {file}},
                                       {"model", {model}},
                                       {"aod", {"0.2"}},
                                       {"calibrate", {"true"}}})["scores"]["diffuse"]["n"] == 36);
        VERIFY_REFUSED("--calibrate", reportOf("split", {{"files", {file}}, {"model", {"li-cubic"}}}));
        VERIFY_REFUSED("--aod", reportOf("split", {{"files", {file}}, {"model", {"feng-monthly"}}}));
        VERIFY_REFUSED("shorter rows", reportOf("split", {{"files", {file}}, {"model", {"anchored"}}}));
    }

    void doubtfulRecordsGetTheirCause()
    {
        Station record = test::withMeasurements(test::sunshineRecord("A", place, 2000, 1, 1), truth);
        for (const char* tool : {"sunshine", "split"})
            VERIFY_REFUSED("too short to calibrate",
                           reportOf(tool, {{"files", {saved(record)}}, {"calibrate", {"true"}}}));
        const Json inHours = reportOf("sunshine", {{"files", {saved(record)}}});
        Station longDay = record;
        longDay.sunshineHours[3] = 15.0F;
        const Json report = reportOf("sunshine", {{"files", {saved(longDay)}}});
        QVERIFY(warns(report, "longer than the day in 1 row, first 15 h on 2000-01-04") && report["rows"] == 365);

        for (float& value : record.sunshineHours)
            value = std::round(10.0F * value);
        const Path tenths = saved(record);
        VERIFY_REFUSED("tenths of an hour, minutes", reportOf("sunshine", {{"files", {tenths}}}));
        for (const Arguments& fix :
             {Arguments{{"sunshine-units", {"0.1h"}}}, {{"units", {"tenths"}}}, {{"scale", {"0.1"}}}}) {
            Arguments arguments = fix;
            arguments["files"] = {tenths};
            COMPARE_NEAR(reportOf("sunshine", arguments)["scores"]["global"]["rmse"].get<double>(),
                         inHours["scores"]["global"]["rmse"].get<double>(), 1e-3);
        }
    }

    void manyStationsDoNotDependOnTheThreads()
    {
        std::vector<std::string> files;
        std::string list = "name,lat,lon,elevation\n";
        for (int i = 0; i < 40; ++i) {
            const std::string name = "s" + std::to_string(i);
            files.push_back(writeText(m_scratch / (name + ".csv"), "date,sunshine\n1965-06-01,3\n1965-06-02,9\n"));
            list += name + "," + std::to_string(i) + ",10,100\n";
        }
        files.push_back(writeText(fresh(".csv"), list));
        const Path one = fresh(), many = fresh();
        const Json report = reportOf("sunshine", {{"files", files}, {"threads", {"1"}}, {"out", {one}}});
        QVERIFY(report["station_count"] == 40);
        QVERIFY(reportOf("sunshine", {{"files", files}, {"threads", {"7"}}, {"out", {many}}})["warnings"] ==
                report["warnings"]);
        QCOMPARE(readFile(one / "daily.csv", 1 << 20), readFile(many / "daily.csv", 1 << 20));
    }

    void aCancelledWriteStops()
    {
        const Progress progress;
        progress.cancel();
        QVERIFY_THROWS_EXCEPTION(
            Cancelled,
            writePlainStations(fresh(".csv"), {test::sunshineRecord("A", place, 2000, 1, 1)}, true, progress));
    }

    void realRecordsAreMatched()
    {
        const Path daily = test::realData("stations/daily");
        SKIP_WITHOUT(daily);
        QVERIFY(reportOf("sunshine", {{"files", {daily / "PAY.csv"}},
                                      {"at", {"46.812,6.942,490"}}})["scores"]["global"]["rmse"] < 17.5);
        const Path mannheim = daily / "produkt_st_tag_19790101_20220831_05906.txt";
        QVERIFY(reportOf("split", {{"files", {mannheim}}})["scores"]["diffuse"]["rmse"] < 12.2);
        QVERIFY(reportOf("split", {{"files", {mannheim}}, {"calibrate", {"true"}}})["scores"]["diffuse"]["rmse"] <
                11.3);
    }
};

QTEST_GUILESS_MAIN(TestRecordTools)
#include "test_record_tools.moc"
