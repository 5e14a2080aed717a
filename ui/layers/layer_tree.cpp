#include "ui/layers/layer_tree.h"

#include "ui/document/layer_facts.h"
#include "widgets/icons.h"
#include "widgets/map/map_furniture.h"
#include "widgets/text.h"

#include <QScopedValueRollback>
#include <QStyledItemDelegate>

namespace firnlight {
namespace {

constexpr int idRole = Qt::UserRole;

bool hasColourBar(const Layer& layer)
{
    return layer.visible && layer.data && layer.isGridded() && !layer.data->green;
}

QString statusOf(const Layer& layer)
{
    return layer.isLoading() ? "Loading…" : layer.problem.isEmpty() ? "" : "Cannot be read; right-click to find it";
}

/// Draws the usual row, and the legend beneath it.
class LayerDelegate final : public QStyledItemDelegate {
public:
    LayerDelegate(const Document& document, QObject* parent) : QStyledItemDelegate(parent), m_document(document) {}

    [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override
    {
        const Layer* layer = layerOf(index);
        const int line = option.fontMetrics.height();
        const int below = layer == nullptr             ? 0
                          : hasColourBar(*layer)       ? 2 * line
                          : statusOf(*layer).isEmpty() ? 0
                                                       : line + 4;
        return {8 * line, headOf(option).rect.height() + below};
    }

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override
    {
        painter->save();
        if (option.state.testFlag(QStyle::State_Selected)) {
            QColor tint = option.palette.highlight().color();
            tint.setAlpha(option.state.testFlag(QStyle::State_HasFocus) ? 60 : 34);
            painter->fillRect(option.rect, tint);
        }
        QStyleOptionViewItem head = headOf(option);
        head.state &= ~(QStyle::State_Selected | QStyle::State_HasFocus | QStyle::State_MouseOver);
        QStyledItemDelegate::paint(painter, head, index);
        if (const Layer* layer = layerOf(index)) {
            const int line = option.fontMetrics.height();
            const QRectF below = option.rect.adjusted(2 * line, head.rect.height(), -line * 2 / 3, -line / 4);
            painter->setFont(option.font);
            painter->setPen(
                option.palette.color(layer->problem.isEmpty() ? QPalette::PlaceholderText : QPalette::BrightText));
            if (hasColourBar(*layer))
                paintColourBar(*painter, below, layer->colourScale(), prettyUnit(layer->data->unit));
            else
                painter->drawText(below, Qt::TextSingleLine, statusOf(*layer));
        }
        painter->restore();
    }

    bool editorEvent(QEvent* event, QAbstractItemModel* model, const QStyleOptionViewItem& option,
                     const QModelIndex& index) override
    {
        return QStyledItemDelegate::editorEvent(event, model, headOf(option), index);
    }

    void updateEditorGeometry(QWidget* editor, const QStyleOptionViewItem& option,
                              const QModelIndex& index) const override
    {
        QStyledItemDelegate::updateEditorGeometry(editor, headOf(option), index);
    }

private:
    [[nodiscard]] const Layer* layerOf(const QModelIndex& index) const
    {
        return m_document.layer(index.data(idRole).toInt());
    }

    static QStyleOptionViewItem headOf(QStyleOptionViewItem option)
    {
        option.rect.setHeight(option.fontMetrics.height() * 7 / 4);
        option.rect.adjust(4, 0, -4, 0);
        return option;
    }

    const Document& m_document;
};

/// Shapes and stations show their own colour.
QIcon iconOf(const Layer& layer)
{
    if (!layer.problem.isEmpty())
        return themedIcon("warning");
    if (layer.isGridded())
        return themedIcon(iconNameOf(layer.kind));
    QPixmap symbol(48, 48);
    symbol.fill(Qt::transparent);
    QPainter painter(&symbol);
    painter.setRenderHint(QPainter::Antialiasing);
    const bool isStation = layer.kind == LayerKind::Stations;
    const QPolygonF shape = isStation ? QPolygonF({{24, 8}, {42, 39}, {6, 39}})
                                      : QPolygonF({{9, 16}, {23, 8}, {39, 14}, {35, 26}, {40, 37}, {22, 41}, {8, 31}});
    painter.setPen(QPen(QColor(16, 20, 30, 200), isStation ? 3.0 : 8.0, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.setBrush(isStation ? QBrush(layer.colour()) : QBrush());
    painter.drawPolygon(shape);
    painter.setPen(QPen(layer.colour(), 4.5, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    if (!isStation)
        painter.drawPolygon(shape);
    painter.end();
    return symbol;
}

} // namespace

LayerTree::LayerTree(Document& document) : m_document(document)
{
    setAccessibleName("Layers");
    setItemDelegate(new LayerDelegate(document, this));
    setDragDropMode(InternalMove);
    setEditTriggers(EditKeyPressed);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setVerticalScrollMode(ScrollPerPixel);
    setResizeMode(Adjust);
    setTextElideMode(Qt::ElideMiddle); // results of one tool differ at the end of their names
    setFrameShape(NoFrame);
    setContextMenuPolicy(Qt::CustomContextMenu);
    connect(&document, &Document::layersChanged, this, &LayerTree::refresh);
    connect(this, &QListWidget::itemChanged, this, [this](const QListWidgetItem* item) { commit(*item); });
    connect(model(), &QAbstractItemModel::rowsMoved, this,
            [this](const QModelIndex&, int from, int, const QModelIndex&, int before) {
                const int row = before > from ? before - 1 : before;
                // Later, as the view is still in the middle of its drop.
                QTimer::singleShot(
                    0, this, [this, row, id = item(row)->data(idRole).toInt()] { m_document.moveLayer(id, row); });
            });
}

QSize LayerTree::sizeHint() const
{
    return QSize(18, 24) * fontMetrics().height();
}

LayerId LayerTree::currentLayer() const
{
    return currentItem() != nullptr ? currentItem()->data(idRole).toInt() : 0;
}

void LayerTree::setCurrentLayer(LayerId id)
{
    for (int row = 0; row < count(); ++row)
        if (item(row)->data(idRole) == id)
            setCurrentRow(row);
}

void LayerTree::commit(const QListWidgetItem& item)
{
    const Layer* layer = m_document.layer(item.data(idRole).toInt());
    if (m_refreshing || layer == nullptr)
        return;
    const bool visible = item.checkState() == Qt::Checked;
    const std::string name = item.text().trimmed().toStdString();
    if (visible != layer->visible)
        m_document.changeLayer(layer->id, (visible ? "Show " : "Hide ") + item.text(),
                               [&](ProjectLayer& changed) { changed.visible = visible; });
    else if (!name.empty() && name != layer->name)
        m_document.changeLayer(layer->id, "Rename " + qText(layer->name),
                               [&](ProjectLayer& changed) { changed.name = name; });
    else
        refresh();
}

void LayerTree::refresh()
{
    const QScopedValueRollback refreshing(m_refreshing, true);
    const std::vector<Layer>& layers = m_document.layers();
    std::set<LayerId> before;
    for (int row = 0; row < count(); ++row)
        before.insert(item(row)->data(idRole).toInt());
    LayerId current = m_document.layer(currentLayer()) != nullptr ? currentLayer() : 0;
    for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer)
        if ((!before.contains(layer->id) || current == 0) && layer->isGridded() && layer->visible)
            current = layer->id;

    // The rows are kept and refilled: one of them may be in the middle of handling a click.
    while (count() > std::ssize(layers))
        delete takeItem(count() - 1);
    for (int row = 0; row < std::ssize(layers); ++row) {
        const Layer& layer = layers[row];
        QListWidgetItem* entry = row < count() ? item(row) : new QListWidgetItem(this);
        entry->setFlags(entry->flags() | Qt::ItemIsEditable);
        entry->setData(idRole, layer.id);
        entry->setText(qText(layer.name));
        entry->setIcon(iconOf(layer));
        entry->setCheckState(layer.visible ? Qt::Checked : Qt::Unchecked);
        entry->setToolTip(
            plainToolTip(qText(layer.name) + '\n' + (layer.data ? qText(layer.data->description) : layer.problem)));
    }
    setCurrentLayer(current);
    scheduleDelayedItemsLayout();
}

} // namespace firnlight
