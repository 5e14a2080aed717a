#include "app/cli/report_table.h"

#include "engine/core/text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace firnlight {
namespace {

constexpr std::size_t longestList = 20, lineWidth = 100;

std::string formatValue(const Json& value, int digits)
{
    if (value.is_string())
        return value.get<std::string>();
    if (value.is_null() || (value.is_number() && !std::isfinite(value.get<double>())))
        return "none";
    return value.is_number_float() ? fmt::format("{:.{}g}", value.get<double>(), digits) : value.dump();
}

/// Breaks a sentence that starts in column `indent` at its blanks.
std::string wrapped(std::string text, std::size_t indent)
{
    const std::size_t room = std::max(lineWidth, indent + 40) - indent;
    for (std::size_t start = 0; text.size() - start > room;) {
        const std::size_t blank = text.rfind(' ', start + room);
        if (blank == std::string::npos || blank <= start || text.starts_with('/'))
            break;
        text.replace(blank, 1, "\n" + std::string(indent, ' '));
        start = blank + 1 + indent;
    }
    return text;
}

bool isScores(const Json& value)
{
    return value.is_object() && value.contains("n") && value.contains("rmse") && value.contains("r2");
}

bool holdsOnlyScores(const Json& value)
{
    return isScores(value) ||
           (value.is_object() && !value.empty() && std::all_of(value.begin(), value.end(), holdsOnlyScores));
}

using ScoreRows = std::vector<std::pair<std::string, const Json*>>;

void collectScores(const std::string& name, const Json& value, ScoreRows& rows)
{
    if (isScores(value))
        rows.emplace_back(name, &value);
    else
        for (const auto& item : value.items())
            collectScores(name + " " + item.key(), item.value(), rows);
}

void appendScores(std::string& text, const ScoreRows& rows, std::size_t indent)
{
    constexpr std::array columns{"n", "mbe", "mbe_percent", "mae", "rmse", "rmse_percent", "r2"};
    std::size_t width = 0;
    for (const auto& row : rows)
        width = std::max(width, row.first.size());
    const auto appendRow = [&](const std::string& name, const auto& cellOf) {
        text += fmt::format("{:{}}{:{}}", "", indent, name, width);
        for (const std::string column : columns)
            text += fmt::format("  {:>{}}", cellOf(column), std::max<std::size_t>(column.size(), 8));
        text += '\n';
    };
    if (!rows.empty())
        appendRow("", [](const std::string& column) { return column; });
    for (const auto& row : rows)
        appendRow(row.first,
                  [&](const std::string& column) { return formatValue(row.second->value(column, Json()), 4); });
}

void appendLines(std::string& text, const Json& object, std::size_t indent)
{
    std::size_t width = 0;
    for (const auto& item : object.items())
        width = std::max(width, item.key().size());
    ScoreRows scores;
    for (const auto& item : object.items()) {
        const Json& value = item.value();
        if (holdsOnlyScores(value)) {
            collectScores(item.key(), value, scores);
            continue;
        }
        if (item.key() == "warnings" || item.key() == "notices" || (value.is_structured() && value.empty()) ||
            (indent > 0 && formatValue(value, 1) == "none"))
            continue;
        const Json list = value.is_array() ? value : Json::array({value});
        for (std::size_t i = 0; i < std::min(list.size(), longestList); ++i) {
            if (list[i].is_object()) {
                text += fmt::format("{:{}}{}\n", "", indent, item.key());
                appendLines(text, list[i], indent + 2);
            } else {
                text += fmt::format("{:{}}{:{}}  {}\n", "", indent, i == 0 ? item.key() : "", width,
                                    wrapped(formatValue(list[i], 7), indent + width + 2));
            }
        }
        if (list.size() > longestList)
            text += fmt::format("{:{}}and {} more; --json gives all\n", "", indent, list.size() - longestList);
    }
    appendScores(text, scores, indent);
}

} // namespace

std::string formatTable(const Json& report)
{
    std::string text;
    appendLines(text, report, 0);
    if (const std::size_t doubts = report.value("warnings", Json::array()).size(); doubts > 0)
        text += fmt::format("Finished with {}, which may bear on the result; see above.\n", counted(doubts, "warning"));
    return text;
}

} // namespace firnlight
