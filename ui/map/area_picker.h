#pragma once

#include "ui/document/document.h"
#include "widgets/map/map_canvas.h"

namespace firnlight {

/// Lets the user limit runs to a box or to one outline, and draws that limit on the map. See runAreaOf().
class AreaPicker : public QObject {
public:
    AreaPicker(Document& document, MapCanvas& canvas);

    void drawBox();
    void pickOutline();
    /// @param outline  in the map's CRS
    void useOutline(const Outline& outline);
    void clear();

    /// Of the layers that are shown; null if there is none.
    [[nodiscard]] const Outline* outlineUnder(GeoPoint place) const;

private:
    void showBorder();

    Document& m_document;
    MapCanvas& m_canvas;
    Worker m_writer, m_reader;
};

} // namespace firnlight
