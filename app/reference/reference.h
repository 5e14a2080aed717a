#pragma once

#include "engine/tools/framework/runner.h"

// The tools' reference in its three forms. Every fact about a tool comes from its declaration.
namespace firnlight {

/// Parameters under one heading.
struct ParameterGroup {
    std::string title;
    std::vector<Parameter> parameters;
};

/// All that the command line takes for a tool, --json included, in the order of --help.
[[nodiscard]] std::vector<ParameterGroup> parameterGroups(const ToolInfo& tool);
/// "--dem FILE...", "--overwrite", or "FILE..." for a positional one.
[[nodiscard]] std::string usageOf(const Parameter& parameter);
/// The command with what it cannot do without.
[[nodiscard]] std::string synopsisOf(const ToolInfo& tool);
[[nodiscard]] std::map<std::string, std::vector<const ToolInfo*>> toolsByCategory();

[[nodiscard]] std::string markdownReference();
/// By file name: firnlight-cli.1, and firnlight-cli-TOOL.1 for each tool.
[[nodiscard]] std::map<std::string, std::string> manualPages();
[[nodiscard]] std::string bashCompletion();

} // namespace firnlight
