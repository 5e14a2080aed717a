#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/stations/reshaping.h"
#include "engine/io/stations/stored_record.h"
#include "engine/io/text/text_decoding.h"
#include "engine/stations/records/quality_control.h"

#include <fmt/format.h>

namespace firnlight {
namespace tables {
namespace {

constexpr std::size_t longestLine = 1'000'000, mostColumns = 5000, previewRows = 50;
constexpr int plainFormatVersion = 1;

void record(StationImport& result, StationReading reading)
{
    if (reading.text.front() >= 'a' && reading.text.front() <= 'z')
        reading.text.front() = static_cast<char>(reading.text.front() - 'a' + 'A');
    const auto same = [&](const StationReading& earlier) { return earlier.text == reading.text; };
    if (result.readings.size() < 100 && std::ranges::none_of(result.readings, same))
        result.readings.push_back(std::move(reading));
}

void requireShortLines(std::string_view text, const Input& input)
{
    for (std::size_t start = 0; text.size() - start > longestLine;) {
        const std::size_t lastBreak = text.substr(start, longestLine + 1).rfind('\n');
        if (lastBreak == text.npos)
            input.refuse(fmt::format("line {} is longer than the limit of 1 MB, so this is no table.",
                                     1 + std::ranges::count(text.substr(0, start), '\n')));
        start += lastBreak + 1;
    }
}

Layout findLayout(std::string_view text, const Input& input)
{
    if (trimmed(text).empty())
        input.refuse("the file is empty.");
    requireShortLines(text, input);
    const auto unwrapped = unwrappedRows(text);
    if (unwrapped)
        text = *unwrapped;
    auto layout = knownLayout(text, input);
    const bool isKnown = layout.has_value();
    if (!isKnown)
        layout = delimitedLayout(text, input);
    if (!layout->rewrittenBody)
        layout->rewrittenBody = unwrapped;
    if (layout->headings.size() > mostColumns)
        input.refuse(fmt::format("it has more than the limit of {} columns.", mostColumns));
    if (!isKnown) {
        keepStartsOfSpans(*layout);
        moveUnitsToHeadings(*layout);
        keepOneQuantity(*layout, input);
    }
    return std::move(*layout);
}

/// The plain format's first version has no mark. Any later one gives its number in a column.
void requireKnownVersion(const Layout& layout, const Sample& sample, const Input& input)
{
    const auto column = std::ranges::find(layout.headings, "firnlight_format") - layout.headings.begin();
    if (column < std::ssize(layout.headings))
        for (const double version : sample.numbers(static_cast<std::size_t>(column)))
            if (version > plainFormatVersion)
                input.refuse("it was written by a newer Firnlight. Update the program to read it.");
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

void Input::tell(Level level, const std::string& topic, const std::string& text) const
{
    const std::size_t before = result.readings.size();
    record(result, {topic, text, level == Level::Doubt});
    std::string code = "station-" + lowerCase(topic);
    std::ranges::replace(code, ' ', '-');
    if (result.readings.size() > before)
        progress.tell({level, code, fileName + ": " + text});
}

void Input::refuse(const std::string& text, const std::string& option) const
{
    throw BadInput(option.empty() ? "not-a-station-file" : "station-unclear",
                   fileName + (text.starts_with("line ") ? ", " : ": ") + text, option);
}

std::string decodedText(std::string bytes, const Input& input)
{
    if (!isText(bytes))
        input.refuse("it is not a text file, a spreadsheet or a file of points.");
    DecodedText decoded = decodeText(std::move(bytes));
    if (decoded.guessed)
        input.doubt("Encoding",
                    fmt::format("it is not in UTF-8, and was read as {}. If names look wrong, save it as UTF-8.",
                                decoded.encoding));
    return std::move(decoded.text);
}

std::vector<Station> readTable(std::string_view text, Input input)
{
    const Layout layout = findLayout(text, input);
    const Sample sample(layout);
    requireKnownVersion(layout, sample, input);
    showTable(layout, sample, input.result);
    if (sample.rows().empty())
        input.refuse(fmt::format("there are no rows of data from line {} on.", layout.firstLine));
    const Columns columns = findColumns(layout, sample, input);
    if (!columns.hasLight())
        input.result.format = "List of positions";

    std::vector<StoredRecord> records = readRows(layout, columns, sample, input);
    std::vector<Station> stations;
    for (StoredRecord& stored : records) {
        Station site = locate(stored, records.size() == 1, layout, input);
        if (records.size() > 1 && stored.name.empty() && stored.id.empty())
            site.name += fmt::format(" {}", &stored - records.data() + 1);
        const bool isReanalysis =
            columns[Role::Global] && headingKey(layout.headings[columns[Role::Global]->index]) == "ssrd";
        if (isReanalysis)
            input.note("Position", "Its values are those of a cell of ERA5, which no horizon shades.");
        site.openHorizon = site.openHorizon || isReanalysis || input.settings.openHorizon;
        if (stored.stamps.empty()) {
            stations.push_back(std::move(site));
            continue;
        }
        for (StoredRecord& part : steadyParts(std::move(stored), layout, columns, input)) {
            Station& station = stations.emplace_back(site);
            settleTimes(part, station, layout, columns, input);
            convertValues(part, station, layout, columns, input);
            judgeClock(part, station, input);
            input.progress.throwIfCancelled();
            station.flags = qualityFlags(station);
        }
    }
    return stations;
}

TableKind kindOfTable(std::string_view text)
{
    const Progress silent;
    StationImport result;
    const Input input{.progress = silent, .result = result};
    const std::string start = lowerCase(trimmed(text).substr(0, 16));
    if (isOneOf(start, "*c0001* *u0001*") || start.starts_with("smet ") || start.starts_with("# nead") ||
        start.starts_with("# icsv"))
        return TableKind::Record;
    try {
        const Layout layout = findLayout(text, input);
        const Columns columns = findColumns(layout, Sample(layout), input);
        const bool isList = columns[Role::Lat] || columns[Role::Name] || columns[Role::Id]; // x, y and z are a DEM
        return columns.hasLight() ? TableKind::Record : isList ? TableKind::Positions : TableKind::Other;
    } catch (const BadInput& error) {
        return error.parameter().empty() ? TableKind::Other : TableKind::Record; // the user must say more
    }
}

} // namespace tables

void importStationText(std::string bytes, const std::string& fileName, const StationSettings& settings,
                       const Progress& progress, StationImport& result)
{
    const tables::Input input{fileName, settings, progress, result};
    result.stations = tables::readTable(tables::decodedText(std::move(bytes), input), input);
}

} // namespace firnlight
