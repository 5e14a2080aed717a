#include "engine/io/products/variables.h"

#include "engine/core/text.h"
#include "engine/io/text/cells.h"
#include "engine/io/text/units.h"

#include <map>

namespace firnlight {
namespace {

std::optional<Flux> fluxByName(std::string name)
{
    static const std::map<std::string, Flux> known{
        {"ssrd", Flux::Global},
        {"surface_solar_radiation_downwards", Flux::Global},
        {"surface_solar_radiation_downwards_hourly", Flux::Global},
        {"msdwswrf", Flux::Global},
        {"avg_sdswrf", Flux::Global},
        {"sis", Flux::Global},
        {"swr", Flux::Global},
        {"dsr", Flux::Global},
        {"gmt_hhmm_dsr", Flux::Global},
        {"dssr", Flux::Global},
        {"rsds", Flux::Global},
        {"ghi", Flux::Global},
        {"swgdn", Flux::Global},
        {"swdown", Flux::Global},
        {"dswrf", Flux::Global},
        {"sdswrf", Flux::Global},
        {"allsky_sfc_sw_dwn", Flux::Global},
        {"fdir", Flux::DirectHorizontal},
        {"msdrswrf", Flux::DirectHorizontal},
        {"avg_sdirswrf", Flux::DirectHorizontal},
        {"sid", Flux::DirectHorizontal},
        {"sisdir", Flux::DirectHorizontal},
        {"direct", Flux::DirectHorizontal},
        {"dni", Flux::DirectNormal},
        {"sisdni", Flux::DirectNormal},
        {"sisdif", Flux::Diffuse},
        {"rsdsdiff", Flux::Diffuse},
        {"dhi", Flux::Diffuse},
        {"diffuse", Flux::Diffuse},
    };
    name = name.substr(0, name.find("-no-horizon"));
    if (name.starts_with("adj_atmos_sw_down_all_surface") || name.starts_with("sfc_comp_sw-down_all") ||
        name.starts_with("sfc_sw_down_all") || name.starts_with("adj_sfc_sw_down_all"))
        return Flux::Global; // CERES
    const auto found = known.find(name);
    return found != known.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<Flux> fluxByStandardName(std::string name)
{
    for (const std::string_view part : {"integral_wrt_time_of_", "integral_of_", "_wrt_time", "_in_air"})
        if (const std::size_t at = name.find(part); at != std::string::npos)
            name.erase(at, part.size());
    if (name == "surface_downwelling_shortwave_flux")
        return Flux::Global;
    if (name == "surface_direct_downwelling_shortwave_flux")
        return Flux::DirectHorizontal;
    if (name == "surface_direct_along_beam_shortwave_flux")
        return Flux::DirectNormal;
    if (name == "surface_diffuse_downwelling_shortwave_flux")
        return Flux::Diffuse;
    return std::nullopt;
}

std::string lookAlike(const std::string& words)
{
    if (hasWord(words, {"latent", "sensible"}))
        return "a heat flux";
    if (hasWord(words, {"strd", "str", "lw", "rlds", "thermal", "longwave"}))
        return "thermal radiation";
    if (hasWord(words, {"ssr", "ssrc", "tsr", "net"}))
        return "net radiation, which has the reflected part taken off";
    if (hasWord(words, {"tisr", "toa", "rsdt"}))
        return "radiation at the top of the atmosphere";
    if (hasWord(words, {"ssrdc", "cdir", "sisc", "sidc", "dnic", "siscf", "siscls", "rsdscs", "clr", "clear"}))
        return "radiation under a clear sky";
    if (hasWord(words, {"up", "rsus", "upward", "upwelling"}))
        return "upward radiation";
    if (hasWord(words, {"par", "uva", "uvb", "uv"}))
        return "a part of the spectrum";
    return {};
}

} // namespace

bool isAlbedo(const FieldInfo& field)
{
    return field.hasTime && (field.standardName == "surface_albedo" ||
                             tables::isOneOf(lowerCase(field.name), "fal albedo forecast_albedo surface_albedo"));
}

bool isLandsatBand(std::string_view name)
{
    return tables::isOneOf(name, "LC0* LO0* LE0* LT0* LM0*") && name.size() > 7 && name.substr(4, 2) == "_L";
}

bool hintsAtSunlight(std::string_view name)
{
    return hasWord(name, {"sw", "swr", "swd", "swin", "iswr", "dsr", "dssr", "ssrd", "sis", "ghi", "rsds", "rad",
                          "radiation", "irradiance", "insolation", "solar", "shortwave", "srad"});
}

Meaning meaningOf(const FieldInfo& field)
{
    if (const std::optional<Flux> flux = fluxByName(lowerCase(field.name)))
        return {flux, "", true};
    // A clear-sky or net field often carries the standard name of the real one, so its own name comes first.
    Meaning meaning{.otherwise = lookAlike(field.name)};
    if (meaning.otherwise.empty())
        meaning.flux = fluxByStandardName(field.standardName);
    if (meaning.otherwise.empty() && (!meaning.flux || hasWord(field.longName, {"clear", "net"})))
        meaning.otherwise = lookAlike(field.longName + ' ' + field.standardName);
    if (!meaning.otherwise.empty())
        return {std::nullopt, meaning.otherwise, false};
    const std::string words = field.name + ' ' + field.longName;
    meaning.sunny = meaning.flux || (hintsAtSunlight(words) && !hasWord(words, {"direct", "diffuse", "beam"}));
    return meaning;
}

void sortByLikelihood(std::vector<FieldInfo>& fields)
{
    const auto rank = [](const FieldInfo& field) {
        const Meaning meaning = meaningOf(field);
        if (meaning.flux == Flux::Global) // MCD18A1's even steps before its overpasses; unshaded before shaded
            return field.name == "GMT_hhmm_DSR" || field.name.ends_with("-No-Horizon") ? 0 : 1;
        if (meaning.flux || !meaning.otherwise.empty())
            return meaning.flux ? 5 : 7;
        if (parseLightUnit(field.unit))
            return meaning.sunny ? 2 : 3;
        return meaning.sunny || field.unit.empty() ? 4 : 6;
    };
    std::ranges::stable_sort(fields, {}, rank);
}

} // namespace firnlight
