#include "engine/tools/options/station_options.h"

#include "engine/core/text.h"
#include "engine/stations/merging.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

struct FileStations {
    Path file;
    std::vector<Station> stations;
};

std::string crsName(const std::string& prefix)
{
    return prefix.empty() ? "station-crs" : prefix + "crs";
}

void requireNeeds(const Station& station, const Path& file, StationNeeds needs, const std::string& prefix)
{
    const std::string who = fmt::format("{}: station {}", file.filename().string(), station.name);
    if (needs != StationNeeds::Nothing && !station.place)
        throw BadInput(fmt::format("{} has no position. Give it with --{}at LAT,LON,ELEVATION, or name the system of "
                                   "its x and y with --{}.",
                                   who, prefix, crsName(prefix)),
                       prefix + "at");
    if (needs == StationNeeds::Nothing || needs == StationNeeds::Place)
        return;
    if (station.times.empty())
        throw BadInput(who + " is a position with no measurements. Give a file with a record.");
    if (needs == StationNeeds::Sunshine && station.sunshineHours.empty())
        throw BadInput(fmt::format("{} has no values of sunshine duration. Name their column with --{}sunshine-column.",
                                   who, prefix),
                       prefix + "sunshine-column");
    if (station.globalWm2.empty() && (needs == StationNeeds::Global || station.sunshineHours.empty()))
        throw BadInput(
            fmt::format(
                "{} has no values of global irradiance. Name their column with --{}column{}.", who, prefix,
                station.sunshineHours.empty() ? "" : ", or estimate them from its sunshine with the tool `sunshine`"),
            prefix + "column");
}

/// Records with no position are read again with those of the lists, whose entries have then done their job.
void placeFromLists(std::vector<FileStations>& all, StationSettings settings, const Progress& progress)
{
    for (const FileStations& read : all)
        std::ranges::copy_if(read.stations, std::back_inserter(settings.positions),
                             [](const Station& s) { return s.times.empty() && s.place; });
    if (settings.positions.empty())
        return;
    std::vector<Station> recorded;
    for (FileStations& read : all) {
        if (std::ranges::any_of(read.stations, [](const Station& s) { return !s.place && !s.times.empty(); }))
            read.stations = readStations(read.file, settings, progress);
        for (const Station& station : read.stations)
            if (!station.times.empty())
                recorded.push_back({.name = station.name, .place = station.place});
    }
    for (FileStations& read : all)
        std::erase_if(read.stations, [&](const Station& entry) {
            return entry.times.empty() && std::ranges::any_of(recorded, [&](const Station& s) {
                       return s.name == entry.name && s.place == entry.place;
                   });
        });
}

} // namespace

void StationOptions::declare(Declaration& declare, const std::string& flagPrefix)
{
    prefix = flagPrefix;
    const bool isSource = !prefix.empty();
    declare.group(isSource ? "Source station" : "Station files");
    declare(at, {.name = prefix + "at",
                 .label = "Position",
                 .help = "Where the station stands, if its file does not say",
                 .advanced = isSource});
    declare(utcOffset, {.name = prefix + "utc-offset",
                        .label = "UTC offset",
                        .help = "How far the file's clock is ahead of UTC",
                        .unit = "h",
                        .range = Range{-14, 14},
                        .advanced = isSource});
    declare(column, {.name = prefix + "column",
                     .label = "Column",
                     .help = "Name or number of the column of global irradiance",
                     .advanced = true});
    declare(stamp, {.name = prefix + "stamp",
                    .label = "Time stamp",
                    .help = "Which point of its interval a row's time marks",
                    .choices = {"start", "middle", "end"},
                    .advanced = true});
    declare(units, {.name = prefix + "units",
                    .label = "Unit",
                    .help = "Unit of that column, such as W/m2, Wh/m2, J/cm2 or MJ/m2",
                    .advanced = true});
    declare(scale, {.name = prefix + "scale",
                    .label = "Scale",
                    .help = "Factor from stored numbers to irradiance, for a logger that stores voltage",
                    .range = Range{1e-12, 1e12},
                    .advanced = true});
    declare(dateOrder, {.name = prefix + "date-order",
                        .label = "Date order",
                        .help = "How to read a date such as 03/05/2021",
                        .choices = {"day-first", "month-first"},
                        .advanced = true});
    declare(decimal, {.name = prefix + "decimal",
                      .label = "Decimal mark",
                      .help = "The decimal mark, where numbers such as 1,234 do not show it",
                      .choices = {"point", "comma"},
                      .advanced = true});
    declare(crs, {.name = crsName(prefix),
                  .label = "CRS of x and y",
                  .help = "Coordinate system of x and y columns, such as EPSG:32632",
                  .advanced = true});
    declare(sunshineColumn, {.name = prefix + "sunshine-column",
                             .label = "Sunshine column",
                             .help = "Name or number of the column of sunshine duration",
                             .advanced = true});
    declare(sunshineUnits, {.name = prefix + "sunshine-units",
                            .label = "Sunshine unit",
                            .help = "Unit of sunshine duration: h, 0.1h, min or s",
                            .advanced = true});
}

StationSettings StationOptions::settings() const
{
    StationSettings settings{.column = column,
                             .units = units,
                             .scale = scale,
                             .utcOffsetHours = utcOffset,
                             .sunshineColumn = sunshineColumn,
                             .sunshineUnits = sunshineUnits,
                             .flagPrefix = prefix};
    if (stamp)
        settings.stamp = stamp == "start" ? Stamp::Start : stamp == "middle" ? Stamp::Middle : Stamp::End;
    if (at) {
        settings.place = at->point;
        settings.elevationM = at->elevationM;
    }
    if (dateOrder)
        settings.dateOrder = dateOrder == "day-first" ? DateOrder::DayFirst : DateOrder::MonthFirst;
    if (decimal)
        settings.decimalMark = decimal == "comma" ? DecimalMark::Comma : DecimalMark::Point;
    if (crs)
        settings.crs = Crs(*crs);
    return settings;
}

std::vector<Station> StationOptions::read(const std::vector<Path>& files, const Run& run, StationNeeds needs,
                                          const Crs& demCrs) const
{
    StationSettings given = settings();
    given.likelyCrs = demCrs;
    given.forSunshine = needs == StationNeeds::Sunshine;
    const Progress silentBar = run.progress.part(0.0, "Reading stations");
    std::vector<FileStations> all;
    for (const Path& file : files)
        all.push_back({file, readStations(file, given, silentBar)});
    placeFromLists(all, given, silentBar);

    const auto hasRecord = [](const FileStations& read) {
        return std::ranges::any_of(read.stations, [](const Station& s) { return !s.times.empty(); });
    };
    const bool dropsBare =
        needs != StationNeeds::Nothing && needs != StationNeeds::Place && std::ranges::any_of(all, hasRecord);
    std::vector<Station> stations;
    std::vector<std::string> bare;
    for (FileStations& read : all) {
        for (Station& station : read.stations) {
            if (dropsBare && station.times.empty()) {
                bare.push_back(station.name);
                continue;
            }
            requireNeeds(station, read.file, needs, prefix);
            const auto earlier =
                station.times.empty()
                    ? stations.end()
                    : std::ranges::find_if(stations, [&](const Station& s) { return isSameStation(s, station); });
            if (earlier == stations.end()) {
                stations.push_back(std::move(station));
                continue;
            }
            const std::size_t rows = earlier->times.size() + station.times.size();
            *earlier = merged(*earlier, station);
            if (rows > earlier->times.size())
                run.progress.warn(fmt::format("{} repeats {} of station {}; the earlier file's values were kept.",
                                              read.file.filename().string(),
                                              counted(rows - earlier->times.size(), "time"), station.name));
        }
    }
    if (!bare.empty())
        run.progress.warn(
            fmt::format("{} with no measurements left out, first {}.", counted(bare.size(), "position"), bare.front()));
    if (at && std::ranges::count(stations, std::optional(at->point), &Station::place) > 1)
        run.progress.warn(fmt::format(
            "--{}at puts several stations in one place. To give each its own, add a list of positions to the files.",
            prefix));
    if (std::ranges::all_of(stations, [](const Station& s) { return s.sunshineHours.empty(); }))
        run.unused(prefix + "sunshine-units", "no station has sunshine");
    return stations;
}

void StationOptions::warnUnused(const Run& run, const std::string& reason, bool alsoAt) const
{
    for (const char* name : {"column", "utc-offset", "stamp", "units", "scale", "date-order", "decimal",
                             "sunshine-column", "sunshine-units"})
        run.unused(prefix + name, reason);
    run.unused(crsName(prefix), reason);
    if (alsoAt)
        run.unused(prefix + "at", reason);
}

} // namespace firnlight
