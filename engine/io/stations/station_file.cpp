#include "engine/io/stations/station_file.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/stations/containers.h"
#include "engine/io/stations/layout.h"
#include "engine/io/text/text_decoding.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

using namespace tables;

constexpr std::size_t largestText = 4'000'000'000, largestList = 4'000'000;

/// GPX, KML and GeoJSON are text too, but GDAL's to read.
bool isTableText(const std::string& head)
{
    if (!isText(head))
        return false;
    const std::string start(trimmed(decodeText(head).text).substr(0, 1));
    return start != "<" && start != "{";
}

/// The positions that come with a record: the Deutscher Wetterdienst's metadata, or a stations.csv.
class NeighbouringLists {
public:
    NeighbouringLists(const std::string& recordPath, const Input& input)
        : m_record(recordPath.substr(recordPath.starts_with("/vsigzip/") ? 9 : 0)), m_input(input)
    {
    }

    const std::vector<Station>& operator()(const Station& station)
    {
        if (!station.id.empty() && std::ranges::all_of(station.id, isDigit))
            if (const auto& list = read(fmt::format("Metadaten_Geographie_{:0>5}.txt", station.id)); !list.empty())
                return list;
        return read("stations.csv");
    }

private:
    const std::vector<Station>& read(const std::string& name)
    {
        const auto [entry, isNew] = m_lists.try_emplace(name);
        const std::string path = m_record.substr(0, m_record.rfind('/') + 1) + name;
        auto bytes = isNew && path != m_record ? readBytes(path, largestList) : std::nullopt;
        if (!bytes)
            return entry->second;
        try {
            const StationSettings& given = m_input.settings;
            StationImport list;
            importStationText(std::move(*bytes), name, {.crs = given.crs, .likelyCrs = given.likelyCrs}, {}, list);
            for (const StationReading& reading : list.readings)
                if (reading.doubtful && reading.topic == "Position")
                    m_input.doubt("Position", fmt::format("its position is sought in {}. {}", name, reading.text));
            entry->second = std::move(list.stations);
            if (!path.starts_with("/vsi"))
                m_input.progress.tell({Level::Note, "side-file",
                                       fmt::format("{} was read for the positions of stations.", name), "", path});
        } catch (const BadInput&) {
            // It is some other file of that name; the station is then reported to have no position.
        }
        return entry->second;
    }

    std::string m_record;
    const Input& m_input;
    std::map<std::string, std::vector<Station>> m_lists;
};

/// Every sheet that holds stations counts; the others are notes.
void importSheets(const Path& path, const Input& input)
{
    const std::vector<Sheet> sheets = readSheets(path, allRows);
    if (sheets.empty())
        input.refuse(
            "it is not a table, a spreadsheet or a file of points. If it is one of those, it is empty or damaged.");
    std::optional<BadInput> refusal;
    std::vector<std::string> passedOver;
    StationImport& result = input.result;
    for (const Sheet& sheet : sheets) {
        StationImport later;
        const std::string name =
            sheets.size() == 1 ? input.fileName : fmt::format("{}, sheet {}", input.fileName, sheet.name);
        try {
            const std::string stem = input.fileName.substr(0, input.fileName.find('.', 1));
            for (Station& station :
                 readTable(sheet.text, {name, input.settings, input.progress, result.stations.empty() ? result : later,
                                        input.neighbours})) {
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
        throw BadInput(refusal->notice());
    for (const std::string& cause : passedOver)
        input.doubt("Sheets", "a sheet was passed over. " + cause);
}

TableKind kindOfFile(const Path& path, std::size_t headBytes) noexcept
{
    try {
        const GdalUse gdal;
        requireExisting(path);
        if (!std::filesystem::is_regular_file(path))
            return TableKind::Other;
        std::string head = readBytes(unpackedPath(path), headBytes).value_or("");
        if (isTableText(head)) {
            const bool isCut = head.size() == headBytes;
            const std::string text = decodeText(std::move(head)).text;
            return kindOfTable(std::string_view(text).substr(0, isCut ? text.rfind('\n') : text.size()));
        }
        const bool isGrid = head.starts_with("CDF") || head.starts_with("\x89HDF") || head.starts_with("II") ||
                            head.starts_with("MM") || head.starts_with("GRIB");
        TableKind kind = TableKind::Other;
        for (const Sheet& sheet : isGrid ? std::vector<Sheet>() : readSheets(path, 200))
            kind = std::max(kind, kindOfTable(sheet.text));
        return kind;
    } catch (const std::exception&) {
        return TableKind::Other;
    }
}

} // namespace

void importStations(const Path& path, const StationSettings& settings, const Progress& progress, StationImport& result)
{
    const GdalUse gdal;
    requireExisting(path);
    const Progress ofFile = progress.about(path);
    Input input{path.filename().string(), settings, ofFile, result};
    if (std::filesystem::is_directory(path))
        input.refuse("it is a folder. Name the station files in it.");
    const std::string source = unpackedPath(path);
    NeighbouringLists lists(source, input);
    input.neighbours = std::ref(lists);
    if (!isTableText(readBytes(source, 1024).value_or("")))
        return importSheets(path, input);

    std::error_code unknown;
    const bool tooLarge = std::filesystem::file_size(source, unknown) >= largestText && !unknown;
    std::string bytes = tooLarge ? std::string() : readBytes(source, largestText).value_or("");
    if (tooLarge || bytes.size() >= largestText)
        input.refuse("it is larger than the limit of 4 GB. Split it by station or by year.");
    result.stations = readTable(decodedText(std::move(bytes), input), input);
}

std::vector<Station> readStations(const Path& path, const StationSettings& settings, const Progress& progress)
{
    StationImport result;
    try {
        importStations(path, settings, progress, result);
    } catch (const BadInput& error) {
        throw error.in(path);
    }
    return std::move(result.stations);
}

bool looksLikeStationFile(const Path& path) noexcept
{
    return kindOfFile(path, 65536) != TableKind::Other;
}

bool isListOfPositions(const Path& path) noexcept
{
    return kindOfFile(path, 2048) == TableKind::Positions;
}

} // namespace firnlight
