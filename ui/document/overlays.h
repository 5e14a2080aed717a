#pragma once

#include "widgets/map/scene.h"

#include <QObject>

namespace firnlight {

/// The markers and tracks that are drawn on the map and in 3D, and the picked place among them.
class Overlays : public QObject {
    Q_OBJECT

public:
    Overlays();

    [[nodiscard]] std::optional<GeoPoint> pickedPlace() const noexcept { return m_pickedPlace; }
    void pickPlace(std::optional<GeoPoint> place);
    /// The sets "stations" and "picked" are the document's own.
    [[nodiscard]] const MarkerSets& markers() const noexcept { return m_markers; }
    void setMarkers(const QString& set, std::vector<Marker> markers);
    [[nodiscard]] const Tracks& tracks() const noexcept { return m_tracks; }
    void setTrack(const QString& name, Track track);
    /// Emits nothing.
    void clear();

signals:
    void placePicked();
    void markersChanged(); ///< or tracks
    // Views emit these two, and the owner of the set answers with setMarkers().
    void markerClicked(const QString& set, int index);
    void markerDragged(const QString& set, int index, firnlight::GeoPoint place, bool dropped);

private:
    std::optional<GeoPoint> m_pickedPlace;
    MarkerSets m_markers;
    Tracks m_tracks;
};

} // namespace firnlight
