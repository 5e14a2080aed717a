#include "engine/io/snapshot_file.h"

#include "engine/core/derived_raster.h"
#include "engine/core/error.h"
#include "engine/io/file_kind.h"
#include "engine/io/products/name_time.h"
#include "engine/io/products/product_paths.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/results/geotiff.h"
#include "engine/io/text/units.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr const char* parameterName = "snapshot";

/// A GeoTIFF is a plain raster, unless it was cut from a known product.
bool holdsProduct(const Path& path, FileKind kind)
{
    const std::string name = path.filename().string();
    const bool known = name.find("_FLDK") != std::string::npos || name.find("MCD18") != std::string::npos;
    return kind == FileKind::ResultSeries ||
           (kind == FileKind::Product && (known || signatureOf(path) != Signature::Tiff));
}

/// On the grid of a whole globe, a DEM near the seam needs the columns of both sides.
RasterPtr stepOf(const ProductPtr& product, std::size_t step)
{
    const int margin = product->circlesTheGlobe() ? 4 : 0;
    const Georef& own = product->georef();
    return derivedRaster(own.cropped({-margin, 0, own.width + 2 * margin, own.height}), [=](const Window& window) {
        return product->read(step, {window.col - margin, window.row, window.width, window.height}, Flux::Global);
    });
}

SnapshotFile openProductSteps(const Path& path, std::optional<UnixTime> time, const Progress& progress)
{
    ProductFile file = openProduct({path}, {}, progress);
    const auto isOverpassLayer = [](const ProductVariable& variable) { return variable.name == "DSR"; };
    if (file.description.variable == "GMT_hhmm_DSR" && std::ranges::any_of(productVariables(path), isOverpassLayer))
        file = openProduct({path}, {.variable = "DSR"}, progress);
    if (!file.product->has(Flux::Global))
        throw BadInput("wrong-kind",
                       fmt::format("{} holds {}, which is only a part of the sunlight. Give global irradiance.",
                                   path.string(), file.description.variable),
                       parameterName)
            .in(path);

    SnapshotFile found{.unit = "W/m2", .isLevel = file.description.variable != "dssr"};
    const std::vector<ProductStep>& steps = file.product->steps();
    for (std::size_t i = 0; i < steps.size(); ++i) {
        const bool brief = steps[i].instant || steps[i].interval.seconds() <= secondsPerHour;
        if (time ? !steps[i].interval.contains(*time) && steps.size() > 1 : !brief)
            continue;
        const UnixTime at = time && steps.size() == 1 ? *time : steps[i].instant.value_or(steps[i].interval.middle());
        found.snapshots.push_back({path.string(), at, stepOf(file.product, i)});
    }
    if (found.snapshots.empty() && time)
        throw BadInput("no-data",
                       fmt::format("{} has no step at {}; it covers {} to {}.", path.string(), formatIsoTime(*time),
                                   formatIsoTime(file.product->span().start), formatIsoTime(file.product->span().end)),
                       parameterName)
            .in(path);
    if (found.snapshots.empty())
        throw BadInput("wrong-kind",
                       fmt::format("{} holds {}, not instants. Use the downscale tool for it.", path.string(),
                                   file.description.timing),
                       parameterName)
            .in(path);
    return found;
}

} // namespace

SnapshotFile openTimedRaster(const Path& path, std::optional<UnixTime> time, const std::string& parameter)
{
    const RasterFile raster = openRaster(path);
    if (!raster.values->georef().crs.isKnown())
        throw BadInput("no-crs",
                       fmt::format("{} names no coordinate system. Add one, as with gdal_edit -a_srs.", path.string()),
                       parameter)
            .in(path);
    const std::optional<MapInfo> map = readMapInfo(path);
    const std::optional<Interval> period = map ? map->period : std::nullopt;
    if (period && period->seconds() > secondsPerHour && parameter == parameterName)
        throw BadInput("wrong-kind",
                       fmt::format("{} is a map of {} to {}, not of one instant. Make one with ‹time›, or with the "
                                   "snapshot tool.",
                                   path.string(), formatIsoTime(period->start), formatIsoTime(period->end)),
                       parameter)
            .in(path);
    if (!time && period)
        time = period->middle();
    if (const std::optional<NameTime> named = timeInName(path.filename().string()); !time && named && named->hasClock)
        time = named->time;
    if (!time)
        throw BadInput("no-time",
                       fmt::format("{} does not say when it was taken. Add the time: ‹{}› {}@2020-06-21T10:30Z.",
                                   path.string(), parameter, path.filename().string()),
                       parameter)
            .in(path);
    return {{{path.string(), *time, raster.values}}, raster.unit, map && map->quantity == "horizontal"};
}

std::vector<Path> plainRastersIn(const Path& folder)
{
    std::vector<Path> files;
    std::error_code ignored;
    if (!is_directory(folder, ignored) || kindOf(folder) == FileKind::RunRecord || kindOf(folder) == FileKind::Scene)
        return files;
    for (const ProductPath& found : listProductFiles({folder})) {
        if (!found.member.empty() || holdsProduct(found.file, FileKind::Product))
            return {};
        files.emplace_back(found.file);
    }
    return files;
}

SnapshotFile openSnapshots(const Path& path, std::optional<UnixTime> time, const Progress& progress)
{
    const FileKind kind = kindOf(path);
    if (kind == FileKind::Scene)
        throw BadInput(
            "wrong-kind",
            fmt::format("{} is a Sentinel-2 scene. Run the snapshot tool on it first, and give its dssr.tif.",
                        path.string()),
            parameterName)
            .in(path);
    if (holdsProduct(path, kind))
        return openProductSteps(path, time, progress);

    SnapshotFile file = openTimedRaster(kind == FileKind::RunRecord && is_directory(path) ? path / "dssr.tif" : path,
                                        time, parameterName);
    const std::optional<LightUnit> unit = file.unit.empty() ? LightUnit{} : parseLightUnit(file.unit);
    if (!unit || unit->isSum)
        throw BadInput("unknown-unit",
                       fmt::format("{} is in {}, but a snapshot is irradiance in W/m2.", path.string(), file.unit),
                       parameterName)
            .in(path);
    RasterPtr& values = file.snapshots.front().values;
    values = derivedRaster(values->georef(), [stored = values, factor = float(unit->factor)](const Window& window) {
        Grid read = stored->read(window);
        for (float& value : read.values()) // far below 0 or above any sun lies a fill value that nobody declared
            value = value * factor < -50.0F || value * factor > 2500.0F ? noData : std::max(value * factor, 0.0F);
        return read;
    });
    return file;
}

} // namespace firnlight
