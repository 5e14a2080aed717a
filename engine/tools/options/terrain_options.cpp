#include "engine/tools/options/terrain_options.h"

#include "engine/io/vectors/outline_file.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

Window windowOf(const Area& area, const Dem& dem)
{
    const double widthDeg = area.eastDeg - area.westDeg + (area.eastDeg < area.westDeg ? 360.0 : 0.0);
    // Far from the DEM its projection may not hold, so the box is divided finely and cut to the DEM's surroundings.
    constexpr int parts = 1000000;
    const Georef box{
        parts,       parts, area.westDeg, area.northDeg, widthDeg / parts, (area.northDeg - area.southDeg) / parts,
        Crs::wgs84()};
    const Georef& grid = dem.georef();
    const Window reach =
        coveringWindow(grid, grid.bounds().grown(2), box, CrsTransform(grid.crs, box.crs)).within(box.bounds());
    return reach.empty() ? reach : coveringWindow(box, reach, grid, CrsTransform(box.crs, grid.crs));
}

std::string whereIs(const Dem& dem)
{
    const GeoPoint centre = dem.geometry().centre();
    return fmt::format("the DEM, which lies around latitude {:.3f}, longitude {:.3f}", centre.latDeg, centre.lonDeg);
}

} // namespace

void StudyArea::maskOutside(Grid& values, const Window& cells) const
{
    if (outlines.empty() || values.empty())
        return;
    const Array2D<std::uint8_t> inside = maskInside(outlines, dem.georef(), cells);
    for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = inside[i] ? values[i] : noData;
}

void TerrainOptions::declareDem(Declaration& declare, bool required)
{
    declare.group("Terrain");
    declare(files, {.name = "dem",
                    .label = "DEM",
                    .help = "Elevation model; several tiles are joined",
                    .role = FileRole::Dem,
                    .required = required});
    declare(dem.resolutionM, {.name = "resolution",
                              .help = "Resample the DEM to this cell size first",
                              .unit = "m",
                              .range = Range{0.01, 100000},
                              .advanced = true});
    declare(dem.crs, {.name = "dem-crs",
                      .label = "DEM's CRS",
                      .help = "The DEM's CRS if its file has none, like EPSG:32632",
                      .advanced = true});
    declare(dem.noData, {.name = "dem-nodata",
                         .label = "DEM's nodata",
                         .help = "The value that marks voids, if the file does not say",
                         .advanced = true});
}

void TerrainOptions::declare(Declaration& declare)
{
    declareDem(declare);
    declare(area, {.name = "area", .help = "Compute only this box; shadows still come from the whole DEM"});
    declare(outline, {.name = "outline", .help = "Compute only inside these polygons", .role = FileRole::Outline});
}

StudyArea TerrainOptions::open(const Run& run) const
{
    const Dem opened = openDem(files, dem, run.progress);
    StudyArea study{opened, opened.bounds()};
    if (area) {
        study.window = study.window.within(windowOf(*area, opened));
        if (study.window.empty())
            throw BadInput("no-overlap", fmt::format("‹area› misses {} ({}). Write it as WEST,SOUTH,EAST,NORTH in degrees.",
                                       whereIs(opened), files.front().string()),
                           "area");
    }
    if (outline) {
        study.outlines = readOutlines(*outline, opened.georef().crs, run.progress);
        std::erase_if(study.outlines,
                      [&](const Outline& one) { return cellsInside(one, opened.georef(), study.window).empty(); });
        study.window = study.window.within(windowAround(study.outlines, opened.georef()));
        if (study.window.empty())
            throw BadInput("no-overlap", fmt::format("No outline of {} holds a cell of {}{}. Give outlines of that area.",
                                       outline->string(), area ? "‹area› on " : "", whereIs(opened)),
                           "outline");
    }
    return study;
}

} // namespace firnlight
