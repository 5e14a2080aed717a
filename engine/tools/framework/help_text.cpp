#include "engine/tools/framework/help_text.h"

#include "engine/core/text.h"
#include "engine/tools/framework/notice_json.h"

#include <fmt/format.h>

namespace firnlight {

std::string placeholder(const Parameter& parameter)
{
    if (!parameter.choices.empty())
        return joined(parameter.choices, "|");
    switch (parameter.kind) {
    case ValueKind::Flag:
        return "";
    case ValueKind::Integer:
        return "N";
    case ValueKind::Number:
        return "NUMBER";
    case ValueKind::Text:
        return "TEXT";
    case ValueKind::File:
        return parameter.role == FileRole::Output || parameter.role == FileRole::Results ? "DIR" : "FILE";
    case ValueKind::TimedFile:
        return "FILE[@TIME]";
    case ValueKind::Time:
        return "TIME";
    case ValueKind::Date:
        return "DATE";
    case ValueKind::DateOrTime:
        return "DATE|TIME";
    case ValueKind::Place:
        return "LAT,LON[,ELEVATION]";
    case ValueKind::Area:
        return "WEST,SOUTH,EAST,NORTH";
    case ValueKind::NumberOrFile:
        return "NUMBER|RASTER";
    case ValueKind::Size:
        return "SIZE";
    case ValueKind::FileSetting:
        return "FILE@NAME=VALUE";
    }
    return "";
}

std::string helpLine(const Parameter& parameter)
{
    std::vector<std::string> notes;
    if (parameter.required)
        notes.emplace_back("required");
    if (parameter.range)
        notes.emplace_back(
            trimmed(fmt::format("{} to {} {}", parameter.range->low, parameter.range->high, parameter.unit)));
    else if (!parameter.unit.empty())
        notes.push_back(parameter.unit);
    if (parameter.kind != ValueKind::Flag && !parameter.defaults.empty() && !parameter.defaults.front().empty())
        notes.push_back("default " + joined(parameter.defaults, " "));
    return withFlags(notes.empty() ? parameter.help : fmt::format("{} ({})", parameter.help, joined(notes, "; ")));
}

} // namespace firnlight
