#include "widgets/field_grid.h"

#include <QLabel>

namespace firnlight {

FieldGrid::FieldGrid(QWidget* parent) : QGridLayout(parent)
{
    setColumnStretch(1, 1);
}

void FieldGrid::addRow(QWidget* label, QWidget* field)
{
    const int row = rowCount();
    if (label != nullptr)
        addWidget(m_labels[field] = label, row, 0);
    addWidget(field, row, 1);
}

void FieldGrid::addRow(const QString& label, QWidget* field)
{
    QLabel* text = label.isEmpty() ? nullptr : new QLabel(label);
    if (text != nullptr)
        text->setBuddy(field);
    addRow(text, field);
}

void FieldGrid::addRow(QWidget* widget)
{
    addWidget(widget, rowCount(), 0, 1, 2);
}

void FieldGrid::setRowVisible(QWidget* field, bool visible)
{
    field->setVisible(visible);
    if (const auto label = m_labels.find(field); label != m_labels.end())
        label->second->setVisible(visible);
}

} // namespace firnlight
