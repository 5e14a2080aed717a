#include "engine/tools/framework/notice_json.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>

namespace firnlight {
namespace {

constexpr std::array<std::string_view, 3> levelNames{"note", "doubt", "error"};

} // namespace

std::string withFlags(std::string_view text)
{
    return spelled(text, [](const std::string& name, const std::string& value) {
        return name == "tool" ? "`" + value + "`" : "--" + name + (value.empty() ? "" : " " + value);
    });
}

std::vector<std::string> warningsOf(const std::vector<Notice>& notices)
{
    std::vector<std::string> texts;
    for (const Notice& doubt : doubtsAmong(notices))
        texts.push_back(withFlags(doubt.text));
    return texts;
}

void addNotices(Json& report, const std::vector<Notice>& notices)
{
    report["warnings"] = warningsOf(notices);
    Json& list = report["notices"] = Json::array();
    for (const Notice& notice : notices) {
        const std::string text = withFlags(notice.text);
        Json item{{"level", levelNames[static_cast<std::size_t>(notice.level)]}, {"code", notice.code}, {"text", text}};
        for (const auto& [key, value] : {std::pair{"parameter", notice.parameter},
                                         {"file", notice.file},
                                         {"template", text == notice.text ? "" : notice.text}})
            if (!value.empty())
                item[key] = value;
        list.push_back(std::move(item));
    }
}

std::vector<Notice> noticesIn(const Json& report)
{
    std::vector<Notice> notices;
    const auto list = report.find(report.contains("notices") ? "notices" : "warnings");
    for (const Json& item : list == report.end() ? Json() : *list) {
        const auto textAt = [&](const char* key) {
            return item.contains(key) && item[key].is_string() ? item[key].get<std::string>() : "";
        };
        const std::string text =
            item.is_string() ? item.get<std::string>() : textAt(item.contains("template") ? "template" : "text");
        if (!text.empty())
            notices.push_back({textAt("level") == levelNames[0] ? Level::Note : Level::Doubt,
                               item.is_string() ? "warning" : textAt("code"), text, textAt("parameter"),
                               textAt("file")});
    }
    return notices;
}

} // namespace firnlight
