#include "ui/common/theme.h"
#include "ui/document/layer_facts.h"
#include "ui/workspace/workspace.h"
#include "widgets/map/sampling.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QClipboard>
#include <QTreeWidget>

namespace firnlight {
namespace {

/// A name must not pass for a formula in a spreadsheet, but a negative value stays as it is.
QString cellOf(const QString& text)
{
    bool isNumber = false;
    static_cast<void>(text.section(' ', 0, 0).remove("°").toDouble(&isNumber));
    return isNumber && text.count(' ') < 2 ? text : qText(csvText(text.toStdString()));
}

/// Each visible layer's value at the picked place.
class IdentifyPanel final : public QWidget {
public:
    explicit IdentifyPanel(Document& document) : m_document(document), m_place(noteLabel()), m_values(new QTreeWidget)
    {
        m_values->setAccessibleName("Values at the picked place");
        m_values->setHeaderLabels({"Layer", "Value"});
        m_values->setRootIsDecorated(false);
        m_values->header()->setStretchLastSection(false);
        m_values->header()->setSectionResizeMode(0, QHeaderView::Stretch);
        m_values->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
        auto* copy = new QPushButton("Copy");
        connect(copy, &QPushButton::clicked, this, &IdentifyPanel::copy);
        auto* top = new QHBoxLayout;
        top->addWidget(m_place, 1);
        top->addWidget(copy);
        auto* layout = new QVBoxLayout(this);
        layout->addLayout(top);
        layout->addWidget(m_values);
        document.messages().reportFor(m_worker);
        connect(&document.overlays(), &Overlays::placePicked, this, &IdentifyPanel::refresh);
        connect(&document, &Document::sceneChanged, this, &IdentifyPanel::refresh);
    }

protected:
    void showEvent(QShowEvent* /*event*/) override { refresh(); }

private:
    struct Source {
        QString name;
        LayerDataPtr data;
        PyramidPtr values;
    };

    static QString valueOf(const Source& source, GeoPoint place, const Crs& mapCrs)
    {
        if (source.data->shapes) {
            const MapPoint point = transformBetween(Crs::wgs84(), mapCrs)({place.lonDeg, place.latDeg});
            const Outline* outline = outlineAt(*source.data->shapes, point);
            return outline != nullptr ? qText(outline->name) : "outside";
        }
        return valueText(source.values ? valueAtPlace(*source.values, place) : NAN, source.data->unit);
    }

    void refresh()
    {
        if (!isVisible())
            return;
        const std::optional<GeoPoint> place = m_document.overlays().pickedPlace();
        m_place->setText(place ? placeText(*place) : "Click the map or the terrain.");
        std::vector<Source> sources;
        for (const Layer& layer : m_document.layers())
            if (place && layer.visible && layer.data && layer.kind != LayerKind::Stations)
                sources.push_back({qText(layer.name), layer.data, m_document.valuesOf(layer.id)});
        m_worker.run(
            [sources, place, crs = m_document.crs()](const Progress&) {
                std::vector<QStringList> rows;
                rows.reserve(sources.size());
                for (const Source& source : sources)
                    rows.push_back({source.name, valueOf(source, *place, crs)});
                return rows;
            },
            [this](const std::vector<QStringList>& rows) {
                m_values->clear();
                for (const QStringList& row : rows)
                    new QTreeWidgetItem(m_values, row);
            });
    }

    void copy() const
    {
        QString text = "Place\t" + m_place->text() + '\n';
        for (int row = 0; row < m_values->topLevelItemCount(); ++row) {
            const QTreeWidgetItem& item = *m_values->topLevelItem(row);
            text += cellOf(item.text(0)) + '\t' + cellOf(item.text(1)) + '\n';
        }
        QApplication::clipboard()->setText(text);
    }

    Document& m_document;
    QLabel* m_place;
    QTreeWidget* m_values;
    Worker m_worker{nullptr, Worker::Stale::Finish};
};

const Extension extension(10, [](Workspace& workspace) {
    auto* panel = new IdentifyPanel(workspace.document());
    // On the left, so that the probe, which the same click brings up, does not cover it.
    workspace.addPanel("Identify", panel, Qt::LeftDockWidgetArea);
    workspace.addCommand(
        Menu::Analyse, "&Identify", [&workspace, panel] { workspace.showPanel(panel); }, QKeySequence("Ctrl+Shift+I"),
        "identify");
});

} // namespace
} // namespace firnlight
