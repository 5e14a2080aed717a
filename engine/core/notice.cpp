#include "engine/core/notice.h"

#include <algorithm>

namespace firnlight {
namespace {

constexpr std::string_view opening = "‹", closing = "›", toolMark = "tool";

bool isName(std::string_view text)
{
    return !text.empty() && text.find_first_not_of("abcdefghijklmnopqrstuvwxyz-") == std::string_view::npos;
}

} // namespace

Notice Notice::renamed(const std::function<std::string(const std::string&)>& newName) const
{
    const auto rename = [&](const std::string& name, const std::string& value) {
        return placeholderOf(name == toolMark ? name : newName(name), value);
    };
    return {level, code, spelled(text, rename), parameter.empty() ? parameter : newName(parameter), file};
}

std::string spelled(std::string_view text, const Speller& spell)
{
    std::string result;
    for (std::size_t end = 0; (end = text.find(closing)) != std::string_view::npos;) {
        const std::size_t start = text.rfind(opening, end), next = end + closing.size();
        const std::string_view inside =
            start == std::string_view::npos ? "" : text.substr(0, end).substr(start + opening.size());
        const std::string_view name = inside.substr(0, inside.find('='));
        if (isName(name))
            result.append(text.substr(0, start))
                .append(spell(std::string(name), std::string(inside.substr(std::min(name.size() + 1, inside.size())))));
        else
            result.append(text.substr(0, next));
        text.remove_prefix(next);
    }
    return result.append(text);
}

std::string placeholderOf(std::string_view name, std::string_view value)
{
    return std::string(opening).append(name).append(value.empty() ? "" : "=").append(value).append(closing);
}

std::string firstParameterIn(std::string_view text)
{
    std::string first;
    static_cast<void>(spelled(text, [&](const std::string& name, const std::string&) {
        if (first.empty() && name != toolMark)
            first = name;
        return name;
    }));
    return first;
}

std::vector<Notice> doubtsAmong(std::vector<Notice> notices)
{
    std::erase_if(notices, [](const Notice& notice) { return notice.level != Level::Doubt; });
    return notices;
}

} // namespace firnlight
