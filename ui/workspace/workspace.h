#pragma once

#include "engine/io/file_kind.h"
#include "engine/tools/framework/run_record.h"
#include "engine/tools/framework/runner.h"
#include "ui/document/document.h"

#include <QKeySequence>

class QAction;
class QDockWidget;
class QMainWindow;

namespace firnlight {

enum class Menu { File, Export, Edit, View, Layer, Analyse, Help };
enum class View { Map, Terrain, Both };

/// A tool's dialog, as a preview beside its fields sees it.
class ToolForm : public QObject {
    Q_OBJECT
public:
    using QObject::QObject;
    /// As the fields stand; they may be incomplete or wrong.
    [[nodiscard]] virtual Arguments arguments() const = 0;
    virtual void setArgument(const std::string& name, const std::vector<std::string>& values) = 0;

signals:
    void changed();
};

struct ToolResult {
    std::string tool;
    Arguments arguments;
    Outcome outcome;

    /// Has the worker turn this into what a view shows, with `read(result, progress)`, and hands that to `show`.
    /// The folder may have been edited, so `read` takes all that the view will ever need, and checks it.
    template <class Read, class Show>
    void readOn(Worker& worker, Read read, Show show) const
    {
        const auto checked = [result = *this, read](const Progress& progress) {
            try {
                return read(result, progress);
            } catch (const Json::exception&) {
                throw result.damaged();
            } catch (const std::out_of_range&) {
                throw result.damaged();
            }
        };
        worker.run(checked, std::move(show));
    }

    [[nodiscard]] BadInput damaged() const;
};

/// A file that the user has just opened, after a first try at reading it.
struct Import {
    ProjectLayer layer;
    LayerDataPtr data; ///< null if the try failed
    QString error;
    std::string parameter; ///< the setting that would help, as in BadInput
    std::vector<Notice> doubts;
    bool requested = false; ///< the user chose "Import Settings" for a layer that is there already
    /// Adds the layer, or changes the one that is there. Call it later, or never; put the answers in `options`.
    std::function<void(const ProjectLayer&)> accept;
};

/// The window, as panels see it. It outlives every widget and QObject that is given to it or is its child.
class Workspace {
public:
    virtual ~Workspace() = default;

    [[nodiscard]] virtual Document& document() = 0;
    [[nodiscard]] virtual QMainWindow& mainWindow() = 0;
    /// False under --screenshot, where nothing may ask a question.
    [[nodiscard]] virtual bool isInteractive() const = 0;

    // For an Extension to call.

    /// @param icon  a name for themedIcon(); with one, the action is in the tool bar too
    virtual QAction* addCommand(Menu menu, const QString& text, std::function<void()> command,
                                const QKeySequence& shortcut = {}, const QString& icon = {}) = 0;
    /// A dock, hidden until showPanel() or View > Panels. Those on one side share it as tabs.
    virtual QDockWidget* addPanel(const QString& title, QWidget* panel,
                                  Qt::DockWidgetArea side = Qt::RightDockWidgetArea) = 0;
    /// @param picture  the view as it stands, in device pixels; a legend is added to it
    virtual void setTerrainPane(QWidget* pane, std::function<QImage()> picture) = 0;
    virtual void addStartSection(const QString& title, QWidget* section) = 0;
    /// Makes a widget for the right-hand side of that tool's dialog.
    virtual void setToolPreview(const std::string& tool, std::function<QWidget*(ToolForm&)> make) = 0;
    /// Shows that tool's results in place of the plain report. Its maps have been added as layers by then.
    virtual void setResultView(const std::string& tool, std::function<void(const ToolResult&)> show) = 0;
    /// `ask` returns true if it takes the import over, as with a dialog; else the usual happens.
    virtual void setImportQuestion(LayerKind kind, std::function<bool(const Import&)> ask) = 0;

    // For any time.

    virtual void showPanel(QWidget* panel) = 0;
    /// The layer that is selected in the tree, or 0.
    [[nodiscard]] virtual LayerId currentLayer() const = 0;
    virtual void setView(View view) = 0;
    /// Compares two raster layers on the map; 0 and 0 ends that.
    virtual void setSwipe(LayerId left, LayerId right) = 0;
    /// Fits the places into the map; one place is only centred, and none shows everything.
    virtual void zoomTo(const std::vector<GeoPoint>& places) = 0;
    /// Large type, and no docks but those that showPanel() brings up afterwards.
    virtual void setPresenting(bool presenting) = 0;
    /// The next click on the map, or the next line drawn there, goes to `done`. Escape drops the request.
    virtual void askForPlace(const QString& prompt, std::function<void(GeoPoint)> done) = 0;
    virtual void askForLine(const QString& prompt, std::function<void(std::vector<GeoPoint>)> done) = 0;

    /// Opens projects, data and folders by their content.
    virtual void openFiles(const std::vector<Path>& files) = 0;
    /// Opens the demo valley as a new project, and calls `ready` once its layers have loaded.
    virtual void openDemo(std::function<void()> ready = {}) = 0;
    /// The tool's dialog, filled from the layers and then from `preset`.
    virtual void openTool(const std::string& tool, const Arguments& preset = {}) = 0;
    /// What that dialog would be filled with: the layers' files and options, the date, the area, a new --out.
    [[nodiscard]] virtual Arguments suggestedArguments(const std::string& tool) = 0;
    /// Queues a run, with progress and Cancel. With `done`, the result goes there alone, and no layer is added.
    virtual void startTool(const std::string& tool, const Arguments& arguments,
                           std::function<void(const ToolResult&)> done = {}) = 0;
};

/// A constant of this type in a file below ui/ adds that file's panels and commands to each window:
///
///     const Extension extension(50, [](Workspace& workspace) { workspace.addPanel("Probe", new Probe(workspace)); });
struct Extension {
    /// @param order  lower ones come first in the menus
    Extension(int order, void (*install)(Workspace&));
    static void installAll(Workspace& workspace);
};

} // namespace firnlight
