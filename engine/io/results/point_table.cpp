#include "engine/io/results/point_table.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/system/files.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Takes the first cell and its comma off `rest`, undoing csvText().
std::string takeName(std::string_view& rest)
{
    std::string name;
    const bool quoted = rest.starts_with('"');
    bool inQuotes = false;
    std::size_t at = 0;
    for (; at < rest.size() && (inQuotes || rest[at] != ','); ++at) {
        if (!quoted || rest[at] != '"' || (!inQuotes && at > 0))
            name += rest[at];
        inQuotes = inQuotes != (quoted && rest[at] == '"');
    }
    rest.remove_prefix(std::min(at + 1, rest.size()));
    return quoted && name.starts_with('\'') && name.find_first_of("=+-@\t\r") == 1 ? name.substr(1) : name;
}

std::vector<std::string_view> takeLine(std::string_view& rest)
{
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    return split(trimmed(line), ',');
}

} // namespace

std::size_t PointTable::column(const std::string& name) const
{
    const auto found = std::ranges::find(columns, name);
    if (found == columns.end())
        throw BadInput(fmt::format("The table has no column \"{}\". Run the tool again.", name));
    return std::size_t(found - columns.begin());
}

PointTable readPointTable(const Path& path, const Progress& progress)
{
    const std::string bytes = readFile(path, std::size_t{1} << 29U);
    std::string_view rest = bytes;
    const std::vector<std::string_view> header = takeLine(rest);
    if (header.size() < 3 || header[0] != "station" || header[1] != "time")
        throw BadInput(path.string() + " does not begin with the columns station and time. Run the tool again.");
    PointTable table{.columns = {header.begin() + 2, header.end()}};
    for (std::size_t row = 1; !trimmed(rest).empty(); ++row) {
        progress.throwIfCancelled();
        const std::string name = takeName(rest);
        const std::vector<std::string_view> cells = takeLine(rest);
        const std::optional<UnixTime> time = cells.size() + 1 == header.size() ? parseIsoTime(cells[0]) : std::nullopt;
        if (!time)
            throw BadInput(
                fmt::format("{}: row {} is not as Firnlight wrote it. Run the tool again.", path.string(), row));
        if (table.stations.empty() || table.stations.back().station != name ||
            *time < table.stations.back().times.back())
            table.stations.push_back(
                {.station = name, .values = std::vector<std::vector<double>>(table.columns.size())});
        PointTable::Rows& rows = table.stations.back();
        rows.times.push_back(*time);
        for (std::size_t column = 0; column < table.columns.size(); ++column)
            rows.values[column].push_back(parseNumber(cells[column + 1]).value_or(NAN));
    }
    return table;
}

} // namespace firnlight
