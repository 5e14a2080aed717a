#include "engine/tools/framework/declaration.h"

#include "engine/core/error.h"
#include "engine/core/text.h"

#include <fmt/format.h>

#include <span>

namespace firnlight {
namespace {

void checkValue(const Parameter& parameter, const std::string& text)
{
    if (!parameter.choices.empty() && std::ranges::find(parameter.choices, text) == parameter.choices.end())
        throw BadInput("bad-value", fmt::format("\"{}\" is not one of {}.", text, joined(parameter.choices, ", ")));
    const std::optional<double> number = parseNumber(text);
    if (parameter.range && number && (*number < parameter.range->low || *number > parameter.range->high))
        throw BadInput("bad-value",
                       fmt::format("{} is out of range. Give a value from {} to {}{}.", text, parameter.range->low,
                                   parameter.range->high, parameter.unit.empty() ? "" : " " + parameter.unit));
}

} // namespace

void Declaration::add(Parameter parameter, ValueKind kind, bool isList, std::function<void(const Texts&)> set,
                      std::function<Texts()> get)
{
    parameter.group = m_group;
    parameter.kind = kind;
    parameter.isList = isList;
    if (!parameter.required)
        parameter.defaults = get();
    if (parameter.label.empty()) {
        parameter.label = parameter.name;
        std::ranges::replace(parameter.label, '-', ' ');
        parameter.label.front() = static_cast<char>(parameter.label.front() - 'a' + 'A');
    }
    m_bindings.push_back({std::move(parameter), std::move(set), std::move(get)});
}

std::map<std::string, std::string> Declaration::apply(const Arguments& arguments) const
{
    std::map<std::string, std::string> problems;
    for (const auto& argument : arguments)
        if (std::ranges::none_of(m_bindings, [&](const Binding& b) { return b.parameter.name == argument.first; }))
            problems[argument.first] = placeholderOf(argument.first) + " is not a setting of this tool.";

    for (const Binding& binding : m_bindings) {
        const Parameter& parameter = binding.parameter;
        const std::string flag = parameter.positional ? parameter.label : placeholderOf(parameter.name);
        const auto given = arguments.find(parameter.name);
        if (given == arguments.end() || given->second.empty()) {
            if (parameter.required)
                problems[parameter.name] = fmt::format("{} is needed. {}.", flag, parameter.help);
            continue;
        }
        try {
            if (!parameter.isList && given->second.size() > 1)
                throw BadInput("bad-value", "give it only once.");
            for (const std::string& text : given->second)
                checkValue(parameter, text);
            binding.set(given->second);
        } catch (const BadInput& error) {
            problems[parameter.name] = fmt::format("{}: {}", flag, error.what());
        }
    }
    return problems;
}

void throwProblems(const std::map<std::string, std::string>& problems)
{
    std::vector<std::string> texts;
    for (const auto& problem : problems)
        texts.push_back(problem.second);
    if (!problems.empty())
        throw BadInput("bad-settings", joined(texts, "\n"), problems.begin()->first);
}

void Declaration::applyOrThrow(const Arguments& arguments) const
{
    throwProblems(apply(arguments));
}

void applyOwn(const Declaration& declaration, const Arguments& arguments, const Path& file)
{
    const Arguments known = declaration.known(arguments);
    const auto problems = declaration.apply(arguments);
    if (problems.empty())
        return;
    const auto& [name, problem] = *problems.begin();
    throw BadInput(
        "bad-settings",
        fmt::format("‹per-file› for {}: {}", file.string(),
                    known.contains(name) ? problem : "such a file has no setting \"" + name + "\". Leave it out."),
        "per-file")
        .in(file);
}

Arguments Declaration::known(Arguments arguments) const
{
    std::erase_if(arguments, [&](const auto& argument) {
        return std::ranges::none_of(m_bindings, [&](const Binding& b) { return b.parameter.name == argument.first; });
    });
    return arguments;
}

Arguments PerFile::of(const Path& file) const
{
    Arguments own;
    for (const FileSetting& setting : m_settings ? *m_settings : std::span<const FileSetting>())
        if (setting.file == file)
            own[setting.name].push_back(setting.value);
    return own;
}

PerFile Declaration::perFile()
{
    if (!m_perFile.m_settings)
        m_perFile.m_settings = std::make_shared<std::vector<FileSetting>>();
    return m_perFile;
}

void Declaration::finish()
{
    if (!m_perFile.m_settings)
        return;
    group("Single files");
    (*this)(*m_perFile.m_settings, {.name = "per-file",
                                    .label = "Own settings",
                                    .help = "How one DEM or station file is read, like aws.csv@utc-offset=1; "
                                            "aws.csv@move=LAT,LON,NAME moves a station",
                                    .advanced = true});
}

Arguments Declaration::values() const
{
    Arguments values;
    for (const Binding& binding : m_bindings)
        if (Texts texts = binding.get(); !texts.empty())
            values[binding.parameter.name] = std::move(texts);
    return values;
}

} // namespace firnlight
