// Each network's layout, as a small synthetic sample; then the real files, where they are at hand.
#include "engine/core/text.h"
#include "engine/tools/framework/runner.h"
#include "tests/support/checks.h"
#include "tests/support/station_text.h"
#include "tests/support/synthetic_products.h"

#include <cpl_vsi.h>
#include <gdal.h>
#include <gdal_utils.h>

using namespace firnlight;
using test::imported;
using test::utc;
using test::writeText;

namespace {

/// Lets GDAL write a CSV file in another format.
Path translated(const Path& csv, const Path& target, std::vector<const char*> words)
{
    const GdalUse gdal;
    const char* const open[] = {"X_POSSIBLE_NAMES=east", "Y_POSSIBLE_NAMES=north", "KEEP_GEOM_COLUMNS=NO",
                                "AUTODETECT_TYPE=YES", nullptr};
    GDALDatasetH source = GDALOpenEx(csv.c_str(), GDAL_OF_VECTOR, nullptr, open, nullptr);
    words.push_back(nullptr);
    GDALVectorTranslateOptions* options = GDALVectorTranslateOptionsNew(const_cast<char**>(words.data()), nullptr);
    GDALClose(GDALVectorTranslate(target.c_str(), nullptr, 1, &source, options, nullptr));
    GDALVectorTranslateOptionsFree(options);
    GDALClose(source);
    return target;
}

const std::string dwdRecord =
    "STATIONS_ID;MESS_DATUM;QN_592;ATMO_STRAHL;FD_STRAHL;FG_STRAHL;SD_STRAHL;eor\n"
    "   42;20210601;  1; 3000; 432.00; 864.00; 2.5;eor\n   42;20210602;  1; -999; -999; 1728.00; 9.0;eor\n";
const std::string dwdMoves =
    "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname\n"
    " 42; 96.00; 49.1000; 8.1000;19500101;19991231;Oberau\n 42; 98.00; 49.2000; 8.2000;20000101;        ;Oberau\n";

} // namespace

class TestStationFormats : public QObject {
    Q_OBJECT
private slots:
    void readsEachLayout_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("format");
        QTest::addColumn<QString>("middle"); // of the first row, which is 100 W/m2; the second is 200
        QTest::addColumn<double>("step");
        QTest::addColumn<double>("lon"); // 0 for none
        const auto row = [](const char* name, const char* format, const char* middle, double step, double lon,
                            const QString& text) { QTest::newRow(name) << text << format << middle << step << lon; };
        row("SMET, scaled, with comments", "SMET", "2021-06-01T10:45Z", 1800, 9.8,
            "SMET 1.1 ASCII\n[HEADER]\nstation_id = A ; remark\nlatitude = 46.8\nlongitude = 9.8\nnodata = -5\ntz = "
            "+01\n"
            "fields = timestamp RSWR ISWR\nunits_multiplier = 1 1 10\nunits_offset = 0 0 50\n[DATA]\n# remark\n"
            "2021-06-01T12:00\t1  5 # remark\n; remark\n2021-06-01T12:30 1 15\n2021-06-01T13:00 1 -5\n");
        row("SMET, Swiss grid and Julian days", "SMET", "2021-06-01T10:30Z", 10800, 7.4386,
            "SMET 1.1 ASCII\n[HEADER]\neasting = 600000\nnorthing = 200000\nepsg = 21781\nfields = julian "
            "ISWR\n[DATA]\n2459367.0 100\n2459367.125 200\n");
        row("NEAD", "NEAD", "2021-06-01T11:30Z", 3600, -39.5,
            "# NEAD 1.0 UTF-8\n# [METADATA]\n# geometry = POINTZ (-39.5 65.7 878)\n# srid = EPSG:4326\n# nodata = "
            "-999\n# timezone = 1\n"
            "# timestamp_meaning = beginning\n# field_delimiter = ;\n# [FIELDS]\n# fields = timestamp;ISWR\n# "
            "scale_factor = 1;0.1\n"
            "# [DATA]\n#\n2021-06-01 12:00;1000\n2021-06-01 13:00;2000\n");
        row("iCSV", "NEAD", "2021-06-01T11:30Z", 3600, 9.8,
            "# iCSV 1.0 UTF-8\n# [METADATA]\n# field_delimiter = |\n# geometry = POINT(9.8 46.8)\n# [FIELDS]\n# fields "
            "= timestamp|ISWR\n"
            "# [DATA]\n2021-06-01T12:00Z|100\n2021-06-01T13:00Z|200\n");
        row("TOA5, summed", "TOA5", "2021-06-01T11:55Z", 600, 0,
            "\"TOA5\",\"Mast\",\"CR1000\"\n\"TIMESTAMP\",\"RECORD\",\"SlrMJ_Tot\"\n\"TS\",\"RN\",\"MJ/"
            "m^2\"\n\"\",\"\",\"Tot\"\n"
            "\"2021-06-01 12:00:00\",1,0.06\n\"2021-06-01 12:10:00\",2,0.12\n\"2021-06-01 12:20:00\",3,\"NAN\"\n");
        row("TOA5, a daily table ends its day", "TOA5", "2021-05-31T12:00Z", 86400, 0,
            "\"TOA5\",\"Mast\"\n\"TIMESTAMP\",\"SWin_Avg\"\n\"TS\",\"W/m2\"\n\"\",\"Avg\"\n\"2021-06-01 "
            "00:00:00\",100\n\"2021-06-02 00:00:00\",200\n");
        row("SOLRAD, west with no sign", "SOLRAD", "2021-06-01T18:59:30Z", 60, -106.6,
            " Town\n 35.0 106.6 1617 -7 version 1\n 2021 152 6 1 19 0 19.0 13.0 100 0 0 0 100 0\n 2021 152 6 1 19 1 "
            "19.0 13.0 200 0 0 0 200 0\n");
        row("SOLRAD, truly east", "SOLRAD", "2021-06-01T04:59:30Z", 60, 106.6,
            " Town\n 35.0 106.6 1617 7 version 1\n 2021 152 6 1 5 0 5.0 13.0 100 0 0 0 100 0\n 2021 152 6 1 5 1 5.0 "
            "13.0 200 0 0 0 200 0\n");
        row("TMY3", "TMY3", "1997-01-03T07:30Z", 3600, -160.5,
            "700000,\"POINT\",AK,-9.0,55.3,-160.5,7\nDate (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),GHI "
            "source\n"
            "01/02/1997,23:00,900,100,1\n01/02/1997,24:00,900,200,1\n");
        row("EPW, minute 60", "EPW", "2018-06-01T10:30Z", 3600, 8.0,
            "LOCATION,Town,-,IT,x,0,45.0,8.0,1,250\nDATA PERIODS,1,1,Data,Monday,1/1,12/31\n"
            "2018,6,1,12,60,?,2,1,94,99870,9999,9999,283,100,0,100\n2018,6,1,13,60,?,2,1,94,99870,9999,9999,283,200,0,"
            "200\n");
        row("EPW, half hours", "EPW", "2018-06-01T10:15Z", 1800, 8.0,
            "LOCATION,Town,-,IT,x,0,45.0,8.0,1,250\nDATA PERIODS,1,2,Data,Monday,1/1,12/31\n"
            "2018,6,1,12,30,?,2,1,94,99870,9999,9999,283,100,0,100\n2018,6,1,12,60,?,2,1,94,99870,9999,9999,283,200,0,"
            "200\n");
        row("BSRN", "BSRN", "2024-03-02T05:01Z", 120, 124.5,
            "*U0001\n 94  3 2024  1\n*U0004\n -1 -1 -1\n 11  2\n\nXXX\nXXX\n 137.800 304.500  170 XXXXX\n*C0100\n"
            "  2  300  100 1.1 99 101  0 2.0 0 0\n   100 0.4 75 76 156 0.0 156 156 -9.6 34.0 995\n"
            "  2  302  200 1.1 99 101  0 2.0 0 0\n   200 0.4 75 76 156 0.0 156 156 -99.9 -99.9 -999\n*C0300\n  2  304  "
            "50 1 1 1 1 1 1 1\n");
        row("FLUXNET", "AmeriFlux or FLUXNET", "2011-06-01T12:15Z", 1800, 0,
            "TIMESTAMP_START,TIMESTAMP_END,SW_IN_POT,SW_IN_F_QC,SW_IN_F\n201106011200,201106011230,900,0,"
            "100\n201106011230,201106011300,900,0,200\n");
        row("AmeriFlux, several sensors", "AmeriFlux or FLUXNET", "2011-06-01T12:15Z", 1800, 0,
            "# Site: "
            "US-Xyz,,,\nTIMESTAMP_START,TIMESTAMP_END,SW_IN_1_1_1,SW_IN_1_2_1\n201106011200,201106011230,100,"
            "7\n201106011230,201106011300,200,7\n");
        row("KNMI, hours", "KNMI", "2021-06-01T11:30Z", 3600, 5.18,
            "# STN LON(east) LAT(north) ALT(m) NAME\n# 260  5.180  52.100  1.90  De Bilt\n# STN,YYYYMMDD,   HH,    Q,  "
            " RH\n\n  260,20210601,   12,   36,   -1\n  260,20210601,   13,   72,    0\n");
        row("DWD, days", "DWD", "2021-06-01T12:00Z", 86400, 0, QString::fromStdString(dwdRecord));
        row("DWD, hours", "DWD", "2021-06-01T11:59Z", 3600, 0,
            "STATIONS_ID;MESS_DATUM;QN_592;FG_LBERG;ZENIT;MESS_DATUM_WOZ;eor\n42;2021060112:29;1;36;30;2021060113:00;"
            "eor\n42;2021060113:29;1;72;30;2021060114:00;eor\n");
        row("MeteoSwiss, open data", "MeteoSwiss", "2021-06-13T11:55Z", 600, 0,
            "station_abbr;reference_timestamp;tre200s0;gre000z0\nDAV;13.06.2021 12:00;5;100\nDAV;13.06.2021 "
            "12:10;5;200\n");
        row("Meteo-France", "Météo-France", "2021-06-01T11:40Z", 86400, 5.0,
            "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;INST;GLOT\n1;VILLE;45.0;5.0;250;20210601;60;864\n1;VILLE;45.0;5."
            "0;250;20210602;600;1728\n");
        row("keys over values, and the date in parts", "Table", "2021-06-01T18:45Z", 1800, -105.2,
            "Source,Latitude,Longitude,Time "
            "Zone,Elevation\nX,39.7,-105.2,-7,1800\nYear,Month,Day,Hour,Minute,DHI,GHI\n2021,6,1,12,0,5,100\n2021,6,1,"
            "12,30,5,200\n");
        row("a position and a unit in prose", "NASA POWER", "2021-06-01T11:20Z", 86400, 10.0,
            "-BEGIN HEADER-\nLocation: Latitude  46.8   Longitude 10.0 \nALLSKY_SFC_SW_DWN  All sky (MJ/m^2/day)\n-END "
            "HEADER-\n"
            "YEAR,MO,DY,ALLSKY_SFC_SW_DWN\n2021,6,1,8.64\n2021,6,2,17.28\n");
        row("day of the year and hhmm", "Table", "2021-06-01T09:45Z", 1800, 0,
            "Year DOY HHMM Rg\n2021 152 1000 100\n2021 152 1030 200\n");
        row("blanks, and one heading for date and time", "Table", "2021-06-01T08:30Z", 3600, 0,
            "Time(UTC+1) Global (W/m2)\n2021-06-01 10:00 100\n2021-06-01 11:00 200\n");
        row("no headings", "Table", "2021-06-01T09:30Z", 3600, 0, "2021-06-01 10:00,100\n2021-06-01 11:00,200\n");
        row("R's row names", "Table", "2021-06-01T09:30Z", 3600, 0,
            "\"when\",\"swin\"\n\"1\",\"2021-06-01 10:00\",100\n\"2\",\"2021-06-01 11:00\",200\n");
        row("a row counter called id", "Table", "2021-06-01T09:30Z", 3600, 0,
            "id,time,swin\n7,2021-06-01 10:00,100\n8,2021-06-01 11:00,200\n");
        row("Unix seconds", "Table", "2021-06-01T09:30Z", 3600, 0, "timestamp,ghi\n1622541600,100\n1622545200,200\n");
        row("a spreadsheet's days", "Table", "2021-06-01T09:30Z", 3600, 0,
            "date,ghi\n44348.4166667,100\n44348.4583333,200\n");
        row("monthly sums", "Table", "2021-02-15T00:00Z", secondsPerMonth, 0,
            "year,month,global (kWh/m2)\n2021,2,67.2\n2021,3,148.8\n");
    }

    void readsEachLayout()
    {
        QFETCH(QString, text);
        QFETCH(QString, format);
        QFETCH(QString, middle);
        QFETCH(double, step);
        QFETCH(double, lon);
        if (const QString seeds = qEnvironmentVariable("FIRNLIGHT_SEEDS"); !seeds.isEmpty()) // for tests/fuzz
            writeText(Path(seeds.toStdString()) / std::to_string(qHash(text)), text.toStdString());
        const StationImport result = imported(text.toStdString());
        QCOMPARE(QString::fromStdString(result.format), format);
        QCOMPARE(result.skippedRows, 0U);
        QCOMPARE(result.stations.size(), 1U);
        const Station& station = result.stations.front();
        QCOMPARE(formatIsoTime(station.times.at(0)).c_str(), formatIsoTime(utc(middle.toStdString())).c_str());
        QCOMPARE(station.stepSeconds, step);
        COMPARE_NEAR(station.globalWm2.at(0), 100.0, 1e-3);
        COMPARE_NEAR(station.globalWm2.at(1), 200.0, 1e-3);
        QVERIFY(station.times.size() == 2 || std::isnan(station.globalWm2.at(2)));
        COMPARE_NEAR(station.place.value_or(GeoPoint()).lonDeg, lon, 1e-3);
        const test::Scratch scratch;
        QVERIFY(looksLikeStationFile(writeText(scratch / "sample", text.toStdString())));
    }

    void convertsTheOtherColumns()
    {
        const Station knmi = imported("# STN,YYYYMMDD, TG, SQ, Q, RH, PG, UG\n279,20210601, 153, -1, 864, 12, 10130, "
                                      "80\n279,20210602, 160, 105, 900, 0, 10130, 70\n")
                                 .stations.at(0);
        QCOMPARE(knmi.sunshineHours, (std::vector{0.0F, 10.5F}));
        QCOMPARE(knmi.temperatureC.at(0), 15.3F);
        QCOMPARE(knmi.humidityPercent.at(0), 80.0F);
        QVERIFY(knmi.pressureHpa.empty()); // it is reduced to sea level

        // At the equinox's noon the sun stands 30 degrees high at 60 N.
        const Station si = imported("station,lat,lon,time,global,dni,TA,RH,P\nA,60,0,2021-03-20T12:07Z,500,800,273.15,"
                                    "0.5,85000\nA,60,0,2021-03-20T12:08Z,500,800,273.15,0.5,85000\n")
                               .stations.at(0);
        COMPARE_NEAR(si.directWm2.at(0), 400.0, 1.0);
        COMPARE_NEAR(si.temperatureC.at(0), 0.0, 1e-4);
        QCOMPARE(si.humidityPercent.at(0), 50.0F);
        QCOMPARE(si.pressureHpa.at(0), 850.0F);
    }

    void voltageNeedsAScale()
    {
        const std::string text = "\"TOA5\",\"M\"\n\"TIMESTAMP\",\"SWin_Avg\"\n\"TS\",\"mV\"\n\"\",\"Avg\"\n\"2021-06-"
                                 "01 12:00:00\",2\n\"2021-06-01 12:10:00\",3\n";
        VERIFY_REFUSED("--scale", imported(text));
        QCOMPARE(imported(text, {.scale = 70.0}).stations.at(0).globalWm2, (std::vector{140.0F, 210.0F}));
    }

    void readsListsOfPositions()
    {
        const test::Scratch scratch;
        // UTM 32N has its central meridian at 9 E.
        const Path csv =
            writeText(scratch / "p.csv", "name,east,north,ele\nMast,500000,5200000,2500\nHut,501000,5201000,2400\n");
        const std::vector<Path> files = {
            translated(csv, scratch / "p.gpkg", {"-a_srs", "EPSG:32632"}),
            translated(csv, scratch / "p.shp", {"-a_srs", "EPSG:32632"}),
            translated(csv, scratch / "p.gpx", {"-s_srs", "EPSG:32632", "-t_srs", "EPSG:4326"}),
            translated(csv, scratch / "p.geojson", {"-s_srs", "EPSG:32632", "-t_srs", "EPSG:4326"}),
            writeText(scratch / "dms.csv",
                      "Name;Breite;Länge;Höhe\nMast;46°57'12.7\"N;9°0'0\"E;2500\nHut;46,96;9,01;2400\n")};
        for (const Path& file : files) {
            QVERIFY2(looksLikeStationFile(file) && isListOfPositions(file), file.c_str());
            const std::vector<Station> stations = readStations(file);
            QCOMPARE(stations.size(), 2U);
            QCOMPARE(stations[0].name, "Mast");
            QCOMPARE(stations[0].elevationM, 2500.0);
            QVERIFY(distanceM(stations[0].place.value(), {46.95353, 9.0}) < 5.0);
        }
        QVERIFY(!readStations(csv).at(0).place);
        COMPARE_NEAR(readStations(csv, {.likelyCrs = Crs("EPSG:32632")}).at(0).place.value().lonDeg, 9.0, 1e-6);
        QVERIFY(!looksLikeStationFile(writeText(scratch / "dem.xyz", "x y z\n0 0 5\n30 0 6\n0 30 7\n30 30 8\n")));
        QVERIFY(!looksLikeStationFile(
            writeText(scratch / "dem.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 30\n1 2\n3 4\n")));
    }

    void readsSpreadsheetsAndArchives()
    {
        const test::Scratch scratch;
        const std::string text = "time,global\n2021-06-01 00:00:00,100.5\n2021-06-01 00:10:00,200\n";
        const Path csv = writeText(scratch / "a.csv", text);
        VSILFILE* gzip = VSIFOpenL(("/vsigzip/" + (scratch / "a.gz").string()).c_str(), "wb");
        VSIFWriteL(text.data(), 1, text.size(), gzip);
        VSIFCloseL(gzip);
        for (const Path& file : {translated(csv, scratch / "a.xlsx", {}), translated(csv, scratch / "a.ods", {}),
                                 scratch / "a.gz", test::writeZip(scratch / "a.zip", {csv})}) {
            QVERIFY2(looksLikeStationFile(file), file.c_str());
            const Station station = readStations(file, {.stamp = Stamp::Middle}).at(0);
            QCOMPARE(station.times, (std::vector{utc("2021-06-01T00:00Z"), utc("2021-06-01T00:10Z")}));
            QCOMPARE(station.globalWm2, (std::vector{100.5F, 200.0F}));
        }
    }

    void findsPositionsInOtherFiles()
    {
        const test::Scratch scratch;
        const std::vector<Path> dwd = {writeText(scratch / "produkt.txt", dwdRecord),
                                       writeText(scratch / "Metadaten_Geographie_00042.txt", dwdMoves)};
        for (const Path& file : {dwd[0], test::writeZip(scratch / "dwd.zip", dwd)}) {
            const Station station = readStations(file).at(0);
            QCOMPARE(station.name, "Oberau");
            QCOMPARE(station.place, (GeoPoint{49.2, 8.2}));
        }
        const Json report =
            runTool(
                findTool("stations"),
                {{"files",
                  {writeText(scratch / "hut.csv", "time,swin\n2021-06-01T10:00Z,100\n2021-06-01T11:00Z,200\n"),
                   writeText(scratch / "hut.2.csv", "time,swin\n2021-06-01T12:00Z,300\n2021-06-01T13:00Z,400\n"),
                   writeText(scratch / "list.csv", "id,name,lat,lon\nhut,Old Hut,46.5,9.5\nmast,Mast,46.6,9.6\n")}}})
                .report;
        QCOMPARE(report["stations"].size(), 2U);
        QVERIFY(report["stations"][0]["name"] == "Old Hut");
        QVERIFY(report["stations"][0]["mean"] == 250.0);
        QVERIFY(report["stations"][1]["rows"] == 0);
    }

    void plainFormatReadsBack()
    {
        const test::Scratch scratch;
        const Station record{.name = "=A, \"b\"",
                             .place = GeoPoint{-46.5, -73.25},
                             .elevationM = 1200.0,
                             .sensor = {radians(20.0), radians(90.0)},
                             .stepSeconds = 15.0,
                             .times = {1e9 + 7.5, 1e9 + 22.5},
                             .globalWm2 = {0.125F, 1e-5F},
                             .diffuseWm2 = {0.1F, 0.0F},
                             .temperatureC = {-3.5F, 2.0F},
                             .openHorizon = true};
        const Station bare{.name = "#2", .place = GeoPoint{1.0, 2.0}};
        writePlainStations(scratch / "a.csv", {bare, record}, true);
        const std::vector<Station> read = readStations(scratch / "a.csv");
        QCOMPARE(read.size(), 2U);
        QVERIFY(read[0].name == bare.name && read[0].place == bare.place && read[0].times.empty() &&
                !read[0].openHorizon);
        QVERIFY(read[1].name == record.name && read[1].place == record.place && read[1].times == record.times &&
                read[1].openHorizon);
        QVERIFY(read[1].globalWm2 == record.globalWm2 && read[1].diffuseWm2 == record.diffuseWm2 &&
                read[1].temperatureC == record.temperatureC);
        COMPARE_NEAR(read[1].sensor.aspectRad, radians(90.0), 1e-9);
        writePlainStations(scratch / "b.csv", {bare});
        QCOMPARE(readStations(scratch / "b.csv").at(0).place, bare.place);
    }

    void readsVersionOneOfThePlainFormat()
    {
        const std::vector<Station> read = readStations("tests/samples/stations-v1/stations.csv");
        const Station& hut = read.at(0);
        QCOMPARE(hut.interval(0), (Interval{utc("2021-05-03T10:00Z"), utc("2021-05-03T11:00Z")}));
        std::vector<float> first;
        for (const auto column : stationColumns)
            first.push_back((hut.*column).at(0));
        QCOMPARE(first, (std::vector{712.5F, 600.0F, 112.5F, 300.0F, 0.75F, -3.5F, 60.0F, 720.0F, 0.125F}));
        QVERIFY(hut.place == (GeoPoint{46.8, 10.8}) && hut.elevationM == 2800.0 && hut.openHorizon);
        COMPARE_NEAR(hut.sensor.slopeRad, radians(20.0), 1e-9);
        QVERIFY(read.at(1).times.empty() && read[1].place == (GeoPoint{46.81, 10.79}));
        VERIFY_REFUSED("newer Firnlight", imported("station,time,global,firnlight_format\nA,2021-05-03T10:30Z,1,2\n"));
    }

    /// The sample is synthetic. Its sheets format their times as yyyy-mm-dd h:mm:ss, and as a date alone.
    void aWorkbookKeepsTheTimesThatItDoesNotShow()
    {
        const std::vector<Station> sheets = readStations("tests/samples/times.xlsx", {.stamp = Stamp::Middle});
        QCOMPARE(sheets.size(), 2U);
        for (const Station& station : sheets) {
            QCOMPARE(station.times, (std::vector{utc("2021-06-13T10:00Z"), utc("2021-06-13T10:10Z")}));
            QCOMPARE(station.name, test::awkwardStationName);
        }
    }

    void matchesTheIndependentTableOfRealFiles()
    {
        const Path table = test::realData("stations/expected.tsv");
        SKIP_WITHOUT(table);
        const std::string text = readFile(table, 1 << 20);
        for (const std::string_view line : split(trimmed(std::string_view(text).substr(text.find('\n'))), '\n')) {
            const auto cells = split(line, '\t');
            Arguments arguments{{"files", {table.parent_path() / cells.at(0)}}};
            const auto words = split(cells.at(7), ' ');
            for (std::size_t i = 0; i + 1 < words.size(); i += 2)
                arguments[std::string(words[i].substr(2))] = {std::string(words[i + 1])};
            const Json got = runTool(findTool("stations"), arguments).report["stations"][0];
            QVERIFY2(got["rows"] == *parseNumber(cells[1]) && got["valid"] == *parseNumber(cells[2]) &&
                         got["first"] == cells[4],
                     got.dump().c_str());
            COMPARE_NEAR(got["mean"].get<double>(), *parseNumber(cells[3]), 0.002);
        }
    }
};

QTEST_GUILESS_MAIN(TestStationFormats)
#include "test_station_formats.moc"
