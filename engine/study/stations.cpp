#include "engine/study/stations.h"

#include "engine/core/parallel.h"
#include "engine/core/text.h"
#include "engine/stations/records/merging.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

struct FileStations {
    Path file;
    std::vector<Station> stations;
};

/// A station, and the first file that it came from.
struct Found {
    Station station;
    std::string who;
};

std::optional<BadInput> lackOfRecord(const Found& found, StationNeeds needs, const std::string& prefix)
{
    const Station& station = found.station;
    if (needs == StationNeeds::Nothing || needs == StationNeeds::Place)
        return std::nullopt;
    if (station.times.empty())
        return BadInput("no-data", found.who + " is a position with no measurements.");
    if (needs == StationNeeds::Sunshine && station.sunshineHours.empty())
        return BadInput("no-data", 
            fmt::format("{} has no values of sunshine duration. Name their column with ‹{}sunshine-column›.", found.who,
                        prefix),
            prefix + "sunshine-column");
    if (needs != StationNeeds::Sunshine && station.globalWm2.empty() &&
        (needs == StationNeeds::Global || station.sunshineHours.empty()))
        return BadInput("no-data", 
            fmt::format(
                "{} has no values of global irradiance. Name their column with ‹{}column›{}.", found.who, prefix,
                station.sunshineHours.empty() ? "" : ", or estimate them from its sunshine with the tool ‹tool=sunshine›"),
            prefix + "column");
    return std::nullopt;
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

std::vector<Found> joinFiles(std::vector<FileStations>& all, const Progress& progress)
{
    std::vector<Found> found;
    std::multimap<std::string, std::size_t> byName;
    for (FileStations& read : all) {
        const std::string file = read.file.filename().string();
        for (Station& station : read.stations) {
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
                progress.doubt("repeated-times", 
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
    std::vector<std::vector<std::string>> warnings(count);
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
        warnings[i] = own.warnings();
    });
    constexpr std::size_t mostWarnings = 100;
    for (std::size_t i = 0; i < count; ++i) {
        for (const std::string& warning : warnings[i])
            progress.doubt("TODO", progress.warnings().size() < mostWarnings
                              ? warning
                              : "Further warnings about stations are not shown. Run fewer files at once to see them.");
        if (errors[i])
            std::rethrow_exception(errors[i]);
    }
}

std::vector<Station> readStationFiles(const std::vector<Path>& files, const StationSettings& settings,
                                      StationNeeds needs, const Progress& progress, bool mayBeEmpty)
{
    StationSettings given = settings;
    given.forSunshine = needs == StationNeeds::Sunshine;
    std::vector<FileStations> all(files.size());
    forEachInOrder(files.size(), progress, [&](std::size_t i, const Progress& own) {
        all[i] = {files[i], readStations(files[i], given, own)};
    });
    placeFromLists(all, given, progress.part(0.0));

    const std::string& prefix = settings.flagPrefix;
    std::vector<Station> stations;
    std::vector<BadInput> lacks;
    for (Found& found : joinFiles(all, progress)) {
        if (const auto lack = lackOfRecord(found, needs, prefix))
            lacks.push_back(*lack);
        else if (needs != StationNeeds::Nothing && !found.station.place)
            throw BadInput("no-position", fmt::format("{} has no position. Give it with ‹{}at› LAT,LON,ELEVATION, or name the system "
                                       "of its x and y with ‹{}›.",
                                       found.who, prefix, stationCrsOption(prefix)),
                           prefix + "at");
        else
            stations.push_back(std::move(found.station));
    }
    if (!lacks.empty() && stations.empty() && !mayBeEmpty)
        throw BadInput("TODO", lacks.front().what(), lacks.front().parameter());
    if (!lacks.empty())
        progress.doubt("input-left-out", fmt::format("{} left out. {}", counted(lacks.size(), "station"), lacks.front().what()));
    return stations;
}

std::string stationCrsOption(const std::string& prefix)
{
    return prefix.empty() ? "station-crs" : prefix + "crs";
}

} // namespace firnlight
