#pragma once

#include <string>

namespace firnlight::tables {

struct DecodedText {
    std::string text; ///< UTF-8, with "\n" between lines and no NUL or no-break space
    std::string encoding = "UTF-8";
    bool guessed = false; ///< a legacy code page, which no mark names
};

[[nodiscard]] DecodedText decodeText(std::string bytes);

/// Whether the first bytes are text, in any encoding.
[[nodiscard]] bool isText(std::string_view bytes) noexcept;

} // namespace firnlight::tables
