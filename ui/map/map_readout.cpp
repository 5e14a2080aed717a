#include "ui/map/map_readout.h"

#include "ui/common/theme.h"
#include "ui/document/layer_facts.h"
#include "widgets/text.h"

#include <QStatusBar>

namespace firnlight {

MapReadout::MapReadout(Document& document, MapCanvas& canvas, QStatusBar& bar)
    : QObject(&bar), m_document(document), m_canvas(canvas), m_pointer(new QLabel), m_view(noteLabel())
{
    m_pointer->setObjectName("pointer");
    m_pointer->setTextFormat(Qt::PlainText);
    m_pointer->setIndent(6);
    m_pointer->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    m_view->setWordWrap(false);
    m_view->setMinimumWidth(1);
    m_view->setContentsMargins(0, 0, 6, 0);
    bar.setSizeGripEnabled(false);
    bar.addWidget(m_pointer, 1);
    bar.addPermanentWidget(m_view);
    connect(&canvas, &MapCanvas::pointerMoved, this, &MapReadout::showPointer);
    connect(&canvas, &MapCanvas::viewChanged, this, &MapReadout::showView);
    connect(&document, &Document::layersChanged, this, &MapReadout::showView);
    canvas.installEventFilter(this);
    // A value from another time would mislead.
    connect(&document, &Document::sceneChanged, this, [this] {
        if (m_canvas.underMouse())
            showPointer(m_canvas.mapFromGlobal(QCursor::pos()));
        else
            m_pointer->clear();
    });
}

bool MapReadout::eventFilter(QObject* /*canvas*/, QEvent* event)
{
    if (event->type() == QEvent::Show || event->type() == QEvent::Hide) // the 3D view has no one scale
        QMetaObject::invokeMethod(this, &MapReadout::showView, Qt::QueuedConnection);
    return false;
}

void MapReadout::showPointer(QPointF pixel)
{
    const GeoPoint place = m_canvas.viewport().placeAt(pixel);
    if (std::isnan(place.latDeg))
        return m_pointer->clear();
    QString position = placeText(place);
    if (const MapPoint point = m_canvas.viewport().toMap(pixel); !m_document.crs().isGeographic())
        position += qText(fmt::format("     {:.0f}, {:.0f}", point.x, point.y));

    // What is drawn there: in a swipe, that depends on the side.
    const MapContent& content = m_canvas.content();
    const Scene& scene =
        content.leftScene && pixel.x() < content.divider * m_canvas.width() ? *content.leftScene : content.scene;
    std::vector<std::pair<PyramidPtr, std::string>> rasters;
    if (scene.terrain)
        rasters.emplace_back(scene.terrain, "m");
    const auto top = std::find_if(scene.layers.rbegin(), scene.layers.rend(),
                                  [](const SceneLayer& layer) { return layer.values && !layer.contours; });
    if (top != scene.layers.rend() && top->values != scene.terrain && !top->green)
        if (const Layer* layer = m_document.layer(top->id); layer != nullptr && layer->data)
            rasters.emplace_back(top->detail ? top->detail : top->values, layer->data->unit);
    m_worker.run(
        [rasters, place, position](const Progress&) {
            QString text = position;
            for (const auto& [values, unit] : rasters)
                text += "     " + valueText(valueAtPlace(*values, place), unit);
            return text;
        },
        [this](const QString& text) { m_pointer->setText(text); });
}

void MapReadout::showView()
{
    const Viewport& view = m_canvas.viewport();
    const double scale = view.isValid() ? view.metresPerPixel() * m_canvas.logicalDpiX() / 0.0254 : NAN;
    if (m_document.layers().empty() || !(scale > 0.0))
        return m_view->clear();
    const double unit = std::pow(10.0, std::max(0.0, std::floor(std::log10(scale)) - 2.0));
    const QString number = QLocale(QLocale::English).toString(std::round(scale / unit) * unit, 'f', 0);
    m_view->setText((m_canvas.isVisible() ? "1:" + number + "     " : "") + qText(m_document.crs().name()).left(60));
}

} // namespace firnlight
