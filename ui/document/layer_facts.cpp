#include "ui/document/layer_facts.h"

#include "widgets/map/sampling.h"
#include "widgets/map/viewport.h"
#include "widgets/text.h"

namespace firnlight {

const Layer* topRaster(const Document& document)
{
    for (const Layer& layer : document.layers())
        if (layer.visible && layer.isGridded() && layer.data)
            return &layer;
    return nullptr;
}

SkySourcePtr skyAt(const Document& document, UnixTime time)
{
    const SkySourcePtr sky = document.sky().source();
    return sky && sky->span().contains(time) ? sky : nullptr;
}

QString timeNote(const Document& document, const Layer& layer, UnixTime time)
{
    const Clock& clock = document.timeline().clock();
    if (layer.kind == LayerKind::LiveSun) {
        const Layer* sky = document.layer(document.sky().skyLayer());
        return clock.text(time) + (skyAt(document, time) ? ", sky of " + qText(sky->name) : ", clear sky");
    }
    if (!layer.data || !layer.data->period)
        return {};
    if (!layer.data->product)
        return clock.text(*layer.data->period);
    const std::optional<std::size_t> index = stepAt(*layer.data->product, time);
    if (!index)
        return "No data at " + clock.text(time);
    const ProductStep& step = layer.data->product->steps()[*index];
    return step.instant ? clock.text(*step.instant) : clock.text(step.interval);
}

std::vector<MapPoint> extentOf(const Document& document, const Layer& layer)
{
    if (!layer.data)
        return {};
    std::vector<MapPoint> points;
    const LayerData& data = *layer.data;
    if (layer.kind == LayerKind::LiveSun && document.dem())
        return borderOf(document.dem()->georef());
    if (data.raster || data.product) {
        const Georef& grid = data.raster ? data.raster->georef() : data.product->georef();
        points = borderOf(grid);
        if (grid.crs.wkt() != document.crs().wkt())
            transformBetween(grid.crs, document.crs()).apply(points);
    } else if (data.shapes) {
        points = data.shapes->points;
        for (const auto& line : data.shapes->lines)
            points.insert(points.end(), line.begin(), line.end());
        for (const Outline& outline : data.shapes->outlines)
            for (const auto& ring : outline.rings)
                points.insert(points.end(), ring.begin(), ring.end());
    } else {
        for (const LayerStation& entry : document.stations().all())
            if (entry.layer == layer.id && entry.place)
                points.push_back({entry.place->lonDeg, entry.place->latDeg});
        transformBetween(Crs::wgs84(), document.crs()).apply(points);
    }
    return points;
}

QString iconNameOf(LayerKind kind)
{
    constexpr std::array names{"terrain", "product", "raster", "series", "outline", "station", "sun"};
    return names[static_cast<std::size_t>(kind)];
}

float valueAtPlace(const Pyramid& values, GeoPoint place)
{
    const Georef& grid = values.georef();
    return values.valueAt(grid.toCell(transformBetween(Crs::wgs84(), grid.crs)({place.lonDeg, place.latDeg})));
}

const Outline* outlineAt(const Shapes& shapes, MapPoint point)
{
    // The engine's own test, on a grid of one tiny cell, so that a click and a run agree on what is inside.
    const Georef cell{
        .width = 1, .height = 1, .left = point.x - 5e-7, .top = point.y + 5e-7, .cellWidth = 1e-6, .cellHeight = 1e-6};
    const auto found = std::ranges::find_if(
        shapes.outlines, [&](const Outline& outline) { return !cellsInside(outline, cell, cell.bounds()).empty(); });
    return found == shapes.outlines.end() ? nullptr : &*found;
}

std::vector<GeoPoint> placesAround(const Outline& outline, const Crs& crs)
{
    std::vector<MapPoint> ring = *std::ranges::max_element(outline.rings, {}, &std::vector<MapPoint>::size);
    transformBetween(crs, Crs::wgs84()).apply(ring);
    std::vector<GeoPoint> places;
    places.reserve(ring.size());
    for (const MapPoint& point : ring)
        places.push_back({point.y, point.x});
    return places;
}

QString placeText(GeoPoint place)
{
    return QString("%1° %2, %3° %4")
        .arg(QString::number(std::abs(place.latDeg), 'f', 5), place.latDeg < 0.0 ? "S" : "N",
             QString::number(std::abs(place.lonDeg), 'f', 5), place.lonDeg < 0.0 ? "W" : "E");
}

} // namespace firnlight
