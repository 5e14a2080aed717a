#include "ui/document/document_state.h"
#include "widgets/text.h"

namespace firnlight {
namespace {

/// Lower ranks draw on top.
int rankOf(LayerKind kind)
{
    return kind == LayerKind::Stations ? 0 : kind == LayerKind::Vector ? 1 : kind == LayerKind::Dem ? 3 : 2;
}

std::vector<Layer>::iterator placeFor(std::vector<Layer>& layers, LayerKind kind)
{
    return std::ranges::find_if(layers, [&](const Layer& layer) { return rankOf(layer.kind) >= rankOf(kind); });
}

/// Under a finer map, a product's cells would show around its edges, on another scale and for another time.
void hideProducts(std::vector<Layer>& layers)
{
    for (Layer& layer : layers)
        layer.visible = layer.visible && layer.kind != LayerKind::Product;
}

/// Around a new result that covers less, these would pass for a part of it.
bool showsLight(const Layer& layer)
{
    return layer.followsTime() || (layer.kind == LayerKind::Raster && layer.data && !layer.data->runRecord.empty());
}

} // namespace

class Document::State::Edit final : public QUndoCommand {
public:
    Edit(State& state, const QString& text, QString gesture, Content after)
        : QUndoCommand(text), m_state(state), m_gesture(std::move(gesture)), m_before(state.content),
          m_after(std::move(after))
    {
    }
    void undo() override { m_state.restore(m_before); }
    void redo() override { m_state.restore(m_after); }
    [[nodiscard]] int id() const override { return m_gesture.isEmpty() ? -1 : 1; }
    bool mergeWith(const QUndoCommand* next) override
    {
        const auto& edit = *static_cast<const Edit*>(next);
        if (edit.m_gesture == m_gesture)
            m_after = edit.m_after;
        return edit.m_gesture == m_gesture;
    }

private:
    State& m_state;
    QString m_gesture;
    Content m_before, m_after;
};

void Document::State::edit(const QString& text, const QString& gesture, const std::function<void(Content&)>& change)
{
    Content after = content;
    change(after);
    const auto same = [](const Layer& a, const Layer& b) { return a.id == b.id && a == b; };
    if (after.extra == content.extra && std::ranges::equal(after.layers, content.layers, same))
        return;
    const QString name = gesture.isEmpty() ? gesture : gesture + QString::number(gestureCount);
    // Menus would take an ampersand in a layer's name for a mnemonic.
    undoStack.push(new Edit(*this, QString(text).replace('&', "&&").replace('\n', ' '), name, std::move(after)));
}

void Document::State::restore(const Content& restored)
{
    const Json before = std::exchange(content, restored).extra;
    refresh();
    std::set<std::string> changed;
    for (const Json* extra : {&before, &restored.extra})
        for (const auto& item : extra->items())
            if (before.value(item.key(), Json()) != restored.extra.value(item.key(), Json()))
                changed.insert(item.key());
    for (const std::string& key : changed)
        emit document.extraChanged(qText(key));
    if (changed.contains("light"))
        emit sky->skyChanged();
}

Document::Document(QObject* parent) : QObject(parent), m_state(std::make_unique<State>(*this))
{
    m_state->stations.emplace(*this);
    m_state->sky.emplace(*this);
    connect(&timeline(), &Timeline::clockChanged, this, &Document::sceneChanged);
    connect(&timeline(), &Timeline::timeChanged, this, [this] {
        if (std::ranges::any_of(layers(), [](const Layer& layer) { return layer.data && layer.data->product; }))
            emit sceneChanged();
    });
    reset();
}

Document::~Document()
{
    // The stack would report its clearing to a window that is half gone.
    m_state->undoStack.disconnect();
}

Timeline& Document::timeline() const noexcept
{
    return m_state->timeline;
}

Overlays& Document::overlays() const noexcept
{
    return m_state->overlays;
}

Messages& Document::messages() const noexcept
{
    return m_state->messages;
}

StationList& Document::stations() const noexcept
{
    return *m_state->stations;
}

LiveSky& Document::sky() const noexcept
{
    return *m_state->sky;
}

void Document::reset(const Project& project, const Path& file)
{
    State& state = *m_state;
    state.loads.clear();
    state.file = file;
    state.title = project.title;
    state.crsIsSettled = false;
    timeline().reset(project.time, project.extra.value("clock", Json()));
    overlays().clear();

    State::Content content{.extra = project.extra};
    content.extra.erase("clock");
    content.extra.erase("view");
    const Json view = project.extra.value("view", Json());
    state.view = view.is_object() ? view : Json::object();
    for (const ProjectLayer& layer : project.layers)
        content.layers.push_back({layer, ++state.lastId});
    state.restore(content);
    state.undoStack.clear();
    emit wasReset();
    emit timeline().clockChanged();
    emit timeline().timeChanged();
    emit overlays().placePicked();
    stations().pickStation(0, {});
    emit overlays().markersChanged();
}

Project Document::project() const
{
    Project project{.title = m_state->title, .time = timeline().time(), .extra = m_state->content.extra};
    project.layers.assign(m_state->content.layers.begin(), m_state->content.layers.end());
    project.extra["clock"] = timeline().savedClock();
    if (!m_state->view.empty())
        project.extra["view"] = m_state->view;
    return project;
}

const Path& Document::file() const noexcept
{
    return m_state->file;
}

void Document::saveAs(const Path& file)
{
    writeProject(file, project());
    m_state->file = file;
    m_state->undoStack.setClean();
}

QUndoStack& Document::undoStack() const noexcept
{
    return m_state->undoStack;
}

const std::vector<Layer>& Document::layers() const noexcept
{
    return m_state->layers;
}

const Layer* Document::layer(LayerId id) const noexcept
{
    const auto found = std::ranges::find(layers(), id, &Layer::id);
    return found == layers().end() ? nullptr : &*found;
}

const Layer* Document::firstLayer(LayerKind kind) const noexcept
{
    const auto found = std::ranges::find(layers(), kind, &Layer::kind);
    return found == layers().end() ? nullptr : &*found;
}

LayerId Document::addLayer(const ProjectLayer& layer, LayerDataPtr data)
{
    const Layer added{layer, ++m_state->lastId};
    if (data)
        m_state->loads[added.id] = {.source = layer, .crsWkt = crs().wkt(), .data = data};
    m_state->edit("Add " + qText(layer.name), {}, [&](State::Content& content) {
        if (layer.visible && data && !data->runRecord.empty())
            for (Layer& other : content.layers)
                other.visible = other.visible && !showsLight(*this->layer(other.id));
        content.layers.insert(placeFor(content.layers, layer.kind), added);
    });
    if (data && data->period && (added.followsTime() || !timeline().isChosen()) &&
        !data->period->contains(timeline().time()))
        timeline().moveInto(*data->period);
    return added.id;
}

void Document::removeLayer(LayerId id)
{
    if (const Layer* removed = layer(id))
        m_state->edit("Remove " + qText(removed->name), {}, [&](State::Content& content) {
            std::erase_if(content.layers, [&](const Layer& layer) { return layer.id == id; });
        });
}

void Document::moveLayer(LayerId id, int position)
{
    if (const Layer* moved = layer(id))
        m_state->edit("Move " + qText(moved->name), {}, [&](State::Content& content) {
            const auto from = std::ranges::find(content.layers, id, &Layer::id);
            const Layer taken = *from;
            content.layers.erase(from);
            content.layers.insert(content.layers.begin() + std::clamp<long>(position, 0, std::ssize(content.layers)),
                                  taken);
        });
}

void Document::changeLayer(LayerId id, const QString& undoText, const std::function<void(ProjectLayer&)>& change,
                           const QString& gesture)
{
    if (layer(id) != nullptr)
        m_state->edit(undoText, gesture.isEmpty() ? gesture : QString("%1 of %2 ").arg(gesture).arg(id),
                      [&](State::Content& content) { change(*std::ranges::find(content.layers, id, &Layer::id)); });
}

void Document::reloadLayer(LayerId id)
{
    m_state->loads.erase(id);
    m_state->refresh();
}

Json Document::extra(const std::string& key) const
{
    return m_state->content.extra.value(key, Json());
}

void Document::setExtra(const std::string& key, const Json& value, const QString& undoText, const QString& gesture)
{
    m_state->edit(undoText, gesture, [&](State::Content& content) {
        if (value.is_null())
            content.extra.erase(key);
        else
            content.extra[key] = value;
    });
}

void Document::endGesture()
{
    ++m_state->gestureCount;
}

Json Document::view(const std::string& key) const
{
    return m_state->view.value(key, Json());
}

void Document::setView(const std::string& key, const Json& value)
{
    if (value.is_null())
        m_state->view.erase(key);
    else
        m_state->view[key] = value;
}

bool Document::isLoading() const noexcept
{
    return std::ranges::any_of(layers(), &Layer::isLoading);
}

const Layer* Document::demLayer() const noexcept
{
    for (auto layer = layers().rbegin(); layer != layers().rend(); ++layer)
        if (layer->kind == LayerKind::Dem && layer->problem.isEmpty())
            return layer->data ? &*layer : nullptr;
    return nullptr;
}

std::shared_ptr<const Dem> Document::dem() const
{
    const Layer* terrain = demLayer();
    return terrain == nullptr ? nullptr : std::shared_ptr<const Dem>(terrain->data, &*terrain->data->dem);
}

const Crs& Document::crs() const noexcept
{
    return m_state->crs;
}

void Document::setSkyLayer(LayerId id)
{
    m_state->edit("Change the Sky", {}, [&](State::Content& content) {
        for (Layer& layer : content.layers)
            if (layer.id == id)
                layer.extra["is_sky"] = true;
            else
                layer.extra.erase("is_sky");
    });
}

void Document::showLiveSun(bool shown, const std::string& part)
{
    m_state->edit(shown ? "Show the Live Sun" : "Hide the Live Sun", {}, [&](State::Content& content) {
        auto found = std::ranges::find(content.layers, LayerKind::LiveSun, &Layer::kind);
        if (!shown) {
            if (found != content.layers.end())
                found->visible = false;
            return;
        }
        Layer sun{{.kind = LayerKind::LiveSun, .name = "Live sun", .style = {.relief = 0.0}}};
        const bool isNew = found == content.layers.end();
        if (!isNew) {
            sun = *found;
            content.layers.erase(found);
        } else {
            sun.id = ++m_state->lastId;
        }
        if (!std::exchange(sun.visible, true) || isNew)
            hideProducts(content.layers);
        if (!part.empty() && part != sun.option("part", "dssr")) {
            sun.options["part"] = {part};
            sun.style.range.reset();
        }
        content.layers.insert(placeFor(content.layers, sun.kind), sun);
    });
}

} // namespace firnlight
