// What holds for any product: times, units, axes, series of files and broken files.
#include "engine/io/file_kind.h"
#include "engine/io/products/name_time.h"
#include "engine/io/products/time_axis.h"
#include "engine/io/text/units.h"
#include "tests/support/checks.h"
#include "tests/support/product_probes.h"

#include <fstream>

using namespace firnlight;
using namespace firnlight::test;

namespace {

bool warned(const Progress& progress, const std::string& words)
{
    return std::ranges::any_of(warningsOf(progress.notices()),
                               [&](const std::string& w) { return w.find(words) != w.npos; });
}

const Georef lonLatGrid{3, 2, 10.0, 47.0, 0.05, 0.05, Crs::wgs84()};

} // namespace

class TestProductFile : public QObject {
    Q_OBJECT
    Scratch m_folder;

private slots:
    void findsTimesInNames_data()
    {
        QTest::addColumn<QString>("name");
        QTest::addColumn<QString>("time");
        for (const auto& [name, time] : {
                 std::pair{"H09_20260115_0400_RFL021_FLDK.02801_02401.nc", "2026-01-15T04:00:00Z"},
                 {"tile_02801_02401_20200715T043015.tif", "2020-07-15T04:30:15Z"},
                 {"swr2020071504.tif", "2020-07-15T04:00:00Z"},
                 {"202007150430.tif", "2020-07-15T04:30:00Z"},
                 {"swr_2020-07-15T04-30.tif", "2020-07-15T04:30:00Z"},
                 {"swr_2020-07-15.tif", "2020-07-15T00:00:00Z"},
                 {"swr_20200715_02801.tif", "2020-07-15T00:00:00Z"},
                 {"MCD18A1.A2020197.h25v05.061.2020340123456.hdf", "2020-07-15T00:00:00Z"},
                 {"SISin201501011230003UD1000101UD.nc", "2015-01-01T12:30:00Z"},
                 {"OR_ABI-L2-DSRF-M6_G19_s20262251800212_e20262251809521_c20262251817186.nc", "2026-08-13T18:05:07Z"},
                 {"swr_20210229.tif", ""},
                 {"n30_e090_3arc_v2.tif", ""},
             })
            QTest::newRow(name) << name << time;
    }
    void findsTimesInNames()
    {
        QFETCH(QString, name);
        const std::optional<NameTime> found = timeInName(name.toStdString());
        QTEST(QString::fromStdString(found ? formatIsoTime(found->time) : ""), "time");
    }

    void readsUnitsAsPeopleSpellThem()
    {
        for (const char* unit : {"W m-2", "W m**-2", "W.m-2", "W/m^2", "W/m2", "Wm-2", "W/m²", "w/m2", "[W/(m^2)]"})
            QVERIFY2(parseLightUnit(unit) == LightUnit{}, unit);
        COMPARE_NEAR(parseLightUnit("kWh/m2")->factor, 3.6e6, 1e-3);
        COMPARE_NEAR(parseLightUnit("MJ m-2 day-1")->factor, 1e6 / 86400.0, 1e-9);
        QVERIFY(parseLightUnit("J m**-2")->isSum);
        for (const char* unit : {"", "K", "1", "m2/W", "umol/m^2/s", "W m-2 sr-1 um-1"})
            QVERIFY2(!parseLightUnit(unit), unit);
    }

    void decodesCalendars()
    {
        const auto decoded = [](double value, const char* unit, const char* calendar) {
            return QString::fromStdString(formatIsoTime(decodeTimes({value}, unit, calendar)[0]));
        };
        QCOMPARE(decoded(1051896, "hours since 1900-01-01 00:00:00.0", "gregorian"), "2020-01-01T00:00:00Z");
        QCOMPARE(decoded(1, "hours since 2020-01-01T00:00:00+02:00", ""), "2019-12-31T23:00:00Z");
        QCOMPARE(decoded(17067072, "hours since 1-1-1 00:00:0.0", "standard"), "1948-01-01T00:00:00Z"); // NCEP's first
        QCOMPARE(decoded(719162, "days since 0001-01-01", "proleptic_gregorian"), "1970-01-01T00:00:00Z");
        QCOMPARE(decoded(365 + 59, "days since 2019-01-01", "noleap"), "2020-03-01T00:00:00Z");
        QCOMPARE(decoded(14, "months since 2019-01-01", ""), "2020-03-01T00:00:00Z");
        QCOMPARE(decoded(20200715.5, "day as %Y%m%d.%f", ""), "2020-07-15T12:00:00Z");
        QCOMPARE(decoded(360, "days since 2000-01-01", "360_day"), "2001-01-01T00:00:00Z");
    }

    void firstFileOfOneStepHidesNoStepsOfTheNext()
    {
        series("rsds", "W m-2", {utc("2020-06-20T00:00")}, {0.0}).write(m_folder / "days/rsds_20200620.nc");
        series("rsds", "W m-2", evenly(utc("2020-06-21T00:00"), 3600.0, 24), {9.0})
            .write(m_folder / "days/rsds_20200621.nc");
        QCOMPARE(openProduct({m_folder / "days"}).product->steps().size(), 25U);
    }

    void anyOrderOfAxesGivesTheSameField()
    {
        const auto truth = [](double time, double lat, double lon) { return time + 10.0 * lat + lon; };
        for (int variant = 0; variant < 16; ++variant) {
            const bool southFirst = variant & 1, eastFirst = variant & 2, transposed = variant & 4,
                       chunked = variant & 8;
            const std::vector<double> lats = southFirst ? evenly(44, 1, 4) : evenly(47, -1, 4);
            const std::vector<double> lons = eastFirst ? evenly(12, -1, 3) : evenly(10, 1, 3);
            NetcdfVariable flux{"rsds", Stored::Float, {"time", "lat", "lon"}, {}, {{"units", "W m-2"}}};
            for (int time = 0; time < 5; ++time)
                for (int i = 0; i < 12; ++i)
                    flux.values.push_back(
                        truth(time, lats[transposed ? i % 4 : i / 3], lons[transposed ? i / 4 : i % 3]));
            if (transposed)
                std::swap(flux.dimensions[1], flux.dimensions[2]);
            if (chunked)
                flux.chunk = {2, 2, 2};
            const ProductFile file = openProduct({NetcdfContent()
                                                      .axis("time", "hours since 2020-06-21", evenly(0.5, 1, 5))
                                                      .axis("lat", "degrees_north", lats)
                                                      .axis("lon", "degrees_east", lons)
                                                      .add(flux)
                                                      .write(m_folder / ("order" + std::to_string(variant) + ".nc"))});
            QCOMPARE(stepOf(file, 0), "2020-06-21T00:00:00Z 2020-06-21T01:00:00Z");
            for (const std::size_t step : {4U, 0U, 3U})
                QCOMPARE(file.product->read(step, {1, 1, 2, 3}, Flux::Global)(1, 0),
                         float(truth(double(step), 46, 12)));
        }
    }

    void rasterSeriesIsSortedByTimeAndSurvivesABrokenFile()
    {
        for (const auto& [name, value] : {std::pair{"b_20200715_0400.tif", 400.0F},
                                          {"a_20200715_0500.tif", 500.0F},
                                          {"b_20200715_0600.tif", 600.0F},
                                          {"b_20200715_0800.tif", -9999.0F}})
            writeBands(m_folder / "tiffs" / name, lonLatGrid, {{"", Grid(3, 2, value)}});
        std::ofstream(m_folder / "tiffs/b_20200715_0400.tif.aux.xml") << "<PAMDataset/>";
        resize_file(m_folder / "tiffs/b_20200715_0600.tif", 20);
        QCOMPARE(kindOf(m_folder / "tiffs"), FileKind::Product);
        const Progress progress;
        const ProductFile file = openProduct({m_folder / "tiffs"}, {}, progress);
        QCOMPARE(stepOf(file, 1), "2020-07-15T05:00:00Z 2020-07-15T06:00:00Z");
        COMPARE_NEAR(valueAt(file, 1), 500.0, 1e-3);
        QVERIFY(std::isnan(valueAt(file, 2)));
        QVERIFY(std::isnan(valueAt(file, 3)));
        for (const char* words : {"b_20200715_0600.tif is left out", "--product-stamp", "count as missing"})
            QVERIFY2(warned(progress, words), words);

        const ProductFile told = openProduct({m_folder / "tiffs"}, {.unit = "Wh/m2", .stamp = StampMeaning::End});
        QCOMPARE(stepOf(told, 1), "2020-07-15T04:00:00Z 2020-07-15T05:00:00Z");
        COMPARE_NEAR(valueAt(told, 1), 500.0, 1e-3);
        QVERIFY(told.description.guessed.empty());
    }

    void unknownNetcdfAsksForWhatItLacks()
    {
        const Path path = series("var7", "", evenly(utc("2020-06-21T00:00"), 86400.0, 2), {8.64})
                              .add({"t2m", Stored::Float, {"time", "latitude", "longitude"}, {280.0}, {{"units", "K"}}})
                              .write(m_folder / "model.nc");
        QCOMPARE(kindOf(path), FileKind::Product);
        QCOMPARE(productVariables(path).front().name, "var7");
        VERIFY_REFUSED("--variable", openProduct({path}));
        VERIFY_REFUSED("It has var7, t2m", openProduct({path}, {.variable = "swin"}));
        VERIFY_REFUSED("--product-units", openProduct({path}, {.variable = "var7"}));
        const ProductFile file = openProduct({path}, {.variable = "var7", .unit = "MJ/m2"});
        QCOMPARE(file.description.guessed, std::vector<std::string>{"product-stamp"});
        COMPARE_NEAR(valueAt(file, 1), 100.0, 1e-3);
    }

    void zipsOpenAndCutFilesAreRefused()
    {
        NetcdfContent content = series("ssrd", "J m**-2", evenly(utc("2020-06-21T01:00"), 3600.0, 200), {3.6e5});
        content.classic = true;
        const Path accumulated = content.write(m_folder / "data_stream-oper_stepType-accum.nc");
        const Path instant =
            series("t2m", "K", {0.0}, {280.0}).write(m_folder / "data_stream-oper_stepType-instant.nc");
        const Path zip = writeZip(m_folder / "download.nc", {instant, accumulated});
        QCOMPARE(kindOf(zip), FileKind::Product);
        COMPARE_NEAR(valueAt(openProduct({zip}), 199), 100.0, 1e-3);

        resize_file(accumulated, file_size(accumulated) - 400);
        VERIFY_REFUSED("accum.nc cannot be read", openProduct({accumulated}));
        resize_file(instant, file_size(instant) / 2);
        VERIFY_REFUSED("instant.nc cannot be read", openProduct({instant}));
    }

    void tellsRastersApart()
    {
        for (const auto& [name, value, kind] : {std::tuple{"valley.tif", 2500.0F, FileKind::Dem},
                                                {"dem_20190815_1030.tif", 800.0F, FileKind::Dem},
                                                {"survey_20190815.tif", 800.0F, FileKind::Dem},
                                                {"swr_20190815.tif", 800.0F, FileKind::Product},
                                                {"radiation.tif", 800.0F, FileKind::Raster},
                                                {"modis.tif", 0.6F, FileKind::Raster}})
            QVERIFY2(kindOf(writeBands(m_folder / name, lonLatGrid, {{"", Grid(3, 2, value)}})) == kind, name);
        std::ofstream(m_folder / "notes.tif") << "not a raster\n";
        QCOMPARE(kindOf(m_folder / "notes.tif"), FileKind::Unknown);
        VERIFY_REFUSED("absent.nc", kindOf(m_folder / "absent.nc"));
    }
};

QTEST_GUILESS_MAIN(TestProductFile)
#include "test_product_file.moc"
