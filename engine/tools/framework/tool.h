#pragma once

#include "engine/core/error.h"
#include "engine/io/system/files.h"
#include "engine/stats/scores.h"
#include "engine/study/work.h"
#include "engine/tools/framework/declaration.h"

#include <nlohmann/json.hpp>

namespace firnlight {

struct RunRecord;

/// What a tool works with while it runs.
struct Run : Work {
    Json report = Json::object(); ///< what --json prints; NaN becomes null
    Arguments given;              ///< the arguments that differ from the defaults
    /// What run.json will hold. Only tools that stand in for another run, as `rerun` and `merge` do, change it.
    RunRecord* record = nullptr;

    /// Where to write a result that is a file by nature.
    [[nodiscard]] Path stage(const std::string& name) const { return outputs->files().stage(name); }
    /// As Outputs::addTable(), if results are kept.
    void add(const std::string& name, const Table& rows) const;
};

/// A tool is one file with one such class and one ToolRegistration.
class Tool {
public:
    virtual ~Tool() = default;
    virtual void declare(Declaration& declare) = 0;
    /// Throws BadInput for values that clash. It must not open files, as dialogs call it at each keystroke.
    virtual void check() const {}
    /// May set members that it has worked out, such as a period; the run record holds them as they are afterwards.
    virtual void run(Run& run) = 0;
};

enum class Writes { Nothing, Optionally, Always };

struct ToolInfo {
    std::string name;     ///< the subcommand
    std::string title;    ///< in menus
    std::string help;     ///< one sentence
    std::string category; ///< Maps, Satellites, Stations, Records, Networks or Files
    Writes writes = Writes::Always;
    std::function<std::unique_ptr<Tool>()> make;
};

void registerTool(ToolInfo info);

/// A constant of this type in the tool's file makes it known to both programs.
template <class T>
struct ToolRegistration {
    explicit ToolRegistration(ToolInfo info)
    {
        info.make = [] { return std::make_unique<T>(); };
        registerTool(std::move(info));
    }
};

/// The one form that scores have in every report.
[[nodiscard]] Json toJson(const Scores& scores);
/// The way back. Throws a Json::exception for anything else.
[[nodiscard]] Scores scoresFrom(const Json& json);

} // namespace firnlight
