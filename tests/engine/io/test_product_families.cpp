// Each family's own layout and timing: ERA5, Himawari, MODIS, GOES, CERES and CM SAF.
#include "engine/io/file_kind.h"
#include "tests/support/checks.h"
#include "tests/support/product_probes.h"

#include <fstream>

using namespace firnlight;
using namespace firnlight::test;

namespace {

Path himawariFile(const Path& folder, UnixTime time, double firstLon, double value, const char* level = "")
{
    const int columns = int(std::lround((200.0 - firstLon) / 5.0)) + 1;
    std::vector<double> stored(std::size_t{3} * columns, value / 0.05);
    stored.back() = -32768.0;
    const std::string name = formatUtc("H09_%Y%m%d_%H%M_", time) + level + "RFL021_FLDK.0" + std::to_string(columns);
    const std::vector<std::string> cells{"latitude", "longitude"};
    return NetcdfContent()
        .axis("latitude", "degree", {35.0, 30.0, 25.0}, Stored::Float)
        .axis("longitude", "degree", evenly(firstLon, 5.0, columns), Stored::Float)
        .add({"PAR", Stored::Short, cells, {9999.0}, {{"units", "umol/m^2/s"}}})
        .add({"SWR", Stored::Short, cells, stored, {{"scale_factor", 0.05}, {"missing_value", -32768.0}}})
        .write(folder / (name + "_03.nc"));
}

} // namespace

class TestProductFamilies : public QObject {
    Q_OBJECT
    Scratch m_folder;

private slots:
    void era5SumsTheHourThatEndsAtTheStamp()
    {
        const ProductFile one =
            openProduct({series("ssrd", "J m**-2", {utc("2020-06-21T14:00")}, {1.8e6}).write(m_folder / "a.nc")});
        QCOMPARE(stepOf(one, 0), "2020-06-21T13:00:00Z 2020-06-21T14:00:00Z");
        COMPARE_NEAR(valueAt(one, 0), 500.0, 1e-3);

        const std::vector<double> some = evenly(utc("2020-06-21T09:00"), 3 * 3600.0, 3);
        const ProductFile sparse =
            openProduct({series("ssrd", "J m**-2", some, {9e5, 1.8e6, 9e5}).write(m_folder / "b.nc")});
        QCOMPARE(stepOf(sparse, 1), "2020-06-21T11:00:00Z 2020-06-21T12:00:00Z");
        COMPARE_NEAR(valueAt(sparse, 1), 500.0, 1e-3);

        const std::vector<double> months{utc("2020-01-01T06:00"), utc("2020-02-01T06:00")};
        const ProductFile monthly =
            openProduct({series("ssrd", "J m**-2", months, {4.32e6, 8.64e6}).write(m_folder / "c.nc")});
        QCOMPARE(stepOf(monthly, 1), "2020-02-01T00:00:00Z 2020-03-01T00:00:00Z");
        COMPARE_NEAR(valueAt(monthly, 1), 100.0, 1e-3);
    }

    void era5LandIsDifferencedAcrossFiles()
    {
        // 100 W/m2 all the time, in files that each run from 00:00 to 23:00.
        std::vector<double> sums = evenly(0.0, 3.6e5, 24);
        sums[0] = 24 * 3.6e5;
        for (const char* day : {"2020-06-21", "2020-06-22"})
            series("ssrd", "J m**-2", evenly(utc(day + std::string("T00:00")), 3600.0, 24), sums, 0.1)
                .write(m_folder / "land" / (day + std::string(".nc")));
        const ProductFile file = openProduct({m_folder / "land"});
        QCOMPARE(file.description.family, "ERA5-Land");
        QCOMPARE(file.product->steps().size(), 47U);
        for (std::size_t step = 0; step < 47; ++step)
            COMPARE_NEAR(valueAt(file, step), 100.0, 1e-3);

        const std::vector<double> midnights = evenly(utc("2020-06-22T00:00"), 86400.0, 2);
        const ProductFile daily =
            openProduct({series("ssrd", "J m**-2", midnights, {8.64e6}, 0.1).write(m_folder / "d.nc")});
        QCOMPARE(stepOf(daily, 0), "2020-06-21T00:00:00Z 2020-06-22T00:00:00Z");
        COMPARE_NEAR(valueAt(daily, 0), 100.0, 1e-3);
    }

    void era5EnsembleIsTheMeanOfItsMembers()
    {
        const ProductFile file = openProduct({NetcdfContent()
                                                  .axis("number", "1", {0.0, 1.0})
                                                  .axis("valid_time", unixSeconds, {utc("2020-06-21T12:00")})
                                                  .axis("latitude", "degrees_north", {47.0})
                                                  .axis("longitude", "degrees_east", {10.0, 10.5})
                                                  .add({"ssrd",
                                                        Stored::Float,
                                                        {"number", "valid_time", "latitude", "longitude"},
                                                        {4.32e6, 0.0, 6.48e6, 0.0},
                                                        {{"units", "J m**-2"}}})
                                                  .write(m_folder / "ensemble.nc")});
        QCOMPARE(stepOf(file, 0), "2020-06-21T09:00:00Z 2020-06-21T12:00:00Z");
        COMPARE_NEAR(valueAt(file, 0), 500.0, 1e-3);
    }

    void era5RegriddedToATenthIsNotTakenForLand()
    {
        const std::vector<double> hours = evenly(utc("2020-06-21T11:00"), 3600.0, 3);
        const ProductFile file =
            openProduct({series("ssrd", "J m**-2", hours, {9e5, 1.8e6, 9e5}, 0.1).write(m_folder / "e.nc")});
        COMPARE_NEAR(valueAt(file, 2), 250.0, 1e-3);
    }

    void oldEra5MergesItsVersionsAndWrapsAtGreenwich()
    {
        // The value is the column's number; the first hour is final and the second preliminary.
        std::vector<double> stored;
        for (const bool valid : {true, false, false, true})
            for (int cell = 0; cell < 2 * 8; ++cell)
                stored.push_back(valid ? cell % 8 : -32767.0);
        const ProductFile file =
            openProduct({NetcdfContent{.classic = true}
                             .axis("time", "hours since 1900-01-01 00:00:00.0", {1051908.0, 1051909.0}, Stored::Int)
                             .axis("expver", "", {1.0, 5.0}, Stored::Int)
                             .axis("latitude", "degrees_north", {45.0, 0.0}, Stored::Float)
                             .axis("longitude", "degrees_east", evenly(0.0, 45.0, 8), Stored::Float)
                             .add({"ssrd",
                                   Stored::Short,
                                   {"time", "expver", "latitude", "longitude"},
                                   stored,
                                   {{"units", "J m**-2"},
                                    {"scale_factor", 3600.0},
                                    {"add_offset", 36000.0},
                                    {"_FillValue", -32767.0}}})
                             .write(m_folder / "global.nc")});
        QVERIFY(file.product->circlesTheGlobe());

        for (const std::size_t step : {0U, 1U}) {
            const Grid seam = file.product->read(step, {-1, -1, 2, 2}, Flux::Global);
            QVERIFY(std::isnan(seam(0, 0)));
            QCOMPARE(seam(0, 1), 17.0F);
            QCOMPARE(seam(1, 1), 10.0F);
        }
    }

    void gribTakesValidTimesAndOnlyItsOwnBands()
    {
        const Georef grid{2, 2, 9.875, 47.125, 0.25, 0.25, Crs::wgs84()};
        std::ofstream stream(m_folder / "era5.grib", std::ios::binary);
        for (const int hour : {5, 6}) {
            Grid global(2, 2, 64.0F * 1800.0F * float(hour));
            global(1, 1) = 0.0F;
            for (const auto& [table, parameter, values] :
                 {std::tuple{128, 176, Grid(2, 2, 64.0F)}, {128, 169, global}, {228, 21, Grid(2, 2, 230400.0F)}})
                stream << gribMessage(table, parameter, utc("2020-06-21T06:00"), hour, grid, values);
        }
        stream.close();
        QCOMPARE(kindOf(m_folder / "era5.grib"), FileKind::Product);
        const ProductFile file = openProduct({m_folder / "era5.grib"});
        QCOMPARE(stepOf(file, 1), "2020-06-21T11:00:00Z 2020-06-21T12:00:00Z");
        COMPARE_NEAR(valueAtPlace(file, 1, 47.0, 10.0), 192.0, 1e-3);
        COMPARE_NEAR(valueAtPlace(file, 1, 46.75, 10.25), 0.0, 1e-3);
        COMPARE_NEAR(valueAt(file, 0, 0, 0, Flux::DirectHorizontal), 64.0, 1e-3);
    }

    void himawariJoinsItsTwoGridsAndPassesTheDateLine()
    {
        const UnixTime start = utc("2026-01-15T02:30");
        himawariFile(m_folder / "jaxa/02", start, 80.0, 500.0);
        himawariFile(m_folder / "jaxa/02", start + 1200.0, 70.0, 600.0);
        himawariFile(m_folder / "jaxa/03", start + 1800.0, 70.0, 700.0);
        const Progress progress;
        const ProductFile file = openProduct({m_folder / "jaxa"}, {}, progress);
        QCOMPARE(file.description.variable, "SWR");
        QCOMPARE(file.description.missingSteps, 1U);
        QCOMPARE(stepOf(file, 0), "2026-01-15T02:30:00Z 2026-01-15T02:40:00Z");
        QVERIFY(file.product->steps()[0].instant);
        COMPARE_NEAR(valueAtPlace(file, 0, 30.0, -170.0), 500.0, 1e-3);
        COMPARE_NEAR(valueAtPlace(file, 2, 30.0, 70.0), 700.0, 1e-3);
        QVERIFY(std::isnan(valueAtPlace(file, 0, 30.0, 70.0)));
        QVERIFY(std::isnan(valueAtPlace(file, 1, 25.0, -160.0)));
        QVERIFY(warningsOf(progress.notices()).empty());

        const Path monthly = himawariFile(m_folder / "jaxa", utc("2026-02-01T00:00"), 80.0, 200.0, "1M_");
        QCOMPARE(stepOf(openProduct({monthly}), 0), "2026-02-01T00:00:00Z 2026-03-01T00:00:00Z");
        VERIFY_REFUSED("not one series", openProduct({m_folder / "jaxa"}));
    }

    void modisTilesFormOneGridOnASphere()
    {
        for (const int tile : {25, 26}) {
            std::vector<std::pair<std::string, std::vector<Grid>>> layers;
            for (int hour = 0; hour < 24; hour += 3) {
                Grid values(240, 240, float(10 * tile + hour));
                values(180, 180) = -1.0F;
                layers.push_back({QString::asprintf("GMT_%02d00_DSR", hour).toStdString(), {values}});
            }
            layers.push_back({"DSR", {Grid(240, 240, 801.0F), Grid(240, 240, 802.0F)}});
            create_directories(m_folder / "modis");
            const std::string name = "MCD18A1.A2020197.h" + std::to_string(tile) + "v05.061.2020340123456.hdf";
            if (!writeHdf4(m_folder / "modis" / name, layers, {{"Orbit_time_stamp", "20201970430T 20201970745A"}}))
                QSKIP("This GDAL has no HDF4.");
        }
        const ProductFile file = openProduct({m_folder / "modis"});
        QCOMPARE(file.product->steps().size(), 8U);
        QCOMPARE(stepOf(file, 2), "2020-07-15T04:30:00Z 2020-07-15T07:30:00Z");
        QCOMPARE(file.product->steps()[2].instant, utc("2020-07-15T06:00"));
        COMPARE_NEAR(valueAtPlace(file, 2, 30.47, 90.64), 256.0, 1e-3);
        COMPARE_NEAR(valueAtPlace(file, 2, 35.0, 100.0), 266.0, 1e-3);
        // On the sphere a row is 1/24 degree of latitude; an ellipsoid would put this place four rows off.
        const double lat = 40.0 - 180.5 / 24.0;
        QVERIFY(std::isnan(valueAtPlace(file, 2, lat, (70.0 + 180.5 / 24.0) / std::cos(radians(lat)))));

        const ProductFile overpasses = openProduct({m_folder / "modis"}, {.variable = "DSR"});
        QCOMPARE(overpasses.product->steps().at(1).instant, utc("2020-07-15T07:45"));
        COMPARE_NEAR(valueAt(overpasses, 1), 802.0, 1e-3);
    }

    void goesIsUnsignedAndOnItsScanAngles()
    {
        const UnixTime epoch = utc("2000-01-01T12:00");
        for (const UnixTime start : {utc("2025-08-13T18:00:21"), utc("2025-08-13T18:10:22")}) {
            NetcdfContent content{.dimensions = {{"y", 3}, {"x", 3}, {"two", 2}}};
            // The middle cell is the worked example of the GOES-R user guide: 33.846162 N, 84.690932 W.
            content
                .add({"x",
                      Stored::Short,
                      {"x"},
                      {-1, 0, 1},
                      {{"units", "rad"}, {"scale_factor", 5.6e-5}, {"add_offset", -0.024052}}})
                .add({"y",
                      Stored::Short,
                      {"y"},
                      {-1, 0, 1},
                      {{"units", "rad"}, {"scale_factor", -5.6e-5}, {"add_offset", 0.095340}}})
                .add({"t",
                      Stored::Double,
                      {},
                      {start + 285.0 - epoch},
                      {{"units", "seconds since 2000-01-01 12:00:00"}, {"bounds", "time_bounds"}}})
                .add({"time_bounds", Stored::Double, {"two"}, {start - epoch, start + 570.0 - epoch}})
                .add({"goes_imager_projection",
                      Stored::Int,
                      {},
                      {0},
                      {{"grid_mapping_name", "geostationary"},
                       {"perspective_point_height", 35786023.0},
                       {"longitude_of_projection_origin", -75.0},
                       {"sweep_angle_axis", "x"}}})
                .add({"DQF", Stored::Byte, {"y", "x"}, {0, 0, 3, 0, 1, 0, 0, 0, 0}})
                .add({"DSR",
                      Stored::Short,
                      {"y", "x"},
                      {-1, 10, 10, 10, 40000 - 65536, 10, 10, 10, 10},
                      {{"units", "W m-2"},
                       {"_Unsigned", "true"},
                       {"_FillValue", -1.0},
                       {"scale_factor", 0.025},
                       {"grid_mapping", "goes_imager_projection"}}})
                .write(m_folder / "goes" /
                       (formatUtc("OR_ABI-L2-DSRF-M6_G19_s%Y%j%H%M%S0", start) +
                        formatUtc("_e%Y%j%H%M%S0.nc", start + 570.0)));
        }
        const ProductFile file = openProduct({m_folder / "goes"});
        QCOMPARE(file.description.stepSeconds, 600.0);
        QCOMPARE(file.product->steps()[0].instant, utc("2025-08-13T18:05:06"));
        QCOMPARE(file.product->steps()[0].interval.end, file.product->steps()[1].interval.start);
        COMPARE_NEAR(valueAtPlace(file, 1, 33.846162, -84.690932), 1000.0, 1e-3);
        QVERIFY(std::isnan(valueAt(file, 1, 0, 0)));
        QVERIFY(std::isnan(valueAt(file, 1, 2, 0)));
    }

    void ceresStampsAreRoundedAndCentred()
    {
        const std::vector<std::string> cells{"time", "lat", "lon"};
        const ProductFile file = openProduct(
            {NetcdfContent()
                 .axis("time", "days since 2000-03-01 00:00:00", evenly(8400.0 + 0.5 / 24.0, 1.0 / 24.0, 24),
                       Stored::Float)
                 .axis("lat", "degrees_north", {39.5, 40.5}, Stored::Float)
                 .axis("lon", "degrees_east", {254.5, 255.5}, Stored::Float)
                 .add({"adj_atmos_sw_down_clr_surface_1h", Stored::Float, cells, {900.0}, {{"units", "W m-2"}}})
                 .add({"adj_atmos_sw_down_all_surface_1h", Stored::Float, cells, {300.0}, {{"units", "W m-2"}}})
                 .write(m_folder / "subset.nc")});
        QCOMPARE(stepOf(file, 13), "2023-03-01T13:00:00Z 2023-03-01T14:00:00Z");
        COMPARE_NEAR(valueAtPlace(file, 0, 40.0, -105.2), 300.0, 1e-3);
    }

    void cmSafPairsItsFilesAndDropsVoidRecords()
    {
        const std::vector<double> days = evenly(utc("2020-06-21T00:00"), 86400.0, 2);
        series("SIS", "W m-2", days, {300.0, 310.0})
            .add({"record_status", Stored::Byte, {"time"}, {0, 2}})
            .write(m_folder / "saf/SISdm202006210000004231000101MA.nc");
        series("SID", "W m-2", days, {200.0}).write(m_folder / "saf/SIDdm202006210000004231000101MA.nc");
        const ProductFile file = openProduct({m_folder / "saf"});
        QCOMPARE(stepOf(file, 0), "2020-06-21T00:00:00Z 2020-06-22T00:00:00Z");
        COMPARE_NEAR(valueAt(file, 0, 0, 0, Flux::DirectHorizontal), 200.0, 1e-3);
        COMPARE_NEAR(valueAt(file, 0), 300.0, 1e-3);
        QVERIFY(std::isnan(valueAt(file, 1)));
    }
};

QTEST_GUILESS_MAIN(TestProductFamilies)
#include "test_product_families.moc"
