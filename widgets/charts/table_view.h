#pragma once

#include "widgets/charts/figure.h"

#include <QTableView>

class QSortFilterProxyModel;

namespace firnlight {

/// A read-only table of results, for up to millions of rows. A click on a heading sorts, and the context menu exports.
class TableView : public QTableView, public Figure {
    Q_OBJECT
public:
    explicit TableView(QWidget* parent = nullptr);
    void setTable(FigureTable table, const QString& title = {});

    /// The picture holds the first rows only, and says so.
    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;
    [[nodiscard]] FigureTable table() const override;
    [[nodiscard]] QString title() const override { return m_title; }
    [[nodiscard]] QSize exportSize() const override;

signals:
    /// The current row, counted as in the table that was set, however the view is sorted.
    void rowPicked(int row);

protected:
    void contextMenuEvent(QContextMenuEvent* event) override;

private:
    class Model;
    [[nodiscard]] std::vector<double> columnWidths(const QFont& font) const;

    Model* m_model;
    QSortFilterProxyModel* m_sorted;
    QString m_title;
};

} // namespace firnlight
