#include "engine/core/text.h"
#include "engine/io/stations/layout.h"
#include "engine/io/stations/stamps.h"
#include "engine/sun/position.h"

#include <fmt/format.h>

#include <map>

namespace firnlight::tables {
namespace {

/// Walks a text's lines, empty ones included.
struct Lines {
    std::string_view rest;
    std::size_t nextNumber = 1;

    std::string_view next()
    {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        ++nextNumber;
        return trimmed(line);
    }
};

std::vector<std::string> texts(const Cells& cells)
{
    std::vector<std::string> result;
    for (const std::string_view cell : cells)
        result.push_back(cellText(cell));
    return result;
}

std::optional<double> numberAt(const Cells& cells, std::size_t column)
{
    const std::string_view cell = cellAt(cells, column);
    const auto value = parseCellNumber(cell, cell.find(',') == cell.npos ? DecimalMark::Point : DecimalMark::Comma);
    return value && !isMissingCode(*value) ? value : std::nullopt;
}

void setPosition(Station& site, std::optional<double> latDeg, std::optional<double> lonDeg,
                 std::optional<double> heightM)
{
    if (latDeg && lonDeg)
        site.place = GeoPoint{*latDeg, *lonDeg};
    site.elevationM = heightM;
}

void startBody(Layout& layout, const RowReader& rows)
{
    layout.body = rows.rest();
    layout.firstLine = rows.nextLine();
}

/// The `key = value` lines of SMET and NEAD.
struct Keys {
    std::map<std::string, std::string_view> values;

    /// The first of the blank-separated keys that is there.
    [[nodiscard]] std::string_view text(std::string_view keys) const
    {
        for (const std::string_view key : split(keys, ' '))
            if (const auto found = values.find(std::string(key)); found != values.end())
                return found->second;
        return {};
    }
    [[nodiscard]] std::optional<double> number(std::string_view keys) const { return numberAt({text(keys)}, 0); }
    [[nodiscard]] std::vector<double> numbers(std::string_view keys, char separator, double fallback) const
    {
        std::vector<double> result;
        for (const std::string_view cell : splitCells(text(keys), separator))
            result.push_back(parseNumber(cell).value_or(fallback));
        return result;
    }
};

Keys readKeys(std::string_view text, bool behindHashes, Layout& layout, const Input& input)
{
    Keys keys;
    for (Lines lines{text}; !lines.rest.empty();) {
        std::string_view line = lines.next();
        if (behindHashes && line.starts_with('#')) // a spreadsheet pads each line with empty cells
            line = line.substr(1, line.find_last_not_of(",;\t"));
        line = trimmed(behindHashes ? line : line.substr(0, line.find_first_of("#;")));
        if (lowerCase(line).starts_with("[data]")) {
            layout.body = lines.rest;
            layout.firstLine = lines.nextNumber;
            if (keys.text("fields").empty())
                input.refuse(fmt::format("line {}: the header ends with no \"fields =\" line to name the columns.",
                                         lines.nextNumber - 1));
            return keys;
        }
        if (const std::size_t equals = line.find('='); equals != line.npos)
            keys.values[lowerCase(trimmed(line.substr(0, equals)))] = trimmed(line.substr(equals + 1));
    }
    input.refuse(fmt::format("line 1 says {}, but no [DATA] line follows. The file may be cut short.", layout.format));
}

void applyKeys(const Keys& keys, Layout& layout)
{
    layout.headings = texts(splitCells(keys.text("fields"), layout.separator));
    layout.factors = keys.numbers("units_multiplier scale_factor", layout.separator, 1.0);
    layout.offsets = keys.numbers("units_offset add_value add_offset", layout.separator, 0.0);
    layout.site.name = cellText(keys.text("station_name station_id"));
    layout.site.id = cellText(keys.text("station_id"));
    setPosition(layout.site, keys.number("latitude"), keys.number("longitude"), keys.number("altitude elevation"));
    if (keys.number("easting") && keys.number("northing"))
        layout.mapPoint = MapPoint{*keys.number("easting"), *keys.number("northing")};
    if (const std::string_view code = keys.text("srid epsg"); !code.empty())
        layout.crs = isDigit(code.front()) ? "EPSG:" + std::string(code) : std::string(code);
    layout.missing = parseNumber(keys.text("nodata"));
    layout.utcOffsetHours = keys.number("tz timezone");
    if (!layout.utcOffsetHours)
        layout.utcOffsetHours = zoneNamedIn(keys.text("tz timezone"));
    layout.standardUnits = true;
}

Layout smet(std::string_view text, const Input& input)
{
    Layout layout{.format = "SMET", .separator = ' ', .commentMarks = "#;"};
    if (lowerCase(Lines{text}.next()).find("binary") != std::string::npos)
        input.refuse("line 1: this SMET file is binary. Have MeteoIO write it as ASCII.");
    applyKeys(readKeys(text, false, layout, input), layout);
    layout.utcOffsetHours = layout.utcOffsetHours.value_or(0.0);
    layout.stamp = Stamp::End;
    return layout;
}

Layout nead(std::string_view text, const Input& input)
{
    Layout layout{.format = "NEAD"};
    const Keys keys = readKeys(text, true, layout, input);
    const std::string_view delimiter = keys.text("field_delimiter column_delimiter");
    const bool isKept = delimiter.size() == 1 && keys.text("fields").find(delimiter) != delimiter.npos;
    layout.separator = isKept ? delimiter.front() : likelySeparator(layout.body.substr(0, 65536));
    applyKeys(keys, layout);
    layout.units = texts(splitCells(keys.text("units"), layout.separator));
    const std::string meaning = lowerCase(keys.text("timestamp_meaning"));
    if (isOneOf(meaning, "end begin* start middle instant*"))
        layout.stamp = meaning == "end" ? Stamp::End : isOneOf(meaning, "begin* start") ? Stamp::Start : Stamp::Middle;

    std::string point(keys.text("geometry"));
    point.erase(0, point.find('('));
    std::ranges::replace_if(
        point, [](char c) { return c == '(' || c == ')' || c == ',' || c == ';'; }, ' ');
    const Cells xyz = splitCells(point, ' ');
    if (const auto x = numberAt(xyz, 0), y = numberAt(xyz, 1); x && y) {
        const bool inDegrees = layout.crs.empty() || layout.crs.ends_with(":4326");
        setPosition(layout.site, inDegrees ? y : std::nullopt, x,
                    numberAt(xyz, 2) ? numberAt(xyz, 2) : layout.site.elevationM);
        layout.mapPoint = MapPoint{*x, *y};
    }
    return layout;
}

Layout toa5(RowReader rows, char separator, const Input& input)
{
    Layout layout{.format = "TOA5", .separator = separator, .stamp = Stamp::End};
    layout.site.name = cellText(cellAt(rows.cells(), 1));
    if (!rows.next())
        input.refuse("line 2: the column names of this TOA5 file are missing.");
    layout.headings = texts(rows.cells());
    // Units and processing follow, unless someone has taken them out.
    startBody(layout, rows);
    for (int line = 0; line < 2 && rows.next() && !parseStamp(rows.cells().front(), DateOrder::DayFirst); ++line) {
        if (line == 0)
            layout.units = texts(rows.cells());
        startBody(layout, rows);
    }
    return layout;
}

Layout tmy3(RowReader rows, char separator)
{
    Layout layout{.format = "TMY3",
                  .separator = separator,
                  .stamp = Stamp::End,
                  .dateOrder = DateOrder::MonthFirst,
                  .typicalYear = true};
    const Cells site = rows.cells();
    layout.site.name = cellText(cellAt(site, 1));
    layout.site.id = cellText(site.front());
    layout.utcOffsetHours = numberAt(site, 3);
    setPosition(layout.site, numberAt(site, 4), numberAt(site, 5), numberAt(site, 6));
    rows.next();
    layout.headings = texts(rows.cells());
    startBody(layout, rows);
    return layout;
}

Layout epw(RowReader rows, const Input& input)
{
    Layout layout{.format = "EPW", .stamp = Stamp::End, .typicalYear = true};
    Cells site = rows.cells();
    while (site.back().empty())
        site.pop_back();
    const std::size_t last = std::max<std::size_t>(site.size(), 10) - 1;
    if (const std::string name = cellText(cellAt(site, 1)); !isOneOf(lowerCase(name), "unknown -"))
        layout.site.name = name;
    setPosition(layout.site, numberAt(site, last - 3), numberAt(site, last - 2), numberAt(site, last));
    layout.utcOffsetHours = numberAt(site, last - 1);
    bool hourly = true;
    for (startBody(layout, rows); rows.next() && !parseNumber(rows.cells().front()); startBody(layout, rows)) {
        const std::string_view value = cellAt(rows.cells(), 1);
        if (headingKey(rows.cells().front()) == "dataperiods")
            hourly = numberAt(rows.cells(), 2).value_or(1.0) <= 1.0;
        // PVGIS writes satellite instants, and counts this offset from the hour read as UTC.
        if (const auto hours = parseNumber(value.substr(value.find(':') + 1));
            hours && value.starts_with("Irradiance Time Offset") && std::abs(*hours) < 24.0) {
            layout.stampToMiddleSeconds = std::round((*hours + layout.utcOffsetHours.value_or(0.0)) * secondsPerHour);
            input.note("Stamp", fmt::format("A comment puts the irradiance {:+.0f} minutes from each stamp.",
                                            *layout.stampToMiddleSeconds / 60.0));
        }
    }
    layout.headings = texts(split("year,month,day,hour,minute,sources,temperature,dew point,humidity,pressure,top,top "
                                  "normal,infrared,global,dni,diffuse",
                                  ','));
    layout.headings.resize(35);
    layout.units.assign(16, hourly ? "Wh/m2" : "W/m2");
    std::fill_n(layout.units.begin(), 13, "");
    // Hour 1 is the first of the day. An hourly row ends with it, whether its minute says 0 or 60.
    layout.factors = {1.0, 1.0, 1.0, 1.0, hourly ? 0.0 : 1.0};
    layout.offsets = {0.0, 0.0, 0.0, hourly ? 0.0 : -1.0};
    return layout;
}

/// Some NOAA files write a western longitude with no sign; their zenith angles tell.
bool liesWest(GeoPoint place, RowReader rows)
{
    double westIsCloserDeg = 0.0;
    for (int row = 0; row < 240 && rows.next(); ++row) {
        const auto field = [&](std::size_t i) {
            return std::clamp(numberAt(rows.cells(), i).value_or(0.0), 0.0, 2400.0);
        };
        const Date date{static_cast<int>(field(0)), static_cast<int>(field(2)), static_cast<int>(field(3))};
        if (!date.exists() || date.year < 1900)
            continue;
        const UnixTime time = date.midnightUtc() + field(4) * secondsPerHour + field(5) * 60.0;
        const auto missDeg = [&](double lonDeg) {
            return std::abs(90.0 - degrees(sunPosition(time, {place.latDeg, lonDeg}).elevationRad) - field(7));
        };
        westIsCloserDeg += missDeg(place.lonDeg) - missDeg(-place.lonDeg);
    }
    return westIsCloserDeg >= 0.0;
}

std::optional<Layout> noaa(std::string_view text, const Input& input)
{
    Lines lines{text};
    const std::string_view name = lines.next();
    const Cells site = splitCells(lines.next(), ' ');
    RowReader rows(lines.rest, ' ');
    if (name.empty() || !isLetter(name.front()) || site.size() < 3 || site.size() > 8 || !numberAt(site, 0) ||
        !numberAt(site, 1) || !rows.next() || rows.cells().size() < 14 ||
        numberAt(rows.cells(), 0).value_or(0.0) < 1900.0)
        return std::nullopt;
    const bool isSurfrad = rows.cells().size() >= 48;
    Layout layout{.format = isSurfrad ? "SURFRAD" : "SOLRAD",
                  .separator = ' ',
                  .body = lines.rest,
                  .firstLine = 3,
                  .utcOffsetHours = 0.0,
                  .stamp = Stamp::End,
                  .standardUnits = true};
    layout.headings =
        texts(split(isSurfrad ? "year,,month,day,hour,minute,,zenith,global,flag,SW_out,flag,dni,flag,diffuse,flag"
                              : "year,,month,day,hour,minute,,zenith,global,flag,dni,flag,diffuse,flag",
                    ','));
    if (isSurfrad) {
        layout.headings.resize(48);
        layout.headings[38] = "temperature";
        layout.headings[40] = "humidity";
        layout.headings[46] = "pressure";
    }
    layout.site.name = cellText(name);
    setPosition(layout.site, numberAt(site, 0), numberAt(site, 1), numberAt(site, 2));
    if (GeoPoint& place = *layout.site.place; place.lonDeg > 0.0 && liesWest(place, RowReader(lines.rest, ' '))) {
        input.note("Position",
                   fmt::format("The longitude {} is west, as the file's zenith angles show.", place.lonDeg));
        place.lonDeg = -place.lonDeg;
    }
    return layout;
}

/// Logical record 0100 has two lines for each time. They become one row and one empty line, so line numbers hold.
Layout bsrn(std::string_view text, const Input& input)
{
    Layout layout{.format = "BSRN", .utcOffsetHours = 0.0, .stamp = Stamp::Start, .standardUnits = true};
    layout.headings = texts(split("year,month,day,minute,global,dni,diffuse,temperature,humidity,pressure", ','));
    std::string body, yearAndMonth;
    std::string_view record;
    for (Lines lines{text}; !lines.rest.empty(); body += '\n') {
        const std::string_view line = lines.next();
        const Cells cells = splitCells(line, ' ');
        if (line.starts_with('*')) {
            record = line.substr(std::min<std::size_t>(2, line.size()), 4);
        } else if (record == "0001" && yearAndMonth.empty() && cells.size() >= 3) {
            layout.site.id = cellText(cells[0]);
            yearAndMonth = fmt::format("{:.4},{:.2}", cells[2], cells[1]);
        } else if (record == "0004" && !layout.site.place && numberAt(cells, 0) && numberAt(cells, 1) &&
                   cells[0].find('.') != line.npos && cells[1].find('.') != line.npos) {
            setPosition(layout.site, *numberAt(cells, 0) - 90.0, *numberAt(cells, 1) - 180.0, numberAt(cells, 2));
        } else if (record == "0100" && cells.size() == 10) {
            body += fmt::format("{},{},{},{},{}", yearAndMonth, cells[0], cells[1], cells[2], cells[6]);
            if (const Cells more = splitCells(Lines(lines).next(), ' '); more.size() == 11) {
                body += fmt::format(",{},{},{},{}\n", more[0], more[8], more[9], more[10]);
                lines.next();
            }
        } else if (record == "0100") {
            body += line.empty() ? "" : "incomplete";
        }
    }
    if (yearAndMonth.empty() || body.find(',') == body.npos)
        input.refuse("this BSRN file lacks logical record 0001 or 0100, which hold the month and the radiation.");
    const std::string& file = input.fileName;
    if (file.size() > 7 && std::all_of(file.begin(), file.begin() + 3, isLetter) && isDigit(file[3]))
        for (const char letter : lowerCase(file.substr(0, 3)))
            layout.site.name += static_cast<char>(letter - 'a' + 'A');
    layout.rewrittenBody = std::make_shared<const std::string>(std::move(body));
    layout.body = *layout.rewrittenBody;
    return layout;
}

/// The formats that a spreadsheet opens, and that may have been given a title there.
std::optional<Layout> layoutStartingAt(const RowReader& rows, char separator, const Input& input)
{
    if (rows.cells().size() < 2)
        return std::nullopt;
    const std::string first = lowerCase(rows.cells().front());
    if (first == "toa5")
        return toa5(rows, separator, input);
    if (first == "location" && separator == ',' && rows.cells().size() >= 10 && numberAt(rows.cells(), 7))
        return epw(rows, input);
    if (RowReader second = rows; numberAt(rows.cells(), 3) && numberAt(rows.cells(), 5) && second.next() &&
                                 lowerCase(second.cells().front()) == "date (mm/dd/yyyy)")
        return tmy3(rows, separator);
    return std::nullopt;
}

} // namespace

std::optional<Layout> knownLayout(std::string_view text, const Input& input)
{
    const std::string firstLine = lowerCase(Lines{trimmed(text)}.next());
    const std::string key = headingKey(firstLine);
    if (firstLine.starts_with("smet "))
        return smet(text, input);
    if (firstLine.starts_with('#') && isOneOf(key, "nead* icsv*"))
        return nead(text, input);
    if (isOneOf(firstLine, "*c0001 *u0001"))
        return bsrn(text, input);
    constexpr std::size_t mostTitleLines = 10;
    for (const char separator : {',', ';', '\t'})
        for (RowReader rows(text, separator); rows.next() && rows.line() <= mostTitleLines;)
            if (auto layout = layoutStartingAt(rows, separator, input))
                return layout;
    return noaa(text, input);
}

} // namespace firnlight::tables
