#pragma once

#include "ui/document/document.h"
#include "widgets/map/map_canvas.h"

class QLabel;
class QStatusBar;

namespace firnlight {

/// The status bar's position, value under the pointer, scale and CRS.
class MapReadout : public QObject {
public:
    MapReadout(Document& document, MapCanvas& canvas, QStatusBar& bar);

protected:
    bool eventFilter(QObject* canvas, QEvent* event) override;

private:
    void showPointer(QPointF pixel);
    void showView();

    Document& m_document;
    MapCanvas& m_canvas;
    QLabel *m_pointer, *m_view;
    Worker m_worker{nullptr, Worker::Stale::Finish};
};

} // namespace firnlight
