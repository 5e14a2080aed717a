#include "engine/io/products/dated_maps.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/field_file.h"
#include "engine/io/products/name_time.h"
#include "engine/io/products/product_paths.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/text/cells.h"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

namespace firnlight {
namespace {

std::vector<DatedMap> stepsIn(const ProductPath& path, std::string_view names)
{
    const std::shared_ptr<FieldFile> file = openFields(path);
    std::vector<FieldInfo> fields = file->fields();
    std::erase_if(fields, [](const FieldInfo& field) { return !field.hasTime; });
    if (fields.empty())
        return {};
    const auto named = std::ranges::find_if(fields, [&](const FieldInfo& field) {
        return tables::isOneOf(lowerCase(field.name), names) || tables::isOneOf(field.standardName, names);
    });
    if (named == fields.end())
        throw BadInput("unknown-variable", fmt::format("none of its variables is called one of: {}. Rename it", names));
    const FieldLayout layout = file->layout(named->name, nullptr);
    const auto guard = std::make_shared<std::mutex>();
    std::vector<DatedMap> maps;
    for (std::size_t step = 0; step < layout.stamps.size(); ++step) {
        const auto read = [=, name = named->name, all = layout.georef.bounds()](const Window& window) {
            Grid values(window.width, window.height, noData);
            const std::scoped_lock lock(*guard);
            if (const Window inside = window.within(all); !inside.empty())
                values.paste(file->read(name, step, inside), inside.col - window.col, inside.row - window.row);
            return values;
        };
        maps.push_back({layout.bounds.empty() ? layout.stamps[step] : layout.bounds[step].middle(),
                        [read, georef = layout.georef] { return derivedRaster(georef, read); }});
    }
    return maps;
}

} // namespace

std::vector<DatedMap> openDatedMaps(const std::vector<Path>& paths, std::string_view names)
{
    std::vector<DatedMap> maps;
    for (const ProductPath& path : listProductFiles(paths)) {
        const Signature signature = signatureOf(path.file);
        const std::size_t before = maps.size();
        try {
            if (signature == Signature::Netcdf || signature == Signature::Grib || !path.member.empty())
                std::ranges::move(stepsIn(path, names), std::back_inserter(maps));
        } catch (const BadInput& error) {
            throw BadInput(error.code(), fmt::format("{} cannot be read: {}.", path.label(), error.what()))
                .in(path.file);
        }
        if (const std::optional<NameTime> named = timeInName(path.name());
            named && maps.size() == before && path.member.empty())
            maps.push_back({named->time + (named->hasClock ? 0.0 : 0.5 * secondsPerDay),
                            [file = path.file] { return openRaster(file).values; }});
    }
    std::ranges::stable_sort(maps, {}, &DatedMap::time);
    return maps;
}

} // namespace firnlight
