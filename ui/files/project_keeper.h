#pragma once

#include "ui/document/document.h"
#include "widgets/worker.h"

#include <QLockFile>

namespace firnlight {

class Workspace;

/// New, open and save; the recent projects; and a copy of unsaved work that outlives a crash.
class ProjectKeeper : public QObject {
public:
    /// @param taskCount  runs that closing the project would cancel
    ProjectKeeper(Workspace& workspace, std::function<std::size_t()> taskCount, std::function<void()> cancelTasks);
    ~ProjectKeeper() override;

    /// Asks about unsaved changes and running tasks. Returns false if the user wants to stay.
    [[nodiscard]] bool mayClose();
    void startNew();
    bool open(const Path& file);
    /// The demo valley is made the first time, and opens as an unsaved project.
    void openDemo(std::function<void()> ready);
    bool save();
    bool saveAs();
    /// Says so if an earlier session ended with unsaved changes.
    void offerRecovery();

    [[nodiscard]] static QStringList recentFiles();

private:
    bool saveTo(const Path& file);
    void keepCopy();
    void recover(const Path& copy);
    void showTitle();

    Workspace& m_workspace;
    Document& m_document;
    std::function<std::size_t()> m_taskCount;
    std::function<void()> m_cancelTasks;
    std::function<void()> m_whenLoaded;
    Path m_copy;
    QLockFile m_lock; ///< held for as long as this window lives, so that no other takes its copy for a lost one
    Worker m_copier{nullptr, Worker::Stale::Finish}, m_demoMaker;
};

} // namespace firnlight
