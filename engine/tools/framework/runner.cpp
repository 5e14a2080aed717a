#include "engine/tools/framework/runner.h"

#include "engine/core/parallel.h"
#include "engine/core/text.h"
#include "engine/core/version.h"
#include "engine/io/system/machine.h"
#include "engine/tools/framework/notice_json.h"
#include "engine/tools/framework/run_record.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

std::vector<ToolInfo>& registry()
{
    static std::vector<ToolInfo> tools;
    return tools;
}

/// A tool with its members tied to their parameters, and the parameters that all tools share.
struct BoundTool {
    std::unique_ptr<Tool> tool;
    Declaration declaration;
    std::optional<Path> out;
    bool overwrite = false;
    std::optional<int> threads;
    std::optional<ByteSize> memory;

    explicit BoundTool(const ToolInfo& info, bool toFolder = true) : tool(info.make())
    {
        tool->declare(declaration);
        declaration.finish();
        if (info.writes != Writes::Nothing && toFolder) {
            declaration.group("Output");
            declaration(out, {.name = "out",
                              .label = "Results folder",
                              .help = "Folder for the results and run.json",
                              .role = FileRole::Output,
                              .required = info.writes == Writes::Always});
            declaration(overwrite,
                        {.name = "overwrite", .help = "Replace results that are in that folder", .advanced = true});
        }
        declaration.group("Computer");
        declaration(threads, {.name = "threads",
                              .help = "Most threads to use; all cores by default",
                              .range = Range{1, 4096},
                              .advanced = true});
        declaration(memory, {.name = "memory",
                             .help = "Most memory to use, like 512M or 4G; half of the machine's by default",
                             .advanced = true});
    }
    BoundTool(const BoundTool&) = delete;

    std::map<std::string, std::string> apply(const Arguments& arguments) const
    {
        std::map<std::string, std::string> problems = declaration.apply(arguments);
        try {
            if (problems.empty()) {
                tool->check();
                checkPerFile();
            }
        } catch (const BadInput& error) {
            problems[error.parameter()] = error.what();
        }
        return problems;
    }

    /// A setting for a file that the run does not read would be lost without a word.
    void checkPerFile() const
    {
        std::set<Path> read, set;
        for (const Declaration::Binding& binding : declaration.bindings())
            for (const std::string& text : binding.get())
                if (binding.parameter.kind == ValueKind::FileSetting)
                    set.insert(inputFileIn(binding.parameter, text));
                else if (const FileRole role = binding.parameter.role;
                         role == FileRole::Dem || role == FileRole::Stations || role == FileRole::Radiation ||
                         binding.parameter.positional)
                    read.insert(inputFileIn(binding.parameter, text));
        for (const Path& file : set)
            if (!read.contains(file))
                throw BadInput(
                    "bad-settings",
                    fmt::format(
                        "‹per-file› names {}, which is no DEM or station file of this run. Name it as it is given.",
                        file.string()),
                    "per-file");
    }

    void applyTo(Run& run, const Arguments& arguments) const
    {
        throwProblems(apply(arguments));
        run.given = changedFromDefaults();
        std::set<std::string> names;
        for (const auto& argument : run.given)
            names.insert(argument.first);
        run.progress = run.progress.withGiven(std::move(names));
    }

    Arguments argumentsAsUsed() const
    {
        Arguments used = declaration.values();
        for (const char* name : {"out", "overwrite", "resume"})
            used.erase(name);
        return used;
    }

    std::size_t memoryBytes() const { return memory ? memory->bytes : physicalMemoryBytes() / 2; }

    Arguments changedFromDefaults() const
    {
        Arguments changed = declaration.values();
        for (const Declaration::Binding& binding : declaration.bindings())
            if (binding.get() == binding.parameter.defaults)
                changed.erase(binding.parameter.name);
        return changed;
    }
};

/// Returns the file's checksum.
std::string addInput(RunRecord& record, const Path& file, const Progress& progress)
{
    const auto known = std::ranges::find(record.inputs, file, &FileStamp::path);
    return known != record.inputs.end() ? known->checksum
                                        : record.inputs.emplace_back(stampOf(file, progress)).checksum;
}

void requireUnchanged(const RunRecord& record, const Progress& progress)
{
    for (const FileStamp& input : record.inputs)
        if (!input.state.empty() && stateOf(input.path) != input.state &&
            stampOf(input.path, progress).checksum != input.checksum)
            throw BadInput("inputs-changed",
                           fmt::format("{} was changed during the run, so the results would mix two versions of it. "
                                       "Run again once it is whole.",
                                       input.path.string()))
                .in(input.path);
}

/// Stamps the inputs, and names the run by their content and by the settings that shape its results.
void identify(const BoundTool& bound, Run& run)
{
    RunRecord& record = *run.record;
    const std::set<std::string> incidental{"out", "overwrite", "resume", "shard", "threads", "memory"};
    std::string identity = record.tool + " " + record.programVersion;
    for (const Declaration::Binding& binding : bound.declaration.bindings()) {
        if (incidental.contains(binding.parameter.name))
            continue;
        for (std::string text : binding.get()) {
            if (const Path file = inputFileIn(binding.parameter, text); !file.empty()) {
                auto stamp = std::ranges::find(record.inputs, file, &FileStamp::path);
                try {
                    if (stamp == record.inputs.end())
                        stamp = record.inputs.insert(stamp, stampOf(file, run.progress));
                } catch (const BadInput& error) {
                    throw BadInput(error.code(), error.what(), binding.parameter.name).in(file);
                }
                if (binding.parameter.role != FileRole::RunRecord)
                    run.outputs->files().protect(file);
                const std::string checksum = stamp->checksum;
                for (const Path& companion : companionsOf(file))
                    identity += addInput(record, companion, run.progress);
                text.replace(0, file.string().size(), checksum);
            }
            identity += fmt::format("\n{}={}", binding.parameter.name, text);
        }
    }
    run.fingerprint = [&record, identity, progress = run.progress] {
        std::string all = identity;
        for (const Notice& notice : progress.notices())
            if (notice.code == "side-file")
                all += addInput(record, notice.file, progress);
        return checksumOf(all);
    };
}

/// The earlier results that this run replaces. Those of another tool stay; if their names are needed, they move.
std::vector<std::string> settleEarlierResults(const std::string& tool, ResultFolder& results, const Progress& progress)
{
    RunRecord earlier;
    try {
        earlier = readRunRecord(results.folder());
    } catch (const BadInput&) {
        return {};
    }
    if (earlier.tool == tool)
        return earlier.results;
    const auto isNeeded = [&](const std::string& name) { return std::ranges::count(results.names(), name) > 0; };
    std::vector<std::string> moved =
        std::ranges::any_of(earlier.results, isNeeded) ? earlier.results : std::vector<std::string>();
    moved.emplace_back(RunRecord::fileName);
    progress.note("other-results",
                  fmt::format("The folder held results of another tool, which are kept. Their record{} now in {}.",
                              moved.size() > 1 ? " and its files are" : " is", results.setAside(moved).string()));
    return {};
}

Outcome commit(const BoundTool& bound, RunRecord& record, Run& run)
{
    Results made = run.outputs->finish();
    ResultFolder& results = run.outputs->files();
    if (record.fingerprint.empty())
        record.fingerprint = run.fingerprint();
    requireUnchanged(record, run.progress);
    run.progress.throwIfCancelled();
    const std::vector<std::string> replaced = settleEarlierResults(record.tool, results, run.progress);
    addNotices(run.report, run.progress.notices());
    if (record.arguments.empty())
        record.arguments = bound.argumentsAsUsed();
    record.results = results.names();
    record.report = run.report;
    OutputFile file(results.stage(RunRecord::fileName));
    file.write(formatRunRecord(record, results.folder()));
    file.close();
    results.commit(replaced);

    Outcome outcome{std::move(run.report), results.folder(), {}, std::move(made)};
    outcome.report["out"] = results.folder().string();
    outcome.report["files"] = results.names();
    for (const std::string& name : results.names())
        outcome.files.push_back(results.folder() / name);
    return outcome;
}

Outcome execute(const ToolInfo& tool, const Arguments& arguments, bool toFolder, const Progress& progress)
{
    BoundTool bound(tool, toFolder);
    Run run{{progress}};
    bound.applyTo(run, arguments);
    run.memoryBytes = bound.memoryBytes();
    RunRecord record{.tool = tool.name, .programVersion = programVersion()};
    run.record = &record;
    const std::unique_ptr<Outputs> outputs = !toFolder   ? outputsInMemory()
                                             : bound.out ? outputsInFolder(*bound.out, bound.overwrite)
                                                         : nullptr;
    run.outputs = outputs.get();
    if (outputs)
        identify(bound, run);
    withThreads(bound.threads.value_or(0), [&] { bound.tool->run(run); });
    addNotices(run.report, progress.notices());
    return outputs ? commit(bound, record, run) : Outcome{std::move(run.report)};
}

std::string shellWord(const std::string& text)
{
    const auto isPlain = [](unsigned char c) {
        return std::isalnum(c) || std::string_view("_-+.,/:@=").find(char(c)) != std::string_view::npos;
    };
    if (!text.empty() && std::ranges::all_of(text, isPlain))
        return text;
    std::string word = "'";
    for (const char c : text)
        word += c == '\'' ? std::string("'\\''") : std::string(1, c);
    return word + "'";
}

} // namespace

void registerTool(ToolInfo info)
{
    std::vector<ToolInfo>& tools = registry();
    const auto place = std::ranges::upper_bound(tools, info.name, {}, &ToolInfo::name);
    tools.insert(place, std::move(info));
}

const std::vector<ToolInfo>& allTools()
{
    return registry();
}

const ToolInfo& findTool(const std::string& name)
{
    const auto tool = std::ranges::find(allTools(), name, &ToolInfo::name);
    if (tool == allTools().end())
        throw BadInput("unknown-tool",
                       fmt::format("There is no tool called \"{}\". firnlight-cli --help lists them.", name));
    return *tool;
}

std::vector<Parameter> parametersOf(const ToolInfo& tool)
{
    const BoundTool bound(tool);
    std::vector<Parameter> parameters;
    for (const Declaration::Binding& binding : bound.declaration.bindings())
        parameters.push_back(binding.parameter);
    return parameters;
}

std::map<std::string, std::string> checkArguments(const ToolInfo& tool, const Arguments& arguments)
{
    return BoundTool(tool).apply(arguments);
}

std::string commandLine(const ToolInfo& tool, const Arguments& arguments)
{
    std::string positional, flags;
    for (const Parameter& parameter : parametersOf(tool)) {
        const auto given = arguments.find(parameter.name);
        if (given == arguments.end() || given->second.empty() || given->second == parameter.defaults)
            continue;
        std::string& words = parameter.positional ? positional : flags;
        if (!parameter.positional)
            words += " --" + parameter.name;
        if (parameter.kind != ValueKind::Flag)
            for (const std::string& text : given->second)
                words += " " + shellWord(text);
    }
    return "firnlight-cli " + tool.name + positional + flags;
}

Outcome runTool(const ToolInfo& tool, const Arguments& arguments, const Progress& progress)
{
    return execute(tool, arguments, true, progress);
}

Outcome runToolInMemory(const ToolInfo& tool, const Arguments& arguments, const Progress& progress)
{
    return execute(tool, arguments, false, progress);
}

void runAgain(const RunRecord& earlier, Run& run)
{
    BoundTool bound(findTool(earlier.tool));
    Arguments arguments = earlier.arguments;
    arguments["out"] = {run.outputs->files().folder().string()};
    // The earlier machine's limits may not suit this one.
    for (const char* name : {"threads", "memory", "resume"}) {
        arguments.erase(name);
        const auto isCalled = [&](const Declaration::Binding& binding) { return binding.parameter.name == name; };
        if (run.given.contains(name) && std::ranges::any_of(bound.declaration.bindings(), isCalled))
            arguments[name] = run.given[name];
    }
    bound.applyTo(run, arguments);
    *run.record = {.tool = earlier.tool, .programVersion = programVersion()};
    identify(bound, run);
    for (const FileStamp& now : run.record->inputs) {
        const auto before = std::ranges::find(earlier.inputs, now.path, &FileStamp::path);
        if (before != earlier.inputs.end() && before->checksum != now.checksum)
            run.progress.about(now.path).doubt(
                "inputs-changed",
                fmt::format("{} has changed since the first run, so the results may differ.", now.path.string()));
    }
    bound.tool->run(run);
    run.record->arguments = bound.argumentsAsUsed();
}

} // namespace firnlight
