#include "ui/lessons/lesson_stage.h"

#include "ui/probe/pins.h"
#include "widgets/text.h"

#include <QDockWidget>
#include <QMainWindow>
#include <QPointer>
#include <QTabWidget>
#include <QUndoStack>
#include <fmt/format.h>

namespace firnlight {
namespace {

/// Kept with the DEM's layer while it is moved, so that the move can be undone and repeated.
constexpr const char* latitudeKey = "lesson_latitude";
/// Kept with a map's layer, so that it is made again when the lesson asks for another under that name.
constexpr const char* recipeKey = "lesson_recipe";

const Layer* findLayer(const Document& document, const QString& name)
{
    static const std::map<QString, LayerKind> roles{{"terrain", LayerKind::Dem},
                                                    {"sunlight", LayerKind::LiveSun},
                                                    {"product", LayerKind::Product},
                                                    {"stations", LayerKind::Stations},
                                                    {"outlines", LayerKind::Vector}};
    if (const auto role = roles.find(name.toLower()); role != roles.end())
        return document.firstLayer(role->second);
    const auto found = std::ranges::find(document.layers(), name.toStdString(), &Layer::name);
    return found == document.layers().end() ? nullptr : &*found;
}

/// A CRS in which the grid's own coordinates lie at another latitude, on the same meridian.
std::string crsAtLatitude(const Dem& dem, double latitudeDeg)
{
    const Georef& grid = dem.georef();
    const MapPoint centre = grid.toMap({0.5 * grid.width, 0.5 * grid.height});
    return fmt::format(
        "+proj=tmerc +lat_0={} +lon_0={:.6f} +x_0={:.3f} +y_0={:.3f} +datum=WGS84 +units=m +title=\"Moved valley\"",
        latitudeDeg, dem.geometry().centre().lonDeg, centre.x, centre.y);
}

std::string fileOf(const Layer& layer)
{
    if (layer.files.empty())
        throw BadInput(
            "bad-lesson",
            fmt::format("The lesson gives the layer {} to a tool, but it has no file. Use @make.", layer.name));
    return layer.files.front().string();
}

GeoPoint placeOn(const Document& document, const LessonPlace& place)
{
    for (const LayerStation& entry : document.stations().all())
        if (entry.place && qText(entry.station->name) == place.station)
            return *entry.place;
    if (!place.station.isEmpty())
        throw BadInput("bad-lesson", fmt::format("The lesson asks for a station \"{}\". Spell it as on the map.",
                                                 place.station.toStdString()));
    const Dem& dem = *document.dem();
    return dem.geometry().place({place.east * dem.georef().width, (1.0 - place.north) * dem.georef().height});
}

QDockWidget* findDock(const QMainWindow& window, const QString& title)
{
    for (QDockWidget* dock : window.findChildren<QDockWidget*>())
        if (dock->windowTitle().compare(title, Qt::CaseInsensitive) == 0)
            return dock;
    return nullptr;
}

/// False if there is none of that title.
bool showTab(const QDockWidget& dock, const QString& title)
{
    for (QTabWidget* tabs : dock.findChildren<QTabWidget*>())
        for (int tab = 0; tab < tabs->count(); ++tab)
            if (tabs->tabText(tab).compare(title, Qt::CaseInsensitive) == 0) {
                tabs->setCurrentIndex(tab);
                return true;
            }
    return false;
}

} // namespace

LessonStage::LessonStage(Workspace& workspace, QObject* parent)
    : QObject(parent), m_workspace(workspace), m_document(workspace.document())
{
    connect(
        &m_document, &Document::layersChanged, this, [this] { advance(); }, Qt::QueuedConnection);
    connect(&m_document, &Document::wasReset, this, [this] {
        stop();
        m_started.clear();
    });
}

void LessonStage::show(const LessonScene& scene)
{
    m_wanted = scene;
    advance();
}

void LessonStage::showPanelAgain()
{
    if (QDockWidget* dock = findDock(m_workspace.mainWindow(), m_panel)) {
        dock->hide(); // so that it is sized anew
        m_workspace.showPanel(dock->widget());
    }
}

void LessonStage::advance()
{
    if (!m_wanted || m_document.isLoading() || !m_document.dem())
        return;
    const LessonScene scene = *m_wanted;
    changeQuietly([&] {
        if (moveValley(scene) || makeMaps(scene))
            return;
        stop();
        if (scene.solarTime)
            m_document.timeline().setTime(*scene.solarTime -
                                          Clock{.lonDeg = m_document.timeline().clock().lonDeg}.offsetSeconds());
        m_workspace.setView(scene.view);
        showLayers(scene);
        showPlaces(scene);
        showPanel(scene.panel);
    });
}

void LessonStage::changeQuietly(const std::function<void()>& change)
{
    const bool wasClean = m_document.undoStack().isClean();
    try {
        change();
    } catch (const BadInput& error) {
        stop();
        m_document.messages().say({Message::Level::Error, error.what()});
    }
    if (wasClean && m_document.file().empty())
        m_document.undoStack().setClean();
}

bool LessonStage::moveValley(const LessonScene& scene)
{
    const Layer& terrain = *m_document.demLayer();
    const Json wanted = scene.latitudeDeg ? Json(*scene.latitudeDeg) : Json();
    if (terrain.extra.value(latitudeKey, Json()) == wanted)
        return false;
    const std::string crs = scene.latitudeDeg ? crsAtLatitude(*m_document.dem(), *scene.latitudeDeg) : "";
    m_document.changeLayer(terrain.id, tr("Move the Valley"), [&](ProjectLayer& layer) {
        layer.extra[latitudeKey] = wanted;
        layer.options["dem-crs"] = {crs};
        if (crs.empty())
            layer.options.erase("dem-crs");
    });
    return true;
}

Arguments LessonStage::argumentsFor(const LessonMap& map) const
{
    Arguments arguments = map.arguments;
    for (auto& [name, values] : arguments)
        for (std::string& value : values)
            if (const std::size_t end = value.find('}'); value.starts_with('{') && end != std::string::npos)
                value.replace(0, end + 1, fileOf(layerCalled(qText(value.substr(1, end - 1)))));
    if (std::ranges::count(parametersOf(findTool(map.tool)), "dem", &Parameter::name) > 0) {
        const Layer& terrain = *m_document.demLayer();
        arguments.insert({"dem", {terrain.files.begin(), terrain.files.end()}});
        arguments.insert(terrain.options.begin(), terrain.options.end());
    }
    return arguments;
}

bool LessonStage::makeMaps(const LessonScene& scene)
{
    for (const LessonMap& map : scene.maps) {
        const Arguments arguments = argumentsFor(map);
        const std::string recipe = map.file + " from " + commandLine(findTool(map.tool), arguments);
        const Layer* layer = findLayer(m_document, map.name);
        if (layer && !layer->extra.contains(recipeKey))
            throw BadInput("bad-lesson",
                           fmt::format("The lesson makes a map \"{}\", but that name is taken. Choose another.",
                                       map.name.toStdString()));
        if (layer && layer->extra[recipeKey] == recipe)
            continue;
        if (!m_started.contains(map.name))
            startMap(map, arguments, recipe);
        return true;
    }
    return false;
}

void LessonStage::startMap(const LessonMap& map, Arguments arguments, const std::string& recipe)
{
    arguments["out"] = m_workspace.suggestedArguments(map.tool)["out"];
    // The token dies with the run, however that ends, so that a cancelled map is made again next time.
    const std::shared_ptr<void> token(nullptr, [self = QPointer(this), name = map.name](void*) {
        if (self)
            QMetaObject::invokeMethod(
                self, [self, name] { self->m_started.removeAll(name); }, Qt::QueuedConnection);
    });
    m_started << map.name;
    m_workspace.startTool(map.tool, arguments, [this, token, map, recipe](const ToolResult& result) {
        if (m_started.removeAll(map.name) == 0)
            return;
        changeQuietly([&] {
            ProjectLayer layer{
                .name = map.name.toStdString(), .files = {result.outcome.folder / map.file}, .visible = false};
            if (!std::filesystem::exists(layer.files.front()))
                throw BadInput("bad-lesson",
                               fmt::format("The lesson asks for {}, which {} does not write. Use a name from {}.",
                                           map.file, map.tool, result.outcome.folder.string()));
            layer.extra[recipeKey] = recipe;
            if (const Layer* stale = findLayer(m_document, map.name))
                m_document.removeLayer(stale->id);
            m_document.addLayer(layer);
        });
    });
}

const Layer& LessonStage::layerCalled(const QString& name) const
{
    if (const Layer* layer = findLayer(m_document, name))
        return *layer;
    throw BadInput("bad-lesson",
                   fmt::format("The lesson asks for a layer \"{}\", which the project does not have. Correct the "
                               "lesson's file, or start the lesson again.",
                               name.toStdString()));
}

void LessonStage::showLayers(const LessonScene& scene)
{
    const QStringList names = scene.shown + scene.compared;
    if (names.contains("sunlight", Qt::CaseInsensitive))
        m_document.showLiveSun(true, scene.light);
    m_document.setSkyLayer(scene.clouds ? layerCalled("product").id : 0);
    std::vector<LayerId> shown, all;
    for (const QString& name : names)
        shown.push_back(layerCalled(name).id);
    for (const Layer& layer : m_document.layers())
        all.push_back(layer.id);
    for (const LayerId id : all)
        m_document.changeLayer(id, tr("Lesson Step"), [&](ProjectLayer& layer) {
            layer.visible = std::ranges::count(shown, id) > 0;
            if (layer.visible && layer.kind != LayerKind::Dem)
                layer.style.range = scene.range;
        });
    const bool comparing = !scene.compared.isEmpty();
    m_workspace.setSwipe(comparing ? shown[shown.size() - 2] : 0, comparing ? shown.back() : 0);
}

void LessonStage::showPlaces(const LessonScene& scene)
{
    std::vector<Pin> pins;
    for (const LessonPlace& place : scene.pins)
        pins.push_back(
            {place.name.isEmpty() ? QString::number(pins.size() + 1) : place.name, placeOn(m_document, place)});
    setPins(m_document, pins, tr("Lesson Step"));
    m_document.overlays().pickPlace(scene.probe ? std::optional(placeOn(m_document, *scene.probe)) : std::nullopt);
    if (!scene.station.isEmpty())
        m_document.stations().pickStation(layerCalled("stations").id, scene.station.toStdString());
    else if (m_document.stations().pickedStation())
        m_document.stations().pickStation(0, {});
    m_workspace.zoomTo({});
}

void LessonStage::showPanel(const QStringList& names)
{
    const QMainWindow& window = m_workspace.mainWindow();
    QDockWidget *last = findDock(window, std::exchange(m_panel, names.value(0))), *dock = findDock(window, m_panel);
    // A click on the map may have brought up one that the lesson did not ask for.
    for (QDockWidget* other : window.findChildren<QDockWidget*>())
        if (other != dock && (other == last || window.dockWidgetArea(other) == Qt::RightDockWidgetArea) &&
            other->widget() != parent())
            other->hide();
    if (names.isEmpty())
        return;
    if (!dock)
        throw BadInput("bad-lesson", fmt::format("The lesson asks for a panel \"{}\". Use a name from View > Panels.",
                                                 m_panel.toStdString()));
    m_workspace.showPanel(dock->widget());
    if (names.size() > 1 && !showTab(*dock, names[1]))
        throw BadInput("bad-lesson", fmt::format("The lesson asks for a tab \"{}\". Use a name from the panel {}.",
                                                 names[1].toStdString(), m_panel.toStdString()));
}

} // namespace firnlight
