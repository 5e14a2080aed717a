#include "engine/core/text.h"
#include "engine/io/file_kind.h"
#include "engine/io/products/scene_file.h"
#include "engine/io/rasters/dem_parts.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/results/geotiff.h"
#include "engine/io/results/project_file.h"
#include "engine/io/vectors/outline_file.h"
#include "engine/study/radiation.h"
#include "engine/tools/framework/run_record.h"
#include "engine/tools/options/product_options.h"
#include "engine/tools/options/station_options.h"
#include "engine/tools/options/terrain_options.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

struct ValueSums {
    std::size_t cells = 0, valid = 0;
    double sum = 0.0, min = NAN, max = NAN;

    void add(std::span<const float> values)
    {
        float low = INFINITY, high = -INFINITY;
        for (const float value : values)
            if (!std::isnan(value)) {
                ++valid;
                sum += value;
                low = std::min(low, value);
                high = std::max(high, value);
            }
        cells += values.size();
        min = low <= high ? std::fmin(min, low) : min;
        max = low <= high ? std::fmax(max, high) : max;
    }
    [[nodiscard]] Json toJson() const
    {
        return {{"mean", valid > 0 ? sum / double(valid) : NAN}, {"min", min}, {"max", max}, {"voids", cells - valid}};
    }
};

/// Pieces that suit files stored in rows as well as in tiles, and that keep memory small.
std::vector<Window> piecesOf(const Georef& grid)
{
    return grid.bounds().cut(8192, 512);
}

Json describeGrid(const Georef& grid)
{
    return {{"crs", grid.crs.isKnown() ? Json(grid.crs.name()) : Json()},
            {"width", grid.width},
            {"height", grid.height},
            {"cell_width", grid.cellWidth},
            {"cell_height", grid.cellHeight},
            {"left", grid.left},
            {"bottom", grid.top - grid.height * grid.cellHeight},
            {"right", grid.left + grid.width * grid.cellWidth},
            {"top", grid.top}};
}

Json describeValues(const RasterSource& raster, const Progress& progress)
{
    ValueSums sums;
    const std::vector<Window> pieces = piecesOf(raster.georef());
    for (const Window& piece : pieces) {
        sums.add(raster.read(piece).values());
        progress.advance(1.0 / double(pieces.size()));
    }
    Json report = describeGrid(raster.georef());
    report.update(sums.toJson());
    return report;
}

Json describeRaster(const Path& file, const Progress& progress)
{
    const RasterFile raster = openRaster(file);
    Json report{{"bands", raster.bands}, {"unit", raster.unit}};
    if (const std::optional<MapInfo> map = readMapInfo(file)) {
        report["quantity"] = map->quantity;
        if (map->period)
            report.update({{"start", formatIsoTime(map->period->start)}, {"end", formatIsoTime(map->period->end)}});
    }
    report.update(describeValues(*raster.values, progress));
    return report;
}

Json describeProject(const Path& file)
{
    const Project project = readProject(file);
    Json layers = Json::array();
    for (const ProjectLayer& layer : project.layers) {
        std::error_code ignored;
        const bool found = std::ranges::all_of(layer.files, [&](const Path& path) { return exists(path, ignored); });
        layers.push_back({{"name", layer.name},
                          {"kind", std::string(nameOf(layer.kind))},
                          {"file", layer.files.empty() ? Json() : Json(layer.files.front().string())},
                          {"found", found}});
    }
    return {{"title", project.title}, {"layers", layers}};
}

Json describeOutlines(const Path& file, const Progress& progress)
{
    Json names = Json::array();
    for (const Outline& outline : readOutlines(file, Crs::wgs84(), progress))
        names.push_back(outline.name);
    return {{"count", names.size()}, {"outlines", names}};
}

Json describeScene(const Path& file, const Progress& progress)
{
    const Scene scene = openScene(file, progress);
    Json report{{"time", formatIsoTime(scene.time)}, {"baseline", scene.baseline}};
    report.update(describeGrid(scene.reflectance[0]->georef()));
    const Json mean = describeValues(*maskScene(scene).cloud, progress)["mean"];
    report["cloud_percent"] = 100.0 * mean.get<double>();
    return report;
}

Json describeRun(const Path& file)
{
    const RunRecord record = readRunRecord(file);
    return {{"tool", record.tool}, {"program_version", record.programVersion}, {"results", record.results}};
}

class InfoTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare(m_files, {.name = "files",
                          .help = "Any input: a file, or the files or folder of one product",
                          .required = true,
                          .positional = true});
        declare(m_demOptions.crs,
                {.name = "dem-crs", .label = "DEM's CRS", .help = "For a DEM that names none", .advanced = true});
        declare(m_demOptions.noData, {.name = "dem-nodata",
                                      .label = "DEM's void value",
                                      .help = "A value that marks voids, if the DEM does not say",
                                      .advanced = true});
        declareHeights(declare, m_demOptions.metresPerUnit, m_demOptions.variable);
        m_product.declare(declare);
        m_stations.declare(declare);
    }

    void run(Run& run) override
    {
        const FileKind kind = commonKind();
        if (kind != FileKind::Product && kind != FileKind::ResultSeries)
            run.progress.unused(productParameters, "this is not a product");
        if (kind != FileKind::Stations)
            run.progress.unused(stationParameters(), "this is not a station file");
        if (kind != FileKind::Dem)
            run.progress.unused({"dem-crs", "dem-nodata", "dem-units", "dem-variable"}, "this is not a DEM");

        const bool joint = kind == FileKind::Product || kind == FileKind::Stations || kind == FileKind::Dem;
        if (joint || m_files.size() == 1) {
            run.report.update(describe(kind, m_files, run));
            return;
        }
        run.report["kind"] = kind == FileKind::Unknown ? "several" : nameOf(kind);
        for (const Path& file : m_files) {
            Json item{{"file", file.string()}};
            item.update(describe(kindOf(file), {file}, run));
            run.report["items"].push_back(item);
        }
    }

private:
    /// Unknown if they differ.
    [[nodiscard]] FileKind commonKind() const
    {
        const FileKind first = kindOf(m_files.front());
        const bool saysProduct = m_product.variable || m_product.unit || m_product.stamp;
        if (saysProduct && (first == FileKind::Raster || first == FileKind::Dem || first == FileKind::Unknown))
            return FileKind::Product;
        constexpr std::size_t looked = 12; // a shell can pass thousands
        std::size_t products = 0, alike = 0, count = 0;
        for (; count < std::min(m_files.size(), looked); ++count) {
            const FileKind kind = count == 0 ? first : kindOf(m_files[count]);
            products += kind == FileKind::Product ? 1 : 0;
            alike += kind == first ? 1 : 0;
        }
        if (2 * products > count)
            return FileKind::Product;
        return alike == count ? first : FileKind::Unknown;
    }

    Json describe(FileKind kind, const std::vector<Path>& files, const Run& run) const
    {
        Json report{{"kind", nameOf(kind)}};
        const Path& file = files.front();
        switch (kind) {
        case FileKind::Dem:
            report.update(describeDem(files, run.progress));
            break;
        case FileKind::Product:
        case FileKind::ResultSeries:
            report.update(describeProduct(files, run.progress));
            break;
        case FileKind::Stations:
            report.update(describeStations(files, run));
            break;
        case FileKind::Outline:
            report.update(describeOutlines(file, run.progress));
            break;
        case FileKind::Project:
            report.update(describeProject(file));
            break;
        case FileKind::ResultMap:
        case FileKind::Raster:
            report.update(describeRaster(file, run.progress));
            break;
        case FileKind::Scene:
            report.update(describeScene(file, run.progress));
            break;
        case FileKind::RunRecord:
            report.update(describeRun(file));
            break;
        case FileKind::Vector:
            break;
        case FileKind::Unknown:
            throw BadInput("wrong-kind",
                           fmt::format("{} is not a DEM, radiation product, station file, outline or project in a "
                                       "format that Firnlight knows. Check that it was downloaded whole.",
                                       file.string()))
                .in(file);
        }
        return report;
    }

    [[nodiscard]] Json describeDem(const std::vector<Path>& files, const Progress& progress) const
    {
        try {
            const Dem dem = openDem(files, m_demOptions, progress);
            Json report = describeValues(*dem.source(), progress);
            const GeoPoint centre = dem.geometry().centre();
            report.update(
                {{"cell_size_m", dem.geometry().cellSizeM()}, {"lat", centre.latDeg}, {"lon", centre.lonDeg}});
            return report;
        } catch (const BadInput& error) {
            if (error.parameter() != "dem-crs" || m_demOptions.crs || files.size() > 1)
                throw;
            progress.doubt(error.code(), error.what());
            const std::vector<std::string> parts = demParts(files.front(), m_demOptions.variable);
            return describeValues(*openRaster(files.front(), {.extraNoData = m_demOptions.noData,
                                                              .part = parts.empty() ? "" : parts.front()})
                                       .values,
                                  progress);
        }
    }

    [[nodiscard]] Json describeProduct(const std::vector<Path>& files, const Progress& progress) const
    {
        const ProductFile file = openProduct(files, m_product, progress.part(0.1, "Reading the headers"));
        const Product& product = *file.product;
        Flux flux = Flux::Global;
        for (const Flux other : {Flux::DirectHorizontal, Flux::DirectNormal, Flux::Diffuse})
            flux = product.has(flux) ? flux : other;

        const Progress reading = progress.part(0.9, "Reading the values");
        ValueSums sums;
        std::size_t emptySteps = 0;
        for (std::size_t step = 0; step < product.steps().size(); ++step) {
            const std::size_t before = sums.valid;
            for (const Window& piece : piecesOf(product.georef()))
                sums.add(product.read(step, piece, flux).values());
            emptySteps += sums.valid == before ? 1 : 0;
            reading.advance(1.0 / double(product.steps().size()));
        }
        Json report = toJson(file);
        report["empty_steps"] = emptySteps;
        report.update(sums.toJson());
        report.update(describeGrid(product.georef()));
        return report;
    }

    [[nodiscard]] Json describeStations(const std::vector<Path>& files, const Run& run) const
    {
        Json list = Json::array();
        for (const Station& station : m_stations.read(files, run.progress, StationNeeds::Nothing)) {
            ValueSums sums;
            sums.add(station.globalWm2);
            const bool rows = !station.times.empty();
            list.push_back(
                {{"name", station.name},
                 {"lat", station.place ? station.place->latDeg : NAN},
                 {"lon", station.place ? station.place->lonDeg : NAN},
                 {"elevation", station.elevationM.value_or(NAN)},
                 {"rows", station.times.size()},
                 {"step_seconds", station.stepSeconds},
                 {"start", rows ? Json(formatIsoTime(station.interval(0).start)) : Json()},
                 {"end", rows ? Json(formatIsoTime(station.interval(station.times.size() - 1).end)) : Json()},
                 {"mean", sums.toJson()["mean"]}});
        }
        return {{"stations", list}};
    }

    std::vector<Path> m_files;
    DemOptions m_demOptions;
    ProductOptions m_product;
    StationOptions m_stations;
};

const ToolRegistration<InfoTool> registration({.name = "info",
                                               .title = "Describe a file",
                                               .help = "Says what a file or folder holds, and how it is understood.",
                                               .category = "Files",
                                               .writes = Writes::Nothing});

} // namespace
} // namespace firnlight
