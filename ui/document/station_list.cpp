#include "ui/document/station_list.h"

#include "ui/document/document.h"
#include "widgets/text.h"

namespace firnlight {

StationList::StationList(Document& document) : m_document(document)
{
    connect(&document.overlays(), &Overlays::markerClicked, this, [this](const QString& set, int index) {
        if (const auto entry = markedAt(set, index))
            pickStation(entry->layer, entry->station->name);
    });
    connect(&document.overlays(), &Overlays::markerDragged, this,
            [this](const QString& set, int index, GeoPoint place, bool dropped) {
                if (const auto entry = markedAt(set, index))
                    moveStation(entry->layer, entry->station->name, place);
                if (dropped && set == "stations")
                    m_document.endGesture();
            });
}

std::optional<LayerStation> StationList::markedAt(const QString& set, int index) const
{
    if (set != "stations" || index < 0 || index >= std::ssize(m_marked))
        return std::nullopt;
    return m_all[m_marked[index]];
}

bool StationList::follow()
{
    std::vector<LayerStation> found;
    for (const Layer& layer : m_document.layers()) {
        const std::map<std::string, GeoPoint> places = layer.movedStations();
        for (const Station& station : layer.data ? std::span(layer.data->stations) : std::span<const Station>()) {
            const bool moved = places.contains(station.name);
            found.push_back({layer.id, {layer.data, &station}, moved ? places.at(station.name) : station.place, moved});
        }
    }
    const bool same = std::ranges::equal(found, m_all, [](const LayerStation& a, const LayerStation& b) {
        return a.station == b.station && a.place == b.place;
    });
    if (!same)
        m_all = std::move(found);
    return !same;
}

void StationList::showMarkers()
{
    std::vector<Marker> shown;
    m_marked.clear();
    const LayerStation* chosen = pickedStation();
    for (std::size_t i = 0; i < m_all.size(); ++i) {
        const LayerStation& entry = m_all[i];
        const Layer* layer = m_document.layer(entry.layer);
        if (!entry.place || layer == nullptr || !layer->visible)
            continue;
        const bool picked = &entry == chosen;
        const QString label = qText(entry.station->name) + (entry.moved ? " (moved)" : "");
        shown.push_back({*entry.place, layer->style.labels || picked ? label : QString(), layer->colour(),
                         Marker::Shape::Triangle, picked, picked});
        m_marked.push_back(i);
    }
    m_document.overlays().setMarkers("stations", std::move(shown));
}

const LayerStation* StationList::pickedStation() const noexcept
{
    for (const LayerStation& entry : m_all)
        if (entry.layer == m_picked.first && entry.station->name == m_picked.second)
            return &entry;
    return nullptr;
}

void StationList::pickStation(LayerId layer, const std::string& name)
{
    m_picked = {layer, name};
    showMarkers();
    emit stationPicked();
}

void StationList::moveStation(LayerId layer, const std::string& name, std::optional<GeoPoint> place)
{
    m_document.changeLayer(
        layer, (place ? "Move " : "Put Back ") + qText(name),
        [&](ProjectLayer& changed) { changed.moveStation(name, place); }, place ? "move " + qText(name) : QString());
}

} // namespace firnlight
