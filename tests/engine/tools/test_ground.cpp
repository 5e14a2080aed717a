#include "tests/support/checks.h"
#include "tests/support/station_text.h"
#include "tests/support/synthetic_products.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint alps{46.8, 9.8};

float highest(const Grid& values)
{
    float most = -INFINITY;
    for (const float value : values.values())
        most = std::fmax(most, value);
    return most;
}

/// A ring around a box of the cells of TestGround::m_degrees.
std::string ring(double west, double north, double east, double south)
{
    return fmt::format("[[{0},{1}],[{2},{1}],[{2},{3}],[{0},{3}],[{0},{1}]]", 10.0 + 0.001 * west, 47.0 - 0.001 * north,
                       10.0 + 0.001 * east, 47.0 - 0.001 * south);
}

} // namespace

/// DEMs and outlines as users bring them.
class TestGround : public QObject {
    Q_OBJECT
    Scratch m_folder;
    const Georef m_degrees{40, 40, 10.0, 47.0, 0.001, 0.001, Crs::wgs84()};

    ToolRun terrain(const std::vector<std::string>& dems, const Arguments& more = {})
    {
        return runIn(m_folder, "terrain", {{"dem", dems}}, more);
    }

    std::string tiff(const std::string& name, const Georef& grid, const Shape& shape)
    {
        return writePlainTiff(m_folder / name, sampled(grid, shape), grid);
    }

    /// @param features  the properties and the parts of each
    ToolRun zonal(const std::vector<std::pair<std::string, std::string>>& features)
    {
        std::string text;
        for (const auto& [properties, parts] : features)
            text += fmt::format(
                R"({}{{"type":"Feature","properties":{{{}}},"geometry":{{"type":"MultiPolygon","coordinates":[{}]}}}})",
                text.empty() ? "" : ",", properties, parts);
        const Path outlines =
            writeText(m_folder / "ice.geojson", R"({"type":"FeatureCollection","features":[)" + text + "]}");
        const Path values = writePlainTiff(m_folder / "values.tif", Grid(40, 40, 100.0F), m_degrees);
        return runIn(m_folder, "zonal", {{"raster", {values}}, {"outline", {outlines}}});
    }

    static bool hasCell(const ToolRun& made, const std::string& cell)
    {
        return readFile(made.folder / "zonal.csv", 1U << 20).find(',' + cell + ',') != std::string::npos;
    }

private slots:
    void heightsInFeetGiveTheTrueSlope()
    {
        const std::string dem = tiff("feet.tif", localGrid(alps, 20, 20, 10.0),
                                     [](double east, double) { return (2000.0 + 0.3 * east) / 0.3048; });
        COMPARE_NEAR(terrain({dem}, {{"dem-units", {"ft"}}}).map("slope")(10, 10), 16.70, 0.02);
    }

    void aVoidNeverBlendsIntoAHeight()
    {
        const Georef grid = localGrid(alps, 40, 40, 30.0);
        Grid heights(40, 40, 2000.0F);
        heights(17, 21) = heights(18, 21) = -9999.0F;
        for (const std::optional<double> declared : {std::optional(-9999.0), std::optional<double>()})
            for (const char* cellM : {"17", "75"}) {
                const std::string dem = writePlainTiff(m_folder / "void.tif", heights, grid, declared);
                COMPARE_NEAR(highest(terrain({dem}, {{"resolution", {cellM}}}).map("slope")), 0.0, 0.01);
            }
    }

    void textGridsKeepTheirVoids()
    {
        std::string ascii = "ncols 8\nnrows 8\nxllcorner 500000\nyllcorner 5200000\ncellsize 30\n", points;
        for (int col = 0; col < 8; ++col)
            for (int row = 0; row < 8; ++row) {
                ascii += std::string(col == 3 && row == 4 ? "NA" : "2000.5") + (row == 7 ? '\n' : ' ');
                if (col + row > 1)
                    points += fmt::format("{} {} {}\n", 500000 + 10 * col, 5200000 + 10 * row, 2000.25 + 3 * col);
            }
        const Arguments utm{{"dem-crs", {"EPSG:32632"}}};
        COMPARE_NEAR(highest(terrain({writeText(m_folder / "na.asc", ascii)}, utm).map("slope")), 0.0, 0.01);
        COMPARE_NEAR(highest(terrain({writeText(m_folder / "columns.xyz", points)}, utm).map("slope")), 16.7, 0.1);
    }

    void aCollarOfZerosIsADoubt()
    {
        const Georef grid = localGrid(alps, 30, 30, 30.0);
        const std::string collar =
            tiff("collar.tif", grid, [](double east, double) { return east > 350 ? 0.0 : 3000.0; });
        QCOMPARE(terrain({collar}).levelOf("undeclared-fill"), "doubt");
        QCOMPARE(terrain({collar}, {{"dem-nodata", {"0"}}}).levelOf("undeclared-fill"), "none");
        const std::string coast =
            tiff("coast.tif", grid, [](double east, double) { return std::max(0.0, -0.2 * east); });
        QCOMPARE(terrain({coast}).levelOf("undeclared-fill"), "none");
    }

    void theFinerDemWinsInAnyOrderWithoutAStep()
    {
        const std::string coarse =
            tiff("coarse.tif", localGrid(alps, 40, 40, 30.0), [](double, double) { return 2000.0; });
        const std::string fine = tiff("fine.tif", localGrid(alps, 60, 60, 5.0), [](double, double) { return 2010.0; });
        const Grid slope = terrain({coarse, fine}).map("slope");
        QCOMPARE(slope.width(), 240);
        COMPARE_NEAR(rmsDifference(slope, terrain({fine, coarse}).map("slope")), 0.0, 1e-4);
        QVERIFY2(highest(slope) < 12.0F, qPrintable(QString::number(highest(slope)))); // a step would give 45 degrees
    }

    void twoSurveysAreNotTiles()
    {
        const Georef grid = localGrid(alps, 20, 20, 30.0);
        const std::string early = tiff("early.tif", grid, [](double, double) { return 2000.0; });
        const std::string late = tiff("late.tif", grid, [](double, double) { return 1980.0; });
        QCOMPARE(terrain({early, late}).levelOf("two-surveys"), "doubt");
    }

    void aProducersZipOpensItsHeights()
    {
        const Path zip = writeZip(m_folder / "tile.zip",
                                  {writePlainTiff(m_folder / "N46E010_num.tif", Grid(40, 40, 7.0F), m_degrees),
                                   writePlainTiff(m_folder / "N46E010_dem.tif", Grid(40, 40, 2000.0F), m_degrees)});
        COMPARE_NEAR(runIn(m_folder, "info", {{"files", {zip}}}).report["mean"].get<double>(), 2000.0, 1e-3);
    }

    void aNetcdfFileOpensItsHeights()
    {
        NetcdfContent file;
        file.axis("lat", "degrees_north", evenly(47.0, -0.001, 5)).axis("lon", "degrees_east", evenly(10.0, 0.001, 5));
        for (const auto& [name, value] :
             {std::pair{"mask", 1.0}, {"dem", 2000.0}, {"veg_height", 12.0}, {"bed", 1800.0}})
            file.add({name, Stored::Float, {"lat", "lon"}, {value}});
        const Arguments job{{"files", {file.write(m_folder / "basin.nc")}}};
        COMPARE_NEAR(runIn(m_folder, "info", job).report["mean"].get<double>(), 2000.0, 1e-3);
        COMPARE_NEAR(runIn(m_folder, "info", job, {{"dem-variable", {"bed"}}}).report["mean"].get<double>(), 1800.0,
                     1e-3);
    }

    void overlappingPartsAreDissolved()
    {
        QVERIFY(hasCell(zonal({{"", fmt::format("[{}],[{}]", ring(0, 0, 20, 20), ring(10, 10, 30, 30))}}), "700"));
    }

    void rockOutcropsAreNoGlacier()
    {
        QVERIFY(hasCell(zonal({{R"("line_type":"glac_bound","glac_id":"G1")", '[' + ring(0, 0, 20, 20) + ']'},
                               {R"("line_type":"intrnl_rock","glac_id":"G1")", '[' + ring(10, 5, 18, 15) + ']'}}),
                        "320"));
    }

    void anOutlineWithinOneCellIsNamed()
    {
        const ToolRun made =
            zonal({{"", '[' + ring(5.05, 5.05, 5.4, 5.9) + ']'}, {"", '[' + ring(20, 20, 30, 30) + ']'}});
        QVERIFY(made.warned("smaller than a cell"));
    }

    void aRepeatedNameCostsNoOtherItsOwn()
    {
        const ToolRun made = zonal({{R"("name":"Ferner")", '[' + ring(0, 0, 5, 5) + ']'},
                                    {R"("name":"Ferner")", '[' + ring(6, 6, 9, 9) + ']'},
                                    {R"("name":"Kees")", '[' + ring(20, 20, 30, 30) + ']'}});
        QVERIFY(readFile(made.folder / "zonal.csv", 1U << 20).find("Kees") != std::string::npos);
    }

    void surroundingsCastTheShadowsThatTheDemLacks()
    {
        const Shape valley = [](double, double north) { return 2000.0 + std::min(0.5 * std::abs(north), 900.0); };
        const Arguments day{{"date", {"2020-12-21"}}};
        const auto middleOf = [](const ToolRun& made) {
            const Grid map = made.map();
            return map(map.width() / 2, map.height() / 2 - 5);
        };
        const std::string cut = tiff("cut.tif", localGrid(alps, 21, 21, 30.0), valley);
        const std::string wide = tiff("wide.tif", localGrid(alps, 81, 81, 90.0), valley);
        const double wanted = middleOf(
            runIn(m_folder, "clearsky", day, {{"dem", {tiff("whole.tif", localGrid(alps, 241, 241, 30.0), valley)}}}));
        const ToolRun alone = runIn(m_folder, "clearsky", day, {{"dem", {cut}}});
        const ToolRun helped = runIn(m_folder, "clearsky", day, {{"dem", {cut}}, {"surroundings", {wide}}});
        QCOMPARE(alone.levelOf("near-edge"), "doubt");
        QCOMPARE(helped.levelOf("near-edge"), "none");
        QVERIFY(middleOf(alone) > 1.5 * wanted);
        QCOMPARE(helped.map().width(), 21);
        COMPARE_NEAR(middleOf(helped), wanted, 2.0);
    }
};

QTEST_GUILESS_MAIN(TestGround)
#include "test_ground.moc"
