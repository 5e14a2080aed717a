// The document's stations, picked place and markers.
#include "ui/document/document_state.h"
#include "widgets/text.h"

namespace firnlight {
namespace {

constexpr const char* movedKey = "moved";

std::optional<GeoPoint> movedPlace(const Layer& layer, const std::string& name)
{
    const auto moved = layer.extra.find(movedKey);
    if (moved == layer.extra.end() || !moved->contains(name))
        return std::nullopt;
    return savedPlace(moved->at(name));
}

} // namespace

bool Document::State::refreshStations()
{
    std::vector<LayerStation> found;
    for (const Layer& layer : layers)
        for (const Station& station : layer.data ? std::span(layer.data->stations) : std::span<const Station>()) {
            const std::optional<GeoPoint> moved = movedPlace(layer, station.name);
            found.push_back({layer.id, {layer.data, &station}, moved ? moved : station.place, moved.has_value()});
        }
    const bool same = std::ranges::equal(found, stations, [](const LayerStation& a, const LayerStation& b) {
        return a.station == b.station && a.place == b.place;
    });
    if (!same)
        stations = std::move(found);
    return !same;
}

void Document::State::refreshStationMarkers()
{
    std::vector<Marker> shown;
    stationOfMarker.clear();
    const LayerStation* chosen = document.pickedStation();
    for (std::size_t i = 0; i < stations.size(); ++i) {
        const LayerStation& entry = stations[i];
        const Layer* layer = document.layer(entry.layer);
        if (!entry.place || layer == nullptr || !layer->visible)
            continue;
        const bool picked = &entry == chosen;
        const QString label = qText(entry.station->name) + (entry.moved ? " (moved)" : "");
        shown.push_back({*entry.place, layer->style.labels || picked ? label : QString(), layer->colour(),
                         Marker::Shape::Triangle, picked, picked});
        stationOfMarker.push_back(i);
    }
    document.setMarkers("stations", std::move(shown));
}

void Document::State::connectMarkers()
{
    const auto stationAt = [this](const QString& set, int index) -> std::optional<LayerStation> {
        if (set != "stations" || index < 0 || index >= std::ssize(stationOfMarker))
            return std::nullopt;
        return stations[stationOfMarker[index]];
    };
    QObject::connect(&document, &Document::markerClicked, &document, [this, stationAt](const QString& set, int index) {
        if (const auto entry = stationAt(set, index))
            document.pickStation(entry->layer, entry->station->name);
    });
    QObject::connect(&document, &Document::markerDragged, &document,
                     [this, stationAt](const QString& set, int index, GeoPoint place, bool dropped) {
                         if (set == "picked")
                             document.pickPlace(place);
                         if (const auto entry = stationAt(set, index))
                             document.moveStation(entry->layer, entry->station->name, place);
                         if (dropped && set == "stations")
                             document.endGesture();
                     });
    QObject::connect(&document, &Document::timeChanged, &document, [this] {
        if (std::ranges::any_of(layers, [](const Layer& layer) { return layer.data && layer.data->product; }))
            emit document.sceneChanged();
    });
    QObject::connect(&document, &Document::clockChanged, &document, &Document::sceneChanged);
}

std::optional<GeoPoint> Document::pickedPlace() const noexcept
{
    return m_state->pickedPlace;
}

void Document::pickPlace(std::optional<GeoPoint> place)
{
    m_state->pickedPlace = place;
    setMarkers("picked", place
                             ? std::vector<Marker>{{.place = *place, .shape = Marker::Shape::Cross, .draggable = true}}
                             : std::vector<Marker>());
    emit placePicked();
}

const std::vector<LayerStation>& Document::stations() const noexcept
{
    return m_state->stations;
}

const LayerStation* Document::pickedStation() const noexcept
{
    for (const LayerStation& entry : stations())
        if (entry.layer == m_state->pickedStation.first && entry.station->name == m_state->pickedStation.second)
            return &entry;
    return nullptr;
}

void Document::pickStation(LayerId layer, const std::string& name)
{
    m_state->pickedStation = {layer, name};
    m_state->refreshStationMarkers();
    emit stationPicked();
}

void Document::moveStation(LayerId layer, const std::string& name, std::optional<GeoPoint> place)
{
    const auto move = [&](ProjectLayer& changed) {
        Json& moved = changed.extra[movedKey];
        if (!moved.is_object())
            moved = Json::object();
        if (place)
            moved[name] = placeToSave(*place);
        else
            moved.erase(name);
        if (moved.empty())
            changed.extra.erase(movedKey);
    };
    changeLayer(layer, (place ? "Move " : "Put Back ") + qText(name), move, place ? "move " + qText(name) : QString());
}

const MarkerSets& Document::markers() const noexcept
{
    return m_state->markers;
}

void Document::setMarkers(const QString& set, std::vector<Marker> markers)
{
    if (m_state->markers[set] == markers)
        return;
    m_state->markers[set] = std::move(markers);
    emit markersChanged();
}

const Tracks& Document::tracks() const noexcept
{
    return m_state->tracks;
}

void Document::setTrack(const QString& name, Track track)
{
    if (track.places.empty())
        m_state->tracks.erase(name);
    else
        m_state->tracks[name] = std::move(track);
    emit markersChanged();
}

} // namespace firnlight
