#pragma once

#include "ui/workspace/workspace.h"

#include <QMainWindow>

class QSplitter;
class QStackedWidget;

namespace firnlight {

class Commands;
class FileOpener;
class LayerTree;
class MapPane;
class MessageBar;
class PictureExport;
class ProjectKeeper;
class StartPage;
class StylePanel;
class TimeBar;
class ToolDesk;

/// Lays the parts out, and is the Workspace of every panel.
class MainWindow final : public QMainWindow, public Workspace {
public:
    /// @param interactive  false to ask nothing, and to leave the user's settings alone
    explicit MainWindow(bool interactive = true);
    ~MainWindow() override;

    [[nodiscard]] MapPane& map() const noexcept { return *m_map; }
    [[nodiscard]] TimeBar& timeBar() const noexcept { return *m_timeBar; }
    [[nodiscard]] LayerTree& layerTree() const noexcept { return *m_tree; }
    [[nodiscard]] StylePanel& stylePanel() const noexcept { return *m_style; }
    [[nodiscard]] ToolDesk& tools() const noexcept { return *m_tools; }
    [[nodiscard]] FileOpener& opener() const noexcept { return *m_opener; }
    [[nodiscard]] ProjectKeeper& projects() const noexcept { return *m_projects; }
    [[nodiscard]] PictureExport& pictures() const noexcept { return *m_pictures; }

    [[nodiscard]] View view() const noexcept { return m_view; }
    [[nodiscard]] bool isPresenting() const noexcept { return m_presenting; }
    [[nodiscard]] bool hasTerrainPane() const noexcept { return m_terrain != nullptr; }
    /// Null without a 3D view.
    [[nodiscard]] QImage grabTerrain() const;
    /// Hides everything but that view, which then has the window's size.
    void showOnly(View view);

    Document& document() override { return *m_document; }
    QMainWindow& mainWindow() override { return *this; }
    [[nodiscard]] bool isInteractive() const override { return m_interactive; }
    QAction* addCommand(Menu menu, const QString& text, std::function<void()> command, const QKeySequence& shortcut,
                        const QString& icon) override;
    QDockWidget* addPanel(const QString& title, QWidget* panel, Qt::DockWidgetArea side) override;
    void setTerrainPane(QWidget* pane, std::function<QImage()> picture) override;
    void addStartSection(const QString& title, QWidget* section) override;
    void setToolPreview(const std::string& tool, std::function<QWidget*(ToolForm&)> make) override;
    void setResultView(const std::string& tool, std::function<void(const ToolResult&)> show) override;
    void setImportQuestion(LayerKind kind, std::function<bool(const Import&)> ask) override;
    void showPanel(QWidget* panel) override;
    [[nodiscard]] LayerId currentLayer() const override;
    void setView(View view) override;
    void setSwipe(LayerId left, LayerId right) override;
    void zoomTo(const std::vector<GeoPoint>& places) override;
    void setPresenting(bool presenting) override;
    void askForPlace(const QString& prompt, std::function<void(GeoPoint)> done) override;
    void askForLine(const QString& prompt, std::function<void(std::vector<GeoPoint>)> done) override;
    void openFiles(const std::vector<Path>& files) override;
    void openDemo(std::function<void()> ready) override;
    void openTool(const std::string& tool, const Arguments& preset) override;
    Arguments suggestedArguments(const std::string& tool) override;
    void startTool(const std::string& tool, const Arguments& arguments,
                   std::function<void(const ToolResult&)> done) override;

    /// Brings the map forward if only the 3D view shows.
    void revealMap();

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void buildCentre();
    void buildLayerPanels();
    /// Chooses between the start page and the map, and puts the docks away or brings them back.
    void arrange();
    void showSavedView();
    void setDocksAway(bool away);

    bool m_interactive;
    std::unique_ptr<Document> m_document;
    std::unique_ptr<Commands> m_commands;
    std::unique_ptr<FileOpener> m_opener;
    std::unique_ptr<ToolDesk> m_tools;
    std::unique_ptr<ProjectKeeper> m_projects;
    std::unique_ptr<PictureExport> m_pictures;

    QStackedWidget* m_pages = nullptr;
    StartPage* m_start = nullptr;
    QSplitter* m_views = nullptr;
    MapPane* m_map = nullptr;
    QWidget* m_terrain = nullptr;
    std::function<QImage()> m_terrainPicture;
    TimeBar* m_timeBar = nullptr;
    LayerTree* m_tree = nullptr;
    StylePanel* m_style = nullptr;
    MessageBar* m_messages = nullptr;

    View m_view = View::Map;
    bool m_presenting = false;
    std::vector<QDockWidget*> m_docks;
    std::optional<std::vector<QDockWidget*>> m_docksAway; ///< those to bring back
};

} // namespace firnlight
