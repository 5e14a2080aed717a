#include "engine/tools/options/sky_options.h"

namespace firnlight {

void SkyOptions::declare(Declaration& declare)
{
    declare.group("Sky");
    declare(clearSky, Choices<ClearSkyModel>{{"esra", ClearSkyModel::Esra}, {"yang", ClearSkyModel::Yang}},
            {.name = "clear-sky", .help = "Clear-sky model", .advanced = true});
    declare(linke, {.name = "linke",
                    .label = "Linke turbidity",
                    .help = "ESRA's turbidity, the same at every elevation; by default 3 at sea level and less above",
                    .range = Range{1, 8},
                    .advanced = true});
    declare(aod, {.name = "aod",
                  .label = "Aerosol depth",
                  .help = "Yang's aerosol optical depth at 550 nm, as a number or a raster",
                  .range = aodRange,
                  .role = FileRole::Raster,
                  .advanced = true});
    declare(water, {.name = "water",
                    .label = "Water vapour",
                    .help = "Yang's precipitable water, as a number or a raster",
                    .unit = "cm",
                    .range = waterRangeCm,
                    .role = FileRole::Raster,
                    .advanced = true});
    declare(albedo,
            {.name = "albedo",
             .help =
                 "Albedo of the ground, as a number, a raster or a series of them; about 0.8 for snow. By default the "
                 "source's own, or else 0.2",
             .range = albedoRange,
             .role = FileRole::Raster});
    declare(snowLine,
            {.name = "snow-line", .help = "In place of ‹albedo›: a CSV of date,elevation, with snow above the line"});
    declare(snowAlbedo, {.name = "snow-albedo", .help = "Above the snow line", .range = albedoRange, .advanced = true});
    declare(iceAlbedo, {.name = "ice-albedo", .help = "Below the snow line", .range = albedoRange, .advanced = true});
    declare(diffuse,
            Choices<DiffuseModel>{{"perez", DiffuseModel::Perez},
                                  {"hay-davies", DiffuseModel::HayDavies},
                                  {"isotropic", DiffuseModel::Isotropic}},
            {.name = "diffuse",
             .label = "Diffuse light",
             .help = "Whether the sky is brighter around the sun and along the horizon, around the sun alone, or even",
             .advanced = true});
    declare(reflection,
            Choices<Reflection>{
                {"simple", Reflection::Simple}, {"none", Reflection::None}, {"neighbours", Reflection::Neighbours}},
            {.name = "reflection",
             .help = "Light from the ground: from its share of the view, none, or from the slopes really seen",
             .advanced = true});
}

void SkyOptions::declareAbsorbed(Declaration& declare)
{
    declare.group("Output");
    declare(absorbs, {.name = "absorbed", .help = "Also map the light that the surface takes up, by its albedo"});
}

} // namespace firnlight
