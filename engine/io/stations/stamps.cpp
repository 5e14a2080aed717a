#include "engine/io/stations/stamps.h"

#include "engine/core/text.h"
#include "engine/io/text/cells.h"

#include <array>

namespace firnlight::tables {
namespace {

/// English, German, French, Italian, Spanish and Dutch; 0 for any other word.
int monthNamed(std::string_view word)
{
    constexpr std::array<std::string_view, 12> months = {"jan* jän* gen* ene*",
                                                         "feb* fév* fev*",
                                                         "mar* mär* mrz mrt maart",
                                                         "apr* avr* abr*",
                                                         "may* mai mei mag*",
                                                         "jun* juin giu*",
                                                         "jul* juil* lug*",
                                                         "aug* aoû* aou* ago*",
                                                         "sep* set*",
                                                         "oct* okt* ott*",
                                                         "nov*",
                                                         "dec* dez* déc* dic*"};
    for (std::size_t i = 0; i < months.size(); ++i)
        if (isOneOf(word, months[i]))
            return static_cast<int>(i) + 1;
    return 0;
}

std::optional<double> zoneHours(std::string_view word)
{
    constexpr std::pair<std::string_view, double> zones[] = {
        {"z utc gmt ut", 0.0}, {"cet mez bst", 1.0}, {"cest mesz eet sast", 2.0},
        {"eest msk", 3.0},     {"pkt", 5.0},         {"npt", 5.75},
        {"bjt awst", 8.0},     {"jst kst", 9.0},     {"aest", 10.0},
        {"aedt", 11.0},        {"nzst", 12.0},       {"nzdt", 13.0},
        {"edt", -4.0},         {"est", -5.0},        {"mdt", -6.0},
        {"mst pdt", -7.0},     {"pst akdt", -8.0},   {"akst", -9.0},
        {"hst", -10.0}};
    for (const auto& [names, hours] : zones)
        if (isOneOf(word, names))
            return hours;
    return std::nullopt;
}

/// Takes the pieces of a date and a time off the front of a text.
struct Scanner {
    std::string_view rest;

    [[nodiscard]] char peek(std::size_t ahead = 0) const { return ahead < rest.size() ? rest[ahead] : '\0'; }
    [[nodiscard]] std::size_t digitsAhead() const
    {
        std::size_t count = 0;
        while (isDigit(peek(count)))
            ++count;
        return count;
    }
    bool skip(char c)
    {
        const bool found = peek() == c;
        rest.remove_prefix(found ? 1 : 0);
        return found;
    }
    void skipBlanks()
    {
        while (skip(' ') || skip("\u202F") || skip("\u00A0")) {
        }
    }
    bool skip(std::string_view text)
    {
        const bool found = rest.starts_with(text);
        rest.remove_prefix(found ? text.size() : 0);
        return found;
    }
    int number(std::size_t mostDigits)
    {
        int value = 0;
        for (; mostDigits > 0 && isDigit(peek()); --mostDigits, rest.remove_prefix(1))
            value = 10 * value + (rest.front() - '0');
        return value;
    }
    /// In lower case; accents count as letters.
    std::string word()
    {
        std::size_t length = 0;
        while (isLetter(peek(length)) || (length > 0 && peek(length) == '\xC3') ||
               (length > 0 && rest[length - 1] == '\xC3' && peek(length)))
            ++length;
        const std::string found = lowerCase(rest.substr(0, length));
        rest.remove_prefix(length);
        return found;
    }

    /// +1, +01, +0100, -03:30 or +5.5
    std::optional<double> offsetSeconds()
    {
        if ((peek() != '+' && peek() != '-') || !isDigit(peek(1)))
            return std::nullopt;
        const double sign = peek() == '-' ? -1.0 : 1.0;
        rest.remove_prefix(1);
        double hours = number(digitsAhead() == 3 ? 1 : 2);
        if (skip('.')) {
            for (double place = 0.1; isDigit(peek()); place /= 10.0)
                hours += place * number(1);
        } else {
            skip(':');
            hours += number(2) / 60.0;
        }
        return sign * hours * secondsPerHour;
    }

    /// What may follow the digits of a time: am or pm, and the zone.
    bool clockSuffix(Clock& clock)
    {
        if (rest == "Z") {
            rest = {};
            clock.offsetSeconds = 0.0;
        }
        for (skipBlanks(); isLetter(peek()); skipBlanks()) {
            std::string name = word();
            if (name == "a" || name == "p") {
                static_cast<void>(skip(".m.") || skip(". m."));
                name += 'm';
            }
            if (name == "am" || name == "pm") {
                const double halfDay = 12 * secondsPerHour;
                clock.seconds = std::fmod(clock.seconds, halfDay) + (name == "pm" ? halfDay : 0.0);
            } else if (const auto hours = zoneHours(name)) {
                clock.offsetSeconds = *hours * secondsPerHour;
            } else if (!isOneOf(name, "h uhr hrs local lt lst ast cst cdt ist")) { // each of these names several zones
                return false;
            }
        }
        if (const auto offset = offsetSeconds())
            clock.offsetSeconds = offset;
        skipBlanks();
        if (clock.offsetSeconds && (peek() == '(' || peek() == '[') && (rest.ends_with(')') || rest.ends_with(']')))
            rest = {}; // the zone's name in full
        return std::abs(clock.offsetSeconds.value_or(0.0)) <= 14 * secondsPerHour;
    }

    std::optional<Clock> clock()
    {
        const auto nextField = [this, mark = peek(2) == '-' ? '-' : ':'] {
            if ((peek() == mark || peek() == '.' || peek() == 'h') && isDigit(peek(1)))
                rest.remove_prefix(1);
            return number(2);
        };
        if (!isDigit(peek()))
            return std::nullopt;
        const int hour = number(digitsAhead() == 3 ? 1 : 2), minute = nextField(), second = nextField();
        Clock read{hour * secondsPerHour + minute * 60.0 + second};
        if (isDigit(peek(1)) && (skip('.') || skip(',')))
            for (double place = 0.1; isDigit(peek()); place /= 10.0)
                read.seconds += place * number(1);
        const bool valid = minute < 60 && second <= 60 && read.seconds <= secondsPerDay && clockSuffix(read);
        return valid ? std::optional(read) : std::nullopt;
    }
};

/// YYYYMM, or YYYYMMDD with the time's digits straight after it.
std::optional<WrittenTime> parseCompact(Scanner scanner, std::size_t digits)
{
    if (scanner.rest.ends_with(".0"))
        scanner.rest.remove_suffix(2);
    WrittenTime written{.monthOnly = digits == 6};
    written.date = {scanner.number(4), scanner.number(2), written.monthOnly ? 1 : scanner.number(2)};
    if (digits % 2 != 0 || digits > 14 || written.date.year < 1800 || written.date.year > 2200 ||
        !written.date.exists())
        return std::nullopt;
    if (!scanner.rest.empty() && !written.monthOnly) {
        static_cast<void>(scanner.skip('T') || scanner.skip(' ') || scanner.skip(':') || scanner.skip('_') ||
                          scanner.skip('-'));
        if (!(written.clock = scanner.clock()))
            return std::nullopt;
    }
    return scanner.rest.empty() ? std::optional(written) : std::nullopt;
}

/// The numbers and the month's name of a date, in the order written.
struct DateFields {
    std::array<int, 3> values{};
    std::array<std::size_t, 3> digits{};
    std::size_t count = 0;
    int namedMonth = 0;

    [[nodiscard]] bool complete() const { return count + (namedMonth != 0 ? 1 : 0) >= 3; }

    bool arrange(WrittenTime& written, DateOrder order, bool couldBeNumber) const
    {
        if (count == 0)
            return false;
        const bool yearFirst = digits[0] == 4 || values[0] > 31;
        const std::size_t yearAt = yearFirst ? 0 : count - 1, otherAt = yearFirst ? 1 : 0;
        if ((digits[yearAt] != 2 && digits[yearAt] != 4) || count + (namedMonth != 0 ? 1 : 0) > 3)
            return false;
        written.shortYear = digits[yearAt] == 2;
        written.date.year = written.shortYear ? fullYear(values[yearAt]) : values[yearAt];
        written.monthOnly = !complete();
        if (written.monthOnly) {
            written.date.month = namedMonth != 0 ? namedMonth : values[otherAt];
            return !couldBeNumber && !written.clock && (namedMonth != 0 || !written.shortYear);
        }
        written.needsOrder = namedMonth == 0 && !yearFirst;
        const bool dayFirst = namedMonth != 0 || (written.needsOrder && order == DateOrder::DayFirst);
        written.date.month = namedMonth != 0 ? namedMonth : values[otherAt + (dayFirst ? 1 : 0)];
        written.date.day = values[otherAt + (dayFirst ? 0 : 1)];
        return true;
    }
};

} // namespace

std::optional<WrittenTime> parseStamp(std::string_view cell, DateOrder order)
{
    Scanner scanner{cell};
    if (cell.size() < 6 || cell.size() > 80 || cell.front() == '-')
        return std::nullopt;
    if (const std::size_t digits = scanner.digitsAhead(); digits >= 6)
        return parseCompact(scanner, digits);

    const bool colonsInDate = scanner.digitsAhead() == 4 && cell[4] == ':';
    WrittenTime written;
    DateFields fields;
    while (!scanner.rest.empty()) {
        const char c = scanner.peek();
        if (isDigit(c)) {
            const std::size_t digits = scanner.digitsAhead();
            const bool timeComesFirst = digits <= 2 && scanner.peek(digits) == ':' && !colonsInDate &&
                                        fields.count < 2 + (fields.namedMonth != 0);
            if (fields.complete() || timeComesFirst) {
                if (written.clock || !(written.clock = scanner.clock()))
                    return std::nullopt;
            } else if (digits <= 4) {
                fields.digits[fields.count] = digits;
                fields.values[fields.count++] = scanner.number(digits);
            } else {
                return std::nullopt;
            }
        } else if (isLetter(c) && !(c == 'T' && isDigit(scanner.peek(1)))) {
            const std::string word = scanner.word();
            if (const int month = monthNamed(word))
                fields.namedMonth = month;
            else if (!isOneOf(word, "mon* tue* wed* thu* fri* sat* sun* mo di mi do fr sa so st nd rd th of at de t z"))
                return std::nullopt;
        } else if (c == '-' || c == 'T' || c == ' ' || c == '.' || c == '/' || c == ',' || c == '_' ||
                   (c & 0x80) != 0 || (c == ':' && !written.clock && (fields.complete() || colonsInDate))) {
            scanner.rest.remove_prefix(1);
        } else {
            return std::nullopt;
        }
    }
    const bool couldBeNumber = !fields.complete() && parseCellNumber(cell);
    const bool valid = fields.arrange(written, order, couldBeNumber) && written.date.year >= 1600 &&
                       written.date.year <= 2400 && written.date.exists();
    return valid ? std::optional(written) : std::nullopt;
}

std::optional<WrittenTime> parseStampInAnyOrder(std::string_view cell)
{
    const auto written = parseStamp(cell, DateOrder::DayFirst);
    return written ? written : parseStamp(cell, DateOrder::MonthFirst);
}

std::optional<Clock> parseClock(std::string_view cell)
{
    if (cell.starts_with("PT")) { // as ODS stores it: PT10H30M00S
        Scanner span{cell.substr(2)};
        std::array<int, 3> parts{};
        for (std::size_t i = 0; i < parts.size(); ++i)
            if (parts[i] = span.number(3); !span.skip("HMS"[i]) && i < 2)
                return std::nullopt;
        return Clock{parts[0] * secondsPerHour + parts[1] * 60.0 + parts[2]};
    }
    if (cell.find("1899") != cell.npos || cell.find("1900") != cell.npos)
        if (const auto written = parseStampInAnyOrder(cell);
            written && std::abs(written->date.midnightUtc() - Date{1899, 12, 31}.midnightUtc()) <= secondsPerDay)
            return written->clock;
    Scanner scanner{cell};
    const bool marked = cell.find_first_of(":hmM") != std::string_view::npos || cell.ends_with("UTC") ||
                        std::ranges::count(cell, '.') == 2;
    const auto clock = marked ? scanner.clock() : std::nullopt;
    return scanner.rest.empty() ? clock : std::nullopt;
}

std::optional<double> zoneNamedIn(std::string_view heading)
{
    for (Scanner scanner{heading}; !scanner.rest.empty();) {
        if (!isLetter(scanner.peek())) {
            scanner.rest.remove_prefix(1);
            continue;
        }
        const std::string word = scanner.word();
        if (const auto hours = zoneHours(word); hours && word.size() > 1) {
            scanner.skipBlanks();
            const double total = *hours + scanner.offsetSeconds().value_or(0.0) / secondsPerHour;
            return std::abs(total) <= 14.0 ? std::optional(total) : std::nullopt;
        }
    }
    return std::nullopt;
}

std::optional<double> parseZone(std::string_view text)
{
    if (text.empty() || isLetter(text.front()))
        return zoneNamedIn(text);
    std::string named = (isDigit(text.front()) ? "UTC+" : "UTC") + std::string(text);
    std::ranges::replace(named, ',', '.');
    const std::size_t digits = Scanner{std::string_view(named).substr(4)}.digitsAhead();
    return digits > 0 && digits != 3 ? zoneNamedIn(named) : std::nullopt; // three digits may count minutes
}

} // namespace firnlight::tables
