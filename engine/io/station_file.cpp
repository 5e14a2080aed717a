#include "engine/io/station_file.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/stations/containers.h"
#include "engine/io/stations/layout.h"
#include "engine/io/stations/text_decoding.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

using namespace tables;

constexpr std::size_t largestText = 4'000'000'000, headBytes = 65536, largestList = 4'000'000;

/// GPX, KML and GeoJSON are text too, but GDAL's to read.
bool isTableText(const std::string& head)
{
    if (!isText(head))
        return false;
    const std::string start(trimmed(decodeText(head).text).substr(0, 1));
    return start != "<" && start != "{";
}

/// The positions that come with a record: the Deutscher Wetterdienst's metadata, or a stations.csv.
std::vector<Station> neighbouringPositions(const std::string& recordPath, const Station& station, const Import& import)
{
    const std::string folder = recordPath.substr(recordPath.starts_with("/vsigzip/") ? 9 : 0);
    std::vector<std::string> names = {"stations.csv"};
    if (!station.id.empty() && std::ranges::all_of(station.id, isDigit))
        names = {fmt::format("Metadaten_Geographie_{:0>5}.txt", station.id), "stations.csv"};
    for (const std::string& name : names) {
        const std::string path = folder.substr(0, folder.rfind('/') + 1) + name;
        auto bytes = path == recordPath ? std::nullopt : readBytes(path, largestList);
        if (!bytes)
            continue;
        try {
            const StationSettings settings{.crs = import.settings.crs,
                                           .likelyCrs = import.settings.likelyCrs,
                                           .flagPrefix = import.settings.flagPrefix};
            StationImport list;
            importStationText(std::move(*bytes), name, settings, {}, list);
            for (const StationReading& reading : list.readings)
                if (reading.doubtful && reading.topic == "Position")
                    import.doubt("Position", fmt::format("its position is sought in {}. {}", name, reading.text));
            return std::move(list.stations);
        } catch (const BadInput&) {
            // It is some other file of that name; the station is then reported to have no position.
        }
    }
    return {};
}

/// Every sheet that holds stations counts; the others are notes.
void importSheets(const Path& path, const Import& import)
{
    const std::vector<Sheet> sheets = readSheets(path, std::numeric_limits<std::size_t>::max());
    if (sheets.empty())
        import.refuse(
            "it is not a table, a spreadsheet or a file of points. If it is one of those, it is empty or damaged.");
    std::optional<BadInput> refusal;
    std::vector<std::string> passedOver;
    StationImport& result = import.result;
    for (const Sheet& sheet : sheets) {
        StationImport later;
        const std::string name =
            sheets.size() == 1 ? import.fileName : fmt::format("{}, sheet {}", import.fileName, sheet.name);
        try {
            const std::string stem = import.fileName.substr(0, import.fileName.find('.', 1));
            for (Station& station :
                 readTable(sheet.text, {name, import.settings, import.progress,
                                        result.stations.empty() ? result : later, import.neighbours})) {
                if (station.name == stem && sheets.size() > 1 &&
                    !isOneOf(lowerCase(sheet.name), "sheet* tabelle* feuil* data"))
                    station.name = sheet.name;
                result.stations.push_back(std::move(station));
            }
        } catch (const BadInput& error) {
            passedOver.emplace_back(error.what());
            if (!refusal || (refusal->parameter().empty() && !error.parameter().empty()))
                refusal = error;
        }
    }
    if (result.stations.empty())
        throw BadInput(refusal->what(), refusal->parameter());
    for (const std::string& cause : passedOver)
        import.doubt("Sheets", "a sheet was passed over. " + cause);
}

} // namespace

void importStations(const Path& path, const StationSettings& settings, const Progress& progress, StationImport& result)
{
    startGdal();
    requireExisting(path);
    Import import{path.filename().string(), settings, progress, result};
    if (std::filesystem::is_directory(path))
        import.refuse("it is a folder. Name the station files in it.");
    const std::string source = unpackedPath(path);
    import.neighbours = [&](const Station& station) { return neighbouringPositions(source, station, import);
};
if (!isTableText(readBytes(source, 1024).value_or("")))
    return importSheets(path, import);

std::error_code unknown;
const bool tooLarge = std::filesystem::file_size(source, unknown) >= largestText && !unknown;
std::string bytes = tooLarge ? std::string() : readBytes(source, largestText).value_or("");
if (tooLarge || bytes.size() >= largestText)
    import.refuse("it is larger than the limit of 4 GB. Split it by station or by year.");
result.stations = readTable(decodedText(std::move(bytes), import), import);
} // namespace firnlight

std::vector<Station> readStations(const Path& path, const StationSettings& settings, const Progress& progress)
{
    StationImport result;
    importStations(path, settings, progress, result);
    return std::move(result.stations);
}

bool looksLikeStationFile(const Path& path) noexcept
{
    try {
        startGdal();
        requireExisting(path);
        if (!std::filesystem::is_regular_file(path))
            return false;
        std::string head = readBytes(unpackedPath(path), headBytes).value_or("");
        if (isTableText(head)) {
            const bool isCut = head.size() == headBytes;
            const std::string text = decodeText(std::move(head)).text;
            return beginsStationTable(std::string_view(text).substr(0, isCut ? text.rfind('\n') : text.size()));
        }
        const bool isGrid = head.starts_with("CDF") || head.starts_with("\x89HDF") || head.starts_with("II") ||
                            head.starts_with("MM") || head.starts_with("GRIB");
        return !isGrid && std::ranges::any_of(readSheets(path, 200),
                                              [](const Sheet& sheet) { return beginsStationTable(sheet.text); });
    } catch (const std::exception&) {
        return false;
    }
}

} // namespace firnlight
