#include "engine/tools/options/sky_options.h"

#include "engine/io/rasters/raster_file.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr Range aodRange{0.0, 5.0}, waterRangeCm{0.01, 10.0}, albedoRange{0.0, 1.0};

/// Refuses values far out of range, which mean another unit, and clamps those just outside it.
class CheckedRaster final : public RasterSource {
public:
    CheckedRaster(RasterPtr values, Path file, std::string parameter, Range range)
        : m_values(std::move(values)), m_file(std::move(file)), m_parameter(std::move(parameter)), m_range(range)
    {
    }
    const Georef& georef() const override { return m_values->georef(); }

    Grid read(const Window& window) const override
    {
        const double slack = 0.5 * (m_range.high - m_range.low);
        Grid values = m_values->read(window);
        for (float& value : values.values()) {
            if (value < m_range.low - slack || value > m_range.high + slack)
                throw BadInput("unknown-unit", fmt::format("{} holds {:.6g}, but ‹{}› takes values from {} to {}. Rescale the raster, "
                                           "or set its nodata value.",
                                           m_file.string(), value, m_parameter, m_range.low, m_range.high),
                               m_parameter).in(m_file);
            value = std::clamp(value, float(m_range.low), float(m_range.high));
        }
        return values;
    }

private:
    RasterPtr m_values;
    Path m_file;
    std::string m_parameter;
    Range m_range;
};

RasterPtr openField(const Path& file, const std::string& parameter, Range range, const Dem* dem)
{
    if (!dem)
        throw BadInput("bad-value", 
            fmt::format("‹{}› must be a number here, as there is no DEM to lay {} on.", parameter, file.string()),
            parameter);
    return std::make_shared<CheckedRaster>(openRasterOn(file, dem->georef()), file, parameter, range);
}

} // namespace

void SkyOptions::declare(Declaration& declare)
{
    declare.group("Sky");
    declare(clearSky, {.name = "clear-sky", .help = "Clear-sky model", .choices = {"esra", "yang"}, .advanced = true});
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
    declare(albedo, {.name = "albedo",
                     .help = "Albedo of the ground, as a number or a raster; about 0.8 for snow",
                     .range = albedoRange,
                     .role = FileRole::Raster});
    declare(diffuse, {.name = "diffuse",
                      .label = "Diffuse light",
                      .help = "Whether the sky is brighter around the sun, or even",
                      .choices = {"hay-davies", "isotropic"},
                      .advanced = true});
    declare(reflection,
            {.name = "reflection",
             .help = "Light from the ground: from its share of the view, none, or from the slopes really seen",
             .choices = {"simple", "none", "neighbours"},
             .advanced = true});
}

LightModel SkyOptions::open(const Dem* dem, const Run& run) const
{
    LightModel model{.diffuse = diffuse == "isotropic" ? DiffuseModel::Isotropic : DiffuseModel::HayDavies,
                     .reflection = reflection == "none"         ? Reflection::None
                                   : reflection == "neighbours" ? Reflection::Neighbours
                                                                : Reflection::Simple};
    if (clearSky == "yang") {
        model.clearSky.model = ClearSkyModel::Yang;
        run.unused("linke", "Yang's clear sky takes ‹aod› and ‹water›");
        if (aod && !aod->file.empty())
            model.aod550 = openField(aod->file, "aod", aodRange, dem);
        else if (aod)
            model.clearSky.aod550 = aod->number;
        if (water && !water->file.empty())
            model.waterCm = openField(water->file, "water", waterRangeCm, dem);
        else if (water)
            model.clearSky.waterCm = water->number;
    } else {
        model.clearSky.linke = linke;
        for (const char* name : {"aod", "water"})
            run.unused(name, "the ESRA clear sky takes ‹linke›; add ‹clear-sky=yang›");
    }
    if (model.reflection == Reflection::None)
        run.unused("albedo", "‹reflection› is none");
    else if (albedo.file.empty())
        model.albedo.number = albedo.number;
    else
        model.albedo.field = openField(albedo.file, "albedo", albedoRange, dem);
    return model;
}

} // namespace firnlight
