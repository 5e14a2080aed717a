// Finds the columns of a station table that say when a row was measured.
#include "engine/core/text.h"
#include "engine/io/stations/column_picker.h"
#include "engine/io/stations/stamps.h"

#include <fmt/format.h>

#include <set>

namespace firnlight::tables {
namespace {

bool mostly(const Cells& cells, const std::function<bool(std::string_view)>& holds)
{
    const std::size_t count = std::min<std::size_t>(cells.size(), 50);
    return count > 0 && 2 * static_cast<std::size_t>(std::count_if(
                                cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(count), holds)) >=
                            count;
}

/// 0 for no dates, 1 for digits that may be dates, 2 for certain ones, 3 for those with a time of day.
int dateEvidence(const ColumnPicker& table, std::size_t column)
{
    const Cells cells = table.sample.cells(column);
    const auto hasClock = [](std::string_view cell) { // spreadsheets add 00:00 to a bare date
        return parseStampInAnyOrder(cell).value_or(WrittenTime()).clock.value_or(Clock()).seconds != 0.0;
    };
    const Role role = table.found.meanings[column].role;
    if (!mostly(cells, [&](std::string_view cell) { return parseStampInAnyOrder(cell) && !parseClock(cell); }))
        return 0;
    if (role < Role::Time || role == Role::None) {
        if (mostly(cells, [](std::string_view cell) { return parseCellNumber(cell).has_value(); }))
            return cells.front().size() >= 8 ? 1 : 0;
    }
    return std::ranges::any_of(cells, hasClock) ? 3 : 2;
}

bool namesZone(const ColumnPicker& table, std::size_t column)
{
    return zoneNamedIn(table.layout.headings[column]) || mostly(table.sample.cells(column), [](std::string_view cell) {
               return parseStampInAnyOrder(cell)
                   .value_or(WrittenTime())
                   .clock.value_or(Clock())
                   .offsetSeconds.has_value();
           });
}

bool holdsWholeNumbers(const ColumnPicker& table, std::size_t column, double low, double high)
{
    const std::vector<double> numbers = table.sample.numbers(column);
    return column < table.width() && !table.isTaken(column) && !numbers.empty() &&
           std::ranges::all_of(numbers, [&](double n) { return n >= low && n <= high && n == std::floor(n); });
}

/// Whether most rows share these columns' cells with another.
bool repeat(const ColumnPicker& table, std::size_t first, std::size_t end)
{
    std::set<Cells> distinct;
    for (const Cells& row : table.sample.rows())
        if (row.size() >= end)
            distinct.emplace(row.data() + first, row.data() + end);
    return 3 * distinct.size() <= 2 * table.sample.rows().size();
}

/// By their values alone: a year, then its day or a month and a day, then as much of the time as tells rows apart.
void takeUnnamedDateParts(ColumnPicker& table)
{
    for (const Role role : {Role::Year, Role::Month, Role::Day, Role::DayOfYear})
        table.found[role].reset();
    std::size_t year = 0;
    while (year < table.width() && !holdsWholeNumbers(table, year, 1850.0, 2100.0))
        ++year;
    std::vector parts{Role::Year};
    if (holdsWholeNumbers(table, year + 1, 1.0, 12.0) && holdsWholeNumbers(table, year + 2, 1.0, 31.0))
        parts.insert(parts.end(), {Role::Month, Role::Day});
    else if (holdsWholeNumbers(table, year + 1, 1.0, 366.0))
        parts.push_back(Role::DayOfYear);
    else
        return;
    for (const auto& [role, most] : {std::pair(Role::Hour, 2400.0), std::pair(Role::Minute, 59.0)}) {
        if (!repeat(table, year, year + parts.size()) || !holdsWholeNumbers(table, year + parts.size(), 0.0, most))
            break;
        parts.push_back(role);
    }
    std::vector<std::string> names;
    for (const Role part : parts) {
        table.take(part, year + names.size());
        names.emplace_back(roleName(part));
    }
    table.input.doubt("Dates", fmt::format("no heading names the date, so the columns from {} on were taken for {}. If "
                                           "that is wrong, give them headings.",
                                           table.label(year), joined(names, ", ")));
}

void findTimeOfDay(ColumnPicker& table)
{
    const auto isClock = [](std::string_view cell) { return parseClock(cell).has_value(); };
    table.takeBest(Role::Hour);
    const std::size_t date = table.found[table.found[Role::Time] ? Role::Time : Role::Year]->index;
    for (std::size_t i = 0; i < table.width() && !table.found[Role::Hour]; ++i) {
        const Meaning& meaning = table.found.meanings[i];
        const bool named = meaning.role == Role::Time && !meaning.guessed;
        const auto numbers = table.sample.numbers(i);
        const bool numeric = named && !numbers.empty() && std::ranges::max(numbers) <= 240000.0;
        if (!table.isTaken(i) &&
            (numeric || ((named || i == date + 1 || i + 1 == date) && mostly(table.sample.cells(i), isClock))))
            table.take(Role::Hour, i);
    }
    if (table.found[Role::Hour] || table.layout.format == "BSRN") {
        table.takeBest(Role::Minute);
        table.takeBest(Role::Second);
    }
    for (std::size_t i = 0; i < table.width() && table.found[Role::Hour] && !table.found[Role::Minute]; ++i)
        if (i == table.found[Role::Hour]->index + 1 && table.found.meanings[i].role == Role::Month && !table.isTaken(i))
            table.take(Role::Minute, i); // "mm" after "hh"
}

/// Days or seconds since some epoch.
void takeCountedTime(ColumnPicker& table)
{
    for (std::size_t i = 0; i < table.width() && !table.found[Role::Time]; ++i) {
        const Role role = table.found.meanings[i].role;
        if (const auto numbers = table.sample.numbers(i);
            (role == Role::Time || role == Role::EndTime) && !numbers.empty() && numbers.front() > 10000.0)
            table.take(Role::Time, i);
    }
    if (table.found[Role::Time] &&
        std::ranges::all_of(table.sample.numbers(table.found[Role::Time]->index),
                            [](double days) { return days < 1e5 && days == std::floor(days); }))
        findTimeOfDay(table);
}

} // namespace

void findTimeColumns(ColumnPicker& table)
{
    std::optional<std::size_t> best;
    std::tuple<bool, int, bool, bool, int> bestMerit;
    for (std::size_t i = 0; i < table.width() && !table.found[Role::Time]; ++i) {
        const Meaning& meaning = table.found.meanings[i];
        const int evidence = table.isTaken(i) ? 0 : dateEvidence(table, i);
        const bool zoned = evidence == 3 && namesZone(table, i);
        const std::tuple merit(meaning.role == Role::Time && (!meaning.guessed || zoned), evidence,
                               meaning.role != Role::EndTime, zoned, -meaning.rank);
        if (evidence > 0 && (!best || merit > bestMerit)) {
            best = i;
            bestMerit = merit;
        }
    }
    if (best &&
        (std::get<1>(bestMerit) > 1 || std::ranges::count(table.found.meanings, Role::Year, &Meaning::role) == 0)) {
        table.take(Role::Time, *best);
        table.takeBest(Role::EndTime);
        if (table.found[Role::EndTime] && dateEvidence(table, table.found[Role::EndTime]->index) < 3)
            table.found[Role::EndTime].reset();
        if (std::get<1>(bestMerit) == 3)
            return;
    } else {
        for (const Role role : {Role::Year, Role::Month, Role::Day, Role::DayOfYear})
            table.takeBest(role);
        if (!table.found.hasTimes())
            takeCountedTime(table);
        if (!table.found.hasTimes() && !table.found.hasPositions())
            takeUnnamedDateParts(table);
        if (!table.found.hasTimes() || table.found[Role::Time])
            return;
    }
    findTimeOfDay(table);
}

void findZoneColumn(ColumnPicker& table)
{
    const auto hasZone = [&](Role role) { return table.found[role] && namesZone(table, table.found[role]->index); };
    if (table.found.hasTimes() && !table.input.settings.utcOffsetHours && !hasZone(Role::Time) && !hasZone(Role::Hour))
        table.takeBest(Role::Zone);
}

} // namespace firnlight::tables
