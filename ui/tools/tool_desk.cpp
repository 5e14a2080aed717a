#include "ui/tools/tool_desk.h"

#include "engine/tools/framework/notice_json.h"
#include "engine/tools/framework/run_record.h"
#include "ui/common/task_indicator.h"
#include "ui/files/file_opener.h"
#include "ui/files/file_sorting.h"
#include "ui/tools/report_panel.h"
#include "widgets/text.h"

#include <QElapsedTimer>
#include <QStatusBar>

namespace firnlight {
namespace {

bool givesPeriod(const Arguments& arguments)
{
    return arguments.contains("date") || arguments.contains("from") || arguments.contains("time");
}

/// `more` wins, and its way of giving the period replaces the other's.
void overlay(Arguments& arguments, const Arguments& more)
{
    if (givesPeriod(more))
        for (const char* name : {"date", "from", "to", "time"})
            arguments.erase(name);
    for (const auto& [name, values] : more)
        arguments[name] = values;
}

/// The results that are shown as layers, the main one first.
std::vector<Path> mapsAmong(std::vector<Path> files)
{
    std::erase_if(files, [](const Path& file) {
        return file.filename() == "forcing.nc" ||
               (file.extension() != ".tif" && file.extension() != ".nc" && file.extension() != ".gpkg");
    });
    std::ranges::stable_sort(files, {}, rankAmongResults);
    return files;
}

} // namespace

ToolDesk::ToolDesk(Workspace& workspace, FileOpener& opener)
    : m_workspace(workspace), m_opener(opener), m_indicator(new TaskIndicator(m_worker, "run")),
      m_report(new ReportPanel(workspace.document()))
{
    Document& document = workspace.document();
    workspace.mainWindow().statusBar()->insertPermanentWidget(1, m_indicator);
    workspace.addPanel("Result", m_report);
    document.messages().reportFor(m_reader);

    connect(&m_worker, &Worker::failed, this, &ToolDesk::reportFailure);
    connect(&m_worker, &Worker::busyChanged, this, [this](bool busy) {
        if (busy)
            return;
        m_tasks.pop_front();
        startFirst();
    });
    m_indicator->cancelled = [this, &document] {
        document.messages().say(
            {Message::Level::Success, qText(m_tasks.front().tool->title) + " was cancelled. Nothing was written."});
    };
    opener.foundResult = [this](const ToolResult& result) { present(result); };
    connect(&document, &Document::extraChanged, this, [this](const QString& key) {
        if (key == RunArea::key)
            showArea();
    });
    connect(&document, &Document::wasReset, this, [this] {
        m_remembered.clear();
        for (ToolDialog* dialog : openDialogs())
            dialog->close();
    });
}

std::vector<ToolDialog*> ToolDesk::openDialogs() const
{
    std::vector<ToolDialog*> dialogs;
    for (QDialog* dialog : m_workspace.mainWindow().findChildren<QDialog*>())
        if (auto* ofTool = dynamic_cast<ToolDialog*>(dialog))
            dialogs.push_back(ofTool);
    return dialogs;
}

void ToolDesk::showArea()
{
    for (auto& remembered : m_remembered)
        for (const char* name : {"area", "outline"})
            remembered.second.erase(name);
    for (ToolDialog* dialog : openDialogs()) {
        Arguments arguments = suggestArguments(m_workspace.document(), dialog->tool());
        for (const char* name : {"area", "outline"})
            dialog->setArgument(name, arguments[name]);
    }
}

Arguments ToolDesk::suggested(const std::string& name) const
{
    const ToolInfo& tool = findTool(name);
    Arguments arguments = suggestArguments(m_workspace.document(), tool);
    std::vector<Path> taken;
    for (const Task& task : m_tasks)
        if (task.arguments.contains("out"))
            taken.emplace_back(task.arguments.at("out").front());
    if (tool.writes != Writes::Nothing)
        arguments["out"] = {newResultFolder(m_workspace.document(), name, taken).string()};
    return arguments;
}

ToolDialog* ToolDesk::showDialog(const ToolInfo& tool, const Arguments& arguments)
{
    if (auto* earlier = m_workspace.mainWindow().findChild<QDialog*>(qText(tool.name) + " dialog")) {
        earlier->setObjectName({});
        earlier->close();
    }
    const auto run = [this, &tool](const Arguments& chosen) {
        // What follows from the layers is suggested afresh each time.
        Arguments& kept = m_remembered[tool.name] = withoutReading(tool, chosen);
        for (const auto& [name, values] : suggested(tool.name))
            if (kept.contains(name) && kept.at(name) == values)
                kept.erase(name);
        for (const char* name : {"out", "overwrite", "resume"})
            kept.erase(name);
        start(tool.name, chosen);
    };
    auto* dialog = new ToolDialog(m_workspace, tool, arguments, m_previews[tool.name], run);
    dialog->show();
    return dialog;
}

Arguments ToolDesk::withoutReading(const ToolInfo& tool, Arguments arguments) const
{
    for (const auto& [name, values] : readingFor(m_workspace.document(), tool, arguments))
        if (arguments.contains(name) && arguments.at(name) == values)
            arguments.erase(name);
    return arguments;
}

void ToolDesk::openDialog(const std::string& name, const Arguments& preset)
{
    const ToolInfo& tool = findTool(name);
    Arguments arguments = withoutReading(tool, suggested(name));
    overlay(arguments, m_remembered[name]);
    overlay(arguments, preset);
    // Own settings that are left from an earlier run would miss a station that has been dragged since.
    const Arguments reading = readingFor(m_workspace.document(), tool, arguments);
    if (reading.contains("per-file"))
        arguments.erase("per-file");
    arguments.insert(reading.begin(), reading.end());
    showDialog(tool, arguments);
}

void ToolDesk::openAgain(const Path& runRecord)
{
    m_reader.run(
        [runRecord](const Progress&) {
            RunRecord record = readRunRecord(runRecord);
            return std::pair(&findTool(record.tool), std::move(record.arguments));
        },
        [this](std::pair<const ToolInfo*, Arguments> run) {
            if (run.first->name == "demo")
                return openDialog("downscale", {}); // that is how the demo valley's map was made
            run.second["out"] = suggested(run.first->name)["out"];
            showDialog(*run.first, run.second);
        });
}

void ToolDesk::start(const std::string& tool, const Arguments& arguments, ResultHandler done)
{
    m_tasks.push_back({&findTool(tool), arguments, std::move(done)});
    if (m_tasks.size() == 1)
        startFirst();
    showQueue();
}

void ToolDesk::showQueue()
{
    if (!m_tasks.empty())
        m_indicator->setTitle(qText(m_tasks.front().tool->title), m_tasks.size() - 1);
}

void ToolDesk::startFirst()
{
    if (m_tasks.empty())
        return;
    const Task& task = m_tasks.front();
    QElapsedTimer timer;
    timer.start();
    showQueue();
    m_worker.run(
        [tool = task.tool, arguments = task.arguments](const Progress& progress) {
            return ToolResult{tool->name, arguments, runTool(*tool, arguments, progress)};
        },
        [this, timer, done = task.done](const ToolResult& result) {
            if (done)
                done(result);
            else
                publish(result, static_cast<double>(timer.elapsed()) / 1000.0);
        });
}

void ToolDesk::cancelAll()
{
    m_tasks.resize(std::min<std::size_t>(m_tasks.size(), 1));
    m_worker.cancel();
}

void ToolDesk::publish(const ToolResult& result, double seconds)
{
    const Outcome& outcome = result.outcome;
    const QString title = qText(findTool(result.tool).title);
    Message message{Message::Level::Success,
                    QString("%1 finished in %2 s.").arg(title, QString::number(seconds, 'f', 1)), "Details",
                    [this, result] { showReport(result); }};
    const std::vector<Notice> doubts = openDoubts(m_workspace.document(), noticesIn(outcome.report));
    if (!doubts.empty()) {
        message.level = Message::Level::Warning;
        message.button = "Review Doubts";
        message.text += QString(" It has %1: %2")
                            .arg(doubts.size() == 1 ? "a doubt" : QString("%1 doubts. The first").arg(doubts.size()),
                                 withLabels(doubts.front().text, result.tool));
    } else if (!outcome.folder.empty()) {
        message.text += " The results are in " + qPath(outcome.folder) + ".";
    }

    const auto project = std::ranges::find(outcome.files, Path(Project::extension), &Path::extension);
    if (project != outcome.files.end()) {
        message.button = "Open Project";
        message.remedy = [this, file = *project] { m_workspace.openFiles({file}); };
        return m_workspace.document().messages().say(message);
    }
    m_workspace.document().messages().say(message);
    m_opener.openResults(mapsAmong(outcome.files), [this, result] { present(result); });
}

void ToolDesk::showReport(const ToolResult& result)
{
    m_report->setReport(qText(findTool(result.tool).title), result.outcome);
    m_report->doubts().setDoubts(result.tool, noticesIn(result.outcome.report),
                                 [this, tool = result.tool, arguments = result.arguments](const Notice& doubt) {
                                     Arguments again = arguments;
                                     if (again.contains("out"))
                                         again["out"] = suggested(tool)["out"];
                                     showDialog(findTool(tool), again)->flag(doubt.parameter, doubt.text);
                                 });
    m_workspace.showPanel(m_report);
}

void ToolDesk::present(const ToolResult& result)
{
    if (const auto view = m_views.find(result.tool); view != m_views.end())
        view->second(result);
    else if (mapsAmong(result.outcome.files).empty() ||
             !openDoubts(m_workspace.document(), noticesIn(result.outcome.report)).empty())
        showReport(result);
}

void ToolDesk::reportFailure(const Notice& error)
{
    const Task& task = m_tasks.front();
    m_workspace.document().messages().say(
        {Message::Level::Error, qText(task.tool->title) + " stopped: " + withLabels(error.text, task.tool->name),
         "Change Settings", [this, tool = task.tool, arguments = task.arguments, error] {
             showDialog(*tool, arguments)->flag(error.parameter, error.text);
         }});
}

} // namespace firnlight
