#pragma once

#include "ui/map/area_picker.h"
#include "ui/map/live_sun.h"

namespace firnlight {

class Swipe;

/// The 2D map of a document, with its swipe and the area of runs.
class MapPane : public QWidget {
public:
    explicit MapPane(Document& document);

    [[nodiscard]] MapCanvas& canvas() const noexcept { return *m_canvas; }
    [[nodiscard]] Swipe& swipe() const noexcept { return *m_swipe; }
    [[nodiscard]] AreaPicker& areaPicker() noexcept { return m_area; }

    void zoomToAll();
    void zoomToLayer(LayerId id);
    void zoomTo(const std::vector<GeoPoint>& places);

    std::function<void()> swipeChanged = [] {};

private:
    void showScene();
    void fitFirstView();
    void keepExtent();
    void showMenu(QPoint pixel);

    Document& m_document;
    MapCanvas* m_canvas;
    Swipe* m_swipe;
    LiveSun m_liveSun;
    AreaPicker m_area;
    bool m_hasView = false;
    bool m_justOpened = false; ///< the saved extent has yet to be shown
    std::optional<Georef> m_terrainGrid;
};

} // namespace firnlight
