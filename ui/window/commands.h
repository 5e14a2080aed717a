#pragma once

#include "ui/workspace/workspace.h"
#include "widgets/worker.h"

class QMenu;
class QToolBar;

namespace firnlight {

class MainWindow;

/// The menus and the tool bar.
class Commands : public QObject {
public:
    explicit Commands(MainWindow& window);

    /// The window's own commands; then come those of the panels, and then finish().
    void addOwn();
    QAction* add(Menu menu, const QString& text, std::function<void()> command, const QKeySequence& shortcut = {},
                 const QString& icon = {});
    void addPanelSwitch(QAction& action);
    void finish();

    /// Enables and ticks each command as the window stands.
    void refresh();

private:
    QAction* addTo(QMenu& menu, const QString& text, std::function<void()> command, const QKeySequence& shortcut = {});
    void putInToolBar(QAction& action, const QString& icon, const QString& label = {});
    void enableIf(QAction* action, std::function<bool()> condition);
    void tickIf(QAction* action, std::function<bool()> condition);
    [[nodiscard]] const Layer* currentLayer() const;

    void addFileCommands();
    void addEditCommands();
    void addViewCommands();
    void addZoomCommands();
    void addLayerCommands();
    void addAreaCommands();
    void addToolCommands();
    void addThemeChoice();

    MainWindow& m_window;
    std::map<Menu, QMenu*> m_menus;
    QMenu *m_tools, *m_panels;
    QToolBar* m_toolBar;
    std::vector<QAction*> m_viewActions;
    std::vector<std::function<void()>> m_refreshers;
    Worker m_exporter;
};

} // namespace firnlight
