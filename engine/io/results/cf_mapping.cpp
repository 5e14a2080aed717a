#include "engine/io/results/cf_mapping.h"

#include <ogr_spatialref.h>

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

struct Projection {
    std::string_view ours; ///< how its name begins in WKT 1
    const char* name;
    const char *longitude, *scale; ///< CF's names for those
};

constexpr const char *meridian = "longitude_of_central_meridian", *origin = "longitude_of_projection_origin",
                     *originScale = "scale_factor_at_projection_origin";
constexpr Projection projections[] = {
    {"Transverse_Mercator", "transverse_mercator", meridian, "scale_factor_at_central_meridian"},
    {"Lambert_Conformal_Conic", "lambert_conformal_conic", meridian, nullptr},
    {"Albers", "albers_conical_equal_area", meridian, nullptr},
    {"Polar_Stereographic", "polar_stereographic", "straight_vertical_longitude_from_pole", originScale},
    {"Stereographic", "stereographic", origin, originScale},
    {"Oblique_Stereographic", "stereographic", origin, originScale},
    {"Lambert_Azimuthal", "lambert_azimuthal_equal_area", origin, nullptr},
    {"Azimuthal_Equidistant", "azimuthal_equidistant", origin, nullptr},
    {"Hotine_Oblique_Mercator", "oblique_mercator", origin, originScale},
    {"Mercator", "mercator", origin, originScale},
    {"Sinusoidal", "sinusoidal", origin, nullptr},
};

} // namespace

CfMapping cfMappingOf(const Crs& crs)
{
    const OGRSpatialReference system(crs.wkt().c_str());
    CfMapping mapping{
        "latitude_longitude",
        {{"semi_major_axis", {system.GetSemiMajor()}}, {"inverse_flattening", {system.GetInvFlattening()}}}};
    if (crs.isGeographic())
        return mapping;
    const char* method = system.GetAttrValue("PROJECTION");
    const auto known = std::ranges::find_if(
        projections, [&](const Projection& p) { return method && std::string_view(method).starts_with(p.ours); });
    if (known == std::end(projections))
        return {};
    mapping.name = known->name;
    const auto take = [&](const char* name, std::initializer_list<const char*> ours) {
        for (const char* key : ours) {
            OGRErr error = OGRERR_NONE;
            if (const double value = system.GetProjParm(key, 0.0, &error); name && error == OGRERR_NONE)
                mapping.numbers[name].push_back(value);
        }
    };
    take("false_easting", {"false_easting"});
    take("false_northing", {"false_northing"});
    take(known->longitude, {"central_meridian", "longitude_of_center"});
    take(known->scale, {"scale_factor"});
    take("standard_parallel", {"standard_parallel_1", "standard_parallel_2"});
    take("azimuth_of_central_line", {"azimuth"});
    take("latitude_of_projection_origin", {"latitude_of_origin", "latitude_of_center"});
    // WKT 1 gives a polar plane's true parallel, and a cone's only one, as its origin.
    if (const auto latitude = mapping.numbers.find("latitude_of_projection_origin");
        latitude != mapping.numbers.end()) {
        double& latDeg = latitude->second.front();
        const bool isPolar = mapping.name == "polar_stereographic" && std::abs(latDeg) != 90.0;
        if (isPolar || mapping.name == "lambert_conformal_conic")
            mapping.numbers.try_emplace("standard_parallel", 1, latDeg);
        if (isPolar) {
            latDeg = std::copysign(90.0, latDeg);
            mapping.numbers.erase(originScale);
        }
    }
    return mapping;
}

} // namespace firnlight
