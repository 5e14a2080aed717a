#include "ui/export/export_material.h"

#include "engine/core/error.h"
#include "engine/io/results/geotiff.h"
#include "engine/io/results/qgis_style.h"
#include "ui/document/layer_facts.h"
#include "widgets/map/viewport.h"
#include "widgets/text.h"

#include <QPolygonF>
#include <fmt/format.h>

namespace firnlight {
namespace {

QRectF boxAround(const std::vector<MapPoint>& points)
{
    QPolygonF polygon;
    for (const MapPoint& point : points)
        if (std::isfinite(point.x + point.y))
            polygon << QPointF(point.x, point.y);
    return polygon.boundingRect();
}

/// Whether QGIS would see the same in the layer's own file.
bool canLink(const Layer& layer)
{
    if (layer.files.size() != 1 || !layer.data->raster || !layer.options.empty())
        return false;
    const Path ending = layer.files.front().extension();
    return ending != ".zip" && ending != ".gz" && !std::filesystem::is_directory(layer.files.front());
}

void writeCopy(const Path& file, const Pyramid& values, const Window& window, const MapInfo& info)
{
    GeoTiffWriter writer(file, values.georef().cropped(window), info);
    for (const Window& piece : Window{0, 0, window.width, window.height}.cut(2048, 2048)) {
        const Window cells{window.col + piece.col, window.row + piece.row, piece.width, piece.height};
        const Pyramid::Piece read = values.read(cells, 1);
        writer.write(read.values->crop(cells.relativeTo(read.window), noData), piece.col, piece.row);
    }
    writer.finish();
}

/// A product may span the globe, of which only the surroundings of the terrain are wanted.
Window windowToCopy(const Document& document, const Layer& layer, const Georef& grid)
{
    if (layer.kind != LayerKind::Product || !document.dem())
        return grid.bounds();
    const Georef& terrain = document.dem()->georef();
    const Window around =
        coveringWindow(terrain, terrain.bounds(), grid, {terrain.crs, grid.crs}).grown(2).within(grid.bounds());
    return around.empty() ? grid.bounds() : around;
}

Json rasterEntry(const Document& document, const Layer& layer, const Path& folder)
{
    const PyramidPtr values = document.valuesOf(layer.id);
    if (!values)
        return {};
    const LayerData& data = *layer.data;
    const ColourScale scale = layer.colourScale();
    Json entry{{"type", data.green ? "picture" : "raster"}, {"crs", values->georef().crs.wkt()}};
    if (!data.green)
        entry["style"] = formatQgisStyle(*scale.map, scale.reversed, scale.range, data.unit);
    if (canLink(layer) || data.green) {
        entry["source"] = layer.files.front().string();
        return entry;
    }
    const Path copy = folder / fmt::format("{}_{}.tif", nameOf(layer.kind), layer.id);
    writeCopy(copy, *values, windowToCopy(document, layer, values->georef()),
              {data.quantity, timeNote(document, layer, document.timeline().time()).toStdString(), data.unit});
    entry["source"] = copy.string();
    return entry;
}

Json stationsEntry(const Document& document, const Layer& layer, const Path& folder)
{
    Json features = Json::array();
    for (const LayerStation& entry : document.stations().all())
        if (entry.layer == layer.id && entry.place)
            features.push_back(
                {{"type", "Feature"},
                 {"properties",
                  {{"name", entry.station->name},
                   {"elevation", entry.station->elevationM.value_or(NAN)},
                   {"moved", entry.moved}}},
                 {"geometry", {{"type", "Point"}, {"coordinates", {entry.place->lonDeg, entry.place->latDeg}}}}});
    if (features.empty())
        return {};
    const Path file = folder / fmt::format("stations_{}.geojson", layer.id);
    writeFileAtomically(file, formatJson({{"type", "FeatureCollection"}, {"features", features}}));
    return {{"type", "stations"}, {"source", file.string()}, {"labels", layer.style.labels}};
}

Json entryOf(const Document& document, const Layer& layer, const Path& folder)
{
    Json entry = layer.isGridded() ? rasterEntry(document, layer, folder)
                 : layer.kind == LayerKind::Stations
                     ? stationsEntry(document, layer, folder)
                     : Json{{"type", "shapes"}, {"source", layer.files.front().string()}};
    if (!entry.is_null())
        entry.update({{"name", layer.name},
                      {"visible", layer.visible},
                      {"opacity", layer.style.opacity},
                      {"colour", layer.colour().name().toStdString()}});
    return entry;
}

/// QGIS shades with a layer of its own, which acts on all that lies beneath it.
Json hillshadeEntry(Json dem, const char* name, bool ofTerrain, double strength)
{
    dem.erase("style");
    dem.update({{"type", "hillshade"},
                {"name", name},
                {"terrain_alone", ofTerrain},
                {"visible", strength > 0.0},
                {"opacity", strength > 0.0 ? strength : 0.35}});
    return dem;
}

/// What lies over all the rasters: the contours, and a shading that keeps level ground at the legend's colour.
Json reliefEntries(const Document& document, Json dem)
{
    const Layer* top = topRaster(document);
    const Layer& terrain = *document.demLayer();
    Json entries = Json::array();
    dem.erase("style");
    if (terrain.style.contours) {
        const ValueRange range = terrain.data->automaticRange;
        dem.update({{"type", "contours"},
                    {"name", "Contours"},
                    {"opacity", 1.0},
                    {"interval", roundStep((range.high - range.low) / 25.0)}});
        entries.push_back(dem);
    }
    if (top && top->kind != LayerKind::Dem)
        entries.push_back(hillshadeEntry(dem, "Hillshade of the results", false, top->style.relief));
    return entries;
}

/// What the tool needs to know of each layer, whatever the format.
Json layerFacts(const Document& document)
{
    Json facts = Json::array();
    for (const Layer& layer : document.layers())
        facts.push_back({{"description", layer.data ? layer.data->description : std::string()},
                         {"problem", layer.problem.toStdString()},
                         {"run_record", layer.data ? layer.data->runRecord.string() : std::string()}});
    return facts;
}

} // namespace

std::vector<MapPoint> exportExtent(const Document& document, const Layer* layer)
{
    if (layer && (layer->kind == LayerKind::Series || !layer->data->runRecord.empty()))
        return extentOf(document, *layer);
    if (document.dem())
        return borderOf(document.dem()->georef());
    std::vector<MapPoint> points;
    for (const Layer& other : document.layers())
        std::ranges::copy(extentOf(document, other), std::back_inserter(points));
    return points;
}

Json qgisLayers(const Document& document, const Path& folder)
{
    Json entries = Json::array(), relief = Json::array();
    std::optional<std::ptrdiff_t> firstRaster;
    for (const Layer& layer : document.layers()) {
        const Json entry = layer.data ? entryOf(document, layer, folder) : Json();
        if (entry.is_null())
            continue;
        if (layer.isGridded() && !firstRaster)
            firstRaster = std::ssize(entries);
        if (&layer == document.demLayer()) {
            relief = reliefEntries(document, entry);
            entries.push_back(hillshadeEntry(entry, "Hillshade", true, layer.visible ? 0.55 : 0.0));
        }
        entries.push_back(entry);
    }
    entries.insert(entries.begin() + firstRaster.value_or(0), relief.begin(), relief.end());
    return entries;
}

void writeExportMaterial(const Document& document, const std::string& format, const Path& folder)
{
    Json material{{"facts", layerFacts(document)}};
    if (format == "report") {
        material["figures"] = reportFigures(document, folder);
    } else {
        const Layer* top = topRaster(document);
        QRectF box = boxAround(exportExtent(document, top));
        if (box.isEmpty()) // a single station
            box += QMarginsF(1, 1, 1, 1) * (document.crs().isGeographic() ? 0.01 : 1000.0);
        const QString time = top ? timeNote(document, *top, document.timeline().time()) : QString();
        material.update({{"note", top ? top->name + (time.isEmpty() ? "" : ", " + time.toStdString()) : "Firnlight"},
                         {"crs", document.crs().wkt()},
                         {"extent", {box.left(), box.top(), box.right(), box.bottom()}},
                         {"layers", qgisLayers(document, folder)}});
        for (std::size_t i = 0; i < document.layers().size(); ++i)
            if (const Layer& layer = document.layers()[i];
                layer.data && layer.data->product && !document.valuesOf(layer.id))
                material["facts"][i]["problem"] =
                    "It has no data at " + document.timeline().clock().text(document.timeline().time()).toStdString() +
                    ".";
    }
    writeFileAtomically(folder / "material.json", formatJson(material));
}

} // namespace firnlight
