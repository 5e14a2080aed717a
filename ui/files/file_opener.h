#pragma once

#include "ui/workspace/workspace.h"
#include "widgets/worker.h"

#include <deque>

namespace firnlight {

class TaskIndicator;

/// Turns files into layers, one after the other and off the GUI thread. A file that fails leaves a message only.
class FileOpener : public QObject {
public:
    /// @param openProject  returns whether that project is now the open one
    FileOpener(Workspace& workspace, std::function<bool(const Path&)> openProject);

    void setQuestion(LayerKind kind, std::function<bool(const Import&)> ask) { m_questions[kind] = std::move(ask); }
    [[nodiscard]] bool hasQuestion(LayerKind kind) const { return m_questions.contains(kind); }

    void open(const std::vector<Path>& paths);
    /// Shows the first of the maps and hides the others, asks nothing, and then calls `done`.
    void openResults(const std::vector<Path>& files, std::function<void()> done);
    /// Brings up the question of the layer's kind again.
    void askAgain(LayerId id);

    /// Called for a run's folder that the user opens, once its maps are layers.
    std::function<void(const ToolResult&)> foundResult = [](const ToolResult&) {};

private:
    using Step = std::function<void()>;

    void next();
    void sort(const std::vector<Path>& paths, bool areResults);
    void load(const ProjectLayer& layer, bool mayAsk);
    void loaded(Import attempt, bool mayAsk);
    void add(ProjectLayer layer, const LayerDataPtr& data);

    Workspace& m_workspace;
    Document& m_document;
    std::function<bool(const Path&)> m_openProject;
    std::map<LayerKind, std::function<bool(const Import&)>> m_questions;
    std::deque<Step> m_steps;
    Worker m_worker;
    TaskIndicator* m_indicator;
    bool m_stepping = false;
    bool m_awaitingCrs = false;
    bool m_openingProject = false;
};

} // namespace firnlight
