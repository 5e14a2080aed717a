#include "engine/core/quantity.h"
#include "engine/io/products/product_file.h"
#include "engine/io/results/geotiff.h"
#include "engine/io/results/netcdf_writer.h"
#include "engine/io/results/project_file.h"
#include "engine/io/stations/station_file.h"
#include "engine/io/vectors/outline_file.h"
#include "engine/radiation/products/product_sky.h"
#include "engine/study/sky.h"
#include "engine/tools/demo/demo_snapshots.h"
#include "engine/tools/demo/weather.h"
#include "engine/tools/options/map_options.h"

namespace firnlight {
namespace {

void writeProduct(const Path& path, const DemoProduct& product)
{
    NetcdfWriter file(path, {{"title", "Synthetic radiation over Firnlight's demo valley"}});
    file.defineMaps("rsds", product.georef, product.hours, product.georef.bounds(),
                    {{"long_name", "Synthetic global radiation"},
                     {"standard_name", quantityNamed("dssr").cfName},
                     {"units", "W m-2"},
                     {"cell_methods", "time: mean"}});
    for (std::size_t hour = 0; hour < product.hours.size(); ++hour)
        file.writeMap(hour, product.globalWm2[hour]);
    file.close();
}

/// Its paths are relative, so they hold when the files move into place together.
void writeDemoProject(const Run& run)
{
    const auto layer = [&](LayerKind kind, const char* name, const char* file, bool visible = true) {
        return ProjectLayer{.kind = kind, .name = name, .files = {run.stage(file)}, .visible = visible};
    };
    writeProject(run.stage("demo.firnlight"),
                 {.title = "Demo valley (synthetic)",
                  .layers = {layer(LayerKind::Stations, "Stations", "stations.csv"),
                             layer(LayerKind::Vector, "Glacier", "glacier.gpkg"),
                             layer(LayerKind::Raster, "Downscaled week", "dssr.tif"),
                             layer(LayerKind::Product, "Satellite product", "radiation.nc", false),
                             layer(LayerKind::Dem, "Terrain", "dem.tif")},
                  .time = demoClearDay.midnightUtc() + 8.0 * secondsPerHour});
}

class DemoTool final : public Tool {
public:
    void declare(Declaration& /*declare*/) override {}

    void run(Run& run) override
    {
        const Progress making = run.progress.part(0.5, "Making the valley");
        const DemoValley valley = makeDemoValley();
        const Dem dem(rasterInMemory(valley.elevationsM, valley.georef));
        making.advance(0.5);
        writeGeoTiff(run.stage("dem.tif"), valley.elevationsM, valley.georef,
                     {"elevation", "Synthetic elevation", "m"});
        writeOutlines(run.stage("glacier.gpkg"), {&valley.glacier, 1}, valley.georef.crs,
                      "Synthetic glacier of the demo valley");
        writePlainStations(run.stage("stations.csv"), makeDemoStations(dem, valley));
        writeProduct(run.stage("radiation.nc"), makeDemoProduct(dem));
        addDemoSnapshots(dem, demoClearDay, demoClearDay.plusDays(-1), demoCloudIndex, run);
        making.advance(0.5);

        run.progress = run.progress.part(0.5);
        const PeriodOptions period;
        const SkySourcePtr sky = productSky(
            openProduct({run.stage("radiation.nc")}, {}, run.progress.part(0.0)).product, DownscaleMethod::AllSky);
        MapModel model = terrainMapModel(dem, SkySettings().open(&dem, run.progress), sky, period.stepSeconds());
        model.title += " (synthetic)";
        MapOptions().write({dem, dem.bounds()}, sky->span(), period, model, run);
        writeDemoProject(run);
        run.report["project"] = (run.outputs->files().folder() / "demo.firnlight").string();
        run.report["map"] = (run.outputs->files().folder() / "dssr.tif").string();
    }
};

const ToolRegistration<DemoTool> registration(
    {.name = "demo",
     .title = "Make the demo valley",
     .help = "Makes a synthetic glacier valley with a week of radiation, four stations and a downscaled map.",
     .category = "Files"});

} // namespace
} // namespace firnlight
