#include "ui/map/map_pane.h"

#include "engine/io/results/saved_values.h"
#include "ui/document/layer_facts.h"
#include "ui/map/swipe.h"
#include "ui/tools/suggestions.h"
#include "widgets/text.h"

#include <QClipboard>

namespace firnlight {
namespace {

constexpr const char* cornersKey = "corners";

/// The saved corners of the view, if there are two.
std::vector<MapPoint> cornersIn(const Json& saved, const Viewport& view)
{
    std::vector<MapPoint> corners;
    for (const Json& corner : saved)
        if (const std::optional<GeoPoint> place = savedPlace(corner))
            corners.push_back(view.toMap(*place));
    return corners.size() == 2 ? corners : std::vector<MapPoint>();
}

} // namespace

MapPane::MapPane(Document& document)
    : m_document(document), m_canvas(new MapCanvas), m_swipe(new Swipe(document)), m_liveSun(document),
      m_area(document, *m_canvas)
{
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(m_swipe);
    layout->addWidget(m_canvas, 1);
    document.messages().reportFor(m_canvas->worker());
    m_swipe->changed = [this] {
        showScene();
        swipeChanged();
    };

    connect(&document, &Document::sceneChanged, this, &MapPane::showScene);
    connect(&document.overlays(), &Overlays::markersChanged, this,
            [this] { m_canvas->setOverlays(m_document.overlays().markers(), m_document.overlays().tracks()); });
    connect(&document, &Document::wasReset, this, [this] {
        m_hasView = false;
        m_justOpened = true;
        m_canvas->request(MapCanvas::Request::Nothing);
    });
    connect(m_canvas, &MapCanvas::navigated, this, &MapPane::keepExtent);
    connect(m_canvas, &MapCanvas::placeClicked, &document.overlays(), &Overlays::pickPlace);
    connect(m_canvas, &MapCanvas::markerClicked, &document.overlays(), &Overlays::markerClicked);
    connect(m_canvas, &MapCanvas::markerDragged, &document.overlays(), &Overlays::markerDragged);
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
    const Json saved = m_justOpened ? m_document.view(cornersKey) : Json();
    if (const Layer* terrain = m_document.demLayer()) {
        const Georef& grid = terrain->data->dem->georef();
        if (m_hasView && m_terrainGrid && m_terrainGrid->gdalTransform() == grid.gdalTransform())
            return;
        m_terrainGrid = grid;
        m_canvas->zoomTo(borderOf(grid));
    } else if (!m_hasView && !m_document.isLoading() && m_canvas->viewport().crs().isKnown()) {
        m_terrainGrid.reset();
        zoomToAll();
    } else {
        return;
    }
    if (std::vector<MapPoint> corners = cornersIn(saved, m_canvas->viewport()); !corners.empty())
        m_canvas->zoomTo(std::move(corners));
    m_document.setView(cornersKey, saved);
    m_hasView = true;
    // A DEM whose file has moved should not change the view once it is found.
    m_justOpened = !m_document.dem() && m_document.firstLayer(LayerKind::Dem) != nullptr;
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

void MapPane::keepExtent()
{
    const Viewport& view = m_canvas->viewport();
    if (!m_hasView || !view.isValid())
        return;
    const GeoPoint first = view.placeAt(view.rect().topLeft()), second = view.placeAt(view.rect().bottomRight());
    const bool onEarth = std::isfinite(first.latDeg + second.latDeg);
    m_document.setView(cornersKey, onEarth ? Json::array({placeToSave(first), placeToSave(second)}) : Json());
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
    if (const Outline* outline = m_area.outlineUnder(place))
        menu->addAction("Limit Runs to " + qText(outline->name).replace('&', "&&"), this,
                        [this, copy = *outline] { m_area.useOutline(copy); });
    menu->addAction("Limit Runs to a Box", &m_area, &AreaPicker::drawBox);
    if (runAreaOf(m_document).isSet())
        menu->addAction("Run on the Whole DEM", &m_area, &AreaPicker::clear);
    if (m_document.overlays().pickedPlace())
        menu->addAction("Clear the Picked Place", this, [this] { m_document.overlays().pickPlace({}); });
    menu->popup(m_canvas->mapToGlobal(pixel));
}

} // namespace firnlight
