#include "engine/core/text.h"
#include "engine/io/stations/stamps.h"
#include "engine/io/stations/stored_record.h"
#include "engine/io/stations/time_reader.h"
#include "engine/io/text/units.h"

#include <fmt/format.h>

#include <map>

namespace firnlight::tables {
namespace {

constexpr float missing = std::numeric_limits<float>::quiet_NaN();

/// The median of a column that seldom changes, kept as runs of equal cells.
struct Runs {
    std::vector<std::pair<double, std::size_t>> runs;
    std::string_view lastCell;
    bool lastWasValid = false;

    [[nodiscard]] std::optional<double> median()
    {
        std::ranges::sort(runs);
        std::size_t total = 0, passed = 0;
        for (const auto& run : runs)
            total += run.second;
        for (std::size_t i = 0; i < runs.size(); ++i)
            if (passed += runs[i].second; 2 * passed >= total)
                return 2 * passed == total ? 0.5 * (runs[i].first + runs[i + 1].first) : runs[i].first;
        return std::nullopt;
    }
};

/// A name without its case, signs and accented letters, whether those are one character or two.
std::string outlineOf(const std::string& name)
{
    std::string outline;
    for (const char c : lowerCase(name)) {
        if (c == '\xCC' && !outline.empty())
            outline.pop_back();
        else if (isLetter(c) || isDigit(c))
            outline += c;
    }
    return outline;
}

/// Counts faults of one kind, and remembers the first.
struct Faults {
    std::size_t count = 0;
    std::string first;

    void add(std::size_t line, const std::function<std::string()>& cause)
    {
        if (count++ == 0)
            first = fmt::format("line {}: {}", line, cause());
    }
};

class RowGatherer {
public:
    RowGatherer(const Layout& layout, const Columns& columns, const Sample& sample, const Input& input, bool byPosition)
        : m_layout(layout), m_columns(columns), m_input(input),
          m_zoneSeconds(statedZone(layout, columns, input).value_or(0.0) * secondsPerHour),
          m_clock(statedClock(layout, columns, input)), m_byPosition(byPosition)
    {
        if (columns.hasLight())
            m_times.emplace(layout, columns, sample, input);
        // Blanks mark no empty cell, so a short row there has its values in the wrong columns.
        std::vector<std::size_t> widths;
        for (const Cells& row : sample.rows())
            widths.push_back(row.size());
        std::ranges::sort(widths);
        if (layout.separator == ' ' && m_times && !widths.empty())
            m_leastCells = std::min(widths[widths.size() / 2], layout.headings.size());
    }

    std::vector<StoredRecord> gather()
    {
        constexpr std::size_t linesBetweenReports = 1 << 16;
        std::size_t unreported = m_layout.body.size();
        for (RowReader rows(m_layout.body, m_layout.separator, m_layout.firstLine); rows.next();) {
            if (!isComment(rows.cells(), m_layout) && fitsHeadings(rows))
                m_times ? addMeasurement(rows) : addPosition(rows);
            if (rows.line() % linesBetweenReports == 0) {
                m_input.progress.advance(0.8 * static_cast<double>(unreported - rows.rest().size()) /
                                         static_cast<double>(m_layout.body.size()));
                unreported = rows.rest().size();
            }
        }
        report();
        for (std::size_t i = 0; i < m_records.size(); ++i)
            std::ranges::transform(m_sites[i], m_records[i].site.begin(), &Runs::median);
        return std::move(m_records);
    }

private:
    using SiteRuns = std::array<Runs, numberRoles - measuredRoles>;

    bool fitsHeadings(const RowReader& rows)
    {
        const Cells& cells = rows.cells();
        const std::size_t width = m_layout.headings.size();
        const bool spills =
            m_layout.separator == ',' && cells.size() > width && !cells[width].empty() && isDigit(cells[width].front());
        if (spills || cells.size() < m_leastCells) {
            m_skipped.add(rows.line(), [&] {
                return fmt::format("it has {} for {}{}", counted(cells.size(), "cell"), counted(width, "column"),
                                   spills ? ", perhaps from a decimal comma that needs quotes" : "");
            });
            return false;
        }
        return true;
    }

    [[nodiscard]] std::string_view cellOf(Role role, const Cells& row) const
    {
        return m_columns[role] ? cellAt(row, m_columns[role]->index) : std::string_view();
    }

    void startRecord(const Cells& row)
    {
        m_records.push_back({.id = cellText(cellOf(Role::Id, row)), .name = cellText(cellOf(Role::Name, row))});
        m_sites.emplace_back();
    }

    /// A row with no name belongs to the station above it.
    void selectStation(const Cells& row, std::size_t line)
    {
        if (m_byPosition) {
            std::string position;
            for (const Role role : {Role::Lat, Role::Lon, Role::X, Role::Y})
                position += fmt::format("{} ", m_columns[role] ? siteValue(role, row).value_or(0.0) : 0.0);
            const auto [entry, isNew] = m_byKey.try_emplace(position, m_records.size());
            if (isNew)
                startRecord(row);
            m_current = entry->second;
            return;
        }
        const std::string_view key = cellOf(m_columns[Role::Id] ? Role::Id : Role::Name, row);
        if (!m_records.empty() && (key == m_key || key.empty()))
            return;
        const auto [entry, isNew] = m_byKey.try_emplace(cellText(key), m_records.size());
        if (isNew) {
            startRecord(row);
            const auto [alike, isFirst] = m_byOutline.try_emplace(outlineOf(entry->first), entry->first);
            if (!isFirst && alike->first.size() > 1)
                m_input.doubt("Rows", fmt::format("line {}: {} and {} look alike, but count as two stations.", line,
                                                  quotedCell(alike->second), quotedCell(key)));
        }
        m_key = key;
        m_current = entry->second;
    }

    [[nodiscard]] std::optional<double> siteValue(Role role, const Cells& row) const
    {
        const Column& column = *m_columns[role];
        const bool isAngle = role == Role::Lat || role == Role::Lon;
        const auto value = isAngle ? parseDegrees(cellAt(row, column.index)) : column.stored(row);
        if (!value || isMissingCode(*value) || value == m_layout.missing ||
            (isAngle && std::abs(*value) > (role == Role::Lat ? 90.0 : 360.0)))
            return std::nullopt;
        const std::string unit = headingKey(column.unit);
        if (isAngle && isOneOf(unit, "degw degs °w °s w s west south"))
            return -*value;
        return role == Role::Elevation && isOneOf(unit, "ft feet") ? *value * metresPerFoot : *value;
    }

    void addSite(const Cells& row, SiteRuns& site) const
    {
        for (std::size_t i = 0; i < site.size(); ++i) {
            const auto role = static_cast<Role>(measuredRoles + i);
            if (!m_columns[role])
                continue;
            Runs& column = site[i];
            if (const std::string_view cell = cellOf(role, row); cell != column.lastCell) {
                const auto value = siteValue(role, row);
                column.lastCell = cell;
                if ((column.lastWasValid = value.has_value()))
                    column.runs.emplace_back(*value, 0);
            }
            if (column.lastWasValid)
                ++column.runs.back().second;
        }
    }

    [[nodiscard]] bool hasPosition(const Cells& row) const
    {
        const auto has = [&](Role role) { return m_columns[role] && siteValue(role, row); };
        return (has(Role::Lat) && has(Role::Lon)) || (has(Role::X) && has(Role::Y));
    }

    void addPosition(const RowReader& rows)
    {
        if (!hasPosition(rows.cells()))
            return m_skipped.add(rows.line(), [&] { return "it has no position on Earth, but " + quotedRow(rows); });
        if (isOneOf(lowerCase(cellOf(Role::Name, rows.cells())), "total totals sum summe mean average"))
            return m_skipped.add(rows.line(), [&] { return quotedRow(rows) + " sums up the others"; });
        startRecord(rows.cells());
        addSite(rows.cells(), m_sites.back());
    }

    static std::string quotedRow(const RowReader& rows)
    {
        return quotedCell(rows.fromRow().substr(0, rows.fromRow().find('\n')));
    }

    float measuredValue(const Column& column, const RowReader& rows)
    {
        if (const auto value = column.stored(rows.cells()))
            return isMissingCode(*value) || value == m_layout.missing
                       ? missing
                       : static_cast<float>(std::clamp(*value * column.factor + column.offset, -1e30, 1e30));
        if (const std::string_view cell = cellAt(rows.cells(), column.index); !isMissingWord(cell))
            m_unreadable.add(rows.line(),
                             [&] { return fmt::format("{} in column {}", quotedCell(cell), column.heading); });
        return missing;
    }

    void addMeasurement(const RowReader& rows)
    {
        const Cells& row = rows.cells();
        const auto time = m_times->read(row);
        const bool isBare = !time && m_columns[Role::Time] && cellOf(Role::Time, row).empty() &&
                            cellOf(Role::Global, row).empty() && hasPosition(row);
        if (!time && !isBare)
            return m_skipped.add(rows.line(), [&] {
                const bool inOneCell = m_columns[Role::Time] && !m_columns[Role::Hour];
                return "no valid date and time can be read from " + (inOneCell && !cellOf(Role::Time, row).empty()
                                                                         ? quotedCell(cellOf(Role::Time, row))
                                                                         : quotedRow(rows));
            });
        selectStation(row, rows.line());
        addSite(row, m_sites[m_current]);
        if (isBare)
            return;
        StoredRecord& record = m_records[m_current];
        const double zoneSeconds = time->offsetSeconds.value_or(
            m_clock ? m_clock->offsetSeconds(time->seconds, record.stamps.empty() ? -INFINITY : record.stamps.back())
                    : m_zoneSeconds);
        if (record.stamps.empty()) {
            record.zoneSeconds = zoneSeconds;
            record.monthOnly = time->monthOnly;
            if (const auto end = m_times->readEnd(row); end && end->seconds > time->seconds)
                record.lengthSeconds = end->seconds - time->seconds;
        }
        record.stamps.push_back(time->seconds - zoneSeconds);
        record.hasClock |= time->hasClock;
        record.hasUnzoned |= !time->offsetSeconds;
        record.atMidnight = record.atMidnight && std::fmod(time->seconds, secondsPerDay) == 0.0;
        for (std::size_t role = 0; role < measuredRoles; ++role)
            if (const auto& column = m_columns.byRole[role])
                record.values[role].push_back(measuredValue(*column, rows));
    }

    void report() const
    {
        m_input.result.skippedRows += m_skipped.count;
        if (m_records.empty())
            m_input.refuse(m_skipped.count > 0 ? m_skipped.first + ". No row could be read."
                                               : "it has no rows of data.");
        if (m_skipped.count > 0)
            m_input.doubt("Rows",
                          fmt::format("{} skipped, first {}.", counted(m_skipped.count, "row"), m_skipped.first));
        if (m_unreadable.count > 0)
            m_input.doubt("Rows", fmt::format("{} with no number counted as missing, first in {}.",
                                              counted(m_unreadable.count, "cell"), m_unreadable.first));
    }

    const Layout& m_layout;
    const Columns& m_columns;
    const Input& m_input;
    double m_zoneSeconds;
    std::optional<NamedClock> m_clock;
    bool m_byPosition; ///< stations have no names, and are told apart by where they stand
    std::optional<TimeReader> m_times;
    std::size_t m_leastCells = 0;

    std::vector<StoredRecord> m_records;
    std::vector<SiteRuns> m_sites;
    std::map<std::string, std::size_t> m_byKey;
    std::map<std::string, std::string> m_byOutline;
    std::string_view m_key;
    std::size_t m_current = 0;
    Faults m_skipped, m_unreadable;
};

} // namespace

std::optional<double> statedZone(const Layout& layout, const Columns& columns, const Input& input)
{
    if (input.settings.utcOffsetHours)
        return input.settings.utcOffsetHours;
    if (input.settings.zone || (layout.clock && layout.service))
        return std::nullopt;
    if (layout.utcOffsetHours && std::abs(*layout.utcOffsetHours) <= 14.0)
        return layout.utcOffsetHours;
    for (const Role role : {Role::Time, Role::Hour})
        if (const auto zone =
                columns[role] ? zoneNamedIn(columns[role]->heading + ' ' + columns[role]->unit) : std::nullopt)
            return zone;
    return std::nullopt;
}

std::optional<NamedClock> statedClock(const Layout& layout, const Columns& columns, const Input& input)
{
    if (const auto& name = input.settings.zone) {
        if (input.settings.utcOffsetHours)
            input.refuse("it has both ‹zone› and ‹utc-offset›. Give one of them.", "zone");
        if (const auto clock = NamedClock::called(*name))
            return clock;
        input.refuse(
            fmt::format("the ‹zone› {} is unknown. Write it like Europe/Zurich or America/Lima.", quotedCell(*name)),
            "zone");
    }
    if (statedZone(layout, columns, input))
        return std::nullopt;
    std::string words;
    for (const Role role : {Role::Time, Role::Hour})
        words += columns[role] ? layout.headings[columns[role]->index] + ' ' + columns[role]->unit + ' ' : "";
    if (RowReader rows(layout.body, layout.separator); columns[Role::Zone] && rows.next())
        words += cellAt(rows.cells(), columns[Role::Zone]->index);
    return layout.clock ? layout.clock : NamedClock::namedIn(words);
}

std::vector<StoredRecord> readRows(const Layout& layout, const Columns& columns, const Sample& sample,
                                   const Input& input)
{
    std::vector<StoredRecord> records = RowGatherer(layout, columns, sample, input, false).gather();
    if (columns[Role::Id] || columns[Role::Name] || !columns.hasPositions() || !columns.hasLight())
        return records;
    // A station that drifts with its glacier never repeats its times, as several stations do.
    std::vector<UnixTime> stamps = records.front().stamps;
    std::ranges::sort(stamps);
    if (4 * std::ranges::unique(stamps).size() < stamps.size())
        return records;
    std::vector<StoredRecord> apart = RowGatherer(layout, columns, sample, input, true).gather();
    return 2 * apart.size() <= stamps.size() ? apart : records;
}

} // namespace firnlight::tables
