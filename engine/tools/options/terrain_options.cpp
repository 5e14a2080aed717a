#include "engine/tools/options/terrain_options.h"

namespace firnlight {

void TerrainOptions::declareDem(Declaration& declare, bool required)
{
    perFile = declare.perFile();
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

StudyArea TerrainOptions::open(const Progress& progress) const
{
    TerrainSettings settings = *this;
    for (const Path& file : files)
        if (const Arguments arguments = perFile.of(file); !arguments.empty()) {
            DemReading& own = settings.dem.own[file] = {dem.crs, dem.noData};
            Declaration declare;
            declare(own.crs, {.name = "dem-crs"});
            declare(own.noData, {.name = "dem-nodata"});
            applyOwn(declare, arguments, file);
        }
    return openTerrain(settings, progress);
}

} // namespace firnlight
