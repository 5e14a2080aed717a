#pragma once

#include <QScrollArea>

class QVBoxLayout;

namespace firnlight {

class Workspace;

/// What an empty window shows: the ways to open data, the demo valley, recent projects, and the panels' sections.
class StartPage : public QScrollArea {
public:
    explicit StartPage(Workspace& workspace);
    void addSection(const QString& title, QWidget* section);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QWidget* buildBanner();
    void listRecentProjects();

    Workspace& m_workspace;
    QVBoxLayout *m_recent, *m_sections;
};

} // namespace firnlight
