#include "engine/io/results/table_file.h"

#include "engine/core/error.h"
#include "engine/core/parallel.h"
#include "engine/core/text.h"
#include "engine/io/text/cells.h"
#include "engine/io/text/text_decoding.h"

#include <fmt/format.h>

#include <cmath>

namespace firnlight {
namespace {

using Kind = Table::Kind;

/// Through whole numbers where they suffice: a nation's record has tens of millions of values.
void appendDecimals(std::string& text, double value, int decimals)
{
    long scale = 1;
    for (int i = 0; i < decimals; ++i)
        scale *= 10;
    if (std::abs(value) * double(scale) >= 1e15) {
        text += csvNumber(value, decimals);
        return;
    }
    const long units = std::lround(std::abs(value) * double(scale));
    text.append(value < 0.0 && units > 0 ? "-" : "").append(fmt::format_int(units / scale).c_str());
    if (decimals > 0)
        text.append(".").append(fmt::format_int(scale + units % scale).c_str() + 1);
}

void appendCell(std::string& text, const Table::Column& column, double value)
{
    if (!std::isfinite(value))
        return;
    switch (column.kind) {
    case Kind::Text:
        text += csvText(column.labels[std::size_t(value)]);
        break;
    case Kind::Time:
        text += formatIsoTime(value);
        break;
    case Kind::Day:
    case Kind::Month:
        text.append(formatIsoDate(Date::ofUtc(value)), 0, column.kind == Kind::Day ? 10 : 7);
        break;
    case Kind::Decimals:
        appendDecimals(text, value, column.precision);
        break;
    case Kind::Digits:
        fmt::format_to(std::back_inserter(text), "{:.{}g}", value, column.precision);
    }
}

std::optional<double> valueOf(std::string_view cell, Kind kind, DecimalMark mark)
{
    if (cell.empty())
        return NAN;
    if (kind == Kind::Time)
        return parseIsoTime(cell);
    if (kind == Kind::Digits)
        return tables::isMissingWord(cell) ? NAN : tables::parseCellNumber(cell, mark);
    const std::optional<Date> day = parseIsoDate(std::string(cell) + (kind == Kind::Month ? "-01" : ""));
    return day ? std::optional(day->midnightUtc()) : std::nullopt;
}

/// Of the first kind that suits all its cells. Names can look like numbers, so their columns are known by heading.
Table::Column columnOf(const std::string& name, const tables::Cells& cells, DecimalMark mark)
{
    if (!tables::isOneOf(name, "station outline name"))
        for (const Kind kind : {Kind::Digits, Kind::Time, Kind::Day, Kind::Month}) {
            Table::Column column{name, kind, 10};
            const auto take = [&](std::string_view cell) {
                const std::optional<double> value = valueOf(cell, kind, mark);
                column.values.push_back(value.value_or(NAN));
                return value && (kind == Kind::Digits || !cell.empty() || name != "time");
            };
            if (std::ranges::all_of(cells, take))
                return column;
        }
    Table texts({Table::text(name)});
    for (const std::string_view cell : cells)
        texts.add({tables::cellText(cell)});
    return texts.columns().front();
}

} // namespace

std::string formatCsv(const Table& table, bool withHeadings)
{
    constexpr std::size_t rowsEach = 2048;
    std::vector<std::string> names, pieces((table.rows() + rowsEach - 1) / rowsEach);
    for (const Table::Column& column : table.columns())
        names.push_back(csvText(column.name));
    parallelFor(int(pieces.size()), [&](int piece) {
        std::string& text = pieces[piece];
        for (std::size_t row = piece * rowsEach; row < std::min(table.rows(), (piece + 1) * rowsEach); ++row) {
            for (const Table::Column& column : table.columns()) {
                appendCell(text, column, column.values[row]);
                text += ',';
            }
            text.back() = '\n';
        }
    });
    return (withHeadings ? joined(names, ",") + "\n" : "") + joined(pieces, "");
}

Table readTable(const Path& path, const Progress& progress)
{
    const std::string text = tables::decodeText(readFile(path, std::size_t{1} << 29U)).text;
    const std::size_t first = text.find_first_of(",;\t\n", text.find_first_not_of(" \n"));
    const char separator = first == std::string::npos || text[first] == '\n' ? ',' : text[first];
    tables::RowReader rows(text, separator);
    const tables::Cells headings = rows.next() ? rows.cells() : tables::Cells();
    std::vector<tables::Cells> cells(headings.size());
    while (rows.next()) {
        progress.throwIfCancelled();
        if (rows.cells().size() > headings.size() && !rows.cells().back().empty())
            throw BadInput(
                "damaged-file",
                fmt::format(
                    "{}, line {}: there are more cells than headings. Undo the change to it, or run its tool again.",
                    path.string(), rows.line()))
                .in(path);
        for (std::size_t i = 0; i < headings.size(); ++i)
            cells[i].push_back(tables::cellAt(rows.cells(), i));
    }
    std::vector<Table::Column> columns;
    for (std::size_t i = 0; i < headings.size(); ++i) {
        DecimalMark mark = separator == ';' ? DecimalMark::Comma : DecimalMark::Point; // for 1,234 and 1.234
        const auto proves = [](std::string_view cell) { return tables::provenMark(cell).has_value(); };
        const auto hasComma = [](std::string_view cell) { return cell.find(',') != std::string_view::npos; };
        if (const auto proof = std::ranges::find_if(cells[i], proves); proof != cells[i].end())
            mark = tables::provenMark(*proof).value_or(mark);
        else if (std::ranges::none_of(cells[i], hasComma))
            mark = DecimalMark::Point;
        columns.push_back(columnOf(lowerCase(tables::cellText(headings[i])), std::exchange(cells[i], {}), mark));
    }
    return Table(std::move(columns), path.string());
}

} // namespace firnlight
