#include "engine/core/text.h"
#include "engine/io/stations/layout.h"
#include "engine/io/stations/stamps.h"
#include "engine/io/text/units.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace firnlight::tables {
namespace {

/// The headings must lie within this much of the file's start.
constexpr std::size_t headBytes = 256 * 1024;

bool isDate(std::string_view cell)
{
    return parseStampInAnyOrder(cell).has_value();
}

std::size_t countValues(const Cells& cells)
{
    const auto isValue = [](std::string_view cell) {
        return parseCellNumber(cell) || isDate(cell) || parseClock(cell) ||
               (cell.find("°") != cell.npos && parseDegrees(cell)) || parseLightUnit(afterNumber(cell));
    };
    return static_cast<std::size_t>(std::ranges::count_if(cells, isValue));
}

std::size_t countFilled(const Cells& cells)
{
    return cells.size() - static_cast<std::size_t>(std::ranges::count(cells, std::string_view()));
}

struct Row {
    Cells cells;
    std::string_view from;
    std::size_t line = 0;
    bool isData = false;
};

/// The first rows, up to a good run of data.
std::vector<Row> firstRows(std::string_view text, char separator)
{
    std::vector<Row> rows;
    std::size_t run = 0;
    for (RowReader reader(text, separator);
         run < 40 && text.size() - reader.rest().size() < headBytes && reader.next();) {
        const Cells& cells = reader.cells();
        const std::size_t values = countValues(cells);
        const auto words =
            static_cast<std::size_t>(std::ranges::count_if(cells, [](auto cell) { return !isMissingWord(cell); })) -
            values;
        const bool isComment = (cells.front() == "#" || cells.front() == "##" || cells.front().starts_with("# ")) &&
                               (separator == ' ' || values < 3 || words > 1); // or else a station's name
        const bool isData =
            cells.size() >= 2 && !isComment && values > 0 &&
            (separator == ' ' ? values >= words : values >= 2 || words <= 1 || std::ranges::any_of(cells, isDate));
        rows.push_back({cells, reader.fromRow(), reader.line(), isData});
        run = isData ? run + 1 : 0;
    }
    return rows;
}

std::vector<std::string> headingsOf(const Row& row, char separator)
{
    std::vector<std::string> headings;
    for (std::string_view cell : row.cells) {
        if (headings.empty() && (cell.starts_with('#') || cell.starts_with('%'))) {
            cell = trimmed(cell.substr(1));
            if (cell.empty() && separator == ' ')
                continue;
        }
        if (separator == ' ' && !headings.empty() && (cell.starts_with('(') || cell.starts_with('[')))
            headings.back() += ' ' + cellText(cell);
        else
            headings.push_back(cellText(cell));
    }
    return headings;
}

/// How much a row looks like headings: mostly by the roles that it names.
std::size_t headingScore(const std::vector<std::string>& headings, const Row& data, const StationSettings& settings)
{
    const Service* service = serviceOf(headings);
    std::set<Role> roles;
    std::size_t named = 0;
    for (std::size_t i = 0; i < std::min(headings.size(), data.cells.size() + 1); ++i) {
        const bool chosen = settings.column && lowerCase(*settings.column) == lowerCase(headings[i]);
        roles.insert(chosen ? Role::Global : meaningOf(headings[i], service).role);
        named += !headings[i].empty();
    }
    roles.erase(Role::None);
    const bool measures = !roles.empty() && *roles.begin() < Role::Lat;
    const bool dates = !roles.empty() && *roles.rbegin() >= Role::Time;
    if (named == 0 || 2 * headings.size() < countFilled(data.cells) + 1 || headings.size() < 2)
        return 0;
    return 1000 * (roles.size() + (measures ? 5 : 0) + (dates ? 5 : 0)) + std::min<std::size_t>(named, 999);
}

/// The row of headings and the first row of data under it.
struct Header {
    std::optional<std::size_t> headings;
    std::size_t data = 0;
};

Header findHeader(const std::vector<Row>& rows, char separator, const StationSettings& settings)
{
    Header best;
    std::size_t bestScore = 0;
    const auto nextData = [&](std::size_t from) {
        return static_cast<std::size_t>(std::find_if(rows.begin() + static_cast<std::ptrdiff_t>(from), rows.end(),
                                                     [](const Row& row) { return row.isData; }) -
                                        rows.begin());
    };
    best.data = nextData(0);
    for (std::size_t i = 0, data = 0; i < rows.size(); ++i) {
        if (data <= i)
            data = nextData(i + 1);
        const bool isLast = data == rows.size();
        // A row of keys over one of values, with further headings below, describes the site.
        const bool isPreamble = data == i + 1 && data + 2 < rows.size() && !rows[data + 1].isData &&
                                rows[data + 2].isData &&
                                headingScore(headingsOf(rows[data + 1], separator), rows[data + 2], settings) >= 10000;
        if (rows[i].isData || data - i > 8 || isPreamble)
            continue;
        const std::size_t score = headingScore(headingsOf(rows[i], separator), isLast ? rows[i] : rows[data], settings);
        if (score > bestScore && (!isLast || (best.data == rows.size() && score >= 2000))) {
            best = {i, data};
            bestScore = score;
        }
    }
    return best;
}

/// Rows under the headings that hold units, and those of a logger's processing; a damaged first row is none of them.
std::size_t takeUnitRows(const std::vector<Row>& rows, const Header& header, Layout& layout)
{
    layout.units.resize(layout.headings.size());
    std::size_t row = *header.headings + 1;
    for (; row < header.data && countValues(rows[row].cells) == 0; ++row) {
        std::vector<std::string> cells = headingsOf(rows[row], layout.separator);
        if (layout.separator == ' ' && cells.size() < layout.headings.size()) // the time has no unit to write
            cells.insert(cells.begin(), layout.headings.size() - cells.size(), "");
        for (std::size_t i = 0; i < std::min(cells.size(), layout.units.size()); ++i)
            if (layout.units[i].empty() || parseLightUnit(cells[i]))
                layout.units[i] = cells[i];
    }
    return row;
}

/// Headings that are one short: a date and a time under one of them, or R's row names under none.
void alignHeadings(Layout& layout, const Cells& data)
{
    if (data.size() != layout.headings.size() + 1)
        return;
    for (std::size_t i = 0; i + 1 < data.size(); ++i) {
        const bool splitStamp = isDate(data[i]) && parseClock(data[i + 1]) && layout.separator == ' ';
        if (splitStamp ||
            (i == 0 && data[0] == "1" && meaningOf(layout.headings[0]).role >= Role::Id && !data.back().empty())) {
            const auto at = static_cast<std::ptrdiff_t>(splitStamp ? i + 1 : 0);
            layout.headings.insert(layout.headings.begin() + at, splitStamp ? "time" : "");
            layout.units.insert(layout.units.begin() + at, "");
            return;
        }
    }
}

/// Where blanks part the columns, a heading of several words looks like several headings.
void joinHeadingWords(Layout& layout, const Row& row, std::size_t columns, const Input& input)
{
    if (layout.separator != ' ' || layout.headings.size() <= columns)
        return;
    std::vector<std::string> headings;
    const char* lastEnd = nullptr;
    for (const std::string_view word : row.cells) {
        if (lastEnd && word.data() - lastEnd == 1 && *lastEnd == ' ')
            headings.back() += ' ' + cellText(word);
        else
            headings.push_back(cellText(word));
        lastEnd = word.data() + word.size();
    }
    if (headings.size() > 1 && (headings.size() == columns || headings.size() + 1 == columns))
        layout.headings = std::move(headings);
    else
        input.doubt("Column",
                    fmt::format("line {} has {} words for {} columns, so the headings may not stand over their values. "
                                "Check them, or give the number of the right one with ‹column›.",
                                row.line, layout.headings.size(), columns));
}

/// What follows a whole word such as "latitude" in a line, past its unit and punctuation.
std::string_view valueAfter(std::string_view line, std::string_view lower, std::string_view keys)
{
    for (const std::string_view key : split(keys, '|')) {
        const std::size_t at = lower.find(key), end = at + key.size();
        if (at == lower.npos || (at > 0 && isLetter(lower[at - 1])) || end == lower.size() || isLetter(lower[end]))
            continue;
        std::string_view rest = trimmed(line.substr(end));
        if (rest.starts_with('(') || rest.starts_with('['))
            rest.remove_prefix(rest.find_first_of(")]") + 1);
        return rest.substr(std::min(rest.find_first_not_of(" \t:=,;\""), rest.size()));
    }
    return {};
}

std::string_view firstCell(std::string_view text, char separator)
{
    return text.substr(0, text.find(separator == ' ' ? '\t' : separator));
}

/// The number or angle that starts a text.
std::optional<double> leadingNumber(std::string_view text, char separator, bool isAngle)
{
    text = firstCell(text, separator);
    std::size_t end = std::min(text.find_first_not_of(isAngle ? "+-0123456789.,°'\" " : "+-0123456789.,"), text.size());
    if (isAngle && end < text.size() && isOneOf(text.substr(end, 1), "N S E W") &&
        (end + 1 == text.size() || !isLetter(text[end + 1])))
        ++end;
    text = text.substr(0, text.substr(0, end).find_last_not_of(" ,.") + 1);
    return isAngle ? parseDegrees(text) : parseCellNumber(text);
}

/// "Q = global radiation (in J/cm2)" or "7. Q. Global radiation (J/cm2)" above a column Q.
void takeDescribedUnits(std::string_view line, Layout& layout)
{
    line.remove_prefix(std::min(line.find_first_not_of("0123456789. "), line.size()));
    const std::string key = headingKey(line.substr(0, line.find_first_of(" \t=:")));
    for (std::size_t i = 0; i < layout.headings.size() && !key.empty(); ++i) {
        if (!layout.units[i].empty() || layout.headings[i].size() > 64 || headingKey(layout.headings[i]) != key)
            continue;
        for (std::size_t open = line.find_first_of("(["); open != line.npos; open = line.find_first_of("([", open + 1))
            if (const auto unit = line.substr(open + 1, line.find_first_of(")]", open) - open - 1);
                parseLightUnit(unit))
                layout.units[i] = unit;
    }
}

/// KNMI lists its stations as "260  5.180  52.100  1.90  De Bilt".
void takeListedStation(std::string_view line, Layout& layout)
{
    const Cells cells = splitCells(line, ' ');
    if (cells.size() < 5 || !isDigit(line.front()) || !parseNumber(cells[1]) || !parseNumber(cells[2]))
        return;
    layout.positions.push_back({.name = cellText(line.substr(static_cast<std::size_t>(cells[4].data() - line.data()))),
                                .place = GeoPoint{*parseNumber(cells[2]), *parseNumber(cells[1])},
                                .elevationM = parseNumber(cells[3]),
                                .id = cellText(cells[0].substr(0, cells[0].find(':')))});
}

/// The lines above the headings, with a row of keys over a row of values turned into lines of "key: value".
std::vector<std::string> preambleLines(const std::vector<Row>& rows, std::size_t count)
{
    std::vector<std::string> lines;
    for (std::size_t i = 0; i < count; ++i) {
        const Cells& cells = rows[i].cells;
        if (i + 1 < count && !rows[i].isData && rows[i + 1].isData && countFilled(cells) > 2 &&
            cells.size() == rows[i + 1].cells.size()) {
            for (std::size_t column = 0; column < cells.size(); ++column)
                lines.push_back(cellText(cells[column]) + ": " + cellText(rows[i + 1].cells[column]));
            ++i;
        } else {
            const bool isOneCell = countFilled(cells) == 1 && !cells.front().empty(); // perhaps in quotes
            const std::string_view whole = isOneCell ? cells.front() : rows[i].from;
            const std::string_view line = whole.substr(0, std::min<std::size_t>(whole.find('\n'), 500));
            lines.emplace_back(line.substr(std::min(line.find_first_not_of("#% \t\""), line.size())));
        }
    }
    return lines;
}

/// Whether the first unit of length in a line is the foot.
bool isInFeet(std::string line)
{
    std::ranges::replace_if(line, std::not_fn(isLetter), ' ');
    const Cells words = splitCells(line, ' ');
    const auto unit = std::ranges::find_if(words, [](auto word) { return isOneOf(word, "m meter* metre* ft feet"); });
    return unit != words.end() && unit->starts_with('f');
}

void readPreamble(const std::vector<std::string>& lines, Layout& layout)
{
    std::optional<double> latDeg, lonDeg;
    for (const std::string& line : lines) {
        const std::string lower = lowerCase(line);
        const auto fill = [&](std::optional<double>& target, std::string_view keys, bool isAngle) {
            if (!target)
                target = leadingNumber(valueAfter(line, lower, keys), layout.separator, isAngle);
        };
        fill(latDeg, "latitude|lat|breite", true);
        fill(lonDeg, "longitude|long|lon|länge", true);
        if (!layout.site.elevationM) {
            fill(layout.site.elevationM, "elevation|altitude|elev|alt|höhe", false);
            if (layout.site.elevationM && isInFeet(lower))
                *layout.site.elevationM *= metresPerFoot;
        }
        fill(layout.missing, "nodata|missing value|missing", false);
        if (const auto seconds = leadingNumber(valueAfter(line, lower, "utc_offset_seconds"), layout.separator, false))
            layout.utcOffsetHours = *seconds / secondsPerHour;
        if (!layout.clock)
            layout.clock = NamedClock::namedIn(line);
        if (!layout.utcOffsetHours)
            layout.utcOffsetHours = parseZone(
                firstCell(valueAfter(line, lower, "utc offset|utc_offset|time zone|timezone|tz"), layout.separator));
        if (!layout.utcOffsetHours && isOneOf(lower, "time* zeit* all* date*"))
            layout.utcOffsetHours = zoneNamedIn(line);
        const std::size_t mark = line.find_first_of(std::string(":=") + layout.separator);
        if (mark != line.npos && layout.site.name.empty() &&
            isOneOf(headingKey(line.substr(0, mark)), "station stationname site sitename name"))
            layout.site.name = cellText(cellAt(
                splitCells(std::string_view(line).substr(mark + 1), layout.separator == ' ' ? '\t' : layout.separator),
                0));
        if (lower == "source: nsrdb") { // its values are instants
            layout.stamp = Stamp::Middle;
            layout.standardUnits = true;
        }
        takeDescribedUnits(line, layout);
        if (layout.service && layout.service->name == "KNMI")
            takeListedStation(line, layout);
    }
    if (latDeg && lonDeg)
        layout.site.place = GeoPoint{*latDeg, *lonDeg};
}

void applyConventions(Layout& layout)
{
    const auto has = [&](std::string_view key) {
        return std::ranges::any_of(layout.headings,
                                   [&](const std::string& heading) { return headingKey(heading) == key; });
    };
    if (layout.service) {
        layout.format = layout.service->name;
        layout.utcOffsetHours = layout.utcOffsetHours ? layout.utcOffsetHours : layout.service->utcOffsetHours;
        layout.stamp = layout.service->stamp;
    } else if (has("time") != has("date") && (has("global") || has("sunshine")) && (has("station") || has("lat"))) {
        layout.format = "Firnlight CSV";
        layout.stamp = Stamp::Middle;
        layout.standardUnits = true;
        layout.commentMarks = {};                                         // a station's name may start with anything
    } else if (has("station") && (has("openhorizon") || has("aspect"))) { // the lists that Firnlight writes
        layout.commentMarks = {};
    }
}

} // namespace

char likelySeparator(std::string_view text)
{
    std::size_t start = text.size();
    for (int lines = 0; lines < 200 && start > 0 && start != text.npos; ++lines)
        start = text.rfind('\n', start - 1);
    text.remove_prefix(start == text.npos ? 0 : start);
    const auto values = [&](char separator) {
        std::size_t count = 0;
        for (RowReader rows(text, separator); rows.next();)
            count += rows.cells().size() > 1 ? countValues(rows.cells()) : 0;
        return count;
    };
    char best = ',';
    std::size_t most = 0;
    for (const char separator : {'\t', ';', '|', ',', ' '}) {
        if (text.find(separator) == text.npos || (separator == ' ' && best != ','))
            continue;
        // Blanks also part a date from its time, so they must win clearly.
        if (const std::size_t count = values(separator); 2 * count > (separator == ' ' ? 3 : 2) * most) {
            best = separator;
            most = count;
        }
    }
    return best;
}

Layout delimitedLayout(std::string_view text, const Input& input)
{
    Layout layout{.format = "Table", .separator = likelySeparator(text.substr(0, headBytes))};
    const std::vector<Row> rows = firstRows(text, layout.separator);
    const Header header = findHeader(rows, layout.separator, input.settings);
    if (header.data == rows.size())
        input.refuse(
            header.headings
                ? "there are headings in line " + std::to_string(rows[*header.headings].line) +
                      ", but no rows of data under them."
                : "no table was found in it. A station file has rows of times and measurements, or of positions.");
    std::size_t body = header.data;
    if (header.headings) {
        layout.headings = headingsOf(rows[*header.headings], layout.separator);
        const auto widest =
            std::max_element(rows.begin() + static_cast<std::ptrdiff_t>(header.data), rows.end(),
                             [](const Row& a, const Row& b) { return a.cells.size() < b.cells.size(); });
        joinHeadingWords(layout, rows[*header.headings], widest->cells.size(), input);
        body = takeUnitRows(rows, header, layout);
        alignHeadings(layout, rows[header.data].cells);
    } else {
        layout.headings.resize(rows[body].cells.size());
        layout.units.resize(layout.headings.size());
    }
    layout.body = rows[body].from;
    layout.firstLine = rows[body].line;
    layout.service = serviceOf(layout.headings);
    readPreamble(preambleLines(rows, header.headings.value_or(body)), layout);
    applyConventions(layout);
    return layout;
}

} // namespace firnlight::tables
