#pragma once

#include <QGridLayout>

#include <map>

namespace firnlight {

/// Labels and fields in two columns, with rows that can be hidden. Qt 6.4's QFormLayout::setRowVisible() writes
/// beyond an array when the form holds a wrapped label.
class FieldGrid : public QGridLayout {
public:
    explicit FieldGrid(QWidget* parent);

    /// @param label  may be null
    void addRow(QWidget* label, QWidget* field);
    void addRow(const QString& label, QWidget* field);
    /// Across both columns.
    void addRow(QWidget* widget);
    void setRowVisible(QWidget* field, bool visible);

private:
    std::map<QWidget*, QWidget*> m_labels;
};

} // namespace firnlight
