#include "engine/tools/options/station_options.h"

namespace firnlight {

namespace {

std::pair<std::string, GeoPoint> parseMove(const std::string& text)
{
    const std::size_t name = text.find(',', text.find(',') + 1);
    if (name == std::string::npos || text.find(',') == std::string::npos)
        throw BadInput("bad-value", "‹per-file›: \"" + text + "\" is not a move. Write it like move=46.81,9.84,NAME.",
                       "per-file");
    return {text.substr(name + 1), Spelling<Place>::parse(text.substr(0, name)).point};
}

} // namespace

void StationOptions::declare(Declaration& declare)
{
    const auto named = [this](const std::string& name) { return isSource ? asSourceParameter(name) : name; };
    perFile = declare.perFile();
    declare.group(isSource ? "Source station" : "Station details");
    declare(at, {.name = named("at"),
                 .label = "Position",
                 .help = "Where the station stands, if its file does not say",
                 .advanced = isSource});
    declare(reading.utcOffsetHours, {.name = named("utc-offset"),
                                     .label = "UTC offset",
                                     .help = "How far the file's clock is ahead of UTC",
                                     .unit = "h",
                                     .range = Range{-14, 14},
                                     .advanced = isSource});
    declare(reading.zone, {.name = named("zone"),
                           .label = "Time zone",
                           .help = "The file's clock by name, with its summer time, like Europe/Zurich",
                           .advanced = isSource});
    declare(reading.column, {.name = named("column"),
                             .label = "Column",
                             .help = "Name or number of the column of global irradiance",
                             .advanced = true});
    declare(reading.stamp, Choices<Stamp>{{"start", Stamp::Start}, {"middle", Stamp::Middle}, {"end", Stamp::End}},
            {.name = named("stamp"),
             .label = "Time stamp",
             .help = "Which point of its interval a row's time marks",
             .advanced = true});
    declare(reading.units, {.name = named("units"),
                            .label = "Unit",
                            .help = "Unit of that column, such as W/m2, Wh/m2, J/cm2 or MJ/m2",
                            .advanced = true});
    declare(reading.scale, {.name = named("scale"),
                            .label = "Scale",
                            .help = "Factor from stored numbers to irradiance, for a logger that stores voltage",
                            .range = Range{1e-12, 1e12},
                            .advanced = true});
    declare(reading.dateOrder,
            Choices<DateOrder>{{"day-first", DateOrder::DayFirst}, {"month-first", DateOrder::MonthFirst}},
            {.name = named("date-order"),
             .label = "Date order",
             .help = "How to read a date such as 03/05/2021",
             .advanced = true});
    declare(reading.decimalMark, Choices<DecimalMark>{{"point", DecimalMark::Point}, {"comma", DecimalMark::Comma}},
            {.name = named("decimal"),
             .label = "Decimal mark",
             .help = "The decimal mark, where numbers such as 1,234 do not show it",
             .advanced = true});
    declare(crs, {.name = named("station-crs"),
                  .label = "CRS of x and y",
                  .help = "Coordinate system of x and y columns, such as EPSG:32632",
                  .advanced = true});
    declare(reading.openHorizon, {.name = named("open-horizon"),
                                  .label = "A product's cell",
                                  .help = "The values are a product's at one point, so no horizon shades them",
                                  .advanced = true});
    declare(reading.sunshineColumn, {.name = named("sunshine-column"),
                                     .label = "Sunshine column",
                                     .help = "Name or number of the column of sunshine duration",
                                     .advanced = true});
    declare(reading.sunshineUnits, {.name = named("sunshine-units"),
                                    .label = "Sunshine unit",
                                    .help = "Unit of sunshine duration: h, 0.1h, min or s",
                                    .advanced = true});
}

std::vector<StationInput> StationOptions::inputs(const std::vector<Path>& files, const Progress& progress) const
{
    std::vector<StationInput> all;
    std::map<std::string, std::size_t> overruled;
    for (const Path& file : files) {
        StationOptions own{reading, at, crs};
        std::vector<std::string> moves;
        if (const Arguments arguments = perFile.of(file); !arguments.empty()) {
            Declaration declare;
            own.declare(declare);
            declare(moves, {.name = "move"});
            applyOwn(declare, arguments, file);
            for (const auto& argument : arguments)
                if (++overruled[argument.first] == files.size())
                    progress.unused({isSource ? asSourceParameter(argument.first) : argument.first},
                                    "each file has its own in ‹per-file›");
        }
        StationInput& input = all.emplace_back(StationInput{file, own.reading});
        if (own.at) {
            input.settings.place = own.at->point;
            input.settings.elevationM = own.at->elevationM;
        }
        if (own.crs)
            input.settings.crs = Crs(*own.crs);
        for (const std::string& move : moves)
            input.moved.insert(parseMove(move));
    }
    return all;
}

} // namespace firnlight
