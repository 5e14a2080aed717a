// The document as the map and the 3D view draw it.
#include "ui/document/document_state.h"
#include "ui/document/layer_facts.h"
#include "widgets/text.h"

namespace firnlight {
namespace {

SceneLayer drawingOf(const Layer& layer, PyramidPtr values)
{
    const bool isProduct = layer.kind == LayerKind::Product;
    return {.id = layer.id,
            .opacity = layer.style.opacity,
            .values = std::move(values),
            .green = layer.data->green,
            .blue = layer.data->blue,
            .scale = layer.colourScale(),
            // Large, flat cells hide the land unless the relief is stronger.
            .relief = std::min(1.0, layer.style.relief * (isProduct ? 2.0 : 1.0)),
            .isTerrain = layer.kind == LayerKind::Dem,
            .showCells = isProduct,
            .shapes = layer.data->shapes,
            .colour = layer.colour()};
}

} // namespace

PyramidPtr Document::valuesOf(LayerId id) const
{
    const Layer* found = layer(id);
    if (found == nullptr || !found->data)
        return nullptr;
    if (found->kind == LayerKind::LiveSun)
        return m_state->liveWhole;
    const ProductPtr& product = found->data->product;
    if (!product)
        return found->data->raster;
    const std::optional<std::size_t> step = stepAt(*product, timeline().time());
    if (!step)
        return nullptr;
    // The same pointer for the same step lets renderers keep their picture of it.
    auto& kept = m_state->loads.at(id).step;
    if (!kept.second || kept.first != *step)
        kept = {*step, std::make_shared<Pyramid>(stepRaster(product, *step))};
    return kept.second;
}

Scene Document::scene(LayerId onTop) const
{
    Scene scene{.crs = crs(), .terrain = m_state->terrain ? m_state->terrain->raster : nullptr};
    if (!m_state->crsIsSettled)
        return scene;
    bool belowTop = onTop == 0;
    std::optional<std::size_t> firstRaster;
    for (const Layer& layer : layers()) {
        belowTop = belowTop || layer.id == onTop;
        const bool shown = layer.id == onTop || (layer.visible && (belowTop || !layer.isGridded()));
        if (!shown || !layer.data || layer.kind == LayerKind::Stations)
            continue;
        SceneLayer drawing = drawingOf(layer, valuesOf(layer.id));
        const bool isLive = layer.kind == LayerKind::LiveSun;
        if (isLive)
            drawing.detail = m_state->liveDetail;
        if (layer.isGridded() && !drawing.green && (drawing.values || !isLive))
            scene.legends.push_back({qText(isLive ? layer.data->title : layer.name),
                                     timeNote(*this, layer, isLive ? m_state->liveTime : timeline().time()),
                                     prettyUnit(layer.data->unit), drawing.scale});
        if (drawing.values && !firstRaster)
            firstRaster = scene.layers.size();
        if (drawing.values || drawing.shapes)
            scene.layers.push_back(std::move(drawing));
    }
    // Contours lie over all rasters, or the first result would hide them.
    for (const Layer& layer : layers())
        if (layer.kind == LayerKind::Dem && layer.data && layer.visible && layer.style.contours)
            scene.layers.insert(
                scene.layers.begin() + static_cast<long>(firstRaster.value_or(scene.layers.size())),
                {.values = layer.data->raster, .scale = {.range = layer.data->automaticRange}, .contours = true});
    std::ranges::reverse(scene.layers);
    return scene;
}

void Document::setLiveLight(PyramidPtr whole, PyramidPtr detail, UnixTime time)
{
    m_state->liveWhole = std::move(whole);
    m_state->liveDetail = std::move(detail);
    m_state->liveTime = time;
    emit sceneChanged();
}

} // namespace firnlight
