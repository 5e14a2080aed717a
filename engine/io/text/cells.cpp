#include "engine/io/text/cells.h"

#include "engine/core/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace firnlight::tables {
namespace {

constexpr std::size_t none = std::string_view::npos;

/// Full-width digits and the typographer's minus become ASCII; blanks and apostrophes between thousands go.
std::string plainDigits(std::string_view cell)
{
    constexpr std::array<std::string_view, 6> gaps = {" ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"};
    std::string plain;
    while (!cell.empty()) {
        const auto gap = std::ranges::find_if(gaps, [&](std::string_view g) { return cell.starts_with(g); });
        std::size_t length = 1;
        if (gap != gaps.end()) {
            length = gap->size();
            const std::string_view after = cell.substr(length);
            const bool beforeGroup = std::min(after.find_first_not_of("0123456789"), after.size()) == 3;
            if (!beforeGroup && !plain.empty() && !after.empty())
                plain += '?';
        } else if (cell.starts_with("\u2212")) {
            plain += '-';
            length = 3;
        } else if (cell.size() >= 3 && cell.starts_with("\xEF\xBC")) {
            plain += static_cast<char>((cell[2] & 0x3F) + 0x20);
            length = 3;
        } else {
            plain += cell.front();
        }
        cell.remove_prefix(length);
    }
    return plain;
}

/// Whether `mark` stands only where marks between thousands would.
bool isGrouped(std::string_view number, char mark)
{
    if (number.starts_with('-') || number.starts_with('+'))
        number.remove_prefix(1);
    const std::size_t lead = number.find(mark);
    if (lead == 0 || lead > 3 || number.front() == '0' || (number.size() - lead) % 4 != 0)
        return false;
    for (std::size_t i = 0; i < number.size(); ++i)
        if (i >= lead && (i - lead) % 4 == 0 ? number[i] != mark : !isDigit(number[i]))
            return false;
    return true;
}

/// The sign that a leading or trailing N, E, S or W gives, which is taken off; 0 if there is none.
int takeHemisphere(std::string_view& cell)
{
    const auto signOf = [](char c) {
        return std::string_view("NEne").find(c) != none ? 1 : std::string_view("SWsw").find(c) != none ? -1 : 0;
    };
    int sign = signOf(cell.front());
    if (sign != 0)
        cell.remove_prefix(1);
    else if ((sign = signOf(cell.back())) != 0)
        cell.remove_suffix(1);
    return sign;
}

} // namespace

bool isOneOf(std::string_view word, std::string_view words) noexcept
{
    while (!words.empty()) {
        const std::string_view entry = words.substr(0, words.find(' '));
        if (entry.ends_with('*') ? word.starts_with(entry.substr(0, entry.size() - 1)) : word == entry)
            return true;
        words.remove_prefix(std::min(entry.size() + 1, words.size()));
    }
    return false;
}

bool RowReader::next()
{
    while (!m_rest.empty()) {
        m_fromRow = m_rest;
        m_line = m_nextLine++;
        splitRow();
        if (std::ranges::any_of(m_cells, [](std::string_view cell) { return !cell.empty(); }))
            return true;
    }
    return false;
}

/// A quote that is not closed soon, and at a cell's end, is an ordinary letter: a cut line must not swallow the next.
std::size_t RowReader::closingQuote(std::size_t opening) const noexcept
{
    const std::string_view near = m_rest.substr(0, opening + 4096);
    std::size_t quote = near.find('"', opening + 1);
    while (quote != none && quote + 1 < near.size() && near[quote + 1] == '"')
        quote = near.find('"', quote + 2);
    if (quote == none)
        return none;
    std::size_t after = quote + 1;
    while (m_separator != ' ' && after < m_rest.size() && isPadding(m_rest[after]))
        ++after;
    return after == m_rest.size() || m_rest[after] == '\n' || isSeparator(m_rest[after]) ? quote : none;
}

void RowReader::splitRow()
{
    m_cells.clear();
    const char* const text = m_rest.data();
    const std::size_t size = m_rest.size();
    for (std::size_t i = 0;; ++i) {
        while (i < size && isPadding(text[i]))
            ++i;
        const std::size_t start = i, quote = i < size && text[i] == '"' ? closingQuote(i) : none;
        if (quote != none)
            i = quote;
        while (i < size && text[i] != '\n' && !isSeparator(text[i]))
            ++i;
        if (quote != none) {
            const std::string_view inside(text + start + 1, quote - start - 1);
            m_nextLine += static_cast<std::size_t>(std::ranges::count(inside, '\n'));
            m_cells.push_back(trimmed(inside));
        } else if (i > start || m_separator != ' ') {
            std::size_t end = i;
            while (end > start && isPadding(text[end - 1]))
                --end;
            m_cells.emplace_back(text + start, end - start);
        }
        if (i == size || text[i] == '\n') {
            m_rest.remove_prefix(std::min(i + 1, size));
            return;
        }
    }
}

Cells splitCells(std::string_view line, char separator)
{
    RowReader reader(line, separator);
    return reader.next() ? reader.cells() : Cells();
}

std::string cellText(std::string_view cell)
{
    if (cell.size() > 1 && cell.front() == '\'' && std::string_view("=+-@").find(cell[1]) != none)
        cell.remove_prefix(1);
    std::string text;
    for (std::size_t i = 0; i < cell.size(); ++i) {
        text += cell[i] >= 0 && cell[i] < ' ' ? ' ' : cell[i];
        i += cell.substr(i).starts_with("\"\"");
    }
    return text;
}

std::string quotedCell(std::string_view cell)
{
    std::size_t length = std::min<std::size_t>(cell.size(), 60);
    while (length < cell.size() && (cell[length] & 0xC0) == 0x80)
        ++length;
    return '"' + cellText(cell.substr(0, length)) + (length < cell.size() ? "…\"" : "\"");
}

std::optional<double> parseCellNumber(std::string_view cell, DecimalMark mark)
{
    if (cell.empty() || cell.size() > 64)
        return std::nullopt;
    double value = 0.0;
    const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
    if (error == std::errc() && end == cell.data() + cell.size() &&
        (mark == DecimalMark::Point || !isGrouped(cell, '.')))
        return std::isfinite(value) ? std::optional(value) : std::nullopt;

    std::string plain = plainDigits(cell);
    if (plain.size() > 2 && plain.starts_with('(') && plain.ends_with(')')) // an accountant's negative numbers
        plain = '-' + plain.substr(1, plain.size() - 2);
    else if (plain.size() > 1 && plain.ends_with('-'))
        plain = '-' + plain.substr(0, plain.size() - 1);
    const std::size_t last = plain.find_last_of(".,");
    if (last == none)
        return parseNumber(plain);
    const char found = plain[last], other = found == '.' ? ',' : '.';
    if (plain.find(other) != none) {
        if (!isGrouped(std::string_view(plain).substr(0, last), other))
            return std::nullopt;
        std::erase(plain, other);
    } else if (isGrouped(plain, found) &&
               (plain.find(found) != last || (found == ',') == (mark == DecimalMark::Point))) {
        std::erase(plain, found);
    }
    std::ranges::replace(plain, ',', '.');
    return parseNumber(plain);
}

std::string_view afterNumber(std::string_view cell)
{
    const std::size_t end = cell.find_first_not_of("+-0123456789., ");
    return end != cell.npos && parseCellNumber(trimmed(cell.substr(0, end))) ? cell.substr(end) : std::string_view();
}

std::optional<DecimalMark> provenMark(std::string_view cell)
{
    const std::size_t last = cell.find_last_of(".,");
    if (last == none || isGrouped(cell, cell[last]) || !parseCellNumber(cell))
        return std::nullopt;
    return cell[last] == ',' ? DecimalMark::Comma : DecimalMark::Point;
}

std::optional<double> parseDegrees(std::string_view cell)
{
    if (cell.empty())
        return std::nullopt;
    if (const auto number = parseCellNumber(cell, cell.find(',') == none ? DecimalMark::Point : DecimalMark::Comma))
        return number;
    const bool hasMinusSign = cell.starts_with("\u2212") || cell.starts_with("–");
    int sign = takeHemisphere(cell);
    if (sign != 0 && cell.starts_with('H')) {
        const auto packed = parseNumber(cell.substr(1));
        return packed ? std::optional(sign * (std::floor(*packed / 100.0) + std::fmod(*packed, 100.0) / 60.0)) : packed;
    }
    std::string parts(cell);
    for (char& c : parts) {
        if (isLetter(c))
            return std::nullopt;
        c = c == ',' ? '.' : isDigit(c) || c == '.' || c == '-' ? c : ' ';
    }
    const Cells numbers = splitCells(parts, ' ');
    if (numbers.empty() || numbers.size() > 3)
        return std::nullopt;
    sign = numbers.front().starts_with('-') || hasMinusSign || sign < 0 ? -1 : 1;
    double angleDeg = 0.0, unit = 1.0;
    for (const std::string_view text : numbers) {
        const auto number = parseNumber(text);
        if (!number || (unit < 1.0 && (*number < 0.0 || *number > 60.0)))
            return std::nullopt;
        angleDeg += std::abs(*number) * unit;
        unit /= 60.0;
    }
    return sign * angleDeg;
}

bool isMissingWord(std::string_view cell)
{
    return cell.find_first_not_of("-.?*/_ ") == none || cell.front() == '#' ||
           isOneOf(lowerCase(cell), "na n/a n.a. n.a nan -nan +nan <na> nat null none nil nd n.d. k.a. m x mq missing "
                                    "nodata inf -inf +inf infinity -infinity – —");
}

bool isMissingCode(double value) noexcept
{
    if (value > -99.0 && value < 6999.0)
        return false;
    constexpr std::array negative = {99.0,  99.9,  99.99,  777.0,  888.0,  990.0,
                                     999.0, 999.9, 999.99, 7777.0, 8888.0, 9900.0};
    constexpr std::array eitherSign = {6999.0,  7999.0,  9999.0,  9999.9,   9999.99,   32766.0, 32767.0,
                                       32768.0, 99999.0, 99999.9, 999999.0, 9999999.0, 65535.0};
    return std::abs(value) >= 1e15 || std::ranges::count(negative, -value) > 0 ||
           std::ranges::count(eitherSign, std::abs(value)) > 0;
}

} // namespace firnlight::tables
