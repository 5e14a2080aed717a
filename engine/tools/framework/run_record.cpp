#include "engine/tools/framework/run_record.h"

#include "engine/core/text.h"
#include "engine/tools/framework/runner.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr const char* formatName = "firnlight-run";

Json typedValue(const Parameter& parameter, const std::string& text)
{
    if (parameter.kind == ValueKind::Flag)
        return text == "true";
    if (parameter.kind == ValueKind::Integer)
        return Spelling<int>::parse(text);
    const bool mayBeNumber = parameter.kind == ValueKind::Number || parameter.kind == ValueKind::NumberOrFile;
    const std::optional<double> number = parseNumber(text);
    return mayBeNumber && number ? Json(*number) : Json(text);
}

Json typedArguments(const RunRecord& record)
{
    Json typed = Json::object();
    for (const Parameter& parameter : parametersOf(findTool(record.tool))) {
        const auto used = record.arguments.find(parameter.name);
        if (used == record.arguments.end())
            continue;
        Json values = Json::array();
        for (const std::string& text : used->second)
            values.push_back(typedValue(parameter, text));
        typed[parameter.name] = parameter.isList ? values : values.front();
    }
    return typed;
}

/// An input that is gone from its old place is looked for where it would be had it moved with the results.
void followMove(RunRecord& record, const Path& oldFolder, const Path& newFolder)
{
    std::error_code ignored;
    for (FileStamp& input : record.inputs) {
        const Path moved = (newFolder / input.path.lexically_relative(oldFolder)).lexically_normal();
        if (std::filesystem::exists(input.path, ignored) || !std::filesystem::exists(moved, ignored))
            continue;
        const std::string old = input.path.string();
        for (auto& argument : record.arguments)
            for (std::string& text : argument.second)
                if (text == old || text.starts_with(old + "@"))
                    text.replace(0, old.size(), moved.string());
        input.path = moved;
    }
}

RunRecord parse(const Json& json)
{
    RunRecord record{.tool = json.at("tool"),
                     .programVersion = json.at("program_version"),
                     .fingerprint = json.value("fingerprint", ""),
                     .results = json.value("results", std::vector<std::string>{}),
                     .report = json.value("report", Json::object())};
    for (const auto& item : json.at("parameters").get_ref<const Json::object_t&>())
        for (const Json& value : item.second.is_array() ? item.second : Json::array({item.second}))
            if (!value.is_null())
                record.arguments[item.first].push_back(value.is_string() ? value.get<std::string>() : value.dump());
    for (const Json& input : json.at("inputs"))
        record.inputs.push_back({input.at("path").get<std::string>(), input.at("size"), input.at("checksum")});
    return record;
}

} // namespace

Path inputFileIn(const Parameter& parameter, const std::string& text)
{
    if (parameter.kind == ValueKind::FileSetting)
        return Spelling<FileSetting>::parse(text).file;
    if (parameter.kind == ValueKind::TimedFile)
        return Spelling<TimedFile>::parse(text).file;
    if (parameter.kind == ValueKind::NumberOrFile)
        return Spelling<NumberOrFile>::parse(text).file;
    return parameter.kind == ValueKind::File && parameter.role != FileRole::Output ? Path(text) : Path();
}

RunRecord readRunRecord(const Path& fileOrFolder)
{
    std::error_code ignored;
    const Path path = std::filesystem::absolute(
        std::filesystem::is_directory(fileOrFolder, ignored) ? fileOrFolder / RunRecord::fileName : fileOrFolder);
    const Json json = readJson(path);
    if (!json.is_object() || !json.contains("format") || json["format"] != formatName)
        throw BadInput(
            "wrong-kind",
            fmt::format("{} is not the record of a run. Give the run.json from a folder of results.", path.string()))
            .in(path);
    try {
        if (const int version = json.at("format_version"); version > RunRecord::formatVersion)
            throw BadInput("newer-format",
                           fmt::format("{} has format version {}, and this Firnlight reads up to {}. Update Firnlight.",
                                       path.string(), version, RunRecord::formatVersion))
                .in(path);
        RunRecord record = parse(json);
        if (const auto tool = std::ranges::find(allTools(), record.tool, &ToolInfo::name); tool != allTools().end())
            for (const Parameter& parameter : parametersOf(*tool))
                if (!parameter.beforeItExisted.empty())
                    record.arguments.try_emplace(parameter.name, 1, parameter.beforeItExisted);
        if (json.contains("folder"))
            followMove(record, json["folder"].get<std::string>(), path.parent_path());
        return record;
    } catch (const Json::exception& error) {
        const std::string_view what = error.what();
        throw BadInput("damaged-file", fmt::format("{} is damaged ({}). Use an unedited copy.", path.string(),
                                                   what.substr(what.find("] ") + 2)))
            .in(path);
    }
}

std::string formatRunRecord(const RunRecord& record, const Path& folder)
{
    Json inputs = Json::array();
    for (const FileStamp& input : record.inputs)
        inputs.push_back({{"path", input.path.string()}, {"size", input.bytes}, {"checksum", input.checksum}});
    return formatJson({{"format", formatName},
                       {"format_version", RunRecord::formatVersion},
                       {"program_version", record.programVersion},
                       {"tool", record.tool},
                       {"parameters", typedArguments(record)},
                       {"inputs", inputs},
                       {"fingerprint", record.fingerprint},
                       {"folder", folder.string()},
                       {"results", record.results},
                       {"report", record.report}});
}

} // namespace firnlight
