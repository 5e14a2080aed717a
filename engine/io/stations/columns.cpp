#include "engine/io/stations/columns.h"

#include "engine/core/text.h"
#include "engine/io/stations/column_picker.h"
#include "engine/io/text/units.h"

#include <fmt/format.h>

#include <climits>
#include <numeric>
#include <set>

namespace firnlight::tables {
namespace {

void takeChosen(ColumnPicker& table, const std::optional<std::string>& name, Role role, const std::string& option)
{
    if (!name)
        return;
    std::vector<std::size_t> all(table.width());
    std::iota(all.begin(), all.end(), 0);
    auto found = std::ranges::find_if(all, [&](std::size_t i) { return table.layout.headings[i] == trimmed(*name); });
    if (found == all.end())
        found = std::ranges::find_if(
            all, [&](std::size_t i) { return lowerCase(table.layout.headings[i]) == lowerCase(trimmed(*name)); });
    if (found == all.end() && !headingKey(*name).empty())
        found = std::ranges::find_if(
            all, [&](std::size_t i) { return headingKey(table.layout.headings[i]) == headingKey(*name); });
    if (found == all.end())
        found = std::ranges::find_if(all, [&](std::size_t i) { return std::to_string(i + 1) == *name; });
    if (found == all.end()) {
        for (std::size_t role = index(Role::Lat); role < index(Role::Id); ++role)
            table.takeBest(static_cast<Role>(role));
        findTimeColumns(table);
        if (table.found.hasPositions() && !table.found.hasTimes())
            return; // a list of positions, given together with the records that have the column
        table.input.refuse(
            fmt::format("it has no column {}. Its columns are {}.", quotedCell(*name), table.labels(all)), option);
    }
    const auto& units = table.input.settings.units;
    const bool isLight = units ? !parseDurationUnit(*units) : table.found.meanings[*found].role == Role::Global;
    const bool meansSunshine =
        !table.input.settings.sunshineColumn && !isLight && (table.input.settings.forSunshine || units);
    table.take(meansSunshine ? Role::Sunshine : role, *found);
}

bool repeats(const ColumnPicker& table, const Column& column)
{
    const Cells cells = table.sample.cells(column.index);
    return 2 * std::set(cells.begin(), cells.end()).size() <= cells.size() + 1;
}

std::vector<std::size_t> spareColumns(const ColumnPicker& table)
{
    std::vector<std::size_t> spare;
    for (std::size_t i = 0; i < table.width(); ++i)
        if (!table.isTaken(i) && table.found.meanings[i].role == Role::None && !table.sample.numbers(i).empty())
            spare.push_back(i);
    return spare;
}

/// Waypoints have times too, but do not stay in one place.
bool isPositionList(const ColumnPicker& table)
{
    const auto& north = table.found[table.found[Role::Lat] ? Role::Lat : Role::Y];
    return table.found.hasPositions() && (!table.found.hasTimes() || table.sample.rows().size() == 1 ||
                                          !repeats(table, *north) || spareColumns(table).empty());
}

void guessGlobal(ColumnPicker& table)
{
    const std::vector<std::size_t> spare = spareColumns(table);
    std::vector<std::size_t> likely = spare;
    std::erase_if(likely, [&](std::size_t i) { return !parseLightUnit(table.unitOf(i)); });
    if (likely.empty() && spare.size() == 1 && table.unitOf(spare.front()).empty() && !table.layout.service &&
        !table.layout.standardUnits)
        likely = spare;
    if (!table.found.hasTimes())
        table.input.refuse("its columns hold neither dates nor positions. A station file needs times and global "
                           "irradiance or sunshine, or lat and lon.");
    if (likely.size() != 1 || isOneOf(headingKey(table.layout.headings[likely.front()]),
                                      "lw* ilwr olwr long* net* rn* atmo* dir* dif* refl* out* uv*"))
        table.input.refuse(fmt::format("no heading names global irradiance or sunshine. {}",
                                       spare.empty() ? "It has no other column of numbers."
                                                     : fmt::format("Say with ‹column› which of these it is: {}.",
                                                                   table.labels(spare))),
                           "column");
    table.take(Role::Global, likely.front());
    table.input.doubt("Column", fmt::format("column {} was taken for global irradiance. Choose another with ‹column›.",
                                            table.label(likely.front())));
}

/// A heading without its word for up or down, and whether that is up; nothing if it has none, or is not of sunlight.
std::optional<std::pair<std::string, bool>> directionIn(const std::string& heading)
{
    std::string key = headingKey(heading);
    if (!isOneOf(key, "sw* short* solar* py* k* sup* sdn* sdown* cm3* cmp* sr* rs* glob* upsw* downsw*") ||
        isOneOf(key, "pyrg*"))
        return std::nullopt;
    for (const std::string_view word : {"down", "dwn", "dn", "up"})
        if (const std::size_t at = key.find(word); at != std::string::npos)
            return std::pair(key.erase(at, word.size()), word == "up");
    if (isOneOf(key, "swu* swd*"))
        return std::pair("sw" + key.substr(3), key[2] == 'u');
    return std::nullopt;
}

/// "Up" may be where the light goes, or where the sensor faces. The sky is the brighter.
void settleUpAndDown(ColumnPicker& table)
{
    const std::vector<std::string>& headings = table.layout.headings;

    for (std::size_t up = 0; up < headings.size() && !table.found[Role::Global] && !table.layout.service; ++up) {
        const auto direction = directionIn(headings[up]);
        if (!direction || !direction->second)
            continue;
        const auto down =
            std::size_t(std::ranges::find(headings, std::optional(std::pair(direction->first, false)), directionIn) -
                        headings.begin());
        if (down == headings.size() || table.unitOf(up) != table.unitOf(down))
            continue;
        // Another column that is surely the global irradiance, and by a better name, wins over the pair.
        const auto rankOf = [&](std::size_t i) {
            return table.found.meanings[i].role == Role::Global && !table.found.meanings[i].guessed
                       ? table.found.meanings[i].rank
                       : INT_MAX;
        };
        if (std::ranges::any_of(table.found.meanings, [&](const Meaning& other) {
                return other.role == Role::Global && !other.guessed && other.rank < std::min(rankOf(up), rankOf(down));
            }))
            continue;
        double upSum = 0.0, downSum = 0.0;
        for (const Cells& row : table.sample.rows())
            if (const auto a = parseCellNumber(cellAt(row, up)), b = parseCellNumber(cellAt(row, down));
                a && b && !isMissingCode(*a) && !isMissingCode(*b)) {
                upSum += std::max(*a, 0.0);
                downSum += std::max(*b, 0.0);
            }
        if (upSum + downSum < 100.0 || std::max(upSum, downSum) <= 1.1 * std::min(upSum, downSum))
            continue;
        const auto [sky, ground] = upSum > downSum ? std::pair(up, down) : std::pair(down, up);
        table.take(Role::Global, sky);
        table.take(Role::Reflected, ground);
        table.input.tell(
            rankOf(ground) < rankOf(sky) ? Level::Doubt : Level::Note, "Column",
            fmt::format(
                "column {} was taken for global irradiance, as it is brighter than {}. Choose another with ‹column›.",
                table.label(sky), table.label(ground)));
    }
}

/// A bare "id" or "name" may count rows, or be a remark, rather than tell stations apart.
void dropCounters(ColumnPicker& table)
{
    for (const Role role : {Role::Id, Role::Name})
        if (auto& column = table.found[role];
            column && isOneOf(headingKey(table.layout.headings[column->index]), "id code name label") &&
            !repeats(table, *column))
            column.reset();
}

void report(const ColumnPicker& table)
{
    table.input.result.uses.assign(table.width(), "");
    for (std::size_t role = 0; role < allRoles; ++role)
        if (const auto& column = table.found.byRole[role])
            table.input.result.uses[column->index] = roleName(static_cast<Role>(role));
}

} // namespace

bool Columns::hasLight() const
{
    return (*this)[Role::Global] || (*this)[Role::Sunshine];
}

bool Columns::hasPositions() const
{
    return ((*this)[Role::Lat] && (*this)[Role::Lon]) || ((*this)[Role::X] && (*this)[Role::Y]);
}

bool Columns::hasTimes() const
{
    return (*this)[Role::Time] || ((*this)[Role::Year] && ((*this)[Role::Month] || (*this)[Role::DayOfYear]));
}

Columns findColumns(const Layout& layout, const Sample& sample, const Input& input)
{
    ColumnPicker table{layout, sample, input};
    Columns& found = table.found;
    for (const std::string& heading : layout.headings)
        found.meanings.push_back(meaningOf(heading, layout.service));
    takeChosen(table, input.settings.column, Role::Global, "column");
    takeChosen(table, input.settings.sunshineColumn, Role::Sunshine, "sunshine-column");
    settleUpAndDown(table);
    for (std::size_t role = 0; role < index(Role::Time); ++role)
        table.takeBest(static_cast<Role>(role));
    if (!input.settings.useVisibility || found[Role::Aod])
        found[Role::Visibility].reset();
    if (!found[Role::Visibility])
        found[Role::Rain].reset();
    if (found[Role::Lat] && found[Role::Lon]) {
        found[Role::X].reset();
        found[Role::Y].reset();
    }
    findTimeColumns(table);
    findZoneColumn(table);
    const auto isBlank = [&](Role role) { return !found[role] || sample.cells(found[role]->index).empty(); };
    if (found.hasPositions() && !found.hasTimes() && isBlank(Role::Global) && isBlank(Role::Sunshine)) {
        found[Role::Global].reset(); // the plain format, with bare positions only
        found[Role::Sunshine].reset();
    }
    if (!found.hasLight() && !isPositionList(table))
        guessGlobal(table);
    if (found.hasLight() && !found.hasTimes())
        input.refuse(
            fmt::format("no column holds dates that can be read; line {} starts {}. Write them like 2021-05-03 10:30.",
                        layout.firstLine, quotedCell(layout.body.substr(0, layout.body.find('\n')))));
    if (found.hasLight())
        dropCounters(table);
    settleDecimalMarks(table);
    report(table);
    return found;
}

} // namespace firnlight::tables
