#include "engine/io/system/helper_program.h"
#include "ui/common/file_dialogs.h"
#include "ui/workspace/workspace.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QAction>
#include <QDesktopServices>
#include <QMainWindow>
#include <QProcess>
#include <QStandardPaths>
#include <QUrl>

namespace firnlight {
namespace {

/// The menu entries that run the export tool on the project as it stands, saved or not.
class ExportCommands : public QObject {
public:
    explicit ExportCommands(Workspace& workspace)
        : QObject(&workspace.mainWindow()), m_workspace(workspace), m_document(workspace.document())
    {
        const bool hasQgis = !findHelper("firnlight-qgis").empty();
        add(tr("Open in QGIS"), hasQgis, [this] { openInQgis(); });
        add(tr("Print Layout (PDF)…"), hasQgis, [this] { saveAs("layout", "layout.pdf"); });
        add(tr("Report (HTML)…"), true, [this] { saveAs("report", "report.html"); });
        m_document.messages().reportFor(m_copier);
    }

private:
    void add(QString text, bool available, const std::function<void()>& command)
    {
        if (!available)
            text = tr("%1 (install firnlight-qgis)").arg(text.remove("…"));
        QAction* action = m_workspace.addCommand(Menu::Export, text, [this, available, command] {
            try {
                if (!available)
                    throw BadInput("missing-helper", missingQgisHelperText);
                command();
            } catch (const BadInput& error) {
                m_document.messages().say({Message::Level::Error, error.what()});
            }
        });
        const auto enable = [this, action] { action->setEnabled(!m_document.layers().empty()); };
        connect(&m_document, &Document::layersChanged, action, enable);
        enable();
    }

    /// The tool reads a file, so the project is copied to one that lasts as long as the run.
    void start(const char* format, Path out,
               const std::function<void(const Path&, std::shared_ptr<TemporaryFolder>)>& done)
    {
        const auto scratch = std::make_shared<TemporaryFolder>();
        const Path& file = m_document.file();
        const Path copy = scratch->path() / (file.empty() ? Path("Untitled.firnlight") : file.filename());
        writeProject(copy, m_document.project());
        if (out.empty())
            out = scratch->path() / "out";
        m_workspace.startTool("export", {{"project", {copy}}, {"format", {format}}, {"out", {out}}},
                              [scratch, done](const ToolResult& result) { done(result.outcome.folder, scratch); });
    }

    void openInQgis()
    {
        start("qgis", m_workspace.suggestedArguments("export")["out"].at(0), [this](const Path& folder, const auto&) {
            const QString file = qPath(folder / "project.qgz"), qgis = QStandardPaths::findExecutable("qgis");
            if (!qgis.isEmpty() && QProcess::startDetached(qgis, {file}))
                m_document.messages().say({.text = tr("Opening %1 in QGIS.").arg(file)});
            else
                m_document.messages().say(
                    {Message::Level::Warning,
                     tr("Saved %1. To open it on this computer, install the package qgis.").arg(file)});
        });
    }

    void saveAs(const char* format, const char* result)
    {
        const Path &project = m_document.file(), ending = Path(result).extension();
        const Path file = askWhereToSave(&m_workspace.mainWindow(), tr("Export"),
                                         project.empty() ? result : qPath(Path(project).replace_extension(ending)),
                                         "*" + qPath(ending));
        if (!file.empty())
            start(format, {}, [this, result, file](const Path& folder, auto scratch) {
                deliver(folder / result, qPath(file), scratch);
            });
    }

    void deliver(const Path& made, const QString& file, const std::shared_ptr<TemporaryFolder>& scratch)
    {
        m_copier.run(
            [made, file, scratch](const Progress&) {
                writeFileAtomically(toPath(file), readFile(made, std::size_t{2} << 30));
                return file;
            },
            [this](const QString& saved) {
                m_document.messages().say({Message::Level::Success, tr("Saved %1.").arg(saved), tr("Open"),
                                           [saved] { QDesktopServices::openUrl(QUrl::fromLocalFile(saved)); }});
            });
    }

    Workspace& m_workspace;
    Document& m_document;
    Worker m_copier{nullptr, Worker::Stale::Finish};
};

const Extension extension(80, [](Workspace& workspace) { new ExportCommands(workspace); });

} // namespace
} // namespace firnlight
