#pragma once

#include "engine/tools/framework/runner.h"

#include <QWidget>

class QLabel;
class QPushButton;
class QTreeWidget;

namespace firnlight {

/// Any tool's report as a tree of names and values, with the way to its files.
class ReportPanel : public QWidget {
public:
    ReportPanel();
    void setReport(const QString& title, const Outcome& outcome);

private:
    Outcome m_outcome;
    QLabel* m_title;
    QTreeWidget* m_tree;
    QPushButton* m_folder;
};

} // namespace firnlight
