// Keeps the layers' data in step with the project's content.
#include "ui/document/document_state.h"
#include "widgets/map/sampling.h"

namespace firnlight {
namespace {

const Georef* gridOf(const Layer& layer)
{
    if (!layer.data)
        return nullptr;
    return layer.data->raster    ? &layer.data->raster->georef()
           : layer.data->product ? &layer.data->product->georef()
                                 : nullptr;
}

/// Of the lowest raster or product.
std::optional<double> middleLonDeg(const std::vector<Layer>& layers)
{
    for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer)
        if (const Georef* grid = gridOf(*layer)) {
            const MapPoint middle = grid->toMap({0.5 * grid->width, 0.5 * grid->height});
            if (const double lonDeg = transformBetween(grid->crs, Crs::wgs84())(middle).x; std::isfinite(lonDeg))
                return wrapLongitude(lonDeg);
        }
    return std::nullopt;
}

} // namespace

void Document::State::dropStaleLoads()
{
    std::erase_if(loads, [&](const auto& entry) {
        const auto layer = std::ranges::find(content.layers, entry.first, &Layer::id);
        const Load& load = entry.second;
        return layer == content.layers.end() || layer->kind != load.source.kind || layer->files != load.source.files ||
               layer->options != load.source.options || (layer->kind == LayerKind::Vector && load.crsWkt != crs.wkt());
    });
    layers = content.layers;
    for (Layer& layer : layers) {
        if (layer.kind == LayerKind::LiveSun && !loads.contains(layer.id))
            loads[layer.id] = {.source = layer, .data = loadLayer(layer, crs)};
        if (const auto load = loads.find(layer.id); load != loads.end()) {
            layer.data = load->second.data;
            layer.problem = load->second.problem;
        }
    }
}

void Document::State::settleCrs()
{
    if (const Layer* dem = document.demLayer()) {
        crs = dem->data->dem->georef().crs;
    } else if (std::ranges::any_of(layers, [](const Layer& layer) { return layer.isGridded() && layer.isLoading(); })) {
        return;
    } else {
        crs = Crs::wgs84();
        for (const Layer& layer : layers)
            if (const Georef* grid = gridOf(layer))
                crs = grid->crs;
    }
    crsIsSettled = true;
}

void Document::State::startLoad(const Layer& layer)
{
    Load& load = loads[layer.id] = {.source = layer, .crsWkt = crs.wkt(), .worker = std::make_unique<Worker>()};
    const LayerId id = layer.id;
    QObject::connect(load.worker.get(), &Worker::doubted, &document,
                     [this, id](const Notice& doubt) { emit document.layerDoubted(id, doubt); });
    QObject::connect(load.worker.get(), &Worker::failed, &document, [this, id](const Notice& error) {
        loads.at(id).problem = withLabels(error.text);
        refresh();
        emit document.layerFailed(id);
    });
    load.worker->run(
        [source = load.source, mapCrs = crs](const Progress& progress) { return loadLayer(source, mapCrs, progress); },
        [this, id](const LayerDataPtr& data) {
            loads.at(id).data = data;
            refresh();
            if (!timeline.isChosen() && data->product)
                timeline.moveInto(*data->period);
        });
}

void Document::State::startLoads()
{
    for (const Layer& layer : layers)
        if (!loads.contains(layer.id) && (layer.isGridded() || crsIsSettled))
            startLoad(layer);
}

void Document::State::refresh()
{
    dropStaleLoads();
    settleCrs();
    dropStaleLoads(); // shapes depend on the CRS
    startLoads();

    const Layer* dem = document.demLayer();
    const LayerDataPtr newTerrain = dem != nullptr ? dem->data : nullptr;
    const bool demChanged = std::exchange(terrain, newTerrain) != newTerrain;
    const bool stationsChanged = stations->follow();
    if (demChanged || document.firstLayer(LayerKind::LiveSun) == nullptr)
        liveWhole = liveDetail = nullptr;

    const std::vector<LayerStation>& all = stations->all();
    timeline.setLongitude(terrain                             ? wrapLongitude(terrain->dem->geometry().centre().lonDeg)
                          : !all.empty() && all.front().place ? all.front().place->lonDeg
                                                              : middleLonDeg(layers).value_or(timeline.clock().lonDeg));
    sky->follow();
    if (demChanged)
        emit document.demChanged();
    emit document.layersChanged();
    if (stationsChanged)
        emit stations->stationsChanged();
    stations->showMarkers();
    emit document.sceneChanged();
}

} // namespace firnlight
