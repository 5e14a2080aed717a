#include "ui/document/document_state.h"
#include "widgets/text.h"

#include <QDateTime>

namespace firnlight {
namespace {

constexpr double usualHourS = 10.0 * secondsPerHour; ///< shadows are long, and most slopes have some sun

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

Clock clockFrom(const Json& saved)
{
    if (saved.is_number())
        return {.kind = Clock::Kind::Offset, .offsetHours = std::clamp(saved.get<double>(), -14.0, 14.0)};
    return {.kind = saved == "utc" ? Clock::Kind::Utc : Clock::Kind::Solar};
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
        emit document.skyChanged();
}

void Document::State::moveTimeTo(const LayerData& data)
{
    if (!data.period)
        return;
    const Interval period = *data.period;
    const Interval firstDay = clock.day(clock.dateOf(period.start));
    UnixTime wanted = firstDay.start + usualHourS;
    if (wanted < period.start)
        wanted += secondsPerDay;
    time = period.contains(wanted) ? wanted : period.middle();
    emit document.timeChanged();
}

Document::Document(QObject* parent) : QObject(parent), m_state(std::make_unique<State>(*this))
{
    m_state->connectMarkers();
    reset();
}

Document::~Document()
{
    // The stack would report its clearing to a window that is half gone.
    m_state->undoStack.disconnect();
}

void Document::reset(const Project& project, const Path& file)
{
    State& state = *m_state;
    state.loads.clear();
    state.file = file;
    state.title = project.title;
    state.crsIsSettled = false;
    state.clock = clockFrom(project.extra.value("clock", Json()));
    const Date today = Date::ofUtc(static_cast<double>(QDateTime::currentSecsSinceEpoch()));
    state.time = project.time.value_or(today.midnightUtc() + usualHourS);
    state.timeIsChosen = project.time.has_value();
    state.draggingTime = false;
    state.pickedPlace.reset();
    state.pickedStation = {};
    state.markers.clear();
    state.tracks.clear();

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
    emit clockChanged();
    emit timeChanged();
    emit placePicked();
    emit stationPicked();
    emit markersChanged();
}

Project Document::project() const
{
    Project project{.title = m_state->title, .time = m_state->time, .extra = m_state->content.extra};
    project.layers.assign(m_state->content.layers.begin(), m_state->content.layers.end());
    const Clock& shown = clock();
    project.extra["clock"] = shown.kind == Clock::Kind::Offset ? Json(shown.offsetHours)
                                                               : Json(shown.kind == Clock::Kind::Utc ? "utc" : "solar");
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
    if (data && data->period && (added.followsTime() || !m_state->timeIsChosen) && !data->period->contains(time()))
        m_state->moveTimeTo(*data);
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

UnixTime Document::time() const noexcept
{
    return m_state->time;
}

void Document::setTime(UnixTime time, bool dragging)
{
    if (!std::isfinite(time) || (time == m_state->time && dragging == m_state->draggingTime))
        return;
    m_state->time = time;
    m_state->timeIsChosen = true;
    m_state->draggingTime = dragging;
    emit timeChanged();
}

bool Document::isDraggingTime() const noexcept
{
    return m_state->draggingTime;
}

const Clock& Document::clock() const noexcept
{
    return m_state->clock;
}

void Document::setClock(Clock::Kind kind, double offsetHours)
{
    m_state->clock.kind = kind;
    m_state->clock.offsetHours = offsetHours;
    emit clockChanged();
}

LayerId Document::skyLayer() const noexcept
{
    for (const Layer& layer : layers())
        if (layer.data && layer.data->sky && layer.extra.contains("is_sky"))
            return layer.id;
    return 0;
}

SkySourcePtr Document::sky() const
{
    const Layer* source = layer(skyLayer());
    return source == nullptr ? nullptr : source->data->sky;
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

LightModel Document::lightModel() const
{
    const Json light = extra("light");
    LightModel model;
    model.clearSky.linke = numberAt(light, "linke", 1.0, 8.0);
    model.albedo.number = numberAt(light, "albedo", 0.0, 1.0).value_or(model.albedo.number);
    return model;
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

void Document::say(const Message& message)
{
    emit said(message);
}

void Document::reportFor(Worker& worker)
{
    connect(&worker, &Worker::failed, this, [this](const QString& text) { say({Message::Level::Error, text}); });
    connect(&worker, &Worker::warned, this, [this](const QString& text) { say({Message::Level::Warning, text}); });
}

} // namespace firnlight
