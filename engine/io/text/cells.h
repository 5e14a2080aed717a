#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace firnlight {
enum class DecimalMark { Point, Comma };
}

namespace firnlight::tables {

using Cells = std::vector<std::string_view>;

[[nodiscard]] constexpr bool isDigit(char c) noexcept
{
    return c >= '0' && c <= '9';
}

[[nodiscard]] constexpr bool isLetter(char c) noexcept
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/// Whether `word` is one of the blank-separated `words`, of which those that end in * are beginnings.
[[nodiscard]] bool isOneOf(std::string_view word, std::string_view words) noexcept;

/// Walks the rows of delimited text that are not empty. A blank as separator stands for any run of white space.
class RowReader {
public:
    RowReader(std::string_view text, char separator, std::size_t firstLine = 1) noexcept
        : m_rest(text), m_separator(separator), m_nextLine(firstLine)
    {
    }

    bool next();
    /// Without blanks and quotes around them; they point into the text.
    [[nodiscard]] const Cells& cells() const noexcept { return m_cells; }
    [[nodiscard]] std::size_t line() const noexcept { return m_line; }
    [[nodiscard]] std::size_t nextLine() const noexcept { return m_nextLine; }
    /// The text from this row on, and after it.
    [[nodiscard]] std::string_view fromRow() const noexcept { return m_fromRow; }
    [[nodiscard]] std::string_view rest() const noexcept { return m_rest; }

private:
    void splitRow();
    [[nodiscard]] std::size_t closingQuote(std::size_t opening) const noexcept;
    [[nodiscard]] bool isSeparator(char c) const noexcept
    {
        return c == m_separator || (m_separator == ' ' && c == '\t');
    }
    [[nodiscard]] bool isPadding(char c) const noexcept { return c == ' ' || (c == '\t' && m_separator != '\t'); }

    std::string_view m_rest, m_fromRow;
    char m_separator;
    std::size_t m_line = 0, m_nextLine;
    Cells m_cells;
};

/// The cells of one line.
[[nodiscard]] Cells splitCells(std::string_view line, char separator);
/// Empty beyond the last.
[[nodiscard]] inline std::string_view cellAt(const Cells& cells, std::size_t column) noexcept
{
    return column < cells.size() ? cells[column] : std::string_view();
}
/// A name as the user typed it: on one line, without doubled quotes or the guard against formulas.
[[nodiscard]] std::string cellText(std::string_view cell);
/// A cell in quotes and cut short, for a message.
[[nodiscard]] std::string quotedCell(std::string_view cell);

/// A number, with or without marks between thousands. `mark` settles 1,234 and 1.234; other forms speak for themselves.
[[nodiscard]] std::optional<double> parseCellNumber(std::string_view cell, DecimalMark mark = DecimalMark::Point);
/// What follows the number that starts a cell; empty if none does.
[[nodiscard]] std::string_view afterNumber(std::string_view cell);
/// The decimal mark that a number proves; nothing for 12 or 1,234.
[[nodiscard]] std::optional<DecimalMark> provenMark(std::string_view cell);
/// Degrees from 46.81, 46,81 N, 46°48'36"N, or a GPS's NH4648.600.
[[nodiscard]] std::optional<double> parseDegrees(std::string_view cell);

/// An empty cell, NA, -, #N/A and the like.
[[nodiscard]] bool isMissingWord(std::string_view cell);
/// #N/A, #DIV/0! and the like, which must not be taken for comments.
[[nodiscard]] inline bool isSpreadsheetError(std::string_view cell) noexcept
{
    return cell.size() <= 10 && cell.starts_with('#') &&
           (cell == "#N/A" || cell == "#NV" || cell.ends_with('!') || cell.ends_with('?'));
}
/// -999, -9999, 9999, the -7999 of Campbell loggers and the like.
[[nodiscard]] bool isMissingCode(double value) noexcept;

} // namespace firnlight::tables
