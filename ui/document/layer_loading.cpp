#include "engine/core/quantity.h"
#include "engine/core/text.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/results/geotiff.h"
#include "engine/io/results/series_file.h"
#include "engine/tools/framework/run_record.h"
#include "engine/tools/options/radiation_options.h"
#include "engine/tools/options/terrain_options.h"
#include "ui/document/layer.h"
#include "widgets/map/sampling.h"

namespace firnlight {
namespace {

/// The layer's options, exactly as a tool would take them.
template <class Options>
Options optionsOf(const ProjectLayer& layer, Arguments more = {})
{
    more.insert(layer.options.begin(), layer.options.end());
    try {
        return optionsFrom<Options>(more);
    } catch (const BadInput& error) {
        throw BadInput(error.code(), layer.files.front().string() + ": " + error.what(), error.parameter())
            .in(layer.files.front());
    }
}

ValueRange rangeOf(const Pyramid& raster, const std::string& quantity)
{
    const Window all = raster.georef().bounds();
    const int factor = Pyramid::factorFor(all, 2'000'000);
    return automaticRange(quantityNamed(quantity).style, raster.read(all.coarsened(factor), factor).values->values());
}

std::string describe(const Georef& grid)
{
    return fmt::format("{} × {} cells of {:.4g}{}, {}", grid.width, grid.height, grid.cellHeight,
                       grid.crs.isGeographic() ? "°" : " m", grid.crs.name());
}

/// The record beside a result, if it lists that result.
Path runRecordOf(const Path& file)
{
    const Path record = file.parent_path() / RunRecord::fileName;
    try {
        const std::vector<std::string> results = readRunRecord(record).results;
        return std::ranges::find(results, file.filename().string()) != results.end() ? record : Path();
    } catch (const BadInput&) {
        return {}; // a map can be shown without it
    }
}

LayerData loadDem(const ProjectLayer& layer, const Progress& progress)
{
    const auto options =
        optionsOf<TerrainOptions>(layer, {{"dem", {layer.files.begin(), layer.files.end()}}, {"surroundings", {}}});
    LayerData data{.dem = options.open(progress).dem, .quantity = "elevation", .title = "Elevation", .unit = "m"};
    data.raster = std::make_shared<Pyramid>(data.dem->source(), true, progress);
    data.automaticRange = rangeOf(*data.raster, data.quantity);
    data.description = describe(data.dem->georef());
    return data;
}

LayerData loadRaster(const ProjectLayer& layer, const Progress& progress)
{
    const Path& file = layer.files.front();
    RasterOptions options;
    if (const auto crs = layer.options.find("dem-crs"); crs != layer.options.end() && !crs->second.empty())
        options.crs = Crs(crs->second.front());
    const RasterFile raster = openRaster(file, options);
    if (!raster.values->georef().crs.isKnown())
        throw BadInput("no-crs", fmt::format("{} does not say where it lies. Give its CRS.", file.string()), "dem-crs")
            .in(file);

    LayerData data{.title = raster.description, .unit = raster.unit, .description = describe(raster.values->georef())};
    if (const auto info = readMapInfo(file)) {
        data.quantity = info->quantity;
        data.title = info->title;
        data.unit = info->unit;
        data.period = info->period;
        data.runRecord = runRecordOf(file);
    }
    const bool mayBePicture = raster.bands == 3 || raster.bands == 4;
    const Progress perBand = progress.part(mayBePicture ? 1.0 / 3.0 : 1.0);
    data.raster = std::make_shared<Pyramid>(raster.values, !quantityNamed(data.quantity).style.cyclic, perBand);
    data.automaticRange = rangeOf(*data.raster, data.quantity);
    if (mayBePicture && data.automaticRange.low >= 0.0 && data.automaticRange.high > 20.0 &&
        data.automaticRange.high <= 260.0) {
        for (PyramidPtr* band : {&data.green, &data.blue}) {
            ++options.band;
            *band = std::make_shared<Pyramid>(openRaster(file, options).values, true, perBand);
        }
    } else if (raster.bands > 1) {
        data.description += fmt::format("; the first of {} bands", raster.bands);
    }
    return data;
}

/// The middle of the grid; but a series of scattered outlines may have no value there.
Window windowToSample(const ProductPtr& product, bool isProduct, const Progress& progress)
{
    const Window all = product->georef().bounds();
    const Window middle = Window{all.width / 2, all.height / 2, 0, 0}.grown(200).within(all);
    const auto hasValues = [&](const Window& window) {
        progress.throwIfCancelled();
        const Grid read = stepRaster(product, product->steps().size() / 2)->read(window);
        return std::ranges::any_of(read.values(), [](float value) { return !std::isnan(value); });
    };
    if (isProduct || hasValues(middle))
        return middle;
    const std::vector<Window> pieces = all.cut(400, 400);
    const auto found = std::ranges::find_if(pieces, hasValues);
    return found == pieces.end() ? middle : *found;
}

/// One range for all times, from a sample of the steps.
ValueRange rangeOverTime(const ProductPtr& product, bool isProduct, const Progress& progress)
{
    const Georef& grid = product->georef();
    const std::size_t steps = product->steps().size();
    const bool daily = product->steps().front().interval.seconds() > 0.8 * secondsPerDay;
    if (isProduct && grid.width * grid.cellWidth > (grid.crs.isGeographic() ? 30.0 : 3e6))
        return {0.0, daily ? 400.0 : 1200.0}; // the middle of a continent says little about the DEM
    const Window part = windowToSample(product, isProduct, progress);
    const std::size_t samples = std::min<std::size_t>(steps, part.cells() < 10000 ? 97 : 23);
    std::vector<float> values;
    for (std::size_t i = 0; i < samples; ++i) {
        // The golden ratio keeps the samples from all falling on one hour of the day.
        const double share = std::fmod(0.6180339887 * static_cast<double>(i), 1.0);
        const auto step = samples == steps ? i : static_cast<std::size_t>(share * static_cast<double>(steps));
        const Grid read = stepRaster(product, step)->read(part);
        values.insert(values.end(), read.values().begin(), read.values().end());
        progress.advance(1.0 / static_cast<double>(samples));
    }
    const ValueRange range = automaticRange({}, values);
    return {isProduct && range.high > 0.0 ? 0.0 : range.low, range.high};
}

LayerData loadProduct(const ProjectLayer& layer, const Progress& progress)
{

    const auto [product, about] = openProduct(layer.files, optionsOf<ProductOptions>(layer), progress.part(0.7));
    LayerData data{
        .product = product, .quantity = "dssr", .title = about.family, .unit = "W/m2", .period = product->span()};
    data.automaticRange = rangeOverTime(product, true, progress.part(0.3));
    data.description = fmt::format("{}, {}: {}, {}; {}", about.family, about.variable,
                                   counted(product->steps().size(), "step"), about.timing, describe(product->georef()));
    data.canBeSky = product->has(Flux::Global);
    return data;
}

/// A result series behind the interface through which the window shows anything with time steps.
class SeriesSteps final : public Product {
public:
    explicit SeriesSteps(const Path& file) : m_file(file), m_reader(file)
    {
        for (const Interval& interval : m_reader.intervals())
            m_steps.push_back({interval});
    }
    [[nodiscard]] const MapInfo& info() const { return m_reader.info(); }
    [[nodiscard]] std::string name() const override { return m_file.string(); }
    [[nodiscard]] const Georef& georef() const override { return m_reader.georef(); }
    [[nodiscard]] const std::vector<ProductStep>& steps() const override { return m_steps; }
    [[nodiscard]] bool has(Flux flux) const override { return flux == Flux::Global; }
    [[nodiscard]] Grid read(std::size_t step, const Window& window, Flux /*flux*/) const override
    {
        const Window inside = window.within(georef().bounds());
        return (inside.empty() ? Grid() : m_reader.read(step, inside)).crop(window.relativeTo(inside), noData);
    }

private:
    Path m_file;
    SeriesReader m_reader;
    std::vector<ProductStep> m_steps;
};

LayerData loadSeries(const ProjectLayer& layer, const Progress& progress)
{
    const auto series = std::make_shared<SeriesSteps>(layer.files.front());
    return {.product = series,
            .quantity = series->info().quantity,
            .title = series->info().title,
            .unit = series->info().unit,
            .period = series->span(),
            .automaticRange = rangeOverTime(series, false, progress),
            .description = counted(series->steps().size(), "map") + " of " + describe(series->georef()),
            .runRecord = runRecordOf(layer.files.front())};
}

LayerData loadStations(const ProjectLayer& layer, const Crs& mapCrs, const Progress& progress)
{
    LayerData data{.stations =
                       optionsOf<StationOptions>(layer).read(layer.files, progress, StationNeeds::Nothing, mapCrs)};
    std::size_t rows = 0;
    for (const Station& station : data.stations) {
        rows += station.times.size();
        data.canBeSky = data.canBeSky || !station.globalWm2.empty() || !station.sunshineHours.empty();
        if (!station.times.empty())
            data.period = {std::min(station.times.front(), data.period ? data.period->start : INFINITY),
                           std::max(station.times.back(), data.period ? data.period->end : -INFINITY)};
    }
    data.description = counted(data.stations.size(), "station") + ", " + counted(rows, "row");

    return data;
}

LayerData loadShapes(const ProjectLayer& layer, const Crs& mapCrs, const Progress& progress)
{
    const auto shapes = std::make_shared<Shapes>(readShapes(layer.files.front(), mapCrs, progress));
    std::vector<std::string> parts;
    for (const auto& [count, noun] :
         {std::pair(shapes->outlines.size(), "outline"), std::pair(shapes->lines.size(), "line"),
          std::pair(shapes->points.size(), "point")})
        if (count > 0)
            parts.push_back(counted(count, noun));
    return {.shapes = shapes, .description = joined(parts, ", ")};
}

LayerData describeLiveSun(const Layer& layer)
{
    const std::string part = layer.option("part");
    LayerData data{
        .quantity = part, .unit = "W/m2", .description = "The light on the slopes at the time of the slider"};
    if (part == "direct" || part == "diffuse" || part == "reflected") {
        data.title = part == "direct" ? "Direct sunlight" : part == "diffuse" ? "Diffuse light" : "Reflected light";
    } else {
        data.quantity = "dssr";
        data.title = "Sunlight on the slope";
    }
    // Fixed, so that morning looks darker than noon.
    data.automaticRange = {0.0, part == "diffuse" ? 400.0 : part == "reflected" ? 100.0 : 1100.0};
    return data;
}

LayerData load(const ProjectLayer& layer, const Crs& mapCrs, const Progress& progress)
{
    switch (layer.kind) {
    case LayerKind::Dem:
        return loadDem(layer, progress);
    case LayerKind::Raster:
        return loadRaster(layer, progress);
    case LayerKind::Product:
        return loadProduct(layer, progress);
    case LayerKind::Series:
        return loadSeries(layer, progress);
    case LayerKind::Stations:
        return loadStations(layer, mapCrs, progress);
    case LayerKind::Vector:
        return loadShapes(layer, mapCrs, progress);
    case LayerKind::LiveSun:
        break;
    }
    return describeLiveSun(Layer{layer});
}

} // namespace

LayerDataPtr loadLayer(const ProjectLayer& layer, const Crs& mapCrs, const Progress& progress)
{
    if (layer.files.empty() && layer.kind != LayerKind::LiveSun)
        throw BadInput("not-found",
                       fmt::format("The layer {} has no file. Remove it, and open the file again.", layer.name));
    for (const Path& file : layer.files)
        requireExisting(file);
    auto data = std::make_shared<LayerData>(load(layer, mapCrs, progress));
    if (data->raster || data->product) {
        // Found here, so that the GUI thread neither waits for PROJ nor meets a CRS that it cannot convert.
        const Crs& own = (data->raster ? data->raster->georef() : data->product->georef()).crs;
        try {
            static_cast<void>(transformBetween(own, Crs::wgs84()));
            static_cast<void>(transformBetween(Crs::wgs84(), own));
        } catch (const BadInput& error) {
            throw BadInput("bad-crs", fmt::format("{}: {}", layer.files.front().string(), error.what()), "dem-crs")
                .in(layer.files.front());
        }
    }
    return data;
}

} // namespace firnlight
