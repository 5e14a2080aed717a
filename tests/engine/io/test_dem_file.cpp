#include "engine/io/rasters/dem_file.h"
#include "engine/io/results/geotiff.h"
#include "engine/io/vectors/outline_file.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_products.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

#include <gdal.h>

using namespace firnlight;
using namespace firnlight::test;

namespace {

const Georef grid{60, 40, 560000.0, 5190000.0, 30.0, 30.0, Crs("EPSG:32632")};
const Grid hills = sampled(grid, mountains(1));

Grid elevationsOf(const std::vector<Path>& files, const DemOptions& options = {})
{
    return openDem(files, options).source()->readAll();
}

void edit(const Path& path, const std::function<void(GDALDatasetH)>& change)
{
    GDALDatasetH file = GDALOpen(path.c_str(), GA_Update);
    change(file);
    GDALClose(file);
}

} // namespace

class TestDemFile : public QObject {
    Q_OBJECT
    Scratch m_folder;

private slots:
    void aVoidIsNeverAHeight()
    {
        for (const float code : {-9999.0F, -32768.0F, 32767.0F, noData})
            for (const bool declared : {true, false}) {
                const Scratch folder;
                Grid framed(grid.width, grid.height, code);
                framed.paste(Grid(50, 30, 3000.0F), 5, 5);
                const Path dem = writePlainTiff(folder / "dem.tif", framed, grid,
                                                declared ? std::optional<double>(code) : std::nullopt);
                const Outcome outcome =
                    runInto(folder / "out", "terrain", {{"dem", {dem}}, {"time", {"2020-12-21T08:00Z"}}});
                QCOMPARE(hasWarning(outcome, "taken as voids"), !declared && !std::isnan(code));
                for (const auto& [name, value] : {std::pair{"slope", 0.0F}, {"sky_view", 1.0F}, {"lit", 1.0F}}) {
                    Grid expected(grid.width, grid.height, noData);
                    expected.paste(Grid(50, 30, value), 5, 5);
                    COMPARE_NEAR(rmsDifference(mapIn(outcome.folder, name), expected), 0.0, 1e-6);
                }
            }
    }

    void theUserCanNameTheVoidsAndTheCrs()
    {
        Grid holed = hills;
        holed(3, 3) = 0.0F;
        Georef nowhere = grid;
        nowhere.crs = {};
        const Path path = writePlainTiff(m_folder / "bare.tif", holed, nowhere);
        VERIFY_REFUSED("--dem-crs", openDem({path}));
        VERIFY_REFUSED("wrong CRS", openDem({path}, {.crs = "EPSG:4326"}));
        QVERIFY(std::isnan(elevationsOf({path}, {.crs = "EPSG:32632", .noData = 0.0})(3, 3)));
    }

    void howeverItWasSavedItReadsTheSame()
    {
        Grid upsideDown = hills, inFeet = hills, packed = hills;
        for (const Window& cell : hills.bounds().cut(1, 1)) {
            upsideDown(cell.col, grid.height - 1 - cell.row) = hills(cell.col, cell.row);
            inFeet(cell.col, cell.row) /= 0.3048F;
            packed(cell.col, cell.row) = (hills(cell.col, cell.row) - 1000.0F) * 10.0F;
        }
        const Path southFirst = writePlainTiff(m_folder / "south.tif", upsideDown, grid),
                   feet = writePlainTiff(m_folder / "feet.tif", inFeet, grid);
        const Path scaled = writePlainTiff(m_folder / "scaled.tif", packed, grid);
        edit(southFirst, [](GDALDatasetH file) {
            GDALSetGeoTransform(file, std::array{560000.0, 30.0, 0.0, 5188800.0, 0.0, 30.0}.data());
        });
        edit(feet, [](GDALDatasetH file) { GDALSetRasterUnitType(GDALGetRasterBand(file, 1), "ft"); });
        edit(scaled, [](GDALDatasetH file) {
            GDALSetRasterScale(GDALGetRasterBand(file, 1), 0.1);
            GDALSetRasterOffset(GDALGetRasterBand(file, 1), 1000.0);
        });
        const Path zipped = writeZip(m_folder / "dem.zip", {writePlainTiff(m_folder / "Höhe 冰川.tif", hills, grid)});
        for (const Path& path : {southFirst, feet, scaled, zipped}) {
            QVERIFY2(openDem({path}).georef().sameGridAs(grid), path.c_str());
            COMPARE_NEAR(rmsDifference(elevationsOf({path}), hills), 0.0, 1e-3);
        }
    }

    void aRotatedGridIsTurnedNorthUp()
    {
        const Path path = writePlainTiff(m_folder / "turned.tif", Grid(grid.width, grid.height, 1500.0F), grid);
        edit(path, [](GDALDatasetH file) {
            GDALSetGeoTransform(file, std::array{560000.0, 24.0, 18.0, 5190000.0, 18.0, -24.0}.data());
        });
        const Grid turned = elevationsOf({path});
        QVERIFY(std::isnan(turned(0, 0)));
        COMPARE_NEAR(meanOf(turned), 1500.0, 1e-3);
    }

    void tilesJoinInAnyOrder()
    {
        std::vector<Path> tiles;
        for (const Window& part : {Window{29, 19, 31, 21}, {0, 0, 30, 20}, {29, 0, 31, 20}, {0, 19, 30, 21}})
            tiles.push_back(writePlainTiff(m_folder / ("tile" + std::to_string(tiles.size()) + ".tif"),
                                           hills.crop(part), grid.cropped(part)));
        QVERIFY(openDem(tiles).georef().sameGridAs(grid));
        QCOMPARE(rmsDifference(elevationsOf(tiles), hills), 0.0);
    }

    void aCoarserResolutionAverages()
    {
        const Path path = writePlainTiff(m_folder / "fine.tif", hills, grid);
        QCOMPARE(openDem({path}, {.resolutionM = 120.0}).georef().cellWidth, 120.0);
        COMPARE_NEAR(rmsDifference(elevationsOf({path}, {.resolutionM = 120.0}),
                                   readAveraged(*rasterInMemory(hills, grid), {0, 0, 15, 10}, 4)),
                     0.0, 1e-3);
        const Path degrees = writePlainTiff(m_folder / "degrees.tif", hills, lonLatGrid({60.0, 10.0}, 60, 40, 0.001));
        const Dem square = openDem({degrees}, {.resolutionM = 200.0});
        COMPARE_NEAR(square.geometry().frameAtCentreOf(square.bounds()).colStepM.length(), 200.0, 0.1);
        COMPARE_NEAR(square.geometry().frameAtCentreOf(square.bounds()).rowStepM.length(), 200.0, 0.1);
        VERIFY_REFUSED("4 x 10^9", openDem({path}, {.resolutionM = 0.01}));
    }

    void otherRastersComeToTheGrid()
    {
        const GridGeometry geometry(grid);
        const Georef other = lonLatGrid(geometry.centre(), 30, 30, 0.002);
        const auto ramp = [](double eastM, double northM) { return 0.5 + 1e-4 * eastM - 5e-5 * northM; };
        const Path path = writePlainTiff(m_folder / "ramp.tif", sampled(other, ramp), other);
        COMPARE_NEAR(rmsDifference(openRasterOn(path, grid)->readAll(), sampled(grid, ramp)), 0.0, 2e-4);
        VERIFY_REFUSED("does not overlap", openRasterOn(path, localGrid({0.0, 0.0}, 9, 9, 30.0)));
    }

    void brokenFilesAreNamed()
    {
        const Path cut = writePlainTiff(m_folder / "cut.tif", hills, grid);
        std::filesystem::resize_file(cut, std::filesystem::file_size(cut) / 2);
        writeFileAtomically(m_folder / "notes.tif", "not a raster\n");
        writeFileAtomically(m_folder / "empty.tif", "");
        writeGeoTiff(m_folder / "result.tif", hills, grid, {"sky_view"});
        for (const char* name : {"cut.tif", "notes.tif", "empty.tif", "absent.tif", "result.tif"})
            VERIFY_REFUSED(name, elevationsOf({m_folder / name}));
    }

    void outlinesComeInAnyCrsWithTheirNames()
    {
        const GeoPoint centre = GridGeometry(grid).centre();
        const Outline triangle{"<b>=1",
                               {{{centre.lonDeg, centre.latDeg},
                                 {centre.lonDeg + 0.01, centre.latDeg},
                                 {centre.lonDeg, centre.latDeg + 0.01}}}};
        writeOutlines(m_folder / "one.gpkg", {&triangle, 1}, Crs::wgs84(), "Synthetic");
        const std::vector<Outline> read = readOutlines(m_folder / "one.gpkg", grid.crs);
        QCOMPARE(read.at(0).name, "<b>=1");
        COMPARE_NEAR(read[0].rings[0][0].x, 560900.0, 0.01);
        COMPARE_NEAR(read[0].rings[0][0].y, 5189400.0, 0.01);

        const Path real = realData("outlines/rgi_oetztal.shp");
        SKIP_WITHOUT(real);
        QVERIFY(readOutlines(real, grid.crs).at(19).name.starts_with("RGI50-")); // its own names repeat
    }

    void jsonAndCsvAreSafe()
    {
        writeFileAtomically(m_folder / "deep.json", std::string(70, '[') + std::string(70, ']'));
        VERIFY_REFUSED("64 deep", readJson(m_folder / "deep.json"));
        writeFileAtomically(m_folder / "wide.json", std::string("\xff\xfe\"\0\xfc\0\"\0", 8));
        QCOMPARE(readJson(m_folder / "wide.json").get<std::string>(), "ü");
        QCOMPARE(csvText("=1+\"1\""), "\"'=1+\"\"1\"\"\"");
        QCOMPARE(csvText("Davos"), "Davos");
    }
};

QTEST_GUILESS_MAIN(TestDemFile)
#include "test_dem_file.moc"
