#include "ui/document/overlays.h"

namespace firnlight {

Overlays::Overlays()
{
    connect(this, &Overlays::markerDragged, this, [this](const QString& set, int, GeoPoint place) {
        if (set == "picked")
            pickPlace(place);
    });
}

void Overlays::pickPlace(std::optional<GeoPoint> place)
{
    m_pickedPlace = place;
    setMarkers("picked", place
                             ? std::vector<Marker>{{.place = *place, .shape = Marker::Shape::Cross, .draggable = true}}
                             : std::vector<Marker>());
    emit placePicked();
}

void Overlays::setMarkers(const QString& set, std::vector<Marker> markers)
{
    if (m_markers[set] == markers)
        return;
    m_markers[set] = std::move(markers);
    emit markersChanged();
}

void Overlays::setTrack(const QString& name, Track track)
{
    if (track.places.empty())
        m_tracks.erase(name);
    else
        m_tracks[name] = std::move(track);
    emit markersChanged();
}

void Overlays::clear()
{
    m_pickedPlace.reset();
    m_markers.clear();
    m_tracks.clear();
}

} // namespace firnlight
