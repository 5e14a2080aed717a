#pragma once

#include "engine/tools/framework/tool.h"

// What the command line and the window call. Both add nothing but the way that arguments come in.
namespace firnlight {

/// In order of name.
[[nodiscard]] const std::vector<ToolInfo>& allTools();
/// Throws BadInput if there is none of that name.
[[nodiscard]] const ToolInfo& findTool(const std::string& name);
/// The tool's own parameters, then the common ones.
[[nodiscard]] std::vector<Parameter> parametersOf(const ToolInfo& tool);

/// What is wrong, as a notice's text by parameter; the key is empty for a fault of no single one. Opens no file.
[[nodiscard]] std::map<std::string, std::string> checkArguments(const ToolInfo& tool, const Arguments& arguments);
/// The command that does the same, quoted for a POSIX shell.
[[nodiscard]] std::string commandLine(const ToolInfo& tool, const Arguments& arguments);

struct Outcome {
    Json report; ///< with "notices" and "warnings", and with "out" and "files" if anything was written
    Path folder;
    std::vector<Path> files;
    Results results;
};

/// Runs the tool on the calling thread and its helpers. Throws BadInput or Cancelled; nothing is written then.
Outcome runTool(const ToolInfo& tool, const Arguments& arguments, const Progress& progress = {});

/// The same with no results folder: the outcome's `results` hold all that the run made.
Outcome runToolInMemory(const ToolInfo& tool, const Arguments& arguments, const Progress& progress = {});

/// Runs the tool of an earlier record as part of `run`, whose own record then describes that tool.
void runAgain(const RunRecord& earlier, Run& run);

} // namespace firnlight
