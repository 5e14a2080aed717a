#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace firnlight {

enum class Level {
    Note,  ///< how something was read, where the file or the sun confirms it; shown on request
    Doubt, ///< a guess or a gap that may change the result; always shown
    Error, ///< there is no result
};

/// A message as data. Code decides by its level, code and parameter, and never by its wording.
struct Notice {
    Level level = Level::Error;
    std::string code; ///< the kind of thing that happened, such as "no-crs"; it stays the same in later releases
    /// Whole sentences. A parameter stands as ‹utc-offset› or ‹average=24h›, and a tool as ‹tool=inspect›.
    std::string text;
    std::string parameter; ///< the one at fault, or the one that would settle a doubt
    std::string file;

    bool operator==(const Notice&) const = default;

    /// The same with other names for its parameters.
    [[nodiscard]] Notice renamed(const std::function<std::string(const std::string&)>& newName) const;
};

/// A front end's way to name a parameter; `value` may be empty.
using Speller = std::function<std::string(const std::string& name, const std::string& value)>;

/// `text` with its placeholders spelled out.
[[nodiscard]] std::string spelled(std::string_view text, const Speller& spell);
[[nodiscard]] std::string placeholderOf(std::string_view name, std::string_view value = {});
/// Empty if the text names none.
[[nodiscard]] std::string firstParameterIn(std::string_view text);

[[nodiscard]] std::vector<Notice> doubtsAmong(std::vector<Notice> notices);

} // namespace firnlight
