#include "engine/core/quantity.h"

#include <algorithm>

namespace firnlight {

Quantity quantityNamed(std::string_view name)
{
    static const QuantityStyle light{"inferno"}, share{"cividis", ValueRange{0.0, 1.0}};
    static const Quantity all[] = {
        {"dssr", "Downward shortwave radiation", "W/m2", "surface_downwelling_shortwave_flux_in_air", light},
        {"direct", "Direct radiation", "W/m2", "surface_direct_downwelling_shortwave_flux_in_air", light},
        {"diffuse", "Diffuse radiation", "W/m2", "surface_diffuse_downwelling_shortwave_flux_in_air", light},
        {"reflected", "Reflected radiation", "W/m2", "", light},
        {"horizontal", "Radiation on open level ground", "W/m2", "", light},
        {"absorbed", "Absorbed radiation", "W/m2", "surface_net_downward_shortwave_flux", light},
        {"melt", "Melt, as water", "mm", "", {"batlow"}},
        {"sunshine", "Possible sunshine", "h", "duration_of_sunshine"},
        {"error", "Standard error", "W/m2"},
        {"uncertainty", "Uncertainty, one standard deviation", "W/m2"},
        {"difference", "Difference", "", "", {.colourMap = "vik", .symmetric = true}},
        {"representativeness", "Error of one station here", "W/m2"},
        {"elevation", "Elevation", "m", "surface_altitude", {"oleron"}},
        {"slope", "Slope", "degrees", "ground_slope_angle", {"batlow"}},
        {"aspect", "Aspect", "degrees", "", {"romaO", ValueRange{0.0, 360.0}, false, true}},
        {"sky_view", "Sky view", "", "", {"viridis", ValueRange{0.0, 1.0}}},
        {"lit", "In direct sun", "", "", share},
        {"albedo", "Albedo", "", "surface_albedo", share},
        {"clouds", "Cloud at the overpass", "", "cloud_area_fraction"},
        {"aod", "Aerosol optical depth"},
        {"water", "Water vapour", "cm"},
    };
    const auto found = std::ranges::find(all, name, &Quantity::name);
    return found == std::end(all) ? Quantity{std::string(name)} : *found;
}

MapInfo MapInfo::of(std::string_view quantity, std::optional<Interval> period, Average average)
{
    const Quantity known = quantityNamed(quantity);
    const bool isFlux = known.unit == "W/m2";
    return MapInfo{known.name, "", isFlux && average == Average::Total ? "MJ/m2" : known.unit, period,
                   isFlux ? average : Average::WholePeriod}
        .titled(known.title);
}

MapInfo MapInfo::titled(const std::string& other) const
{
    MapInfo info = *this;
    info.title = other + (average == Average::Daytime ? ", daytime mean" : "");
    return info;
}

} // namespace firnlight
