#include "engine/io/stations/column_picker.h"

#include "engine/core/text.h"
#include "engine/io/text/units.h"

#include <fmt/format.h>

namespace firnlight::tables {

bool ColumnPicker::isTaken(std::size_t column) const
{
    return std::ranges::any_of(found.byRole, [&](const auto& taken) { return taken && taken->index == column; });
}

std::string ColumnPicker::label(std::size_t column) const
{
    return layout.headings[column].empty() ? std::to_string(column + 1) : quotedCell(layout.headings[column]);
}

std::string ColumnPicker::labels(const std::vector<std::size_t>& columns) const
{
    std::vector<std::string> names;
    for (std::size_t i = 0; i < std::min<std::size_t>(columns.size(), 40); ++i)
        names.push_back(label(columns[i]));
    return joined(names, ", ");
}

std::string ColumnPicker::unitOf(std::size_t column) const
{
    const bool written = column < layout.units.size() && !isMissingWord(layout.units[column]);
    const std::string& named = found.meanings[column].unit;
    return written && (named.empty() || parseLightUnit(layout.units[column])) ? layout.units[column] : named;
}

void ColumnPicker::take(Role role, std::size_t column)
{
    found[role] = Column{.index = column,
                         .heading = label(column),
                         .unit = unitOf(column),
                         .factor = column < layout.factors.size() ? layout.factors[column] : 1.0,
                         .offset = column < layout.offsets.size() ? layout.offsets[column] : 0.0};
}

void ColumnPicker::takeBest(Role role)
{
    std::vector<std::size_t> rivals;
    for (std::size_t i = 0; i < width() && !found[role] && rivals.size() < 100; ++i)
        if (found.meanings[i].role == role && !isTaken(i) && (!found.meanings[i].guessed || fitsGuess(role, i)))
            rivals.push_back(i);
    if (rivals.empty())
        return;
    const auto merit = [&](std::size_t i) { // an empty column loses to any other sensor, but not to a guess
        const bool empty =
            rivals.size() > 1 && (role < Role::Lat ? sample.numbers(i).empty() : sample.cells(i).empty());
        return std::tuple(found.meanings[i].guessed, empty, found.meanings[i].rank);
    };
    const std::size_t best = *std::ranges::min_element(rivals, {}, merit);
    take(role, best);
    std::erase_if(
        rivals, [&](std::size_t i) { return i == best || found.meanings[i].guessed != found.meanings[best].guessed; });
    if (role == Role::Global && (found.meanings[best].guessed || !rivals.empty()))
        input.doubt("Column", fmt::format("column {} was taken for global irradiance{}. Choose another with ‹column›.",
                                          label(best), rivals.empty() ? "" : ", and not " + labels(rivals)));
}

bool ColumnPicker::fitsGuess(Role role, std::size_t column) const
{
    const std::string unit = unitOf(column);
    return !sample.numbers(column).empty() &&
           (role > Role::Reflected || unit.empty() || parseLightUnit(unit) || isVoltage(unit) ||
            headingKey(layout.headings[column]).starts_with("global"));
}

std::string_view roleName(Role role)
{
    static constexpr std::array<std::string_view, allRoles> names = {
        "global",      "direct",  "diffuse",       "reflected",  "sunshine",      "temperature",  "humidity",
        "pressure",    "aerosol", "direct normal", "visibility", "precipitation", "latitude",     "longitude",
        "x",           "y",       "elevation",     "slope",      "aspect",        "open horizon", "station",
        "name",        "time",    "end time",      "year",       "month",         "day",          "day of year",
        "time of day", "minute",  "second",        "time zone"};
    return names[index(role)];
}

} // namespace firnlight::tables
