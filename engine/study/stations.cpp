#include "engine/study/stations.h"

#include "engine/core/error.h"
#include "engine/core/parallel.h"
#include "engine/core/text.h"
#include "engine/stations/records/merging.h"
#include "engine/stations/records/quality_control.h"
#include "engine/stations/records/record_means.h"

#include <fmt/format.h>

#include <set>

namespace firnlight {
namespace {

struct FileStations {
    StationInput input;
    std::vector<Station> stations;
};

/// A station, and the first file that it came from.
struct Found {
    Station station;
    std::string who;
};

std::optional<BadInput> lackOfRecord(const Found& found, StationNeeds needs)
{
    const Station& station = found.station;
    if (needs == StationNeeds::Nothing || needs == StationNeeds::Place)
        return std::nullopt;
    if (station.times.empty())
        return BadInput("no-data", found.who + " is a position with no measurements.");
    if (needs == StationNeeds::Sunshine && station.sunshineHours.empty())
        return BadInput("no-data",
                        found.who + " has no values of sunshine duration. Name their column with ‹sunshine-column›.",
                        "sunshine-column");
    if (needs != StationNeeds::Sunshine && station.globalWm2.empty() &&
        (needs == StationNeeds::Global || station.sunshineHours.empty()))
        return BadInput("no-data",
                        fmt::format("{} has no values of global irradiance. Name their column with ‹column›{}.",
                                    found.who,
                                    station.sunshineHours.empty()
                                        ? ""
                                        : ", or estimate them from its sunshine with the tool ‹tool=sunshine›"),
                        "column");
    return std::nullopt;
}

/// Records with no position are read again with those of the lists, whose entries have then done their job.
void placeFromLists(std::vector<FileStations>& all, const Progress& progress)
{
    std::vector<Station> positions = all.empty() ? std::vector<Station>() : all.front().input.settings.positions;
    for (const FileStations& read : all)
        std::ranges::copy_if(read.stations, std::back_inserter(positions),
                             [](const Station& s) { return s.times.empty() && s.place; });
    if (positions.empty())
        return;
    std::vector<Station> recorded;
    for (FileStations& read : all) {
        if (std::ranges::any_of(read.stations, [](const Station& s) { return !s.place && !s.times.empty(); })) {
            StationSettings settings = read.input.settings;
            settings.positions = positions;
            read.stations = readStations(read.input.file, settings, progress);
        }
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

void doubtPlaces(const std::vector<FileStations>& all, const Progress& progress)
{
    std::set<std::string> placed;
    std::set<std::pair<double, double>> places;
    for (const auto& [input, stations] : all) {
        for (const auto& move : input.moved)
            if (std::ranges::none_of(all, [&](const FileStations& any) {
                    return any.input.moved.contains(move.first) &&
                           std::ranges::count(any.stations, move.first, &Station::name) > 0;
                }))
                progress.about(input.file)
                    .doubt("no-effect", fmt::format("{} has no station called {}, so none is moved.",
                                                    input.file.string(), move.first));
        for (const Station& station : stations)
            if (station.place && station.place == input.settings.place && placed.insert(station.name).second &&
                !places.emplace(station.place->latDeg, station.place->lonDeg).second)
                progress.doubt("shared-position", "‹at› puts several stations in one place. To give each its own, add "
                                                  "a list of positions to the files.");
    }
}

std::vector<Found> joinFiles(std::vector<FileStations>& all, const Progress& progress)
{
    std::vector<Found> found;
    std::multimap<std::string, std::size_t> byName;
    for (FileStations& read : all) {
        const std::string file = read.input.file.filename().string();
        for (Station& station : read.stations) {
            if (const auto moved = read.input.moved.find(station.name); moved != read.input.moved.end())
                station.place = moved->second;
            const auto [first, last] = byName.equal_range(station.name);
            const auto same = std::find_if(
                first, last, [&](const auto& entry) { return isSameStation(found[entry.second].station, station); });
            if (same == last) {
                if (!station.times.empty())
                    byName.emplace(station.name, found.size());
                std::string who = fmt::format("{}: station {}", file, station.name);
                found.push_back({std::move(station), std::move(who)});
                continue;
            }
            Station& earlier = found[same->second].station;
            const std::size_t rows = earlier.times.size() + station.times.size();
            earlier = merged(earlier, station);
            if (rows > earlier.times.size())
                progress.doubt(
                    "repeated-times",
                    fmt::format("{} repeats {} of station {}; where both have a value, the earlier file's was kept.",
                                file, counted(rows - earlier.times.size(), "time"), station.name));
        }
    }
    return found;
}

} // namespace

void forEachInOrder(std::size_t count, const Progress& progress,
                    const std::function<void(std::size_t, const Progress&)>& work)
{
    std::vector<std::vector<Notice>> notices(count);
    std::vector<std::exception_ptr> errors(count);
    parallelFor(static_cast<int>(count), [&](int item) {
        const auto i = static_cast<std::size_t>(item);
        progress.throwIfCancelled();
        const Progress own({.advanced = [&](double, const std::string&) { progress.throwIfCancelled(); }});
        try {
            work(i, own);
        } catch (const BadInput&) {
            errors[i] = std::current_exception();
        }
        notices[i] = own.notices();
    });
    constexpr std::size_t mostOfEachLevel = 100;
    std::map<Level, std::size_t> told;
    for (const Notice& notice : progress.notices())
        ++told[notice.level];
    for (std::size_t i = 0; i < count; ++i) {
        for (const Notice& notice : notices[i])
            if (told[notice.level]++ < mostOfEachLevel)
                progress.tell(notice);
            else if (notice.level == Level::Doubt)
                progress.doubt("more-doubts",
                               "Further warnings about stations are not shown. Run fewer files at once to see them.");
        if (errors[i])
            std::rethrow_exception(errors[i]);
    }
}

std::vector<Station> openStations(std::vector<StationInput> inputs, StationNeeds needs, const Crs& demCrs,
                                  const Progress& progress, bool mayBeEmpty)
{
    std::vector<FileStations> all(inputs.size());
    forEachInOrder(inputs.size(), progress, [&](std::size_t i, const Progress& own) {
        StationInput& input = all[i].input = std::move(inputs[i]);
        input.settings.forSunshine = needs == StationNeeds::Sunshine;
        input.settings.likelyCrs = demCrs;
        all[i].stations = readStations(input.file, input.settings, own);
    });
    placeFromLists(all, progress.part(0.0));
    doubtPlaces(all, progress);

    std::vector<Station> stations;
    std::vector<BadInput> lacks;
    for (Found& found : joinFiles(all, progress)) {
        if (const auto lack = lackOfRecord(found, needs))
            lacks.push_back(*lack);
        else if (needs != StationNeeds::Nothing && !found.station.place)
            throw BadInput("no-position",
                           found.who + " has no position. Give it with ‹at› LAT,LON,ELEVATION, or name the system of "
                                       "its x and y with ‹station-crs›.",
                           "at");
        else
            stations.push_back(std::move(found.station));
    }
    if (!lacks.empty() && stations.empty() && !mayBeEmpty)
        throw BadInput(lacks.front().notice());
    if (!lacks.empty())
        progress.doubt("input-left-out",
                       fmt::format("{} left out. {}", counted(lacks.size(), "station"), lacks.front().what()));
    if (std::ranges::all_of(stations, [](const Station& s) { return s.sunshineHours.empty(); }))
        progress.unused({"sunshine-units"}, "no station has sunshine");
    return stations;
}

Station usableRows(Station station, bool dropCovered, const Progress& progress, std::optional<Interval> period)
{
    const std::size_t first = period ? std::min(firstRowAfter(station, period->start), station.flags.size()) : 0;
    const std::size_t end = std::min(period ? firstRowAfter(station, period->end) + 1 : SIZE_MAX, station.flags.size());
    const std::span judged = std::span(station.flags).subspan(first, end - first);
    const auto count = [&](std::uint16_t bits) {
        return std::ranges::count_if(judged, [&](std::uint16_t flags) { return (flags & bits) != 0; });
    };
    if (const auto rows = count(quality::impossible | quality::stuck); rows > 0)
        progress.doubt("impossible-values",
                       fmt::format("{}: {} of {} rows are impossible or stuck, and count as gaps. If they are many, "
                                   "check the clock with ‹tool=inspect›.",
                                   station.name, rows, judged.size()));
    if (const auto rows = count(quality::covered); rows > 0 && !dropCovered)
        progress.doubt(
            "covered-sensor",
            fmt::format("{}: the dome may be under snow or rime in {} of {} rows. They are used as measured, "
                        "so those days may come out too dark.",
                        station.name, rows, judged.size()));
    return withoutFlagged(std::move(station), quality::unusable | (dropCovered ? quality::covered : 0));
}

const std::vector<std::string>& stationParameters()
{
    static const std::vector<std::string> names{
        "column",          "utc-offset",     "stamp",       "units", "scale", "date-order",  "decimal",
        "sunshine-column", "sunshine-units", "station-crs", "at",    "zone",  "open-horizon"};
    return names;
}

std::string asSourceParameter(const std::string& name)
{
    return name == "station-crs"                               ? "source-crs"
           : std::ranges::count(stationParameters(), name) > 0 ? "source-" + name
                                                               : name;
}

} // namespace firnlight
