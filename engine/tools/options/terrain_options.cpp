#include "engine/tools/options/terrain_options.h"

#include "engine/io/text/units.h"

namespace firnlight {

void declareHeights(Declaration& declare, std::optional<double>& metresPerUnit, std::optional<std::string>& variable)
{
    declare(metresPerUnit, Choices<double>{{"m", 1.0}, {"ft", metresPerFoot}, {"us-ft", 1200.0 / 3937.0}},
            {.name = "dem-units",
             .label = "DEM's unit",
             .help = "The unit of its heights, if the file does not say",
             .advanced = true});
    declare(variable, {.name = "dem-variable",
                       .label = "DEM's variable",
                       .help = "The variable with the heights, in a NetCDF file of several",
                       .advanced = true});
}

void TerrainOptions::declareDem(Declaration& declare, bool required)
{
    perFile = declare.perFile();
    declare.group("Terrain");
    declare(files, {.name = "dem",
                    .label = "DEM",
                    .help = "Elevation model; several tiles are joined",
                    .role = FileRole::Dem,
                    .required = required});
    declare(surroundings, {.name = "surroundings",
                           .help = "Coarser terrain around the DEM, in any CRS, that only casts shadows and hides sky",
                           .role = FileRole::Dem,
                           .advanced = !required});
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
    declareHeights(declare, dem.metresPerUnit, dem.variable);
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
    std::vector<Path> all = files;
    all.insert(all.end(), surroundings.begin(), surroundings.end());
    for (const Path& file : all)
        if (const Arguments arguments = perFile.of(file); !arguments.empty()) {
            DemReading& own = settings.dem.own[file] =
                std::ranges::count(files, file) > 0 ? dem.forAll() : DemReading();
            Declaration declare;
            declare(own.crs, {.name = "dem-crs"});
            declare(own.noData, {.name = "dem-nodata"});
            declareHeights(declare, own.metresPerUnit, own.variable);
            applyOwn(declare, arguments, file);
        }
    return openTerrain(settings, progress);
}

} // namespace firnlight
