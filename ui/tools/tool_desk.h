#pragma once

#include "ui/tools/suggestions.h"
#include "ui/tools/tool_dialog.h"
#include "widgets/worker.h"

#include <deque>

namespace firnlight {

class FileOpener;
class ReportPanel;
class TaskIndicator;

/// The tools as the window offers them: their dialogs, the queue of runs, and what becomes of the results.
class ToolDesk : public QObject {
public:
    using ResultHandler = std::function<void(const ToolResult&)>;

    ToolDesk(Workspace& workspace, FileOpener& opener);

    void setPreview(const std::string& tool, ToolDialog::PreviewMaker make) { m_previews[tool] = std::move(make); }
    void setResultView(const std::string& tool, ResultHandler show) { m_views[tool] = std::move(show); }

    [[nodiscard]] Arguments suggested(const std::string& tool) const;
    /// Filled from the layers, from the last run of that tool, and from `preset`.
    void openDialog(const std::string& tool, const Arguments& preset);
    /// Filled with the settings that made a result.
    void openAgain(const Path& runRecord);
    void start(const std::string& tool, const Arguments& arguments, ResultHandler done = {});

    /// The running one, and those that wait.
    [[nodiscard]] std::size_t taskCount() const noexcept { return m_tasks.size(); }
    void cancelAll();

private:
    struct Task {
        const ToolInfo* tool = nullptr;
        Arguments arguments;
        ResultHandler done;
    };

    ToolDialog* showDialog(const ToolInfo& tool, const Arguments& arguments);
    [[nodiscard]] std::vector<ToolDialog*> openDialogs() const;
    /// Passes a new area on to the dialogs that are open.
    void showArea();
    void startFirst();
    void showQueue();
    void publish(const ToolResult& result, double seconds);
    /// In the tool's own view, or else as a report if it made no map.
    void present(const ToolResult& result);

    void showReport(const ToolResult& result);
    void reportFailure(const Notice& error);
    /// Without what follows from the layers that they name.
    [[nodiscard]] Arguments withoutReading(const ToolInfo& tool, Arguments arguments) const;

    Workspace& m_workspace;
    FileOpener& m_opener;
    std::map<std::string, ToolDialog::PreviewMaker> m_previews;
    std::map<std::string, ResultHandler> m_views;
    std::map<std::string, Arguments> m_remembered;
    std::deque<Task> m_tasks;
    Worker m_worker, m_reader;
    TaskIndicator* m_indicator;
    ReportPanel* m_report;
};

} // namespace firnlight
