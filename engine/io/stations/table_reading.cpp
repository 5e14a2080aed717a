#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/stations/stored_record.h"
#include "engine/io/stations/text_decoding.h"
#include "engine/stations/quality_control.h"

#include <fmt/format.h>

namespace firnlight {
namespace tables {
namespace {

constexpr std::size_t longestLine = 1'000'000, mostColumns = 5000, previewRows = 50;

void record(StationImport& result, StationReading reading)
{
    if (reading.text.front() >= 'a' && reading.text.front() <= 'z')
        reading.text.front() = static_cast<char>(reading.text.front() - 'a' + 'A');
    const auto same = [&](const StationReading& earlier) { return earlier.text == reading.text; };
    if (result.readings.size() < 100 && std::ranges::none_of(result.readings, same))
        result.readings.push_back(std::move(reading));
}

void requireShortLines(std::string_view text, const Import& import)
{
    for (std::size_t start = 0; text.size() - start > longestLine;) {
        const std::size_t lastBreak = text.substr(start, longestLine + 1).rfind('\n');
        if (lastBreak == text.npos)
            import.refuse(fmt::format("line {} is longer than the limit of 1 MB, so this is no table.",
                                      1 + std::ranges::count(text.substr(0, start), '\n')));
        start += lastBreak + 1;
    }
}

Layout findLayout(std::string_view text, const Import& import)
{
    if (trimmed(text).empty())
        import.refuse("the file is empty.");
    requireShortLines(text, import);
    auto layout = knownLayout(text, import);
    if (!layout)
        layout = delimitedLayout(text, import);
    if (layout->headings.size() > mostColumns)
        import.refuse(fmt::format("it has more than the limit of {} columns.", mostColumns));
    return std::move(*layout);
}

void showTable(const Layout& layout, const Sample& sample, StationImport& result)
{
    result.format = layout.format;
    result.headings = layout.headings;
    result.uses.assign(layout.headings.size(), "");
    result.preview.clear();
    for (std::size_t row = 0; row < std::min(previewRows, sample.rows().size()); ++row) {
        std::vector<std::string>& cells = result.preview.emplace_back();
        for (std::size_t column = 0; column < layout.headings.size(); ++column)
            cells.push_back(cellText(cellAt(sample.rows()[row], column)));
    }
}

} // namespace

void Import::note(const std::string& topic, const std::string& text) const
{
    record(result, {topic, text, false});
}

void Import::doubt(const std::string& topic, const std::string& text) const
{
    const std::size_t before = result.readings.size();
    record(result, {topic, text, true});
    if (result.readings.size() > before)
        progress.warn(fileName + ": " + text);
}

void Import::refuse(const std::string& text, const std::string& option) const
{
    throw BadInput(fileName + (text.starts_with("line ") ? ", " : ": ") + text,
                   option.empty() ? option : settings.flagPrefix + option);
}

std::string decodedText(std::string bytes, const Import& import)
{
    if (!isText(bytes))
        import.refuse("it is not a text file, a spreadsheet or a file of points.");
    DecodedText decoded = decodeText(std::move(bytes));
    if (decoded.guessed)
        import.doubt("Encoding",
                     fmt::format("it is not in UTF-8, and was read as {}. If names look wrong, save it as UTF-8.",
                                 decoded.encoding));
    return std::move(decoded.text);
}

std::vector<Station> readTable(std::string_view text, Import import)
{
    const Layout layout = findLayout(text, import);
    const Sample sample(layout);
    showTable(layout, sample, import.result);
    if (sample.rows().empty())
        import.refuse(fmt::format("there are no rows of data from line {} on.", layout.firstLine));
    const Columns columns = findColumns(layout, sample, import);
    if (!columns.hasLight())
        import.result.format = "List of positions";

    std::vector<StoredRecord> records = readRows(layout, columns, sample, import);
    std::vector<Station> stations;
    for (StoredRecord& stored : records) {
        Station& station = stations.emplace_back(locate(stored, records.size() == 1, layout, import));
        if (records.size() > 1 && stored.name.empty() && stored.id.empty())
            station.name += fmt::format(" {}", stations.size());
        if (stored.stamps.empty())
            continue;
        settleTimes(stored, station, layout, columns, import);
        convertValues(stored, station, layout, columns, import);
        import.progress.throwIfCancelled();
        station.flags = qualityFlags(station);
    }
    return stations;
}

bool beginsStationTable(std::string_view text)
{
    const Progress silent;
    StationImport result;
    const Import import{.progress = silent, .result = result};
    const std::string start = lowerCase(trimmed(text).substr(0, 16));
    if (isOneOf(start, "*c0001* *u0001*") || start.starts_with("smet ") || start.starts_with("# nead") ||
        start.starts_with("# icsv"))
        return true;
    try {
        const Layout layout = findLayout(text, import);
        const Columns columns = findColumns(layout, Sample(layout), import);
        return columns.hasLight() || columns[Role::Lat] || columns[Role::Name] ||
               columns[Role::Id]; // x, y and z alone are a DEM
    } catch (const BadInput& error) {
        return !error.parameter().empty(); // it is one, and the user must say more
    }
}

} // namespace tables

void importStationText(std::string bytes, const std::string& fileName, const StationSettings& settings,
                       const Progress& progress, StationImport& result)
{
    const tables::Import import{fileName, settings, progress, result};
    result.stations = tables::readTable(tables::decodedText(std::move(bytes), import), import);
}

} // namespace firnlight
