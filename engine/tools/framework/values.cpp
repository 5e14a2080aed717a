#include "engine/tools/framework/values.h"

#include "engine/core/error.h"
#include "engine/core/text.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

template <class T>
T expect(const std::optional<T>& value, const std::string& text, std::string_view what)
{
    if (!value)
        throw BadInput("bad-value", fmt::format("\"{}\" is not {}.", text, what));
    return *value;
}

/// Empty unless every piece is a number.
std::vector<double> numbersIn(const std::string& text)
{
    std::vector<double> numbers;
    for (const std::string_view piece : split(text, ',')) {
        const std::optional<double> number = parseNumber(piece);
        if (!number)
            return {};
        numbers.push_back(*number);
    }
    return numbers;
}

bool isOnEarth(double latDeg, double lonDeg)
{
    return std::abs(latDeg) <= 90.0 && lonDeg >= -180.0 && lonDeg <= 360.0;
}

void read(const std::string& text, bool& value)
{
    value =
        expect(text == "true" || text == "false" ? std::optional(text == "true") : std::nullopt, text, "true or false");
}

void read(const std::string& text, double& value)
{
    value = expect(parseNumber(text), text, "a number like 2.5");
}

void read(const std::string& text, int& value)
{
    const std::optional<double> number = parseNumber(text);
    const bool whole = number && *number == std::floor(*number) && std::abs(*number) <= 2147483647.0;
    value = int(expect(whole ? number : std::nullopt, text, "a whole number"));
}

void read(const std::string& text, std::string& value)
{
    value = text;
}

void read(const std::string& text, Path& value)
{
    if (text.empty())
        throw BadInput("bad-value", "the file name is empty.");
    value = std::filesystem::absolute(text);
    // Only the file system can tell where ".." leads from a linked folder.
    std::error_code error;
    const bool climbs = std::ranges::find(value, "..") != value.end();
    const Path parent = climbs ? std::filesystem::weakly_canonical(value.parent_path(), error) : value.parent_path();
    value = ((error ? value.parent_path() : parent) / value.filename()).lexically_normal();
    if (!value.has_filename())
        value = value.parent_path();
}

void read(const std::string& text, Date& value)
{
    value = expect(parseIsoDate(trimmed(text)), text, "a date that exists, written like 2020-06-21");
}

void read(const std::string& text, Moment& value)
{
    value.time = expect(parseIsoTime(trimmed(text)), text, "a time like 2020-06-21T12:00Z or 2020-06-21T14:00+02:00");
}

void read(const std::string& text, DateOrTime& value)
{
    value = {parseIsoDate(trimmed(text)), parseIsoTime(trimmed(text))};
    if (!value.date)
        expect(value.time, text, "an existing date like 2020-06-21 or a time like 2020-06-21T12:00Z");
}

void read(const std::string& text, Place& value)
{
    const std::vector<double> n = numbersIn(text);
    if (n.size() < 2 || n.size() > 3 || !isOnEarth(n[0], n[1]) || (n.size() == 3 && (n[2] < -500.0 || n[2] > 9000.0)))
        throw BadInput("bad-value",
                       fmt::format("\"{}\" is not a place. Write LAT,LON or LAT,LON,ELEVATION in degrees and metres, "
                                   "like 46.81,9.84,1594.",
                                   text));
    value = {{n[0], wrapLongitude(n[1])}, n.size() == 3 ? std::optional(n[2]) : std::nullopt};
}

void read(const std::string& text, Area& value)
{
    const std::vector<double> n = numbersIn(text);
    if (n.size() != 4 || !isOnEarth(n[1], n[0]) || !isOnEarth(n[3], n[2]) || n[1] >= n[3] || n[0] == n[2])
        throw BadInput("bad-value", fmt::format("\"{}\" is not an area. Write WEST,SOUTH,EAST,NORTH in degrees, like "
                                                "9.7,46.7,9.9,46.9.",
                                                text));
    value = {n[0], n[1], n[2], n[3]};
}

void read(const std::string& text, TimedFile& value)
{
    const std::size_t at = text.rfind('@');
    const std::string_view stamp = at == std::string::npos ? "" : std::string_view(text).substr(at + 1);
    // An @ may also be part of the name, but then no year follows it.
    const bool timed = stamp.size() > 4 && parseNumber(stamp.substr(0, 4)) && stamp[4] == '-' &&
                       stamp.find('/') == std::string_view::npos && !std::filesystem::exists(text);
    read(timed ? text.substr(0, at) : text, value.file);
    if (timed)
        value.time = Spelling<Moment>::parse(std::string(stamp)).time;
}

void read(const std::string& text, NumberOrFile& value)
{
    if (const std::optional<double> number = parseNumber(text))
        value.number = *number;
    else if (!numbersIn(text).empty())
        throw BadInput("bad-value",
                       fmt::format("\"{}\" is not a number. Write it with a decimal point, like 0.2.", text));
    else
        read(text, value.file);
}

void read(const std::string& text, FileSetting& value)
{
    // An @ may also be part of the file's name, or of the value.
    for (std::size_t at = text.find('@'); at != std::string::npos; at = text.find('@', at + 1))
        if (const std::size_t end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz-", at + 1);
            end != std::string::npos && end > at + 1 && text[end] == '=') {
            value = {{}, text.substr(at + 1, end - at - 1), text.substr(end + 1)};
            return read(text.substr(0, at), value.file);
        }
    throw BadInput("bad-value", fmt::format("\"{}\" is not a file's setting like aws.csv@utc-offset=1.", text));
}

void read(const std::string& text, ByteSize& value)
{
    const std::string lower = lowerCase(trimmed(text));
    const std::size_t at = lower.find_first_of("kmgt");
    const std::string_view tail = at == std::string::npos ? "?" : std::string_view(lower).substr(at + 1);
    const double number = parseNumber(lower.substr(0, at)).value_or(0.0);
    if (number <= 0.0 || number > 1e6 || !(tail.empty() || tail == "b" || tail == "ib"))
        throw BadInput("bad-value", fmt::format("\"{}\" is not a size like 512M or 4G.", text));
    value.bytes = std::size_t(std::ldexp(number, 10 * (1 + int(std::string_view("kmgt").find(lower[at])))));
}

template <class T>
std::string spell(const T& value)
{
    return fmt::format("{}", value);
}

std::string spell(const Path& value)
{
    return value.string();
}

std::string spell(const Date& value)
{
    return formatIsoDate(value);
}

std::string spell(const Moment& value)
{
    return formatIsoTime(value.time);
}

std::string spell(const DateOrTime& value)
{
    return value.date ? formatIsoDate(*value.date) : formatIsoTime(value.time.value_or(0.0));
}

std::string spell(const Place& value)
{
    return fmt::format("{},{}{}", value.point.latDeg, value.point.lonDeg,
                       value.elevationM ? fmt::format(",{}", *value.elevationM) : "");
}

std::string spell(const Area& value)
{
    return fmt::format("{},{},{},{}", value.westDeg, value.southDeg, value.eastDeg, value.northDeg);
}

std::string spell(const TimedFile& value)
{
    return value.file.string() + (value.time ? "@" + formatIsoTime(*value.time) : "");
}

std::string spell(const NumberOrFile& value)
{
    return value.file.empty() ? spell(value.number) : value.file.string();
}

std::string spell(const FileSetting& value)
{
    return fmt::format("{}@{}={}", value.file.string(), value.name, value.value);
}
std::string spell(const ByteSize& value)
{
    return fmt::format("{}M", std::ldexp(double(value.bytes), -20));
}

} // namespace

template <class T>
T Spelling<T>::parse(const std::string& text)
{
    T value{};
    read(text, value);
    return value;
}

template <class T>
std::string Spelling<T>::format(const T& value)
{
    return spell(value);
}

#define FIRNLIGHT_SPELLING(Type, Kind)                                                                                 \
    template <>                                                                                                        \
    const ValueKind Spelling<Type>::kind = ValueKind::Kind;                                                            \
    template struct Spelling<Type>;

FIRNLIGHT_SPELLING(bool, Flag)
FIRNLIGHT_SPELLING(int, Integer)
FIRNLIGHT_SPELLING(double, Number)
FIRNLIGHT_SPELLING(std::string, Text)
FIRNLIGHT_SPELLING(Path, File)
FIRNLIGHT_SPELLING(TimedFile, TimedFile)
FIRNLIGHT_SPELLING(Moment, Time)
FIRNLIGHT_SPELLING(Date, Date)
FIRNLIGHT_SPELLING(DateOrTime, DateOrTime)
FIRNLIGHT_SPELLING(Place, Place)
FIRNLIGHT_SPELLING(Area, Area)
FIRNLIGHT_SPELLING(NumberOrFile, NumberOrFile)
FIRNLIGHT_SPELLING(ByteSize, Size)
FIRNLIGHT_SPELLING(FileSetting, FileSetting)

} // namespace firnlight
