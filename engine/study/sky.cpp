#include "engine/study/sky.h"

#include "engine/core/error.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/rasters/resampling.h"
#include "engine/study/changing_albedo.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Refuses values far out of range, which mean another unit, and clamps those just outside it.
class CheckedRaster final : public RasterSource {
public:
    CheckedRaster(RasterPtr values, Path file, std::string parameter, ValueRange range)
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
                throw BadInput("unknown-unit",
                               fmt::format("{} holds {:.6g}, but ‹{}› takes values from {} to {}. Rescale the raster, "
                                           "or set its nodata value.",
                                           m_file.string(), value, m_parameter, m_range.low, m_range.high),
                               m_parameter)
                    .in(m_file);
            value = std::clamp(value, float(m_range.low), float(m_range.high));
        }
        return values;
    }

private:
    RasterPtr m_values;
    Path m_file;
    std::string m_parameter;
    ValueRange m_range;
};

RasterPtr openField(const Path& file, const std::string& parameter, ValueRange range, const Dem* dem)
{
    if (!dem)
        throw BadInput(
            "bad-value",
            fmt::format("‹{}› must be a number here, as there is no DEM to lay {} on.", parameter, file.string()),
            parameter);
    return std::make_shared<CheckedRaster>(openRasterOn(file, dem->georef()), file, parameter, range);
}

ChangingAlbedo changingAlbedoOf(const SkySettings& settings, const Dem* dem, const Progress& progress)
{
    if (settings.snowLine && (settings.albedo || !dem))
        throw BadInput("clashing-settings",
                       "‹snow-line› needs a DEM, and stands in place of ‹albedo›. Give one of them.", "snow-line");
    if (settings.snowLine)
        return albedoOfSnowLine(*settings.snowLine, settings.snowAlbedo, settings.iceAlbedo, *dem, progress);
    if (!dem || !settings.albedo || settings.albedo->file.empty())
        return {};
    const auto onDem = [grid = dem->georef(), file = settings.albedo->file](RasterPtr map) -> RasterPtr {
        return std::make_shared<CheckedRaster>(resampled(std::move(map), grid), file, "albedo", albedoRange);
    };
    return albedoSeries(settings.albedo->file, onDem, progress);
}

} // namespace

LightModel SkySettings::open(const Dem* dem, const Progress& progress) const
{
    LightModel model{.diffuse = diffuse, .reflection = reflection, .albedoIsGiven = albedo.has_value()};
    if (clearSky == ClearSkyModel::Yang) {
        model.clearSky.model = ClearSkyModel::Yang;
        progress.unused({"linke"}, "Yang's clear sky takes ‹aod› and ‹water›");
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
        progress.unused({"aod", "water"}, "the ESRA clear sky takes ‹linke›; add ‹clear-sky=yang›");
    }
    if (!snowLine)
        progress.unused({"snow-albedo", "ice-albedo"}, "there is no ‹snow-line›");
    if (model.reflection == Reflection::None && !absorbs)
        progress.unused({"albedo", "snow-line"}, "‹reflection› is none");
    else if (const ChangingAlbedo changing = changingAlbedoOf(*this, dem, progress))
        useChangingAlbedo(model, changing, *dem);
    else if (albedo && albedo->file.empty())
        model.albedo.number = albedo->number;
    else if (albedo)
        model.albedo.field = openField(albedo->file, "albedo", albedoRange, dem);
    if (model.cellAlbedoOn && reflection == Reflection::Neighbours)
        throw BadInput(
            "clashing-settings",
            "‹reflection=neighbours› needs an albedo that stays the same. Give one raster to ‹albedo›, or use "
            "‹reflection=simple›.",
            "reflection");
    return model;
}

} // namespace firnlight
