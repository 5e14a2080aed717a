#include "ui/window/main_window.h"

#include "ui/common/theme.h"
#include "ui/files/file_opener.h"
#include "ui/files/layer_files.h"
#include "ui/files/project_keeper.h"
#include "ui/files/start_page.h"
#include "ui/layers/layer_tree.h"
#include "ui/layers/style_panel.h"
#include "ui/map/map_pane.h"
#include "ui/map/map_readout.h"
#include "ui/map/swipe.h"
#include "ui/map/time_bar.h"
#include "ui/messages/message_bar.h"
#include "ui/tools/tool_desk.h"
#include "ui/window/commands.h"
#include "ui/window/picture_export.h"
#include "widgets/text.h"

#include <QMenuBar>
#include <QMimeData>
#include <QScreen>
#include <QSplitter>
#include <QStackedWidget>
#include <QStatusBar>
#include <QTabBar>
#include <QToolBar>

namespace firnlight {
namespace {

constexpr const char* shownKey = "shown";
constexpr std::array viewNames{"map", "3d", "both"};

QVBoxLayout* tightColumn(QWidget* parent)
{
    auto* layout = new QVBoxLayout(parent);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    return layout;
}

std::vector<Path> localFiles(const QMimeData& dropped)
{
    std::vector<Path> files;
    for (const QUrl& url : dropped.urls())
        if (url.isLocalFile())
            files.push_back(toPath(url.toLocalFile()));
    return files;
}

} // namespace

MainWindow::MainWindow(bool interactive) : m_interactive(interactive), m_document(std::make_unique<Document>())
{
    startTheme();
    setWindowIcon(QIcon(":/icons/firnlight.svg"));
    setAcceptDrops(true);
    setDockOptions(AllowTabbedDocks | AllowNestedDocks);
    setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::North);
    setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);

    m_commands = std::make_unique<Commands>(*this);
    buildCentre();
    buildLayerPanels();
    m_opener = std::make_unique<FileOpener>(*this, [this](const Path& file) { return m_projects->open(file); });
    m_tools = std::make_unique<ToolDesk>(*this, *m_opener);
    m_projects = std::make_unique<ProjectKeeper>(
        *this, [this] { return m_tools->taskCount(); }, [this] { m_tools->cancelAll(); });
    m_pictures = std::make_unique<PictureExport>(*this);
    m_commands->addOwn();
    Extension::installAll(*this);
    m_commands->finish();

    connect(m_document.get(), &Document::layersChanged, this, &MainWindow::arrange);
    connect(m_document.get(), &Document::wasReset, this, &MainWindow::showSavedView);
    connect(m_document.get(), &Document::layerDoubted, this, [this](LayerId id, const Notice& doubt) {
        const Layer* layer = m_document->layer(id);
        if (layer == nullptr || !opener().hasQuestion(layer->kind))
            return m_document->messages().tell(doubt);
        m_document->messages().say(
            {Message::Level::Warning, qText(doubt.text), "Import Settings…", [this, id] { opener().askAgain(id); }});
    });
    connect(m_document.get(), &Document::layerFailed, this, [this](LayerId id) {
        m_document->messages().say({Message::Level::Error, m_document->layer(id)->problem, "Find File…",
                                    [this, id] { findMovedFile(*this, *m_document, id); }});
    });
    resize(QSize(1440, 900).boundedTo(screen()->availableSize() * 0.95));
    if (m_interactive) {
        restoreGeometry(QSettings().value("geometry").toByteArray());
        restoreState(QSettings().value("docks").toByteArray());
        m_projects->offerRecovery();
    }
    setView(View::Map);
    arrange();
}

MainWindow::~MainWindow()
{
    Worker::stopAll();
    hide();
    // Panels hold references to the document and to this window's parts, so they go first.
    for (QObject* part :
         std::initializer_list<QObject*>{m_document.get(), &m_document->timeline(), &m_document->overlays(),
                                         &m_document->messages(), &m_document->stations(), &m_document->sky()})
        part->blockSignals(true);
    m_document->undoStack().blockSignals(true);
    if (m_presenting)
        scaleFont(1.0);
    qDeleteAll(findChildren<QDialog*>(Qt::FindDirectChildrenOnly));
    m_pictures.reset();
    m_projects.reset();
    m_tools.reset();
    m_opener.reset();
    m_commands.reset();
    qDeleteAll(m_docks);
    delete takeCentralWidget();
    setStatusBar(nullptr);
}

void MainWindow::buildCentre()
{
    m_messages = new MessageBar(*m_document, [this] { showPanel(m_messages->log()); });
    m_map = new MapPane(*m_document);
    m_timeBar = new TimeBar(*m_document);
    m_views = new QSplitter;
    m_views->setChildrenCollapsible(false);
    m_views->addWidget(m_map);
    auto* work = new QWidget;
    QVBoxLayout* workLayout = tightColumn(work);
    workLayout->addWidget(m_views, 1);
    workLayout->addWidget(m_timeBar);
    m_pages = new QStackedWidget;
    m_pages->addWidget(m_start = new StartPage(*this));
    m_pages->addWidget(work);
    setCentralWidget(new QWidget);
    QVBoxLayout* layout = tightColumn(centralWidget());
    layout->addWidget(m_messages);
    layout->addWidget(m_pages, 1);
    addPanel("Messages", m_messages->log(), Qt::BottomDockWidgetArea);
    new MapReadout(*m_document, m_map->canvas(), *statusBar());
}

void MainWindow::buildLayerPanels()
{
    m_tree = new LayerTree(*m_document);
    m_style = new StylePanel(*m_document, [this] { return currentLayer(); });
    QDockWidget* layers = addPanel("Layers", m_tree, Qt::LeftDockWidgetArea);
    QDockWidget* style = addPanel("Layer Style", m_style, Qt::LeftDockWidgetArea);
    layers->show();
    style->show();
    const int em = fontMetrics().height();
    m_tree->setMinimumWidth(19 * em);
    m_style->setMinimumHeight(14 * em);
    connect(m_tree, &QListWidget::currentRowChanged, m_style, &StylePanel::refresh, Qt::QueuedConnection);
    connect(m_tree, &QListWidget::itemDoubleClicked, this, [this] { showPanel(m_style); });
}

void MainWindow::setDocksAway(bool away)
{
    if (away == m_docksAway.has_value())
        return;
    if (!away) {
        const std::vector<QDockWidget*> docks = *std::exchange(m_docksAway, std::nullopt);
        for (QDockWidget* dock : docks)
            dock->show();
        return;
    }
    m_docksAway.emplace();
    for (QDockWidget* dock : m_docks)
        if (!dock->isHidden()) {
            m_docksAway->push_back(dock);
            dock->hide();
        }
}

void MainWindow::arrange()
{
    const bool starting = m_document->layers().empty();
    m_pages->setCurrentIndex(starting ? 0 : 1);
    setDocksAway(starting || m_presenting);
    m_commands->refresh();
}

QAction* MainWindow::addCommand(Menu menu, const QString& text, std::function<void()> command,
                                const QKeySequence& shortcut, const QString& icon)
{
    return m_commands->add(menu, text, std::move(command), shortcut, icon);
}

QDockWidget* MainWindow::addPanel(const QString& title, QWidget* panel, Qt::DockWidgetArea side)
{
    auto* dock = new QDockWidget(title, this);
    dock->setObjectName(title + " panel");
    dock->setWidget(panel);
    // On the left the layers have the top to themselves.
    const auto neighbour = std::ranges::find_if(
        m_docks, [&](QDockWidget* other) { return dockWidgetArea(other) == side && other->widget() != m_tree; });
    addDockWidget(side, dock);
    if (neighbour != m_docks.end())
        tabifyDockWidget(*neighbour, dock);
    dock->hide();
    m_docks.push_back(dock);
    m_commands->addPanelSwitch(*dock->toggleViewAction());
    return dock;
}

void MainWindow::showPanel(QWidget* panel)
{
    const auto found = std::ranges::find_if(
        m_docks, [&](const QDockWidget* dock) { return dock == panel || dock->isAncestorOf(panel); });
    if (found == m_docks.end())
        return;
    QDockWidget* dock = *found;
    const Qt::DockWidgetArea side = dockWidgetArea(dock);
    const bool isFirst = std::ranges::none_of(
        m_docks, [&](QDockWidget* other) { return !other->isHidden() && dockWidgetArea(other) == side; });
    dock->show();
    layout()->activate(); // its tab must exist before it can be raised
    dock->raise();
    // raise() does nothing for the newest dock, which Qt takes to be on top already.
    for (QTabBar* tabs : findChildren<QTabBar*>(Qt::FindDirectChildrenOnly))
        for (int tab = 0; tab < tabs->count(); ++tab)
            if (tabs->tabData(tab).toULongLong() == reinterpret_cast<quintptr>(dock))
                tabs->setCurrentIndex(tab);
    const int em = fontMetrics().height();
    if (isFirst && side == Qt::RightDockWidgetArea)
        resizeDocks({dock}, {std::clamp(width() * 27 / 100, 20 * em, 32 * em)}, Qt::Horizontal);
    else if (isFirst && side == Qt::BottomDockWidgetArea)
        resizeDocks({dock}, {height() / 3}, Qt::Vertical);
}

void MainWindow::setTerrainPane(QWidget* pane, std::function<QImage()> picture)
{
    m_views->addWidget(m_terrain = pane);
    m_terrainPicture = std::move(picture);
}

QImage MainWindow::grabTerrain() const
{
    return m_terrainPicture ? m_terrainPicture() : QImage();
}

void MainWindow::setView(View view)
{
    m_view = m_terrain != nullptr ? view : View::Map;
    m_document->setView(shownKey, m_view == View::Map ? Json() : Json(viewNames[static_cast<std::size_t>(m_view)]));
    m_map->setVisible(m_view != View::Terrain);
    if (m_terrain != nullptr)
        m_terrain->setVisible(m_view != View::Map);
    if (m_view == View::Both)
        m_views->setSizes({width(), width()});
    m_commands->refresh();
}

void MainWindow::showSavedView()
{
    const Json saved = m_document->view(shownKey);
    const auto found = std::ranges::find_if(viewNames, [&](const char* name) { return saved == name; });
    setView(found == viewNames.end() ? View::Map : static_cast<View>(found - viewNames.begin()));
}

void MainWindow::revealMap()
{
    if (m_view == View::Terrain)
        setView(View::Map);
}

void MainWindow::showOnly(View view)
{
    setView(view);
    disconnect(m_document.get(), &Document::layersChanged, this, &MainWindow::arrange);
    disconnect(m_document.get(), &Document::wasReset, this, &MainWindow::showSavedView);
    m_pages->setCurrentIndex(1);
    for (QWidget* part : findChildren<QWidget*>(Qt::FindDirectChildrenOnly))
        if (part != centralWidget())
            part->hide();
    m_timeBar->hide();
    m_messages->setMaximumHeight(0);
}

void MainWindow::setPresenting(bool presenting)
{
    if (std::exchange(m_presenting, presenting) == presenting)
        return;
    scaleFont(presenting ? 1.5 : 1.0);
    statusBar()->setVisible(!presenting);
    arrange();
}

void MainWindow::addStartSection(const QString& title, QWidget* section)
{
    m_start->addSection(title, section);
}

void MainWindow::setToolPreview(const std::string& tool, std::function<QWidget*(ToolForm&)> make)
{
    m_tools->setPreview(tool, std::move(make));
}

void MainWindow::setResultView(const std::string& tool, std::function<void(const ToolResult&)> show)
{
    m_tools->setResultView(tool, std::move(show));
}

void MainWindow::setImportQuestion(LayerKind kind, std::function<bool(const Import&)> ask)
{
    m_opener->setQuestion(kind, std::move(ask));
}

LayerId MainWindow::currentLayer() const
{
    return m_tree->currentLayer();
}

void MainWindow::setSwipe(LayerId left, LayerId right)
{
    m_map->swipe().setLayers(left, right);
}

void MainWindow::zoomTo(const std::vector<GeoPoint>& places)
{
    m_map->zoomTo(places);
}

void MainWindow::askForPlace(const QString& prompt, std::function<void(GeoPoint)> done)
{
    revealMap();
    m_map->canvas().request(MapCanvas::Request::Place, prompt,
                            [done = std::move(done)](const std::vector<GeoPoint>& places) { done(places.front()); });
}

void MainWindow::askForLine(const QString& prompt, std::function<void(std::vector<GeoPoint>)> done)
{
    revealMap();
    m_map->canvas().request(MapCanvas::Request::Line, prompt, std::move(done));
}

void MainWindow::openFiles(const std::vector<Path>& files)
{
    m_opener->open(files);
}

void MainWindow::openDemo(std::function<void()> ready)
{
    m_projects->openDemo(std::move(ready));
}

void MainWindow::openTool(const std::string& tool, const Arguments& preset)
{
    m_tools->openDialog(tool, preset);
}

Arguments MainWindow::suggestedArguments(const std::string& tool)
{
    return m_tools->suggested(tool);
}

void MainWindow::startTool(const std::string& tool, const Arguments& arguments,
                           std::function<void(const ToolResult&)> done)
{
    m_tools->start(tool, arguments, std::move(done));
}

void MainWindow::closeEvent(QCloseEvent* event)
{
    if (!m_projects->mayClose())
        return event->ignore();
    m_timeBar->setPlaying(false);
    if (!m_interactive)
        return;
    setPresenting(false);
    setDocksAway(false);
    QSettings().setValue("geometry", saveGeometry());
    QSettings().setValue("docks", saveState());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event)
{
    if (!localFiles(*event->mimeData()).empty()) {
        event->setDropAction(Qt::CopyAction); // after a move, a file manager would delete the files
        event->accept();
    }
}

void MainWindow::dropEvent(QDropEvent* event)
{
    event->setDropAction(Qt::CopyAction);
    event->accept();
    openFiles(localFiles(*event->mimeData()));
}

} // namespace firnlight
