#pragma once

#include "engine/tools/framework/runner.h"
#include "ui/tools/doubt_list.h"

#include <QWidget>

class QLabel;
class QPushButton;
class QTreeWidget;

namespace firnlight {

/// Any tool's report as a tree of names and values, with the way to its files.
class ReportPanel : public QWidget {
public:
    explicit ReportPanel(Document& document);

    [[nodiscard]] DoubtList& doubts() const noexcept { return *m_doubts; }
    void setReport(const QString& title, const Outcome& outcome);

private:
    Outcome m_outcome;
    QLabel* m_title;
    DoubtList* m_doubts;
    QTreeWidget* m_tree;
    QPushButton* m_folder;
};

} // namespace firnlight
