#pragma once

#include "ui/document/layer.h"

#include <QObject>

namespace firnlight {

class Document;

/// A station of one of the layers.
struct LayerStation {
    LayerId layer = 0;
    std::shared_ptr<const Station> station; ///< as in its file
    std::optional<GeoPoint> place;          ///< where it stands now, which differs if the user has moved it
    bool moved = false;
};

/// The stations of all layers, hidden ones too, with their markers.
class StationList : public QObject {
    Q_OBJECT

public:
    explicit StationList(Document& document);

    [[nodiscard]] const std::vector<LayerStation>& all() const noexcept { return m_all; }
    /// A click on a station picks it, and it can then be dragged. Null if none is picked.
    [[nodiscard]] const LayerStation* pickedStation() const noexcept;
    void pickStation(LayerId layer, const std::string& name);
    /// Kept in the project, never in the station's file; nothing moves it back. It is a gesture.
    void moveStation(LayerId layer, const std::string& name, std::optional<GeoPoint> place);

    /// For the document, as its layers change. Returns whether the stations did.
    bool follow();
    void showMarkers();

signals:
    void stationsChanged(); ///< moves included
    void stationPicked();

private:
    [[nodiscard]] std::optional<LayerStation> markedAt(const QString& set, int index) const;

    Document& m_document;
    std::vector<LayerStation> m_all;
    std::pair<LayerId, std::string> m_picked;
    std::vector<std::size_t> m_marked;
};

} // namespace firnlight
