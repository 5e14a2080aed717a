#include "engine/tools/options/station_options.h"

#include "engine/study/stations.h"

#include <fmt/format.h>

namespace firnlight {

void StationOptions::declare(Declaration& declare, const std::string& flagPrefix)
{
    prefix = flagPrefix;
    const bool isSource = !prefix.empty();
    declare.group(isSource ? "Source station" : "Station details");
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
    declare(crs, {.name = stationCrsOption(prefix),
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
    std::vector<Station> stations = readStationFiles(files, given, needs, run.progress);
    if (at && std::ranges::count(stations, std::optional(at->point), &Station::place) > 1)
        run.progress.doubt("no-effect", fmt::format(
            "‹{}at› puts several stations in one place. To give each its own, add a list of positions to the files.",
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
    run.unused(stationCrsOption(prefix), reason);
    if (alsoAt)
        run.unused(prefix + "at", reason);
}

} // namespace firnlight
