#pragma once

#include "ui/layers/live_sun.h"
#include "ui/tools/suggestions.h"
#include "widgets/map/map_canvas.h"

namespace firnlight {

class Swipe;

/// The 2D map of a document, with its swipe and the area of runs.
class MapPane : public QWidget {
public:
    explicit MapPane(Document& document);

    [[nodiscard]] MapCanvas& canvas() const noexcept { return *m_canvas; }
    [[nodiscard]] Swipe& swipe() const noexcept { return *m_swipe; }

    void zoomToAll();
    void zoomToLayer(LayerId id);
    void zoomTo(const std::vector<GeoPoint>& places);

    [[nodiscard]] const RunArea& area() const noexcept { return m_area; }
    void drawArea();
    void pickAreaOutline();
    void clearArea();

    std::function<void()> areaChanged = [] {};
    std::function<void()> swipeChanged = [] {};

private:
    void showScene();
    void fitFirstView();
    void showMenu(QPoint pixel);
    [[nodiscard]] const Outline* outlineUnder(GeoPoint place) const;
    void useOutline(const Outline& outline);
    void setArea(RunArea area, std::vector<GeoPoint> border);

    Document& m_document;
    MapCanvas* m_canvas;
    Swipe* m_swipe;
    LiveSun m_liveSun;
    RunArea m_area;
    Worker m_writer;
    bool m_hasView = false;
    std::optional<Georef> m_terrainGrid;
};

} // namespace firnlight
