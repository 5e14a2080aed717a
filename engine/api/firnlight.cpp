#include "engine/api/firnlight.h"

#include "engine/core/version.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/tools/framework/notice_json.h"
#include "engine/tools/framework/runner.h"

namespace firnlight::v1 {
namespace {

/// The engine's own exceptions are not part of the interface.
template <class Task>
auto withPublicErrors(const Task& task)
{
    try {
        return task();
    } catch (const BadInput& error) {
        throw InputError(withFlags(error.what()));
    } catch (const Cancelled& error) {
        throw Stopped(error.what());
    }
}

} // namespace

std::string version()
{
    return programVersion();
}

std::string run(const std::string& tool, const Flags& flags, const std::function<bool(double)>& progress)
{
    Progress link;
    link = Progress({.advanced = [&](double fraction, const std::string&) {
        if (progress && !progress(fraction))
            link.cancel();
    }});
    return withPublicErrors([&] { return formatJson(runTool(findTool(tool), flags, link).report); });
}

Map readMap(const std::string& path)
{
    return withPublicErrors([&] {
        const RasterFile file = openRaster(path);
        const Georef& grid = file.values->georef();
        const Grid values = file.values->readAll();
        return Map{.width = grid.width,
                   .height = grid.height,
                   .values = {values.values().begin(), values.values().end()},
                   .unit = file.unit,
                   .geoTransform = grid.gdalTransform(),
                   .crsWkt = grid.crs.wkt()};
    });
}

} // namespace firnlight::v1
