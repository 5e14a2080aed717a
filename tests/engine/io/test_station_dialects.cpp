// The tables that people keep, and what is done about their faults.
#include "engine/core/text.h"
#include "engine/io/stations/stamps.h"
#include "engine/io/text/units.h"
#include "engine/stations/records/record_means.h"
#include "tests/support/checks.h"
#include "tests/support/station_text.h"
#include "tests/support/synthetic_products.h"

#include <QDateTime>
#include <QLocale>
#include <QStringEncoder>

#include <random>

using namespace firnlight;
using test::doubtsOf;
using test::imported;
using test::utc;

#define VERIFY_DOUBT(words, result)                                                                                    \
    QVERIFY2(doubtsOf(result).find(words) != std::string::npos, doubtsOf(result).c_str())

namespace {

/// One table in a random dialect. Qt spells its dates and encodings, so the reader is not checked against itself.
class Dialect {
public:
    explicit Dialect(unsigned seed) : m_random(seed) {}

    std::string write(const std::vector<UnixTime>& ends, const std::vector<float>& valuesWm2, double stepSeconds)
    {
        m_separator = pick<QString>({",", ";", "\t", "|", ", "});
        m_quotesAll = chance(0.2);
        const bool comma = chance(0.4), apart = chance(0.4), unitsRow = chance(0.4);
        const QString dateForm = pick<QString>({"yyyy-MM-dd", "dd.MM.yyyy", "d/M/yyyy", "MM/dd/yyyy", "yyyy/MM/dd",
                                                "d MMM yyyy", "MMMM d, yyyy", "dd-MMM-yy", "yyyyMMdd", "ddd dd.MM.yy"});
        const QString clockForm = pick<QString>({"HH:mm", "H:mm:ss", "h:mm AP", "HH:mm:ss.zzz"});
        const QString missing = pick<QString>({"", "NA", "NaN", "-9999", "-999", "#N/A", "-", "null", "-99999"});
        const auto [unit, factor] = pick<std::pair<QString, double>>({{"W/m²", 1.0},
                                                                      {"W m-2", 1.0},
                                                                      {"kW/m^2", 1e-3},
                                                                      {"J/cm2", stepSeconds / 1e4},
                                                                      {"Wh/m²", stepSeconds / 3600.0},
                                                                      {"MJ/m2", stepSeconds / 1e6}});
        QString heading = pick<QString>({"global", "GHI", "SW_in", "Globalstrahlung", "Solar Radiation", "SWin_Avg"});
        heading += unitsRow ? "" : pick<QString>({" (%1)", " [%1]", " %1"}).arg(unit);

        m_order = {0, 1, 2, 3, 4};
        std::ranges::shuffle(m_order, m_random);
        if (!apart)
            std::erase(m_order, 1);
        QStringList rows;
        for (std::size_t i = 0; i < ends.size(); ++i) {
            const QDateTime time = QDateTime::fromSecsSinceEpoch(static_cast<qint64>(ends[i]), Qt::UTC);
            const QString date = QLocale::c().toString(time, dateForm), clock = QLocale::c().toString(time, clockForm);
            const QString value = std::isnan(valuesWm2[i])
                                      ? missing
                                      : QString::number(valuesWm2[i] * factor, 'f', 7).replace(".", comma ? "," : ".");
            rows << line({apart ? date : date + " " + clock, clock, value, "Zürich", QString::number(i)});
            if (chance(0.03))
                rows << pick<QString>({"", line({"", "", "", "", ""}), rows.back()});
        }
        if (chance(0.3))
            std::shuffle(rows.begin(), rows.end(), m_random);
        if (unitsRow)
            rows.prepend(line({"", "", unit, "", ""}));
        const QString headings = line({apart ? "Date" : "Timestamp", "Time", heading, "Station", "Record"});
        rows.prepend(pick<QString>({headings, unitsRow ? headings.toUpper() : headings, headings.toLower()}));
        if (chance(0.4))
            rows.prepend(pick<QString>({"Field season 2021", "# exported, by hand", "Logger: CR1000"}) + "\n");
        return encode(rows.join(pick<QString>({"\n", "\r\n", "\r"})));
    }

private:
    template <class T>
    T pick(const std::vector<T>& choices)
    {
        return choices[m_random() % choices.size()];
    }
    bool chance(double share) { return static_cast<double>(m_random() % 1000) < 1000.0 * share; }

    QString line(const QStringList& cells) const
    {
        QStringList ordered;
        for (const int column : m_order)
            ordered << (m_quotesAll || cells[column].contains(m_separator[0]) ? '"' + cells[column] + '"'
                                                                              : cells[column]);
        return ordered.join(m_separator);
    }

    std::string encode(const QString& text)
    {
        QStringEncoder encoder(pick<QStringConverter::Encoding>({QStringConverter::Utf8, QStringConverter::Latin1,
                                                                 QStringConverter::Utf16LE, QStringConverter::Utf16BE}),
                               chance(0.5) ? QStringConverter::Flag::WriteBom : QStringConverter::Flag::Default);
        return QByteArray(encoder(text)).toStdString();
    }

    std::mt19937 m_random;
    QString m_separator;
    bool m_quotesAll = false;
    std::vector<int> m_order;
};

double meanOf(const std::vector<float>& values)
{
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

} // namespace

class TestStationDialects : public QObject {
    Q_OBJECT
private slots:
    void everyDialectGivesTheSameValues()
    {
        for (unsigned seed = 1; seed <= 400; ++seed) {
            std::mt19937 random(seed);
            const double step = std::array{600.0, 1800.0, 3600.0}[seed % 3];
            const UnixTime start = utc("2021-01-01T20:00Z") + static_cast<double>(random() % 365) * secondsPerDay;
            std::vector<UnixTime> ends;
            std::vector<float> values;
            for (int row = 0; row < 60; ++row) {
                ends.push_back(start + row * step);
                values.push_back(random() % 10 == 0 ? NAN : static_cast<float>(random() % 12000) / 10.0F);
            }
            const std::string text = Dialect(seed).write(ends, values, step);
            const QByteArray context = "seed " + QByteArray::number(seed) + ": " +
                                       QByteArray::fromStdString(text.substr(0, 400)).replace('\0', "");
            StationImport result;
            try {
                result = imported(text, {.utcOffsetHours = 0.0, .stamp = Stamp::End});
            } catch (const BadInput& error) {
                QFAIL(error.what() + (" " + context));
            }
            const Station& station = result.stations.at(0);
            QVERIFY2(result.stations.size() == 1 && station.name == "Zürich" && result.skippedRows == 0 &&
                         station.times.size() == ends.size(),
                     context);
            for (std::size_t row = 0; row < ends.size(); ++row) {
                const float value = station.globalWm2.at(row);
                QVERIFY2(station.interval(row) == (Interval{ends[row] - step, ends[row]}), context);
                QVERIFY2(std::isnan(values[row]) ? std::isnan(value) : std::abs(value - values[row]) < 0.01F, context);
            }
        }
    }

    /// Each holds 100, 200 and 300 W/m² for the three hours from 10:00 UTC on 13 June 2021.
    void tablesOfOtherPrograms_data()
    {
        QTest::addColumn<QString>("head");
        QTest::addColumn<QString>("row"); // %1 is the hour at its start, %2 at its end, and %3 the value
        QTest::addColumn<int>("hoursAhead");
        const auto add = [](const char* name, const char* head, const char* row, int hoursAhead = 0) {
            QTest::newRow(name) << head << row << hoursAhead;
        };
        add("a unit before serial numbers", "\"#\",\"Date Time, GMT+01:00\",\"Solar Radiation, kW/m² (LGR S/N: 2)\"\n",
            "1,06/13/21 %2:00:00,%3e-3", 1);
        add("a unit before the name", "Timestamps, kW/m² Solar Radiation, mm Rain\n", "2021-06-13 %2:00,%3e-3,0");
        add("a unit in a numbered list", "# 2. GHI. Global irradiation (kWh/m2)\n# Period;GHI\n",
            "2021-06-13T%1:00:00.0/2021-06-13T%2:00:00.0;%3e-3");
        add("a span of clock times", "Datum;Zeit;Global\n", "13.06.2021;%1:00-%2:00;%3");
        add("from and to", "Datum;von;bis;Global\n", "13.06.2021;%1:00;%2:00;%3");
        add("the end before the start", "PeriodEnd,PeriodStart,Ghi\n", "2021-06-13T%2:00Z,2021-06-13T%1:00Z,%3");
        add("a zone that looks like a span", "Date,Time,GHI\n", "2021-06-13,%2:00-01:00,%3", -1);
        add("midnight added to the date", "Date,Time,GHI\n", "2021-06-13 00:00:00,%2:00:00,%3");
        add("day zero added to the time", "Date,Time,GHI\n", "2021-06-13,1899-12-31 %2:00:00,%3");
        add("the date only once", "Date,Time,GHI\n2021-06-13", ",%2:00,%3");
        add("local time beside UTC", "datetime,datetime_utc,GHI\n", "2021-06-13 %2:30,2021-06-13 %2:00,%3");
        add("the zone in a column", "time,utc_offset,GHI\n", "2021-06-13 %2:00,+02:00,%3", 2);
        add("the zone in seconds", "latitude,longitude,utc_offset_seconds\n46.8,10.8,7200\n\ntime,GHI\n",
            "2021-06-13T%2:00,%3", 2);
        add("the zone in full", "time,GHI\n", "Sun Jun 13 2021 %2:00:00 GMT+0200 (Central European Summer Time),%3", 2);
        add("no headings for the date", "a,b,c,d,GHI\n", "101,2021,164,%2e2,%3");
        add("short headings for the date", "Year,m,d,Time,GHI\n", "2021,6,13,%2:00,%3");
        add("headings of two words", "Date        Time   Air temp  Global radiation\n", "2021-06-13  %2:00  3.1  %3");
        add("arrows", "time,K↑ (W m⁻²),K↓ (W m⁻²)\n", "2021-06-13 %2:00,20,%3");
        add("a sensor that faces up", "time,SWdn_Avg,SWup_Avg\n", "2021-06-13 %2:00,20,%3");
        add("light that goes up", "time,SWdn_Avg,SWup_Avg\n", "2021-06-13 %2:00,%3,20");
        add("a row for each quantity", "time,variable,value,unit\n",
            "2021-06-13 %2:00,air_temperature,3,C\n2021-06-13 %2:00,global_radiation,%3e-3,kW/m2");
        add("each row in one cell", "\"time,\"\"GHI\"\"\";;\n", "\"2021-06-13 %2:00,%3\";;");
        add("the time as ODS stores it", "Date,Time,GHI\n", "2021-06-13,PT%2H00M00S,%3");
        add("a unit in each cell", "time,Solar\n", "2021-06-13 %2:00,%3 W/m²");
        add("NEAD from a spreadsheet",
            "# NEAD 1.0 UTF-8;\n# [METADATA];\n# field_delimiter = ;\n# tz = 2;\n# [FIELDS];\n# fields = "
            "timestamp;ISWR\n# [DATA];\n",
            "13.06.2021 %2:00;%3", 2);
        add("TMY3 under a title", "sep=,\n1,Hut,AK,-1.0,55,-16,7\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2)\n",
            "06/13/2021,%2:00,%3", -1);
        add("NASA POWER", "Dates (month/day/year): in UTC\nYEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN\n", "2021,6,13,%1,%3");
    }
    void tablesOfOtherPrograms()
    {
        QFETCH(QString, head);
        QFETCH(QString, row);
        QFETCH(int, hoursAhead);
        for (int i = 0; i < 3; ++i)
            head += QString(row)
                        .replace("%1", QString::number(10 + i + hoursAhead))
                        .replace("%2", QString::number(11 + i + hoursAhead))
                        .replace("%3", QString::number(100 * (i + 1))) +
                    '\n';
        const StationImport result = imported(head.toStdString());
        const Station& station = result.stations.at(0);
        QCOMPARE(result.skippedRows, 0U);
        QCOMPARE(recordSpan(station), (Interval{utc("2021-06-13T10:00Z"), utc("2021-06-13T13:00Z")}));
        for (std::size_t i = 0; i < 3; ++i)
            COMPARE_NEAR(station.globalWm2.at(i), 100.0 * static_cast<double>(i + 1), 1e-3);
    }

    void aFewSecondsOfJitterLeaveTheStepRound()
    {
        const Station station = imported("time,global\n2021-06-13 10:00:02,1\n2021-06-13 10:09:59.995,2\n"
                                         "2021-06-13 10:20:04,3\n2021-06-13 10:30:01,4\n")
                                    .stations.at(0);
        QCOMPARE(station.stepSeconds, 600.0);
        QCOMPARE(recordSpan(station), (Interval{utc("2021-06-13T09:50Z"), utc("2021-06-13T10:30Z")}));
    }

    void noMinusSignIsLostFromAPosition()
    {
        for (const std::string south : {"(46.5)", "46.5-", "−46.5", "−46°30'", "46°30'S"}) {
            const StationImport list = imported("name,lat,lon,elevation\nA," + south + ",70,900 m\nTotal,1,2,3 m\n");
            QCOMPARE(list.stations.size(), 1U);
            QVERIFY2(list.stations[0].place == (GeoPoint{-46.5, 70.0}) && list.stations[0].elevationM == 900.0,
                     south.c_str());
        }
    }

    void aSpreadsheetMayHaveFormattedTheStampsAsNumbers()
    {
        const Station station =
            imported("\"# Site: Hut\";\"\"\nTIMESTAMP_END;SW_IN\n202.106.131.100;1,5\n202.106.131.200;2,5\n")
                .stations.at(0);
        QCOMPARE(recordSpan(station), (Interval{utc("2021-06-13T10:00Z"), utc("2021-06-13T12:00Z")}));
        QCOMPARE(station.name, "Hut");
        VERIFY_REFUSED("2.02106E+11", imported("TIMESTAMP_END,SW_IN\n2.02106E+11,1\n2.02106E+11,2\n"));
    }

    void anElevationInFeetBecomesMetres()
    {
        const std::string table = "\ntime,global\n2021-06-13T10:00Z,1\n2021-06-13T11:00Z,2\n";
        COMPARE_NEAR(imported("# ELEVATION [ft]: 5000" + table).stations.at(0).elevationM.value(), 1524.0, 1e-6);
        QCOMPARE(imported("# Elevation: 1524 m (5000 ft)" + table).stations.at(0).elevationM, 1524.0);
    }

    void undeclaredMissingValuesAreMissing()
    {
        for (const std::string code : {"-99999", "-9999", "-999", "-999.9", "-7999", "9999"}) {
            const Station station =
                imported("time,global\n2021-06-01T10:00Z,100\n2021-06-01T11:00Z," + code + "\n2021-06-01T12:00Z,300\n")
                    .stations.at(0);
            QCOMPARE(station.times.size(), 3U);
            QVERIFY(station.globalWm2[0] == 100.0F && std::isnan(station.globalWm2[1]) &&
                    station.globalWm2[2] == 300.0F);
        }
    }

    void theStepIsDetected()
    {
        const UnixTime midnight = utc("2021-06-01T00:00Z");
        for (const int minutes : {1, 5, 15, 60}) {
            std::string text = "time,global\n";
            for (int end = minutes; end <= 1440; end += minutes) // a ramp, whose mean is its value at the middle
                text += formatIsoTime(midnight + 60.0 * end) + "," + std::to_string(end - 0.5 * minutes) + "\n";
            const Station station = imported(text, {.stamp = Stamp::End}).stations.at(0);
            QCOMPARE(station.stepSeconds, 60.0 * minutes);
            COMPARE_NEAR(meanOf(station.globalWm2), 720.0, 1e-6);
            QCOMPARE(station.interval(static_cast<std::size_t>(720 / minutes)),
                     (Interval{utc("2021-06-01T12:00Z"), utc("2021-06-01T12:00Z") + 60.0 * minutes}));
        }
    }

    void spellingsOfOneTime()
    {
        for (const char* text : {"2021-05-03T14:30:00Z",
                                 "2021-05-03 16:30+02",
                                 "2021-05-03T20:00:00+0530",
                                 "3.5.2021 14:30",
                                 "03/05/21 2:30 pm",
                                 "3. Mai 2021 14.30 Uhr",
                                 "Monday, May 3rd, 2021 at 2:30 p.m.",
                                 "Mon May  3 14:30:00 UTC 2021",
                                 "14:30 03-05-2021",
                                 "202105031430",
                                 "20210503T143000Z",
                                 "20210503:1430",
                                 "2021年5月3日 14:30",
                                 "3 mai 2021 15h30 CET",
                                 "2021/05/03 14:30:00+00",
                                 "3/5/21 2:30 p",
                                 "3/5/2021 2:30 p. m.",
                                 "2021:05:03 14:30:00",
                                 "03MAY2021:14:30:00",
                                 "2021-05-03_14-30-00",
                                 "2021-05-03 08:30 MDT",
                                 "2021-05-03T16:30+02:00[Europe/Vienna]",
                                 "2021-05-03 14:30 IST"}) {
            const auto time = tables::parseStamp(text, DateOrder::DayFirst);
            QVERIFY2(time && time->clock &&
                         time->date.midnightUtc() + time->clock->seconds - time->clock->offsetSeconds.value_or(0.0) ==
                             utc("2021-05-03T14:30Z"),
                     text);
        }
        for (const char* text : {"2021-02-30", "2021-05-03 25:00", "2021-05-03 10:61", "2021.05", "1234.56", "Total",
                                 "2021-05-03 x", "1.2.3"})
            QVERIFY2(!tables::parseStamp(text, DateOrder::DayFirst), text);
    }

    void unitsOfADay()
    {
        for (const auto& [text, wm2] : std::map<std::string, double>{{"MJ/m²/day", 1e6 / 86400},
                                                                     {"0.01 MJ m-2", 1e4 / 86400},
                                                                     {"J.cm-2", 1 / 8.64},
                                                                     {"kW-hr/m^2/day", 1000.0 / 24},
                                                                     {"ly", 41840.0 / 86400},
                                                                     {"W/m**2", 1.0},
                                                                     {"MJ/m*m", 1e6 / 86400},
                                                                     {"mW/cm2", 10.0}})
            COMPARE_NEAR(parseLightUnit(text).value().toWm2(secondsPerDay), wm2, 1e-9);
        QVERIFY(!parseLightUnit("µmol/m2/s") && !parseLightUnit("W"));
    }

    void dayAgainstMonthIsAskedOrReported()
    {
        const std::string oneDay = "time,global\n01/02/2021 10:00,1\n01/02/2021 11:00,2\n";
        VERIFY_REFUSED("--date-order", imported(oneDay));
        QCOMPARE(Date::ofUtc(imported(oneDay, {.dateOrder = DateOrder::MonthFirst}).stations.at(0).times[0]),
                 (Date{2021, 1, 2}));
        VERIFY_REFUSED("--date-order", imported("date,global\n01/01/2021,1\n01/02/2021,2\n01/03/2021,3\n"));
        const StationImport twoDays = imported("time,global\n03/04/2021 23:00,1\n03/05/2021 00:00,2\n");
        VERIFY_DOUBT("month first", twoDays);
        QCOMPARE(twoDays.stations.at(0).stepSeconds, 3600.0);
    }

    void otherGuessesAreReported()
    {
        std::string text = "when,Kanal 1\n"; // a clock eight hours ahead of the sun at Greenwich
        for (int hour = 1; hour <= 48; ++hour)
            text += formatIsoTime(utc("2021-04-15T00:00Z") + hour * 3600.0).substr(0, 16) + "," +
                    std::to_string(std::max(0.0, 800 * std::cos((hour - 20.5) * pi / 12))) + "\n";
        const StationImport result = imported(text, {.place = GeoPoint{45.0, 0.0}});
        for (const char* words : {"UTC+8 was taken", "\"Kanal 1\" was taken"})
            VERIFY_DOUBT(words, result);
        QCOMPARE(doubtsOf(imported(text, {.column = "2", .units = "W/m2", .utcOffsetHours = 8.0, .stamp = Stamp::End})),
                 "");
        VERIFY_DOUBT("4 words for 3 columns", imported("time T global radiation\n2021-06-01T10:00Z 3 100\n"));
        VERIFY_DOUBT("--decimal", imported("time;global\n2021-06-01T10:00Z;1,234\n2021-06-01T11:00Z;1,100\n"));
        VERIFY_DOUBT("has no effect",
                     imported("time,global\n2021-06-01T10:00Z,1\n2021-06-01T11:00Z,2\n", {.utcOffsetHours = 2.0}));

        const StationImport sums =
            imported("date,radiation\n2021-06-01,21.6\n2021-06-02,17.28\n", {.place = GeoPoint{45.0, 0.0}});

        COMPARE_NEAR(sums.stations.at(0).globalWm2.at(0), 250.0, 1e-3);
    }

    void aBadRowIsSkippedAndCounted()
    {
        const StationImport result = imported(
            "time,global\n\"2021-06-01T10:00Z\",1\n\"2021-06-01T1\n\"2021-06-01T11:00Z\",2\n2021-06-31T12:00Z,9\n"
            "2021-06-01T12:00Z,3\n2021-06-01T13:00Z,4,5\n2021-06-01T14:00Z,oops\nTotal,6\n");
        QCOMPARE(result.skippedRows, 4U);
        VERIFY_DOUBT("4 rows skipped, first line 3", result);
        VERIFY_DOUBT("line 8: \"oops\"", result);
        QCOMPARE(result.stations.at(0).times.size(), 4U);
        VERIFY_DOUBT("values differ",
                     imported("time,global\n2021-10-31T02:00Z,1\n2021-10-31T02:00Z,2\n2021-10-31T03:00Z,3\n"));
    }

    void refusalsNameTheFileAndTheCause()
    {
        VERIFY_REFUSED("test.csv: the file is empty", imported(" \n"));
        VERIFY_REFUSED("no rows of data", imported("station,lat,lon,time,global\n"));
        VERIFY_REFUSED("line 2", imported("time,global\nnoon,1\nlater,2\n"));
        VERIFY_REFUSED("\"a\", \"b\"", imported("time,a,b\n2021-06-01T10:00Z,1,2\n"));
        VERIFY_REFUSED("no column \"x\"", imported("time,global\n2021-06-01T10:00Z,1\n", {.column = "x"}));
        VERIFY_REFUSED("\"lux\" is unknown", imported("time,global\n2021-06-01T10:00Z,1\n", {.units = "lux"}));
        VERIFY_REFUSED("decimal comma", imported("time,global\n2021-06-01T10:00Z,1,5\n2021-06-01T11:00Z,2,5\n"));
        VERIFY_REFUSED("test.csv, line 2 is longer than the limit of 1 MB",
                       imported("time,global\n" + std::string(1'100'000, '1')));
        VERIFY_REFUSED("no time of day", imported("date,when,global\n2021-06-01,early,1\n2021-06-01,late,2\n"));
        VERIFY_REFUSED("\"a\", \"b\"", imported("time,variable,value\n2021-06-01T10:00Z,a,1\n2021-06-01T10:00Z,b,2\n"));
        VERIFY_REFUSED("[DATA]", imported("SMET 1.1 ASCII\n[HEADER]\nfields = timestamp ISWR\n"));
    }

    void legacyEncodingsAreReported()
    {
        const StationImport chinese = imported("name,lat,lon\n\xC0\xCF\xBB\xA2\xB9\xB5,39.5,96.5\n");
        QCOMPARE(chinese.stations.at(0).name, "老虎沟");
        VERIFY_DOUBT("GB18030", chinese);
        QCOMPARE(imported("name,lat,lon\nSäntis,47,9\nZ\xFCrich,47,8\n").stations.at(1).name, "Zürich");
    }
};

QTEST_GUILESS_MAIN(TestStationDialects)
#include "test_station_dialects.moc"
