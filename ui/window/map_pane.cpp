#include "ui/window/map_pane.h"

#include "engine/io/checksum.h"
#include "engine/io/outline_file.h"
#include "ui/document/layer_facts.h"
#include "ui/layers/layer_files.h"
#include "ui/window/swipe.h"
#include "widgets/text.h"

#include <QClipboard>

namespace firnlight {
namespace {

Area boxAround(const std::vector<GeoPoint>& corners)
{
    Area box{INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (const GeoPoint& corner : corners) {
        const double lonDeg = wrapLongitude(corner.lonDeg, corners.front().lonDeg);
        box = {std::min(box.westDeg, lonDeg), std::min(box.southDeg, corner.latDeg), std::max(box.eastDeg, lonDeg),
               std::max(box.northDeg, corner.latDeg)};
    }
    const auto rounded = [](double angleDeg) { return std::round(1e5 * angleDeg) / 1e5; };
    return {rounded(wrapLongitude(box.westDeg)), rounded(box.southDeg), rounded(wrapLongitude(box.eastDeg)),
            rounded(box.northDeg)};
}

/// A file of that outline alone, since a run takes a file, and must find it again when it is repeated.
Path writeAlone(const Outline& outline, const Crs& crs, const Path& folder)
{
    std::string name = outline.name.substr(0, 60), points = crs.wkt();
    std::ranges::replace_if(
        name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
    for (const auto& ring : outline.rings)
        points.append(reinterpret_cast<const char*>(ring.data()), ring.size() * sizeof(MapPoint));
    const std::string checksum = checksumOf(points);
    Path file = folder / fmt::format("area-{}-{}.gpkg", name, checksum.substr(checksum.size() - 6));
    std::error_code error;
    if (std::filesystem::exists(file, error))
        return file;
    std::filesystem::create_directories(folder, error);
    writeWhole(file, [&](const Path& partial) { writeOutlines(partial, {&outline, 1}, crs, "The area of a run"); });
    return file;
}

} // namespace

MapPane::MapPane(Document& document)
    : m_document(document), m_canvas(new MapCanvas), m_swipe(new Swipe(document)), m_liveSun(document)
{
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(m_swipe);
    layout->addWidget(m_canvas, 1);
    document.reportFor(m_canvas->worker());
    document.reportFor(m_writer);
    m_swipe->changed = [this] {
        showScene();
        swipeChanged();
    };

    connect(&document, &Document::sceneChanged, this, &MapPane::showScene);
    connect(&document, &Document::markersChanged, this,
            [this] { m_canvas->setOverlays(m_document.markers(), m_document.tracks()); });
    connect(&document, &Document::wasReset, this, [this] {
        m_hasView = false;
        m_canvas->request(MapCanvas::Request::Nothing);
        clearArea();
    });
    connect(m_canvas, &MapCanvas::placeClicked, &document, &Document::pickPlace);
    connect(m_canvas, &MapCanvas::markerClicked, &document, &Document::markerClicked);
    connect(m_canvas, &MapCanvas::markerDragged, &document, &Document::markerDragged);
    connect(m_canvas, &MapCanvas::viewChanged, this, [this] {
        if (const Viewport& view = m_canvas->viewport(); view.isValid())
            m_liveSun.setView({view.toMap(view.rect().topLeft()), view.toMap(view.rect().bottomRight())});
    });
    m_canvas->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(m_canvas, &QWidget::customContextMenuRequested, this, &MapPane::showMenu);
}

void MapPane::showScene()
{
    if (m_document.layers().empty() || m_canvas->viewport().crs().wkt() != m_document.crs().wkt())
        m_hasView = false;
    if (m_swipe->isOn()) {
        auto [left, right] = m_swipe->scenes();
        m_canvas->setScenes(std::move(right), std::move(left));
    } else {
        // With nothing to draw there is no need to wake PROJ.
        const bool empty =
            std::ranges::none_of(m_document.layers(), [](const Layer& layer) { return layer.data != nullptr; });
        m_canvas->setScenes(empty ? Scene() : m_document.scene());
    }
    fitFirstView();
}

void MapPane::fitFirstView()
{
    if (const Layer* terrain = m_document.demLayer()) {
        const Georef& grid = terrain->data->dem->georef();
        if (m_hasView && m_terrainGrid && m_terrainGrid->gdalTransform() == grid.gdalTransform())
            return;
        m_terrainGrid = grid;
        m_hasView = true;
        m_canvas->zoomTo(borderOf(grid));
    } else if (!m_hasView && !m_document.isLoading() && m_canvas->viewport().crs().isKnown()) {
        m_terrainGrid.reset();
        m_hasView = true;
        zoomToAll();
    }
}

void MapPane::zoomToAll()
{
    // A product may span a continent, and counts only if there is nothing else.
    std::vector<MapPoint> points, ofProducts;
    for (const Layer& layer : m_document.layers())
        if (layer.visible || &layer == m_document.demLayer())
            std::ranges::copy(extentOf(m_document, layer),
                              std::back_inserter(layer.kind == LayerKind::Product ? ofProducts : points));
    m_canvas->zoomTo(points.empty() ? ofProducts : points, m_document.dem() ? 0.0 : 0.15);
}

void MapPane::zoomToLayer(LayerId id)
{
    if (const Layer* layer = m_document.layer(id))
        m_canvas->zoomTo(extentOf(m_document, *layer), layer->isGridded() ? 0.0 : 0.25);
}

void MapPane::zoomTo(const std::vector<GeoPoint>& places)
{
    if (places.empty())
        return zoomToAll();
    std::vector<MapPoint> points;
    points.reserve(places.size());
    for (const GeoPoint& place : places)
        points.push_back(m_canvas->viewport().toMap(place));
    m_canvas->zoomTo(points, 0.25);
}

void MapPane::setArea(RunArea area, std::vector<GeoPoint> border)
{
    m_area = std::move(area);
    m_document.setTrack("area", {std::move(border), QColor(0xffe066), true});
    areaChanged();
}

void MapPane::clearArea()
{
    m_writer.cancel();
    setArea({}, {});
}

void MapPane::drawArea()
{
    m_canvas->request(MapCanvas::Request::Box, "Drag a box around the area for runs",
                      [this](const std::vector<GeoPoint>& corners) {
                          const Area box = boxAround(corners);
                          setArea({.box = box}, {{box.northDeg, box.westDeg},
                                                 {box.northDeg, box.eastDeg},
                                                 {box.southDeg, box.eastDeg},
                                                 {box.southDeg, box.westDeg},
                                                 {box.northDeg, box.westDeg}});
                      });
}

const Outline* MapPane::outlineUnder(GeoPoint place) const
{
    for (const Layer& layer : m_document.layers())
        if (layer.visible && layer.data && layer.data->shapes)
            if (const Outline* outline = outlineAt(*layer.data->shapes, m_canvas->viewport().toMap(place)))
                return outline;
    return nullptr;
}

void MapPane::pickAreaOutline()
{
    m_canvas->request(MapCanvas::Request::Place, "Click inside the outline for runs",
                      [this](const std::vector<GeoPoint>& places) {
                          if (const Outline* outline = outlineUnder(places.front()))
                              useOutline(*outline);
                          else
                              m_document.say({Message::Level::Warning, "No outline is shown at that place.",
                                              "Try Again", [this] { pickAreaOutline(); }});
                      });
}

void MapPane::useOutline(const Outline& outline)
{
    std::vector<GeoPoint> border;
    const Viewport& view = m_canvas->viewport();
    for (const MapPoint& point : *std::ranges::max_element(outline.rings, {}, &std::vector<MapPoint>::size))
        border.push_back(view.placeAt(view.toPixel(point)));
    m_writer.run([outline, crs = m_document.crs(), folder = resultsRoot(m_document) / "outlines"](
                     const Progress&) { return writeAlone(outline, crs, folder); },
                 [this, border, name = qText(outline.name)](const Path& file) {
                     setArea({.outlineFile = file}, border);
                     m_document.say({Message::Level::Success, "Runs now cover " + name + " only."});
                 });
}

void MapPane::showMenu(QPoint pixel)
{
    const Viewport& view = m_canvas->viewport();
    const GeoPoint place = view.placeAt(pixel);
    if (!view.isValid() || std::isnan(place.latDeg))
        return;
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    const auto addCopy = [&](const QString& what, const QString& text) {
        menu->addAction("Copy " + what + ": " + text, this, [text] { QApplication::clipboard()->setText(text); });
    };
    addCopy("Latitude and Longitude", qText(placeArgument(place)));
    if (const MapPoint point = view.toMap(QPointF(pixel)); !view.crs().isGeographic())
        addCopy("Map Coordinates", qText(fmt::format("{:.1f},{:.1f}", point.x, point.y)));
    menu->addSeparator();
    if (const Outline* outline = outlineUnder(place))
        menu->addAction("Limit Runs to " + qText(outline->name).replace('&', "&&"), this,
                        [this, copy = *outline] { useOutline(copy); });
    menu->addAction("Limit Runs to a Box", this, &MapPane::drawArea);
    if (m_area.box || !m_area.outlineFile.empty())
        menu->addAction("Run on the Whole DEM", this, &MapPane::clearArea);
    if (m_document.pickedPlace())
        menu->addAction("Clear the Picked Place", this, [this] { m_document.pickPlace({}); });
    menu->popup(m_canvas->mapToGlobal(pixel));
}

} // namespace firnlight
