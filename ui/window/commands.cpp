#include "ui/window/commands.h"

#include "ui/common/file_dialogs.h"
#include "ui/common/theme.h"
#include "ui/files/file_opener.h"
#include "ui/files/layer_files.h"
#include "ui/files/project_keeper.h"
#include "ui/layers/layer_tree.h"
#include "ui/layers/style_panel.h"
#include "ui/map/map_pane.h"
#include "ui/map/swipe.h"
#include "ui/map/time_bar.h"
#include "ui/tools/tool_desk.h"
#include "ui/window/main_window.h"
#include "ui/window/picture_export.h"
#include "widgets/icons.h"
#include "widgets/text.h"

#include <QMenuBar>
#include <QToolBar>

namespace firnlight {

Commands::Commands(MainWindow& window)
    : m_window(window), m_tools(new QMenu("&Tools", &window)), m_panels(new QMenu("&Panels", &window)),
      m_toolBar(window.addToolBar("Tool Bar"))
{
    for (const auto& [menu, title] : {std::pair(Menu::File, "&File"),
                                      {Menu::Edit, "&Edit"},
                                      {Menu::View, "&View"},
                                      {Menu::Layer, "&Layer"},
                                      {Menu::Analyse, "&Analyse"},
                                      {Menu::Help, "&Help"}})
        m_menus[menu] = window.menuBar()->addMenu(title);
    window.menuBar()->insertMenu(m_menus[Menu::Help]->menuAction(), m_tools);
    m_menus[Menu::Export] = new QMenu("&Export", &window);
    m_toolBar->setObjectName("tool bar");
    m_toolBar->setMovable(false);
    m_toolBar->toggleViewAction()->setVisible(false);
    m_toolBar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    m_toolBar->setIconSize(QSize(4, 4) * window.fontMetrics().height() / 3);
    window.document().messages().reportFor(m_exporter);
}

QAction* Commands::addTo(QMenu& menu, const QString& text, std::function<void()> command, const QKeySequence& shortcut)
{
    QAction* action = menu.addAction(text);
    action->setShortcut(shortcut);
    connect(action, &QAction::triggered, this, [this, command = std::move(command)] {
        command();
        refresh();
    });
    return action;
}

QAction* Commands::add(Menu menu, const QString& text, std::function<void()> command, const QKeySequence& shortcut,
                       const QString& icon)
{
    QAction* action = addTo(*m_menus.at(menu), text, std::move(command), shortcut);
    if (!icon.isEmpty())
        putInToolBar(*action, icon);
    return action;
}

void Commands::putInToolBar(QAction& action, const QString& icon, const QString& label)
{
    const QString name = action.text().remove('&').remove("…");
    const QString keys = action.shortcut().toString(QKeySequence::NativeText);
    action.setIcon(themedIcon(icon));
    action.setIconVisibleInMenu(false);
    action.setToolTip(keys.isEmpty() ? name : name + " (" + keys + ")");
    action.setIconText(label.isEmpty() ? name : label);
    action.setPriority(label.isEmpty() ? QAction::LowPriority : QAction::NormalPriority); // low shows the icon alone
    m_toolBar->addAction(&action);
}

void Commands::enableIf(QAction* action, std::function<bool()> condition)
{
    m_refreshers.emplace_back([action, condition = std::move(condition)] { action->setEnabled(condition()); });
}

void Commands::tickIf(QAction* action, std::function<bool()> condition)
{
    action->setCheckable(true);
    m_refreshers.emplace_back([action, condition = std::move(condition)] { action->setChecked(condition()); });
}

void Commands::refresh()
{
    for (const auto& refresher : m_refreshers)
        refresher();
}

void Commands::addPanelSwitch(QAction& action)
{
    const QList<QAction*> others = m_panels->actions();
    const auto next = std::ranges::find_if(others, [&](const QAction* other) { return other->text() > action.text(); });
    m_panels->insertAction(next == others.end() ? nullptr : *next, &action);
}

const Layer* Commands::currentLayer() const
{
    return m_window.document().layer(m_window.currentLayer());
}

void Commands::addOwn()
{
    addFileCommands();
    addEditCommands();
    m_toolBar->addSeparator();
    addToolCommands();
    m_toolBar->addSeparator();
    addViewCommands();
    addLayerCommands();
    addAreaCommands();
    m_toolBar->addSeparator();
    for (const auto& [name, menu] : m_menus)
        menu->addSeparator();
}

void Commands::finish()
{
    QMenu& file = *m_menus.at(Menu::File);
    file.addSeparator();
    addTo(
        file, "&Quit", [this] { m_window.close(); }, QKeySequence("Ctrl+Q"));
    m_menus.at(Menu::View)->addSeparator();
    m_menus.at(Menu::View)->addMenu(m_panels);
    addThemeChoice();

    auto* gap = new QWidget;
    gap->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    m_toolBar->addWidget(gap);
    putInToolBar(*m_viewActions[0], "map", "Map");
    putInToolBar(*m_viewActions[1], "terrain", "3D");
    putInToolBar(*m_viewActions[2], "both", "Both");
    connect(&m_window.layerTree(), &QListWidget::currentRowChanged, this, &Commands::refresh, Qt::QueuedConnection);
}

void Commands::addFileCommands()
{
    QMenu& menu = *m_menus.at(Menu::File);
    const auto hasLayers = [this] { return !m_window.document().layers().empty(); };
    addTo(
        menu, "&New Project", [this] { m_window.projects().startNew(); }, QKeySequence::New);
    add(
        Menu::File, "&Open…", [this] { m_window.openFiles(askForFiles(&m_window, "Open", true)); }, QKeySequence::Open,
        "open");
    addTo(menu, "Open &Folder…", [this] { m_window.openFiles(askForFolder(&m_window, "Open a Folder")); });
    QMenu* recent = menu.addMenu("Open &Recent");
    connect(&menu, &QMenu::aboutToShow, this, [this, recent] {
        recent->clear();
        for (const QString& file : ProjectKeeper::recentFiles())
            recent->addAction(QString(file).replace('&', "&&"), this,
                              [this, file] { m_window.openFiles({toPath(file)}); });
        recent->setEnabled(!recent->isEmpty());
    });
    addTo(menu, "Open the &Demo Valley", [this] { m_window.openDemo({}); });
    menu.addSeparator();
    enableIf(add(
                 Menu::File, "&Save", [this] { m_window.projects().save(); }, QKeySequence::Save, "save"),
             hasLayers);
    enableIf(addTo(
                 menu, "Save &As…", [this] { m_window.projects().saveAs(); }, QKeySequence("Ctrl+Shift+S")),
             hasLayers);
    enableIf(menu.addMenu(m_menus.at(Menu::Export)), hasLayers);
    add(
        Menu::Export, "&Map as a Picture…", [this] { m_window.pictures().saveMap(); }, QKeySequence("Ctrl+E"));
    enableIf(add(Menu::Export, "&3D View as a Picture…", [this] { m_window.pictures().saveTerrain(); }),
             [this] { return m_window.hasTerrainPane(); });
    add(Menu::Export, "Day as an &Animation…", [this] { m_window.pictures().saveAnimation(); });
}

void Commands::addEditCommands()
{
    const QUndoStack& stack = m_window.document().undoStack();
    QAction *undo = stack.createUndoAction(this, "&Undo"), *redo = stack.createRedoAction(this, "&Redo");
    undo->setShortcuts(QKeySequence::Undo);
    redo->setShortcuts(QKeySequence::Redo);
    m_menus.at(Menu::Edit)->addActions({undo, redo});
    putInToolBar(*undo, "undo");
    putInToolBar(*redo, "redo");
}

void Commands::addZoomCommands()
{
    MapPane& map = m_window.map();
    const auto hasLayers = [this] { return !m_window.document().layers().empty(); };
    QAction* in = add(Menu::View, "Zoom &In", [&map] { map.canvas().zoomBy(2.0); });
    in->setShortcuts({QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")});
    for (QAction* action :
         {in,
          add(
              Menu::View, "Zoom &Out", [&map] { map.canvas().zoomBy(0.5); }, QKeySequence("Ctrl+-")),
          add(
              Menu::View, "Zoom to &All", [&map] { map.zoomToAll(); }, QKeySequence("Ctrl+Shift+F"), "zoom-all"),
          add(
              Menu::View, "Zoom &Back", [&map] { map.canvas().stepHistory(-1); }, QKeySequence::Back),
          add(
              Menu::View, "Zoom &Forward", [&map] { map.canvas().stepHistory(1); }, QKeySequence::Forward)})
        enableIf(action, hasLayers);
}

void Commands::addViewCommands()
{
    QMenu& menu = *m_menus.at(Menu::View);
    const auto hasLayers = [this] { return !m_window.document().layers().empty(); };
    for (const auto& entry :
         {std::pair(View::Map, "&Map"), {View::Terrain, "&3D Terrain"}, {View::Both, "Si&de by Side"}}) {
        const View view = entry.first;
        QAction* action = addTo(
            menu, entry.second, [this, view] { m_window.setView(view); },
            QKeySequence(QString("Ctrl+%1").arg(m_viewActions.size() + 1)));
        tickIf(action, [this, view] { return m_window.view() == view; });
        enableIf(action,
                 [this, view, hasLayers] { return hasLayers() && (view == View::Map || m_window.hasTerrainPane()); });
        m_viewActions.push_back(action);
    }
    menu.addSeparator();
    addZoomCommands();
    menu.addSeparator();

    Swipe& swipe = m_window.map().swipe();
    QAction* compare = addTo(
        menu, "S&wipe",
        [this, &swipe] {
            if (swipe.isOn())
                swipe.setLayers(0, 0);
            else if (!swipe.start())
                m_window.document().messages().say(
                    {Message::Level::Warning,
                     "A swipe compares two rasters. Open another, or switch the live sun on."});
        },
        QKeySequence("Ctrl+Shift+W"));
    putInToolBar(*compare, "swipe", "Swipe");
    tickIf(compare, [&swipe] { return swipe.isOn(); });
    enableIf(compare, hasLayers);
    m_window.map().swipeChanged = [this, &swipe] {
        m_window.timeBar().setSwiping(swipe.isOn());
        if (swipe.isOn())
            m_window.revealMap();
        refresh();
    };
    TimeBar& time = m_window.timeBar();
    enableIf(addTo(
                 menu, "Pla&y or Pause", [&time] { time.setPlaying(!time.isPlaying()); }, QKeySequence("Ctrl+Space")),
             hasLayers);
    tickIf(addTo(
               menu, "P&resentation Mode", [this] { m_window.setPresenting(!m_window.isPresenting()); }, Qt::Key_F5),
           [this] { return m_window.isPresenting(); });
    tickIf(addTo(
               menu, "F&ull Screen", [this] { m_window.setWindowState(m_window.windowState() ^ Qt::WindowFullScreen); },
               Qt::Key_F11),
           [this] { return m_window.isFullScreen(); });
}

void Commands::addThemeChoice()
{
    QMenu& menu = *m_menus.at(Menu::View)->addMenu("&Theme");
    for (const auto& entry : {std::pair(Theme::System, "&System"), {Theme::Light, "&Light"}, {Theme::Dark, "&Dark"}}) {
        const Theme theme = entry.first;
        QAction* action = addTo(menu, entry.second, [theme] { setTheme(theme); });
        action->setCheckable(true);
        connect(&menu, &QMenu::aboutToShow, action, [action, theme] { action->setChecked(savedTheme() == theme); });
    }
}

void Commands::addLayerCommands()
{
    QMenu& menu = *m_menus.at(Menu::Layer);
    Document& document = m_window.document();
    LayerTree& tree = m_window.layerTree();
    const auto command = [&](const QString& text, const std::function<void(LayerId)>& act,
                             const QKeySequence& keys = {}, const std::function<bool(const Layer&)>& applies = {}) {
        enableIf(addTo(
                     menu, text, [this, act] { act(m_window.currentLayer()); }, keys),
                 [this, applies] { return currentLayer() != nullptr && (!applies || applies(*currentLayer())); });
    };
    command("&Zoom to Layer", [this](LayerId id) { m_window.map().zoomToLayer(id); });
    command(
        "&Style and Properties", [this](LayerId) { m_window.showPanel(&m_window.stylePanel()); }, Qt::Key_F7);
    command(
        "Re&name", [&tree](LayerId) { tree.editItem(tree.currentItem()); }, Qt::Key_F2);
    command(
        "Move &Up", [&](LayerId id) { document.moveLayer(id, tree.currentRow() - 1); }, QKeySequence("Ctrl+Up"));
    command(
        "Move &Down", [&](LayerId id) { document.moveLayer(id, tree.currentRow() + 1); }, QKeySequence("Ctrl+Down"));
    menu.addSeparator();
    command(
        "Run &Again with Changes…",
        [&](LayerId id) { m_window.tools().openAgain(document.layer(id)->data->runRecord); }, {},
        [](const Layer& layer) { return layer.data && !layer.data->runRecord.empty(); });
    command(
        "Use as the &Terrain", [&](LayerId id) { document.moveLayer(id, tree.count()); }, {},
        [&](const Layer& layer) { return layer.kind == LayerKind::Dem && &layer != document.demLayer(); });
    command(
        "&Import Settings…", [this](LayerId id) { m_window.opener().askAgain(id); }, {},
        [this](const Layer& layer) { return m_window.opener().hasQuestion(layer.kind); });
    command(
        "&Find File…", [&](LayerId id) { findMovedFile(m_window, document, id); }, {},
        [](const Layer& layer) { return !layer.files.empty(); });
    command(
        "&Export Layer…",
        [&](LayerId id) { exportLayer(m_window, document, id, m_exporter, m_window.map().swipe().meanShownFor(id)); },
        {}, [](const Layer& layer) { return layer.data != nullptr; });
    menu.addSeparator();
    command(
        "&Remove", [&](LayerId id) { document.removeLayer(id); }, QKeySequence("Ctrl+D"));
    connect(&tree, &QWidget::customContextMenuRequested, this, [this, &menu, &tree](QPoint pixel) {
        refresh();
        menu.popup(tree.viewport()->mapToGlobal(pixel));
    });
}

void Commands::addAreaCommands()
{
    AreaPicker& picker = m_window.map().areaPicker();
    m_tools->addSeparator();
    QMenu& menu = *m_tools->addMenu("&Area of Runs");
    const auto hasArea = [this] { return runAreaOf(m_window.document()).isSet(); };
    addTo(
        menu, "Draw a &Box",
        [this, &picker] {
            m_window.revealMap();
            picker.drawBox();
        },
        QKeySequence("Ctrl+B"));
    addTo(menu, "Pick an &Outline", [this, &picker] {
        m_window.revealMap();
        picker.pickOutline();
    });
    enableIf(addTo(menu, "&Whole DEM", [&picker] { picker.clear(); }), hasArea);
    enableIf(menu.menuAction(), [this] { return m_window.document().dem() != nullptr; });
    putInToolBar(*menu.menuAction(), "area", "Area");
    static_cast<QToolButton*>(m_toolBar->widgetForAction(menu.menuAction()))->setPopupMode(QToolButton::InstantPopup);
}

void Commands::addToolCommands()
{
    std::map<std::string, QMenu*> categories{{"Maps", m_tools}};
    const auto addTool = [&](const ToolInfo& tool) {
        QMenu*& menu = categories[tool.category];
        if (menu == nullptr)
            menu = m_tools->addMenu(qText(tool.category));
        menu->setToolTipsVisible(true);
        QAction* action = addTo(*menu, qText(tool.title) + "…", [this, &tool] { m_window.openTool(tool.name, {}); });
        if (tool.name == "downscale") {
            action->setShortcut(QKeySequence("Ctrl+R"));
            putInToolBar(*action, "downscale", "Downscale");
        } else if (tool.name == "clearsky") {
            putInToolBar(*action, "sun", "Clear Sky");
        }
        action->setToolTip(plainToolTip(qText(tool.help)));
    };
    std::vector<const ToolInfo*> tools;
    for (const ToolInfo& tool : allTools())
        tools.push_back(&tool);
    const std::array<std::string_view, 6> order{"Maps", "Satellites", "Stations", "Records", "Networks", "Files"};
    std::ranges::stable_sort(tools, {}, [&](const ToolInfo* tool) {
        return std::pair(std::ranges::find(order, tool->category), tool->name != "downscale");
    });
    for (const ToolInfo* tool : tools) {
        if (tool->category != "Maps" && categories.size() == 1)
            m_tools->addSeparator();
        addTool(*tool);
    }
}

} // namespace firnlight
