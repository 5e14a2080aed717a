#include "engine/io/rasters/dem_parts.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/text/cells.h"

#include <fmt/format.h>
#include <gdal_priv.h>

#include <algorithm>
#include <fstream>

namespace firnlight {
namespace {

std::vector<std::string> tilesIn(const Path& zip)
{
    std::vector<std::string> members = zipMembers(zip);
    std::erase_if(members, [](const std::string& member) {
        const Path name = Path(member).filename();
        return !tables::isOneOf(lowerCase(name.extension().string()),
                                ".tif .tiff .hgt .asc .xyz .img .bil .flt .dem .dt0 .dt1 .dt2") ||
               name.string().starts_with('.') ||
               hasWord(name.stem().string(),
                       {"num",     "msk",      "mask",   "stk",     "swb",       "edm",   "flm",
                        "hem",     "wbm",      "qa",     "ql",      "err",       "count", "matchtag",
                        "bitmask", "datamask", "browse", "preview", "hillshade", "shade", "ortho"});
    });
    const auto isNamedSo = [](const std::string& member) { return hintsAtTerrain(Path(member).filename().string()); };
    if (std::ranges::any_of(members, isNamedSo))
        std::erase_if(members, std::not_fn(isNamedSo));
    std::ranges::sort(members);
    for (std::string& member : members)
        member = pathInZip(zip, member);
    return members;
}

std::string variableOf(const std::string& part)
{
    return part.substr(part.find_last_of(":/") + 1);
}

} // namespace

bool hintsAtTerrain(std::string_view name)
{
    return hasWord(name, {"dem", "dsm", "dtm", "dgm", "dhm", "srtm", "elev", "elevation", "height", "altitude", "topo",
                          "orog", "hgt", "z"});
}

std::vector<std::string> demParts(const Path& path, const std::optional<std::string>& variable)
{
    std::string magic(4, '\0');
    std::ifstream(path, std::ios::binary).read(magic.data(), 4);
    if (magic.starts_with("PK"))
        return tilesIn(path);
    const DatasetPtr dataset =
        magic.starts_with("CDF") || magic.ends_with("HDF") ? tryOpenDataset(path, GDAL_OF_RASTER) : nullptr;
    if (!dataset || dataset->GetRasterCount() > 0)
        return {};
    const GdalUse gdal(*dataset);
    std::vector<std::string> parts, names;
    CSLConstList listed = dataset->GetMetadata("SUBDATASETS");
    while (const char* part = CSLFetchNameValue(listed, fmt::format("SUBDATASET_{}_NAME", parts.size() + 1).c_str()))
        names.push_back(variableOf(parts.emplace_back(part)));
    const auto only = [&](const auto& fits) {
        std::vector<std::string> found;
        std::ranges::copy_if(parts, std::back_inserter(found),
                             [&](const std::string& part) { return fits(lowerCase(variableOf(part))); });
        return found.size() == 1 ? found : std::vector<std::string>();
    };
    std::vector<std::string> found = only([&](const std::string& name) {
        return variable
                   ? name == lowerCase(*variable)
                   : tables::isOneOf(name, "dem dsm dtm elev elevation height altitude hgt hgt_m orog topo surface z");
    });
    if (found.empty() && !variable)
        found = only(hintsAtTerrain);
    if (found.empty() && !parts.empty())
        throw BadInput("unknown-variable",
                       fmt::format("{} holds several variables: {}. Say with ‹dem-variable› which one has the heights.",
                                   path.string(), joined(names, ", ")),
                       "dem-variable")
            .in(path);
    return found;
}

} // namespace firnlight
