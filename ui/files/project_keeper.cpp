#include "ui/files/project_keeper.h"

#include "engine/core/text.h"
#include "engine/core/version.h"
#include "ui/common/file_dialogs.h"
#include "ui/common/task_indicator.h"
#include "ui/workspace/workspace.h"
#include "widgets/text.h"

#include <QMessageBox>
#include <QStandardPaths>
#include <QStatusBar>
#include <QUuid>

namespace firnlight {
namespace {

constexpr const char* originalKey = "unsaved_copy_of";

Path ownFolder(const char* name)
{
    return toPath(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) / name;
}

void remember(const Path& file)
{
    QStringList files = QSettings().value("recentProjects").toStringList();
    files.removeAll(qPath(file));
    files.prepend(qPath(file));
    QSettings().setValue("recentProjects", files.mid(0, 8));
}

Project madeDemo(const Progress& progress)
{
    const Path folder = ownFolder("demo") / programVersion(), file = folder / "demo.firnlight";
    try {
        Project project = readProject(file);
        for (const ProjectLayer& layer : project.layers)
            std::ranges::for_each(layer.files, requireExisting);
        return project;
    } catch (const BadInput&) {
        runTool(findTool("demo"), {{"out", {folder.string()}}, {"overwrite", {"true"}}}, progress);
        return readProject(file);
    }
}

} // namespace

ProjectKeeper::ProjectKeeper(Workspace& workspace, std::function<std::size_t()> taskCount,
                             std::function<void()> cancelTasks)
    : m_workspace(workspace), m_document(workspace.document()), m_taskCount(std::move(taskCount)),
      m_cancelTasks(std::move(cancelTasks)),
      m_copy(ownFolder("unsaved") / (QUuid::createUuid().toString(QUuid::Id128).toStdString() + Project::extension)),
      m_lock(qPath(m_copy) + ".lock")
{
    auto* indicator = new TaskIndicator(m_demoMaker, "demo");
    indicator->setTitle("Making the demo valley");
    workspace.mainWindow().statusBar()->insertPermanentWidget(1, indicator);
    m_document.messages().reportFor(m_demoMaker);
    m_document.messages().reportFor(m_copier);
    for (const auto slot : {&ProjectKeeper::showTitle, &ProjectKeeper::keepCopy}) {
        connect(&m_document.undoStack(), &QUndoStack::indexChanged, this, slot);
        connect(&m_document.undoStack(), &QUndoStack::cleanChanged, this, slot);
    }
    connect(&m_document, &Document::wasReset, this, &ProjectKeeper::showTitle);
    connect(
        &m_document, &Document::layersChanged, this,
        [this] {
            if (m_whenLoaded && !m_document.isLoading())
                std::exchange(m_whenLoaded, {})();
        },
        Qt::QueuedConnection);
    showTitle();
}

ProjectKeeper::~ProjectKeeper()
{
    QFile::remove(qPath(m_copy));
}

QStringList ProjectKeeper::recentFiles()
{
    return QSettings().value("recentProjects").toStringList();
}

void ProjectKeeper::showTitle()
{
    const std::string title = m_document.project().title;
    QString name = !m_document.file().empty() ? qPath(m_document.file().stem())
                   : title.empty()            ? "Untitled"
                                              : qText(title);
    m_workspace.mainWindow().setWindowTitle(name.replace("[*]", "[*][*]") + "[*] — Firnlight");
    m_workspace.mainWindow().setWindowModified(!m_document.undoStack().isClean());
}

bool ProjectKeeper::mayClose()
{
    const bool unsaved = !m_document.undoStack().isClean() && !m_document.layers().empty();
    const std::size_t tasks = m_taskCount();
    if (m_workspace.isInteractive() && (unsaved || tasks > 0)) {
        QMessageBox question(QMessageBox::Warning, "Firnlight",
                             unsaved ? "Save the changes to this project?" : "Stop the work?",
                             QMessageBox::Discard | QMessageBox::Cancel, &m_workspace.mainWindow());
        question.button(QMessageBox::Discard)->setText(unsaved ? "Discard" : "Stop");
        if (unsaved)
            question.setDefaultButton(question.addButton(QMessageBox::Save));
        if (tasks > 0)
            question.setInformativeText(qText(counted(tasks, "run")) + " not yet finished will be cancelled.");
        const int answer = question.exec();
        if (answer != QMessageBox::Discard && (answer != QMessageBox::Save || !save()))
            return false;
    }
    m_cancelTasks();
    m_demoMaker.cancel();
    m_whenLoaded = {};
    return true;
}

void ProjectKeeper::startNew()
{
    if (mayClose())
        m_document.reset();
}

bool ProjectKeeper::open(const Path& file)
{
    try {
        Project project = readProject(file);
        if (!mayClose())
            return false;
        // The question may have saved this very file.
        m_document.reset(file == m_document.file() ? readProject(file) : project, file);
    } catch (const BadInput& error) {
        m_document.messages().say({Message::Level::Error, qText(error.what())});
        return false;
    }
    if (m_workspace.isInteractive())
        remember(file);
    return true;
}

void ProjectKeeper::openDemo(std::function<void()> ready)
{
    m_demoMaker.run(madeDemo, [this, ready = std::move(ready)](const Project& project) {
        if (!mayClose())
            return;
        m_document.reset(project);
        m_whenLoaded = ready;
    });
}

bool ProjectKeeper::save()
{
    return m_document.file().empty() ? saveAs() : saveTo(m_document.file());
}

bool ProjectKeeper::saveAs()
{
    const QString suggested =
        m_document.file().empty() ? QString("project") + Project::extension : qPath(m_document.file());
    const Path file =
        askWhereToSave(&m_workspace.mainWindow(), "Save Project", suggested, "Firnlight projects (*.firnlight)");
    return !file.empty() && saveTo(file);
}

bool ProjectKeeper::saveTo(const Path& file)
{
    try {
        m_document.saveAs(file);
    } catch (const BadInput& error) {
        m_document.messages().say(
            {Message::Level::Error, qText(error.what()), "Save Elsewhere…", [this] { saveAs(); }});
        return false;
    }
    remember(file);
    showTitle();
    m_document.messages().say({Message::Level::Success, "Saved " + qPath(file) + "."});
    return true;
}

void ProjectKeeper::keepCopy()
{
    const bool unsaved = !m_document.undoStack().isClean() && !m_document.layers().empty();
    if (!m_workspace.isInteractive() || (!unsaved && !m_lock.isLocked()))
        return;
    if (!m_lock.isLocked() && !(QDir().mkpath(qPath(m_copy.parent_path())) && m_lock.tryLock(0)))
        return;
    Project project = m_document.project();
    project.extra[originalKey] = m_document.file().string();
    m_copier.run(
        [copy = m_copy, project, unsaved](const Progress&) {
            if (unsaved)
                writeProject(copy, project);
            return unsaved || QFile::remove(qPath(copy));
        },
        [](bool) {}, unsaved ? 300 : 0);
}

void ProjectKeeper::offerRecovery()
{
    const QDir folder(qPath(m_copy.parent_path()));
    for (const QFileInfo& copy : folder.entryInfoList({QString("*") + Project::extension}, QDir::Files, QDir::Time)) {
        QLockFile lock(copy.filePath() + ".lock");
        lock.setStaleLockTime(0); // only a lock whose process is gone is stale
        if (!lock.tryLock(0))
            continue;
        const QString when = copy.lastModified().toString("yyyy-MM-dd 'at' HH:mm t");
        return m_document.messages().say({Message::Level::Warning,
                                          "Firnlight was stopped with unsaved changes, last made on " + when + ".",
                                          "Recover", [this, file = toPath(copy.filePath())] { recover(file); }});
    }
}

void ProjectKeeper::recover(const Path& copy)
{
    try {
        Project project = readProject(copy);
        const Json original = project.extra.value(originalKey, Json());
        project.extra.erase(originalKey);
        if (!mayClose())
            return;
        m_document.reset(project, original.is_string() ? Path(original.get<std::string>()) : Path());
        m_document.undoStack().resetClean();
        // It stands in for this window's own copy until the first one is written.
        QFile::remove(qPath(m_copy));
        QFile::rename(qPath(copy), qPath(m_copy));
    } catch (const BadInput& error) {
        m_document.messages().say({Message::Level::Error, qText(error.what())});
    }
}

} // namespace firnlight
