#include "widgets/charts/table_view.h"

#include "widgets/charts/furniture.h"

#include <QContextMenuEvent>
#include <QHeaderView>
#include <QMenu>
#include <QPainter>
#include <QSortFilterProxyModel>

#include <cmath>
#include <numeric>

namespace firnlight {
namespace {

constexpr int mostPictureRows = 60;
constexpr double pictureRowHeight = 24.0, pictureMargin = 12.0, pictureTitleHeight = 32.0;

bool isText(const QVariant& cell)
{
    return cell.typeId() == QMetaType::QString;
}

double numberOf(const QVariant& cell)
{
    return cell.isValid() && !isText(cell) ? cell.toDouble() : NAN;
}

/// Enough for about four digits of the column's largest number, unless fewer show every value in full.
int decimalsOf(const FigureTable& table, int column)
{
    static const QStringList coordinates{"lat", "lon", "latitude", "longitude"};
    if (coordinates.contains(table.columns[column].section(' ', 0, 0), Qt::CaseInsensitive))
        return 5;
    double largest = 0.0;
    int needed = 0;
    for (const QVariantList& row : table.rows)
        if (const double value = numberOf(row.value(column)); std::isfinite(value)) {
            largest = std::max(largest, std::abs(value));
            while (needed < 6 && std::abs(std::remainder(value * std::pow(10.0, needed), 1.0)) > 1e-6)
                ++needed;
        }
    if (needed == 0)
        return 0;
    return std::min(needed,
                    std::clamp(3 - static_cast<int>(std::floor(std::log10(largest))), 0, largest < 0.01 ? 6 : 3));
}

} // namespace

class TableView::Model : public QAbstractTableModel {
public:
    using QAbstractTableModel::QAbstractTableModel;

    void set(FigureTable table)
    {
        beginResetModel();
        m_table = std::move(table);
        m_decimals.clear();
        for (int column = 0; column < m_table.columns.size(); ++column)
            m_decimals.push_back(decimalsOf(m_table, column));
        endResetModel();
    }
    [[nodiscard]] const FigureTable& table() const noexcept { return m_table; }
    [[nodiscard]] int rowCount(const QModelIndex&) const override { return static_cast<int>(m_table.rows.size()); }
    [[nodiscard]] int columnCount(const QModelIndex&) const override
    {
        return static_cast<int>(m_table.columns.size());
    }

    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override
    {
        const QVariant cell = m_table.rows[index.row()].value(index.column());
        const double value = numberOf(cell);
        if (role == Qt::TextAlignmentRole)
            return static_cast<int>(Qt::AlignVCenter | (isText(cell) ? Qt::AlignLeft : Qt::AlignRight));
        if (role == Qt::UserRole)
            return isText(cell) ? cell : std::isfinite(value) ? value : -HUGE_VAL;
        if (role != Qt::DisplayRole)
            return {};
        return isText(cell)           ? cell
               : std::isfinite(value) ? QString::number(value, 'f', m_decimals[index.column()])
                                      : "–";
    }
    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override
    {
        if (orientation == Qt::Horizontal && role == Qt::TextAlignmentRole && !m_table.rows.empty())
            return data(index(0, section), role);
        return orientation == Qt::Horizontal && role == Qt::DisplayRole ? m_table.columns.value(section) : QVariant();
    }

private:
    FigureTable m_table;
    std::vector<int> m_decimals;
};

TableView::TableView(QWidget* parent)
    : QTableView(parent), m_model(new Model(this)), m_sorted(new QSortFilterProxyModel(this))
{
    m_sorted->setSourceModel(m_model);
    m_sorted->setSortRole(Qt::UserRole);
    setModel(m_sorted);
    horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(100);
    verticalHeader()->hide();
    verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 6);
    setSortingEnabled(true);
    setSelectionBehavior(SelectRows);
    setSelectionMode(SingleSelection);
    setAlternatingRowColors(true);
    setShowGrid(false);
    setWordWrap(false);
    setTabKeyNavigation(false);
    setHorizontalScrollMode(ScrollPerPixel);
    connect(selectionModel(), &QItemSelectionModel::currentRowChanged, this, [this](const QModelIndex& current) {
        if (current.isValid())
            emit rowPicked(m_sorted->mapToSource(current).row());
    });
}

void TableView::setTable(FigureTable table, const QString& title)
{
    m_title = title;
    if (!title.isEmpty())
        setAccessibleName(title);
    // A stretched column of numbers would stand far from the others.
    horizontalHeader()->setStretchLastSection(!table.rows.empty() &&
                                              isText(table.rows.front().value(table.columns.size() - 1)));
    m_model->set(std::move(table));
    // The headings keep room for a sort arrow, which would widen every column.
    horizontalHeader()->setSortIndicatorShown(false);
    resizeColumnsToContents();
    for (int column = 0; column < m_sorted->columnCount(); ++column)
        setColumnWidth(column, columnWidth(column) + fontMetrics().height() / 4);
    horizontalHeader()->setSortIndicatorShown(true);
}

FigureTable TableView::table() const
{
    return m_model->table();
}

std::vector<double> TableView::columnWidths(const QFont& font) const
{
    const QFontMetricsF metrics(font);
    std::vector<double> widths;
    for (int column = 0; column < m_sorted->columnCount(); ++column) {
        double width = metrics.horizontalAdvance(m_model->table().columns[column]);
        for (int row = 0; row < std::min(m_sorted->rowCount(), mostPictureRows); ++row)
            width = std::max(width, metrics.horizontalAdvance(m_sorted->index(row, column).data().toString()));
        widths.push_back(width + 20.0);
    }
    return widths;
}

QSize TableView::exportSize() const
{
    const std::vector<double> widths = columnWidths(exportFont());
    const double width = std::max(std::reduce(widths.begin(), widths.end()), 360.0);
    const int rows = std::min(m_sorted->rowCount(), mostPictureRows + 1) + 1;
    return QSizeF(width + 2.0 * pictureMargin, pictureTitleHeight + rows * pictureRowHeight + pictureMargin).toSize();
}

void TableView::draw(QPainter& painter, const QRectF& area, const Ink& ink) const
{
    drawTitle(painter, area, m_title, ink);
    const std::vector<double> widths = columnWidths(painter.font());
    const int rows = std::min(m_sorted->rowCount(), mostPictureRows);
    QRectF cell(0, area.top() + pictureTitleHeight, 0, pictureRowHeight);
    for (int row = -1; row < rows; ++row, cell.translate(0, pictureRowHeight)) {
        cell.moveLeft(area.left() + pictureMargin);
        painter.setPen(row < 0 ? ink.text : ink.grid);
        painter.drawLine(cell.bottomLeft(), QPointF(area.right() - pictureMargin, cell.bottom()));
        painter.setPen(ink.text);
        for (int column = 0; column < std::ssize(widths); ++column, cell.moveLeft(cell.right())) {
            const QModelIndex index = m_sorted->index(std::max(row, 0), column);
            cell.setWidth(widths[column]);
            painter.drawText(cell.adjusted(8, 0, -8, 0), index.data(Qt::TextAlignmentRole).toInt() | Qt::TextSingleLine,
                             row < 0 ? m_model->table().columns[column] : index.data().toString());
        }
    }
    if (rows < m_sorted->rowCount())
        drawLabel(painter, {area.left() + pictureMargin + 8, cell.center().y()}, Qt::AlignLeft,
                  tr("The first %1 of %2 rows").arg(rows).arg(m_sorted->rowCount()));
}

void TableView::contextMenuEvent(QContextMenuEvent* event)
{
    QMenu menu(this);
    addExportActions(menu, *this, this);
    menu.exec(event->globalPos());
}

} // namespace firnlight
