#include "engine/io/stations/reshaping.h"

#include "engine/core/text.h"
#include "engine/io/stations/columns.h"
#include "engine/io/stations/stamps.h"
#include "engine/io/text/units.h"

#include <fmt/format.h>

#include <map>
#include <set>

namespace firnlight::tables {
namespace {

/// What stands in the quotes of a line that is one cell; nothing for any other line.
std::optional<std::string_view> wrappedRow(std::string_view line)
{
    line = line.substr(0, line.find_last_not_of(",;\t ") + 1);
    if (line.size() < 2 || !line.starts_with('"') || !line.ends_with('"'))
        return std::nullopt;
    line = line.substr(1, line.size() - 2);
    for (std::size_t quote = line.find('"'); quote != line.npos; quote = line.find('"', quote + 2))
        if (!line.substr(quote).starts_with("\"\""))
            return std::nullopt;
    return line;
}

/// Overwrites with blanks the part of each row that `partOf` returns.
void blankOut(Layout& layout, const std::function<std::string_view(const RowReader&)>& partOf)
{
    std::string body(layout.body);
    for (RowReader rows(layout.body, layout.separator); rows.next();)
        if (const std::string_view part = partOf(rows); !part.empty())
            std::ranges::replace_if(
                std::span(body).subspan(static_cast<std::size_t>(part.data() - layout.body.data()), part.size()),
                [](char c) { return c != '\n'; }, ' ');
    layout.rewrittenBody = std::make_shared<const std::string>(std::move(body));
    layout.body = *layout.rewrittenBody;
}

bool isMoment(std::string_view text)
{
    const auto written = parseStampInAnyOrder(text);
    return (written && written->clock) || parseClock(text);
}

/// The end of a span, from the mark before it; empty if the cell is no span.
std::string_view endOfSpan(std::string_view cell)
{
    for (const std::string_view mark : {"/", "-", "–"})
        for (std::size_t at = cell.find(mark, cell.find(':')); at != cell.npos; at = cell.find(mark, at + 1))
            if (isMoment(trimmed(cell.substr(at + mark.size()))) && isMoment(trimmed(cell.substr(0, at))))
                return cell.substr(at);
    return {};
}

std::optional<std::size_t> columnNamed(const Layout& layout, std::string_view keys)
{
    for (std::size_t column = 0; column < layout.headings.size(); ++column)
        if (isOneOf(headingKey(layout.headings[column]), keys))
            return column;
    return std::nullopt;
}

/// The one that the user names, or else the likeliest; empty if none is light.
std::string_view chosenQuantity(const std::map<std::string_view, std::string_view>& quantities, const Input& input)
{
    const Role first = input.settings.forSunshine ? Role::Sunshine : Role::Global;
    std::string_view best;
    std::pair<bool, int> bestMerit;
    for (const auto& [name, unit] : quantities) {
        if (input.settings.column == name || input.settings.sunshineColumn == name)
            return name;
        const Meaning meaning = meaningOf(name);
        const std::pair merit(meaning.role != first, meaning.rank);
        if ((meaning.role == Role::Global || meaning.role == Role::Sunshine) && (best.empty() || merit < bestMerit)) {
            best = name;
            bestMerit = merit;
        }
    }
    return best;
}

} // namespace

std::shared_ptr<const std::string> unwrappedRows(std::string_view text)
{
    const std::vector<std::string_view> head = split(text.substr(0, 16384), '\n');
    const auto isWrapped = [](std::string_view line) {
        return wrappedRow(line).value_or("").find_first_of(",;\t") != line.npos;
    };
    if (4 * static_cast<std::size_t>(std::ranges::count_if(head, isWrapped)) < 3 * (head.size() - 1) || head.size() < 2)
        return nullptr;
    std::string plain;
    for (const std::string_view line : split(text, '\n')) {
        const auto inside = wrappedRow(line);
        const std::string_view row = inside.value_or(line);
        for (std::size_t i = 0; i < row.size(); i += inside && row[i] == '"' ? 2 : 1)
            plain += row[i];
        plain += '\n';
    }
    return std::make_shared<const std::string>(std::move(plain));
}

void keepStartsOfSpans(Layout& layout)
{
    const Sample sample(layout);
    for (std::size_t column = 0; column < layout.headings.size(); ++column) {
        std::set<std::string_view> ends;
        for (const std::string_view cell : sample.cells(column))
            ends.insert(endOfSpan(cell));
        // The zone in 10:00-05:00 looks like an end too, but takes two values at most.
        ends.erase("");
        if (ends.size() > 2) {
            blankOut(layout, [&](const RowReader& rows) { return endOfSpan(cellAt(rows.cells(), column)); });
            layout.stamp = Stamp::Start;
            return;
        }
    }
}

void moveUnitsToHeadings(Layout& layout)
{
    std::map<std::size_t, std::string> units;
    const Sample sample(layout);
    for (std::size_t column = 0; column < layout.headings.size(); ++column) {
        const Cells cells = sample.cells(column);
        const std::string_view unit = cells.empty() ? "" : afterNumber(cells.back());
        if (unit.empty() || !isUnit(unit) || 2 * std::ranges::count(cells, unit, afterNumber) <= std::ssize(cells))
            continue;
        if (const Role role = meaningOf(layout.headings[column]).role;
            role < Role::Lat || role == Role::Elevation || parseLightUnit(unit))
            units[column] = unit;
    }
    for (const auto& entry : units) {
        layout.units[entry.first] = entry.second;
        blankOut(layout, [&](const RowReader& rows) {
            const std::string_view unit = afterNumber(cellAt(rows.cells(), entry.first));
            return unit == entry.second ? unit : std::string_view();
        });
    }
}

void keepOneQuantity(Layout& layout, const Input& input)
{
    const auto names = columnNamed(layout, "variable* parameter* element* quantity sensor* channel field messgr*"),
               values = columnNamed(layout, "value wert messwert valeur valor"),
               units = columnNamed(layout, "unit units einheit");
    if (!names || !values)
        return;
    std::map<std::string_view, std::string_view> quantities; // and their units
    for (RowReader rows(layout.body, layout.separator); quantities.size() < 1000 && rows.next();)
        quantities.emplace(cellAt(rows.cells(), *names), units ? cellAt(rows.cells(), *units) : "");
    const std::string_view chosen = chosenQuantity(quantities, input);
    if (chosen.empty()) {
        std::vector<std::string> listed;
        for (const auto& [name, unit] : quantities)
            listed.push_back(quotedCell(name));
        listed.resize(std::min<std::size_t>(listed.size(), 40));
        if (listed.size() > 1)
            input.refuse(
                fmt::format("its rows hold several quantities. Say with ‹column› which is global irradiance: {}.",
                            joined(listed, ", ")),
                "column");
        return;
    }
    if (quantities.size() > 1 || !input.settings.column || input.settings.column == chosen)
        layout.headings[*values] = cellText(chosen);
    if (units)
        layout.units[*values] = quantities[chosen];
    if (quantities.size() == 1)
        return;
    input.doubt("Column",
                fmt::format("its rows hold several quantities, and only {} was read. Choose another with ‹column›.",
                            quotedCell(chosen)));
    blankOut(layout, [&](const RowReader& rows) {
        const std::size_t length = rows.fromRow().size() - rows.rest().size();
        return rows.fromRow().substr(0, cellAt(rows.cells(), *names) == chosen ? 0 : length);
    });
}

} // namespace firnlight::tables
