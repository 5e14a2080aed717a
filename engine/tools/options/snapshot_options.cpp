#include "engine/tools/options/snapshot_options.h"

namespace firnlight {

void declareSnapshots(Declaration& declare, SnapshotSettings& settings, bool required)
{
    declare.group("Snapshots");
    declare(settings.files,
            {.name = "snapshot",
             .label = "Snapshots",
             .help = "Irradiance at one overpass, as FILE or FILE@TIME; or a folder of such, or a product",
             .role = FileRole::Raster,
             .required = required});
    declare(settings.surface, Choices<Surface>{{"slope", Surface::Slope}, {"level", Surface::Level}},
            {.name = "surface",
             .help = "What the snapshots' light falls on; the slope, unless they are a satellite product"});
}

const Choices<std::optional<ExtrapolationMethod>>& extrapolationMethods()
{
    using enum ExtrapolationMethod;
    static const Choices<std::optional<ExtrapolationMethod>> names{{"auto", std::nullopt}, {"terrain", Terrain},
                                                                   {"sinusoid", Sinusoid}, {"fitted", Fitted},
                                                                   {"clouds", Clouds},     {"linear", Linear}};
    return names;
}

void ExtrapolationOptions::declare(Declaration& declare, bool required)
{
    declareSnapshots(declare, snapshots, required);
    declare(clouds, {.name = "clouds",
                     .label = "Cloud fractions",
                     .help = "The cloudy share of each cell, 0 to 1, at one time: FILE, FILE@TIME or a folder of such",
                     .role = FileRole::Raster,
                     .advanced = true});
    declare(cloudMasks, {.name = "cloud-masks",
                         .help = "The cloud rasters are masks, from which the shares within 20 km are worked out",
                         .advanced = true});
    declare(
        cloudDepth,
        {.name = "cloud-depth", .help = "Optical thickness of the clouds", .range = Range{0, 200}, .advanced = true});
    declare(cloudDepths, {.name = "cloud-depths",
                          .label = "Cloud depth maps",
                          .help = "Optical thickness at one time, as FILE or FILE@TIME",
                          .role = FileRole::Raster,
                          .advanced = true});
    declare(cloudBaseKm, {.name = "cloud-base",
                          .help = "Height of the clouds above the ground, for masks",
                          .unit = "km",
                          .range = Range{0.1, 15},
                          .advanced = true});
}

Json toJson(const OpenedDays& opened, GeoPoint centre)
{
    const Overpasses& overpasses = opened.days.overpasses();
    Json used = Json::array();
    for (const Snapshot& snapshot : overpasses.snapshots)
        used.push_back({{"file", snapshot.name},
                        {"time", formatIsoTime(snapshot.time)},
                        {"sun_elevation", degrees(sunPosition(snapshot.time, centre).elevationRad)}});
    Json report{{"method", nameIn(extrapolationMethods(), {overpasses.method})},
                {"reason", opened.reason},
                {"surface", overpasses.surface == Surface::Level ? "level" : "slope"},
                {"snapshots", used}};
    if (const std::optional<ClearSky>& hazy = opened.fittedHaze)
        report[hazy->linke ? "fitted_linke" : "fitted_aod"] = hazy->linke.value_or(hazy->aod550.value_or(NAN));
    return report;
}

} // namespace firnlight
