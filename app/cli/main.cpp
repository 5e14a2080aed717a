#include "app/cli/report_table.h"
#include "app/cli/terminal.h"
#include "engine/core/version.h"
#include "engine/tools/framework/help_text.h"
#include "engine/tools/framework/notice_json.h"
#include "engine/tools/framework/runner.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <csignal>

namespace firnlight {
namespace {

enum ExitStatus { done = 0, failed = 1, badInput = 2, cancelled = 130 };

const Progress* interruptible = nullptr;

void onInterrupt(int signal)
{
    if (interruptible)
        interruptible->cancel();
    std::signal(signal, SIG_DFL); // a second Ctrl+C ends the program at once
}

/// Collects one tool's flags as text; the engine does all the checking.
struct Command {
    const ToolInfo* tool = nullptr;
    CLI::App* app = nullptr;
    std::map<std::string, CLI::Option*> options;

    Command(const ToolInfo& info, CLI::App& parent, bool& json, bool& notes)
        : tool(&info), app(parent.add_subcommand(info.name, info.help))
    {
        app->group(info.category);
        for (const Parameter& parameter : parametersOf(info)) {
            const std::string name = (parameter.positional ? "" : "--") + parameter.name, help = helpLine(parameter);
            CLI::Option* option =
                parameter.kind == ValueKind::Flag ? app->add_flag(name, help) : app->add_option(name, help);
            if (parameter.kind != ValueKind::Flag)
                option->type_name(placeholder(parameter))->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
            if (parameter.isList)
                option->expected(1, -1)->allow_extra_args();
            options[parameter.name] = option->group(parameter.group.empty() ? "Options" : parameter.group);
        }
        app->add_flag("--json", json, "Print one JSON object in place of the table")->group("Output");
        app->add_flag("--notes", notes, "Also say how each file was read")->group("Output");
    }

    [[nodiscard]] Arguments arguments() const
    {
        Arguments given;
        for (const auto& [name, option] : options)
            if (option->count() > 0)
                given[name] =
                    option->get_expected_max() == 0 ? std::vector{option->results().back()} : option->results();
        return given;
    }
};

int fail(ExitStatus status, const Notice& error, bool json, const Progress& progress = {})
{
    std::fputs(fmt::format("{}{}\n", status == cancelled ? "" : "Error: ", withFlags(error.text)).c_str(), stderr);
    if (json) {
        Json report{{"error", withFlags(error.text)}};
        std::vector<Notice> notices = progress.notices();
        notices.push_back(error);
        addNotices(report, notices);
        std::fputs(formatJson(report).c_str(), stdout);
    }
    return status;
}

int execute(const Command& command, bool json, bool notes)
{
    TerminalProgress terminal(notes);
    const Progress progress(terminal.listener());
    interruptible = &progress;
    std::signal(SIGINT, onInterrupt);
    std::signal(SIGTERM, onInterrupt);
    std::signal(SIGXFSZ, SIG_IGN); // a file size limit then fails the write, as a full disk does
    std::pair<ExitStatus, Notice> result;
    try {
        const Json report = runTool(*command.tool, command.arguments(), progress).report;
        result = {done, {.text = json ? formatJson(report) : formatTable(report)}};
    } catch (const Cancelled& error) {
        result = {cancelled, {Level::Error, "cancelled", error.what()}};
    } catch (const BadInput& error) {
        result = {badInput, error.notice()};
    } catch (const std::bad_alloc&) {
        result = {failed,
                  {Level::Error, "out-of-memory",
                   "The computer ran out of memory. Set a lower ‹memory›, or a coarser ‹resolution›.", "memory"}};
    } catch (const std::exception& error) {
        result = {failed, {Level::Error, "internal", error.what()}};
    }
    interruptible = nullptr;
    terminal.clearBar();
    if (result.first != done)
        return fail(result.first, result.second, json, progress);
    return std::fputs(result.second.text.c_str(), stdout) >= 0 && std::fflush(stdout) == 0 ? done : failed;
}

int parseAndExecute(int argc, char** argv)
{
    CLI::App app("Firnlight: sunlight on every slope of a mountain or glacier.", "firnlight-cli");
    app.set_version_flag("--version", fmt::format("Firnlight {}", programVersion()));
    app.footer("firnlight-cli TOOL --help lists a tool's flags.");
    app.require_subcommand(0, 1);
    app.get_formatter()->column_width(34);
    bool json = false, notes = false;
    std::vector<Command> commands;
    for (const ToolInfo& tool : allTools())
        commands.emplace_back(tool, app, json, notes);
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() == 0)
            return app.exit(error);
        const std::string tool = app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name() + " ";
        return fail(badInput,
                    {Level::Error, "bad-settings", fmt::format("{}. See firnlight-cli {}--help.", error.what(), tool)},
                    std::find(argv, argv + argc, std::string_view("--json")) != argv + argc);
    }
    for (const Command& command : commands)
        if (command.app->parsed())
            return execute(command, json, notes);
    std::fputs(app.help().c_str(), stderr);
    return badInput;
}

} // namespace
} // namespace firnlight

int main(int argc, char** argv)
{
    firnlight::prepareProcess();
    return firnlight::parseAndExecute(argc, argv);
}
