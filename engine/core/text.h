#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// None of these depends on the locale.
namespace firnlight {

[[nodiscard]] std::string_view trimmed(std::string_view text) noexcept;
/// Lowers the ASCII letters only.
[[nodiscard]] std::string lowerCase(std::string_view text);
/// The pieces between separators, empty ones included. They point into `text`.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);
[[nodiscard]] std::string joined(const std::vector<std::string>& pieces, std::string_view separator);
/// A finite number with a decimal point, and nothing else but blanks around it.
[[nodiscard]] std::optional<double> parseNumber(std::string_view text) noexcept;
/// Whether one of the words, in lower case, stands in the name between characters that are not letters.
[[nodiscard]] bool hasWord(std::string_view name, std::initializer_list<std::string_view> words);

/// "1 day", "3 days".
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

} // namespace firnlight
