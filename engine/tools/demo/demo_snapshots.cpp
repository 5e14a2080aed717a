#include "engine/tools/demo/demo_snapshots.h"

#include "engine/io/results/geotiff.h"
#include "engine/radiation/maps/instant_light.h"
#include "engine/radiation/maps/terrain_light.h"
#include "engine/radiation/snapshots/day_curves.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// When Sentinel-2 crosses the Alps.
constexpr double overpassHour = 10.25;

template <class Value>
Grid mapped(const Grid& elevationsM, Value value)
{
    Grid values(elevationsM.width(), elevationsM.height());
    for (int row = 0; row < values.height(); ++row)
        for (int col = 0; col < values.width(); ++col)
            values(col, row) = float(value(CellPoint{col + 0.5, row + 0.5}, elevationsM(col, row)));
    return values;
}

void addCoarseOverpasses(const Dem& dem, Date day, const std::function<double(GeoPoint, UnixTime)>& cloudIndex,
                         const Run& run)
{
    constexpr int factor = 32; // about a kilometre, as MODIS
    const Georef grid = dem.georef().coarsened(factor);
    const Grid elevationsM = dem.averaged(grid.bounds(), factor);
    const auto placeOf = [&](CellPoint cell) {
        return placeUnder(dem.geometry().frameAt({cell.col * factor, cell.row * factor}).up);
    };
    const double overcastIndex = firnlight::cloudIndex({1.0, 1.0}, 0.0, 0.0, LightModel().albedo.number);
    for (int hour = 6; hour <= 17; ++hour) {
        const UnixTime time = day.midnightUtc() + hour * secondsPerHour;
        const std::string name = fmt::format("{}T{:02}00.tif", formatIsoDate(day), hour);
        const Grid shares = mapped(elevationsM, [&](CellPoint cell, float) {
            return std::clamp((1.0 - cloudIndex(placeOf(cell), time)) / (1.0 - overcastIndex), 0.0, 1.0);
        });
        writeGeoTiff(run.stage("snapshots/clouds/" + name), shares, grid,
                     {"clouds", "Synthetic cloud fraction", "", Interval{time, time}});
        if (hour % 2 == 0 || hour == 17)
            continue;
        const Sun sun = sunAt(time);
        const Grid level = mapped(elevationsM, [&](CellPoint cell, float elevationM) {
            const GeoPoint place = placeOf(cell);
            const double mu = LocalAxes(place).up.dot(sun.direction);
            return cloudIndex(place, time) * ClearSky().light(mu, sun.topWm2, elevationM, place.latDeg).globalWm2(mu);
        });
        writeGeoTiff(run.stage("snapshots/level/" + name), level, grid,
                     {"horizontal", "Synthetic snapshot on level ground", "W/m2", Interval{time, time}});
    }
}

/// Snow above a line, haze in the valleys and one small cloud, in the layout of an L2A product but with coarse cells.
void addScene(const Dem& dem, UnixTime time, const Run& run)
{
    constexpr int factor = 4;
    constexpr float snowLineM = 2300.0F;
    const std::string folder = "snapshots/sentinel2_synthetic.SAFE/", granule = folder + "GRANULE/SYNTHETIC/";
    const Georef grid = dem.georef().coarsened(factor);
    const Grid elevationsM = dem.averaged(grid.bounds(), factor);
    const auto write = [&](const char* layer, int metres, const std::function<double(CellPoint, float)>& number) {
        writeGeoTiff(run.stage(fmt::format("{}IMG_DATA/R{}m/SYNTHETIC_{}_{}m.tif", granule, metres, layer, metres)),
                     mapped(elevationsM, [&](CellPoint cell, float z) { return std::round(number(cell, z)); }), grid,
                     {layer, fmt::format("Synthetic {}", layer), ""});
    };
    struct Band {
        const char* name;
        int metres;
        double snow, rock;
    };
    for (const Band& band : {Band{"B02", 10, 0.90, 0.10},
                             {"B04", 10, 0.87, 0.16},
                             {"B08", 10, 0.78, 0.22},
                             {"B11", 20, 0.08, 0.28},
                             {"B12", 20, 0.06, 0.24}})
        write(band.name, band.metres,
              [&](CellPoint, float z) { return 1e4 * (z > snowLineM ? band.snow : band.rock); });
    write("AOT", 20, [](CellPoint, float z) { return 300.0 * std::exp(-z / 1500.0); });
    write("WVP", 20, [](CellPoint, float z) { return 1200.0 * std::exp(-z / 2200.0); });
    write("SCL", 20, [&](CellPoint cell, float z) {
        constexpr double cloud = 9.0, snow = 11.0, bare = 5.0;
        if (std::hypot(cell.col - 0.75 * grid.width, 1.5 * (cell.row - 0.25 * grid.height)) < 0.1 * grid.width)
            return cloud;
        return z > snowLineM ? snow : bare;
    });
    writeFileAtomically(run.stage(folder + "MTD_MSIL2A.xml"),
                        "<Level-2A_User_Product><PROCESSING_BASELINE>synthetic</PROCESSING_BASELINE>"
                        "</Level-2A_User_Product>\n");
    writeFileAtomically(
        run.stage(granule + "MTD_TL.xml"),
        fmt::format("<Level-2A_Tile_ID><SENSING_TIME>{}</SENSING_TIME></Level-2A_Tile_ID>\n", formatIsoTime(time)));
}

} // namespace

void addDemoSnapshots(const Dem& dem, Date clearDay, Date cloudyDay,
                      const std::function<double(GeoPoint, UnixTime)>& cloudIndex, const Run& run)
{
    const UnixTime time = clearDay.midnightUtc() + overpassHour * secondsPerHour;
    const Progress silent = run.progress.part(0.0);
    writeGeoTiff(run.stage(demoSnapshotName),
                 InstantLight(dem, dem.bounds(), {}, nullptr, silent).at(time, false, silent).global, dem.georef(),
                 {"dssr", "Synthetic snapshot", "W/m2", Interval{time, time}});
    addCoarseOverpasses(dem, cloudyDay, cloudIndex, run);
    addScene(dem, time, run);
}

} // namespace firnlight
