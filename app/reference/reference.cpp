#include "app/reference/reference.h"

#include "engine/core/text.h"
#include "engine/core/version.h"
#include "engine/tools/framework/help_text.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

std::string replaced(std::string_view text, const std::map<char, std::string_view>& replacements)
{
    std::string result;
    for (const char character : text) {
        const auto found = replacements.find(character);
        result += found == replacements.end() ? std::string_view(&character, 1) : found->second;
    }
    return result;
}

/// The zero-width start keeps a leading dot or quote from being taken for a request.
std::string roff(std::string_view text)
{
    return "\\&" + replaced(text, {{'\\', "\\e"}, {'-', "\\-"}, {'|', "|\\:"}});
}

std::string manualHead(const std::string& name, const std::string& purpose, const std::string& synopsis)
{
    return fmt::format(".TH {0} 1 \"\" \"Firnlight {1}\" \"Firnlight\"\n.nh\n.ad l\n.SH NAME\n{0} \\- {2}\n"
                       ".SH SYNOPSIS\n{3}\n",
                       name, programVersion(), purpose, roff(synopsis));
}

std::string manualPageOf(const ToolInfo& tool)
{
    std::string page = manualHead("firnlight-cli-" + tool.name, tool.title, synopsisOf(tool));
    page += fmt::format(".SH DESCRIPTION\n{}\n.SH OPTIONS\n", roff(tool.help));
    for (const ParameterGroup& group : parameterGroups(tool)) {
        page += fmt::format(".SS {}\n", group.title);
        for (const Parameter& parameter : group.parameters)
            page += fmt::format(".TP\n.B {}\n{}\n", roff(usageOf(parameter)), roff(helpLine(parameter)));
    }
    return page + ".SH SEE ALSO\n.BR firnlight\\-cli (1)\n";
}

std::string markdownRow(const Parameter& parameter)
{
    return fmt::format("| `{}` | {} |\n", replaced(usageOf(parameter), {{'|', "\\|"}}),
                       replaced(helpLine(parameter), {{'|', "\\|"}, {'<', "\\<"}, {'*', "\\*"}, {'_', "\\_"}}));
}

std::string markdownTable(const ParameterGroup& group)
{
    std::string table = "| Flag | Meaning |\n|---|---|\n";
    for (const Parameter& parameter : group.parameters)
        table += markdownRow(parameter);
    return table;
}

/// By title, the flags that several tools have word for word, so that the reference can give them once.
using SharedGroups = std::map<std::string, ParameterGroup>;

SharedGroups sharedGroups()
{
    std::map<std::string, int> uses, most;
    SharedGroups shared;
    for (const ToolInfo& tool : allTools())
        for (const ParameterGroup& group : parameterGroups(tool))
            if (const int count = ++uses[group.title + markdownTable(group)]; count > std::max(1, most[group.title])) {
                most[group.title] = count;
                shared[group.title] = group;
            }
    return shared;
}

/// If `group` has all the shared flags of its title, takes them out and returns true.
bool takeShared(ParameterGroup& group, const SharedGroups& shared)
{
    const auto common = shared.find(group.title);
    if (common == shared.end())
        return false;
    std::vector<Parameter> rest = group.parameters;
    for (const Parameter& flag : common->second.parameters)
        if (std::erase_if(rest, [&](const Parameter& own) { return markdownRow(own) == markdownRow(flag); }) == 0)
            return false;
    group.parameters = std::move(rest);
    return true;
}

std::string markdownSection(const ToolInfo& tool, const SharedGroups& shared)
{
    std::string text = fmt::format("\n## {}\n\n{}\n\n```\n{}\n```\n", tool.name, tool.help, synopsisOf(tool));
    std::vector<std::string> links;
    ParameterGroup own;
    for (ParameterGroup& group : parameterGroups(tool)) {
        if (takeShared(group, shared))
            links.push_back(
                fmt::format("[{}](#{}-flags)", group.title, replaced(lowerCase(group.title), {{' ', "-"}})));
        own.parameters.insert(own.parameters.end(), group.parameters.begin(), group.parameters.end());
    }
    if (!own.parameters.empty())
        text += "\n" + markdownTable(own);
    if (!links.empty())
        text += fmt::format("\nShared flags: {}.\n", joined(links, ", "));
    return text;
}

bool takesFiles(const Parameter& parameter)
{
    return parameter.kind == ValueKind::File || parameter.kind == ValueKind::TimedFile ||
           parameter.kind == ValueKind::NumberOrFile;
}

/// One branch of the completion's `case`.
std::string completionOf(const ToolInfo& tool)
{
    std::string flags = "--help", values;
    for (const ParameterGroup& group : parameterGroups(tool))
        for (const Parameter& parameter : group.parameters) {
            if (parameter.positional) {
                values += "        files=yes\n";
                continue;
            }
            flags += " --" + parameter.name;
            if (parameter.kind != ValueKind::Flag)
                values += fmt::format("        takes[--{}]='{}'\n", parameter.name,
                                      takesFiles(parameter) ? (parameter.isList ? "FILES" : "FILE")
                                                            : joined(parameter.choices, " "));
        }
    return fmt::format("    {})\n        flags='{}'\n{}        ;;\n", tool.name, flags, values);
}

} // namespace

std::vector<ParameterGroup> parameterGroups(const ToolInfo& tool)
{
    std::vector<Parameter> parameters = parametersOf(tool);
    parameters.push_back({.name = "json",
                          .help = "Print one JSON object in place of the table",
                          .group = "Output",
                          .kind = ValueKind::Flag});
    parameters.push_back(
        {.name = "notes", .help = "Also say how each file was read", .group = "Output", .kind = ValueKind::Flag});
    std::vector<ParameterGroup> groups;
    for (const Parameter& parameter : parameters) {
        const std::string title = parameter.group.empty() ? "Options" : parameter.group;
        auto group = std::ranges::find(groups, title, &ParameterGroup::title);
        if (group == groups.end())
            group = groups.insert(group, {title});
        group->parameters.push_back(parameter);
    }
    return groups;
}

std::string usageOf(const Parameter& parameter)
{
    const std::string value = placeholder(parameter) + (parameter.isList ? "..." : "");
    return parameter.positional ? value : std::string(trimmed(fmt::format("--{} {}", parameter.name, value)));
}

std::string synopsisOf(const ToolInfo& tool)
{
    std::string synopsis = "firnlight-cli " + tool.name;
    for (const Parameter& parameter : parametersOf(tool))
        if (parameter.required)
            synopsis += " " + usageOf(parameter);
    return synopsis + " [FLAG...]";
}

std::map<std::string, std::vector<const ToolInfo*>> toolsByCategory()
{
    std::map<std::string, std::vector<const ToolInfo*>> categories;
    for (const ToolInfo& tool : allTools())
        categories[tool.category].push_back(&tool);
    return categories;
}

std::string markdownReference()
{
    std::string text = R"(# Tool reference

Each tool is a subcommand of `firnlight-cli` and a dialog in the window's Tools menu. Times are ISO 8601, in UTC
unless an offset is written. The exit status is 0 when done, 2 for bad input, 130 when cancelled and 1 otherwise.

This page is generated from the tools' declarations by `installer/build.sh update-tool-reference`.

| Tool | Menu entry | Purpose |
|---|---|---|
)";
    for (const auto& [category, tools] : toolsByCategory())
        for (const ToolInfo* tool : tools)
            text += fmt::format("| [{0}](#{0}) | {1} > {2} | {3} |\n", tool->name, category, tool->title, tool->help);
    const SharedGroups shared = sharedGroups();
    for (const ToolInfo& tool : allTools())
        text += markdownSection(tool, shared);
    for (const auto& [title, group] : shared)
        text += fmt::format("\n## {} flags\n\n{}", title, markdownTable(group));
    return text;
}

std::map<std::string, std::string> manualPages()
{
    std::map<std::string, std::string> pages;
    std::string& overview = pages["firnlight-cli.1"] =
        manualHead("firnlight-cli", "map sunlight on mountains and glaciers", "firnlight-cli TOOL [FLAG...]") +
        R"(.SH DESCRIPTION
Runs one of Firnlight's tools. Results go to the folder of \fB\-\-out\fR, with a \fIrun.json\fR that
\fBrerun\fR can repeat. Progress and warnings go to standard error. Times are ISO 8601, in UTC unless an offset is
written; places are LAT,LON on WGS 84.
.SH TOOLS
)";
    for (const auto& [category, tools] : toolsByCategory()) {
        overview += fmt::format(".SS {}\n", category);
        for (const ToolInfo* tool : tools) {
            overview += fmt::format(".TP\n.BR firnlight\\-cli\\-{} (1)\n{}\n", tool->name, roff(tool->help));
            pages[fmt::format("firnlight-cli-{}.1", tool->name)] = manualPageOf(*tool);
        }
    }
    overview += R"(.SH EXIT STATUS
0 when done, 2 for bad input or usage, 130 when cancelled, and 1 otherwise.
.SH EXAMPLE
.EX
firnlight\-cli demo \-\-out demo
firnlight\-cli downscale \-\-dem demo/dem.tif \e
    \-\-radiation demo/radiation.nc \-\-out map
.EE
.SH SEE ALSO
.BR firnlight (1),
and the manual in \fI/usr/share/firnlight/docs\fR.
)";
    return pages;
}

std::string bashCompletion()
{
    std::string names, branches;
    for (const ToolInfo& tool : allTools()) {
        names += tool.name + " ";
        branches += completionOf(tool);
    }
    return fmt::format(R"(# Bash completion for firnlight-cli, generated from the tools' declarations.
_firnlight_cli() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} flags='' files='' offer at
    local -A takes=()
    case ${{COMP_WORDS[1]}} in
{}    esac

    # The last flag before the word tells what the word can be.
    for ((at = COMP_CWORD - 1; at > 1; at--)); do [[ ${{COMP_WORDS[at]}} != --* ]] || break; done
    local flag=${{COMP_WORDS[at]}}
    if ((COMP_CWORD == 1)); then
        offer='{}--help --version'
    elif [[ $word == -* ]]; then
        offer=$flags
    elif [[ $flag && ${{takes[$flag]+set}} ]] && {{ ((at == COMP_CWORD - 1)) || [[ ${{takes[$flag]}} == FILES ]]; }}; then
        offer=${{takes[$flag]}}
    else
        offer=${{files:+FILES}}
        offer=${{offer:-$flags}}
    fi

    if [[ $offer == FILE* ]]; then
        compopt -o filenames 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -f -- "$word")
    else
        mapfile -t COMPREPLY < <(compgen -W "$offer" -- "$word")
    fi
}}
complete -F _firnlight_cli firnlight-cli
)",
                       branches, names);
}

} // namespace firnlight
