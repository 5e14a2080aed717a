#include "engine/io/stations/columns.h"

#include "engine/core/text.h"
#include "engine/io/stations/stamps.h"
#include "engine/io/stations/units.h"

#include <fmt/format.h>

#include <numeric>
#include <set>

namespace firnlight::tables {
namespace {

constexpr std::array<std::string_view, allRoles> roleNames = {
    "global",  "direct",        "diffuse",     "reflected", "sunshine", "temperature", "humidity",  "pressure",
    "aerosol", "direct normal", "latitude",    "longitude", "x",        "y",           "elevation", "slope",
    "aspect",  "open horizon",  "station",     "name",      "time",     "end time",    "year",      "month",
    "day",     "day of year",   "time of day", "minute",    "second",   "time zone"};

bool mostly(const Cells& cells, const std::function<bool(std::string_view)>& holds)
{
    const std::size_t count = std::min<std::size_t>(cells.size(), 50);
    return count > 0 && 2 * static_cast<std::size_t>(std::count_if(
                                cells.begin(), cells.begin() + static_cast<std::ptrdiff_t>(count), holds)) >=
                            count;
}

class ColumnFinder {
public:
    ColumnFinder(const Layout& layout, const Sample& sample, const Input& input)
        : m_layout(layout), m_sample(sample), m_input(input)
    {
        for (const std::string& heading : layout.headings)
            m_found.meanings.push_back(meaningOf(heading, layout.service));
    }

    Columns find()
    {
        takeChosen(m_input.settings.column, Role::Global, "column");
        takeChosen(m_input.settings.sunshineColumn, Role::Sunshine, "sunshine-column");
        for (std::size_t role = 0; role < index(Role::Time); ++role)
            takeBest(static_cast<Role>(role));
        if (m_found[Role::Lat] && m_found[Role::Lon]) {
            m_found[Role::X].reset();
            m_found[Role::Y].reset();
        }
        findTimes();
        const auto hasZone = [&](Role role) { return m_found[role] && namesZone(m_found[role]->index); };
        if (m_found.hasTimes() && !m_input.settings.utcOffsetHours && !hasZone(Role::Time) && !hasZone(Role::Hour))
            takeBest(Role::Zone);
        const auto isBlank = [&](Role role) { return !m_found[role] || m_sample.cells(m_found[role]->index).empty(); };
        if (m_found.hasPositions() && !m_found.hasTimes() && isBlank(Role::Global) && isBlank(Role::Sunshine)) {
            m_found[Role::Global].reset(); // the plain format, with bare positions only
            m_found[Role::Sunshine].reset();
        }
        if (!m_found.hasLight() && !isPositionList())
            guessGlobal();
        if (m_found.hasLight() && !m_found.hasTimes())
            m_input.refuse(fmt::format(
                "no column holds dates that can be read; line {} starts {}. Write them like 2021-05-03 10:30.",
                m_layout.firstLine, quotedCell(m_layout.body.substr(0, m_layout.body.find('\n')))));
        if (m_found.hasLight())
            dropCounters();
        settleDecimalMarks();
        settleUpAndDown();
        report();
        return m_found;
    }

private:
    [[nodiscard]] std::size_t width() const { return m_layout.headings.size(); }
    [[nodiscard]] bool isTaken(std::size_t column) const
    {
        return std::ranges::any_of(m_found.byRole, [&](const auto& found) { return found && found->index == column; });
    }
    [[nodiscard]] std::string label(std::size_t column) const
    {
        return m_layout.headings[column].empty() ? std::to_string(column + 1) : quotedCell(m_layout.headings[column]);
    }
    [[nodiscard]] std::string labels(const std::vector<std::size_t>& columns) const
    {
        std::vector<std::string> names;
        for (std::size_t i = 0; i < std::min<std::size_t>(columns.size(), 40); ++i)
            names.push_back(label(columns[i]));
        return joined(names, ", ");
    }
    [[nodiscard]] std::string unitOf(std::size_t column) const
    {
        const bool written = column < m_layout.units.size() && !isMissingWord(m_layout.units[column]);
        const std::string& named = m_found.meanings[column].unit;
        return written && (named.empty() || parseLightUnit(m_layout.units[column])) ? m_layout.units[column] : named;
    }

    void take(Role role, std::size_t column)
    {
        m_found[role] = Column{.index = column,
                               .heading = label(column),
                               .unit = unitOf(column),
                               .factor = column < m_layout.factors.size() ? m_layout.factors[column] : 1.0,
                               .offset = column < m_layout.offsets.size() ? m_layout.offsets[column] : 0.0};
    }

    void takeChosen(const std::optional<std::string>& name, Role role, const std::string& option)
    {
        if (!name)
            return;
        std::vector<std::size_t> all(width());
        std::iota(all.begin(), all.end(), 0);
        auto found = std::ranges::find_if(all, [&](std::size_t i) { return m_layout.headings[i] == trimmed(*name); });
        if (found == all.end())
            found = std::ranges::find_if(
                all, [&](std::size_t i) { return lowerCase(m_layout.headings[i]) == lowerCase(trimmed(*name)); });
        if (found == all.end() && !headingKey(*name).empty())
            found = std::ranges::find_if(
                all, [&](std::size_t i) { return headingKey(m_layout.headings[i]) == headingKey(*name); });
        if (found == all.end())
            found = std::ranges::find_if(all, [&](std::size_t i) { return std::to_string(i + 1) == *name; });
        if (found == all.end()) {
            for (std::size_t role = index(Role::Lat); role < index(Role::Id); ++role)
                takeBest(static_cast<Role>(role));
            findTimes();
            if (m_found.hasPositions() && !m_found.hasTimes())
                return; // a list of positions, given together with the records that have the column
            m_input.refuse(fmt::format("it has no column {}. Its columns are {}.", quotedCell(*name), labels(all)),
                           option);
        }
        const auto& units = m_input.settings.units;
        const bool isLight = units ? !parseDurationUnit(*units) : m_found.meanings[*found].role == Role::Global;
        const bool meansSunshine =
            !m_input.settings.sunshineColumn && !isLight && (m_input.settings.forSunshine || units);
        take(meansSunshine ? Role::Sunshine : role, *found);
    }

    void takeBest(Role role)
    {
        std::vector<std::size_t> rivals;
        for (std::size_t i = 0; i < width() && !m_found[role] && rivals.size() < 100; ++i)
            if (m_found.meanings[i].role == role && !isTaken(i) && (!m_found.meanings[i].guessed || fitsGuess(role, i)))
                rivals.push_back(i);
        if (rivals.empty())
            return;
        const auto merit = [&](std::size_t i) { // an empty column loses to any other sensor, but not to a guess
            const bool empty =
                rivals.size() > 1 && (role < Role::Lat ? m_sample.numbers(i).empty() : m_sample.cells(i).empty());
            return std::tuple(m_found.meanings[i].guessed, empty, m_found.meanings[i].rank);
        };
        const std::size_t best = *std::ranges::min_element(rivals, {}, merit);
        take(role, best);
        std::erase_if(rivals, [&](std::size_t i) {
            return i == best || m_found.meanings[i].guessed != m_found.meanings[best].guessed;
        });
        if (role == Role::Global && (m_found.meanings[best].guessed || !rivals.empty()))
            m_input.doubt("Column", fmt::format("column {} was taken for global irradiance{}. Choose another with {}.",
                                                label(best), rivals.empty() ? "" : ", and not " + labels(rivals),
                                                m_input.flag("column")));
    }

    [[nodiscard]] bool fitsGuess(Role role, std::size_t column) const
    {
        const std::string unit = unitOf(column);
        return !m_sample.numbers(column).empty() &&
               (role > Role::Reflected || unit.empty() || parseLightUnit(unit) || isVoltage(unit) ||
                headingKey(m_layout.headings[column]).starts_with("global"));
    }

    /// 0 for no dates, 1 for digits that may be dates, 2 for certain ones, 3 for those with a time of day.
    [[nodiscard]] int dateEvidence(std::size_t column) const
    {
        const Cells cells = m_sample.cells(column);
        const auto hasClock = [](std::string_view cell) { // spreadsheets add 00:00 to a bare date
            return parseStampInAnyOrder(cell).value_or(WrittenTime()).clock.value_or(Clock()).seconds != 0.0;
        };
        const Role role = m_found.meanings[column].role;
        if (!mostly(cells, [&](std::string_view cell) { return parseStampInAnyOrder(cell) && !parseClock(cell); }))
            return 0;
        if (role < Role::Time || role == Role::None) {
            if (mostly(cells, [](std::string_view cell) { return parseCellNumber(cell).has_value(); }))
                return cells.front().size() >= 8 ? 1 : 0;
        }
        return std::ranges::any_of(cells, hasClock) ? 3 : 2;
    }

    [[nodiscard]] bool namesZone(std::size_t column) const
    {
        return zoneNamedIn(m_layout.headings[column]) || mostly(m_sample.cells(column), [](std::string_view cell) {
                   return parseStampInAnyOrder(cell)
                       .value_or(WrittenTime())
                       .clock.value_or(Clock())
                       .offsetSeconds.has_value();
               });
    }

    [[nodiscard]] bool holdsWholeNumbers(std::size_t column, double low, double high) const
    {
        const std::vector<double> numbers = m_sample.numbers(column);
        return column < width() && !isTaken(column) && !numbers.empty() &&
               std::ranges::all_of(numbers, [&](double n) { return n >= low && n <= high && n == std::floor(n); });
    }

    /// Whether most rows share these columns' cells with another.
    [[nodiscard]] bool repeat(std::size_t first, std::size_t end) const
    {
        std::set<Cells> distinct;
        for (const Cells& row : m_sample.rows())
            if (row.size() >= end)
                distinct.emplace(row.data() + first, row.data() + end);
        return 3 * distinct.size() <= 2 * m_sample.rows().size();
    }

    /// By their values alone: a year, then its day or a month and a day, then as much of the time as tells rows apart.
    void takeUnnamedDateParts()
    {
        for (const Role role : {Role::Year, Role::Month, Role::Day, Role::DayOfYear})
            m_found[role].reset();
        std::size_t year = 0;
        while (year < width() && !holdsWholeNumbers(year, 1850.0, 2100.0))
            ++year;
        std::vector parts{Role::Year};
        if (holdsWholeNumbers(year + 1, 1.0, 12.0) && holdsWholeNumbers(year + 2, 1.0, 31.0))
            parts.insert(parts.end(), {Role::Month, Role::Day});
        else if (holdsWholeNumbers(year + 1, 1.0, 366.0))
            parts.push_back(Role::DayOfYear);
        else
            return;
        for (const auto& [role, most] : {std::pair(Role::Hour, 2400.0), std::pair(Role::Minute, 59.0)}) {
            if (!repeat(year, year + parts.size()) || !holdsWholeNumbers(year + parts.size(), 0.0, most))
                break;
            parts.push_back(role);
        }
        std::vector<std::string> names;
        for (const Role part : parts) {
            take(part, year + names.size());
            names.emplace_back(roleNames[index(part)]);
        }
        m_input.doubt("Dates", fmt::format("no heading names the date, so the columns from {} on were taken for {}. If "
                                           "that is wrong, give them headings.",
                                           label(year), joined(names, ", ")));
    }

    void findTimes()
    {
        std::optional<std::size_t> best;
        std::tuple<bool, int, bool, bool, int> bestMerit;
        for (std::size_t i = 0; i < width() && !m_found[Role::Time]; ++i) {
            const Meaning& meaning = m_found.meanings[i];
            const int evidence = isTaken(i) ? 0 : dateEvidence(i);
            const bool zoned = evidence == 3 && namesZone(i);
            const std::tuple merit(meaning.role == Role::Time && (!meaning.guessed || zoned), evidence,
                                   meaning.role != Role::EndTime, zoned, -meaning.rank);
            if (evidence > 0 && (!best || merit > bestMerit)) {
                best = i;
                bestMerit = merit;
            }
        }
        if (best &&
            (std::get<1>(bestMerit) > 1 || std::ranges::count(m_found.meanings, Role::Year, &Meaning::role) == 0)) {
            take(Role::Time, *best);
            takeBest(Role::EndTime);
            if (m_found[Role::EndTime] && dateEvidence(m_found[Role::EndTime]->index) < 3)
                m_found[Role::EndTime].reset();
            if (std::get<1>(bestMerit) == 3)
                return;
        } else {
            for (const Role role : {Role::Year, Role::Month, Role::Day, Role::DayOfYear})
                takeBest(role);
            if (!m_found.hasTimes())
                takeCountedTime();
            if (!m_found.hasTimes() && !m_found.hasPositions())
                takeUnnamedDateParts();
            if (!m_found.hasTimes() || m_found[Role::Time])
                return;
        }
        findTimeOfDay();
    }

    /// Days or seconds since some epoch.
    void takeCountedTime()
    {
        for (std::size_t i = 0; i < width() && !m_found[Role::Time]; ++i) {
            const Role role = m_found.meanings[i].role;
            if (const auto numbers = m_sample.numbers(i);
                (role == Role::Time || role == Role::EndTime) && !numbers.empty() && numbers.front() > 10000.0)
                take(Role::Time, i);
        }
        if (m_found[Role::Time] && std::ranges::all_of(m_sample.numbers(m_found[Role::Time]->index), [](double days) {
                return days < 1e5 && days == std::floor(days);
            }))
            findTimeOfDay();
    }

    void findTimeOfDay()
    {
        const auto isClock = [](std::string_view cell) { return parseClock(cell).has_value(); };
        takeBest(Role::Hour);
        const std::size_t date = m_found[m_found[Role::Time] ? Role::Time : Role::Year]->index;
        for (std::size_t i = 0; i < width() && !m_found[Role::Hour]; ++i) {
            const Meaning& meaning = m_found.meanings[i];
            const bool named = meaning.role == Role::Time && !meaning.guessed;
            const auto numbers = m_sample.numbers(i);
            const bool numeric = named && !numbers.empty() && std::ranges::max(numbers) <= 240000.0;
            if (!isTaken(i) &&
                (numeric || ((named || i == date + 1 || i + 1 == date) && mostly(m_sample.cells(i), isClock))))
                take(Role::Hour, i);
        }
        if (m_found[Role::Hour] || m_layout.format == "BSRN") {
            takeBest(Role::Minute);
            takeBest(Role::Second);
        }
        for (std::size_t i = 0; i < width() && m_found[Role::Hour] && !m_found[Role::Minute]; ++i)
            if (i == m_found[Role::Hour]->index + 1 && m_found.meanings[i].role == Role::Month && !isTaken(i))
                take(Role::Minute, i); // "mm" after "hh"
    }

    [[nodiscard]] bool repeats(const Column& column) const
    {
        const Cells cells = m_sample.cells(column.index);
        return 2 * std::set(cells.begin(), cells.end()).size() <= cells.size() + 1;
    }

    /// Waypoints have times too, but do not stay in one place.
    [[nodiscard]] bool isPositionList() const
    {
        const auto& north = m_found[m_found[Role::Lat] ? Role::Lat : Role::Y];
        return m_found.hasPositions() &&
               (!m_found.hasTimes() || m_sample.rows().size() == 1 || !repeats(*north) || spareColumns().empty());
    }

    [[nodiscard]] std::vector<std::size_t> spareColumns() const
    {
        std::vector<std::size_t> spare;
        for (std::size_t i = 0; i < width(); ++i)
            if (!isTaken(i) && m_found.meanings[i].role == Role::None && !m_sample.numbers(i).empty())
                spare.push_back(i);
        return spare;
    }

    void guessGlobal()
    {
        const std::vector<std::size_t> spare = spareColumns();
        std::vector<std::size_t> likely = spare;
        std::erase_if(likely, [&](std::size_t i) { return !parseLightUnit(unitOf(i)); });
        if (likely.empty() && spare.size() == 1 && unitOf(spare.front()).empty() && !m_layout.service &&
            !m_layout.standardUnits)
            likely = spare;
        if (!m_found.hasTimes())
            m_input.refuse("its columns hold neither dates nor positions. A station file needs times and global "
                           "irradiance or sunshine, or lat and lon.");
        if (likely.size() != 1 || isOneOf(headingKey(m_layout.headings[likely.front()]),
                                          "lw* ilwr olwr long* net* rn* atmo* dir* dif* refl* out* uv*"))
            m_input.refuse(fmt::format("no heading names global irradiance or sunshine. {}",
                                       spare.empty() ? "It has no other column of numbers."
                                                     : fmt::format("Say with {} which of these it is: {}.",
                                                                   m_input.flag("column"), labels(spare))),
                           "column");
        take(Role::Global, likely.front());
        m_input.doubt("Column", fmt::format("column {} was taken for global irradiance. Choose another with {}.",
                                            label(likely.front()), m_input.flag("column")));
    }

    /// "Up" may be where the light goes, or where the sensor faces. The sky is the brighter.
    void settleUpAndDown()
    {
        auto &global = m_found[Role::Global], &reflected = m_found[Role::Reflected];
        if (!global || !reflected || m_input.settings.column || global->unit != reflected->unit)
            return;
        const auto saysUp = [&](const Column& column) {
            return isOneOf(headingKey(m_layout.headings[column.index]), "swup swupavg sup supavg cm3up* sr01up*");
        };
        double globalSum = 0.0, reflectedSum = 0.0;
        for (const Cells& row : m_sample.rows())
            if (const auto a = global->stored(row), b = reflected->stored(row);
                a && b && !isMissingCode(*a) && !isMissingCode(*b) && *a + *b > 100.0) {
                globalSum += *a;
                reflectedSum += *b;
            }
        if ((saysUp(*global) || saysUp(*reflected)) && reflectedSum > 1.1 * globalSum) {
            std::swap(global, reflected);
            m_input.doubt("Column", fmt::format("column {} was taken for global irradiance, as it is brighter than {}. "
                                                "Choose another with {}.",
                                                global->heading, reflected->heading, m_input.flag("column")));
        }
    }

    /// A bare "id" or "name" may count rows, or be a remark, rather than tell stations apart.
    void dropCounters()
    {
        for (const Role role : {Role::Id, Role::Name})
            if (auto& column = m_found[role];
                column && isOneOf(headingKey(m_layout.headings[column->index]), "id code name label") &&
                !repeats(*column))
                column.reset();
    }

    /// 1,234 and 1.234 follow the other numbers of their column, or else of the table.
    void settleDecimalMarks()
    {
        const auto commaLead = [&](std::size_t column) {
            int lead = 0;
            for (const std::string_view cell : m_sample.cells(column))
                if (const auto mark = provenMark(cell))
                    lead += mark == DecimalMark::Comma ? 1 : -1;
            return lead;
        };
        std::optional<int> tableLead;
        for (std::size_t role = 0; role < allRoles; ++role) {
            auto& column = m_found.byRole[role];
            if (!column || role == index(Role::Id) || role == index(Role::Name))
                continue;
            const Cells cells = m_sample.cells(column->index);
            const auto marked = std::ranges::find_if(cells, [](std::string_view cell) {
                return cell.find_first_of(".,") != cell.npos && parseCellNumber(cell);
            });
            int lead = commaLead(column->index);
            if (lead == 0 && !tableLead && (marked != cells.end() || role == 0)) {
                tableLead = 0;
                for (std::size_t i = 0; i < width(); ++i)
                    *tableLead += commaLead(i);
            }
            lead = lead != 0 ? lead : tableLead.value_or(0);
            const bool unproven = lead == 0 && marked != cells.end() && marked->find(',') != marked->npos;
            column->mark = m_input.settings.decimalMark.value_or(
                lead > 0 || (unproven && m_layout.separator != ',') ? DecimalMark::Comma : DecimalMark::Point);
            if (unproven && !m_input.settings.decimalMark && role != index(Role::Lat) && role != index(Role::Lon))
                m_input.doubt("Numbers", fmt::format("{} in column {} was read as {}. If that is wrong, give {} {}.",
                                                     quotedCell(*marked), column->heading,
                                                     *parseCellNumber(*marked, column->mark), m_input.flag("decimal"),
                                                     column->mark == DecimalMark::Comma ? "point" : "comma"));
        }
    }

    void report() const
    {
        m_input.result.uses.assign(width(), "");
        for (std::size_t role = 0; role < allRoles; ++role)
            if (const auto& column = m_found.byRole[role])
                m_input.result.uses[column->index] = roleNames[role];
    }

    const Layout& m_layout;
    const Sample& m_sample;
    const Input& m_input;
    Columns m_found;
};

} // namespace

Sample::Sample(const Layout& layout)
{
    constexpr std::size_t stretches = 20, rowsEach = 20, firstRows = 60;
    std::size_t readTo = 0;
    for (std::size_t stretch = 0; stretch < stretches && readTo < layout.body.size(); ++stretch) {
        const std::size_t wanted = layout.body.size() / stretches * stretch;
        const std::size_t start =
            wanted <= readTo ? readTo : std::min(layout.body.find('\n', wanted), layout.body.size());
        RowReader reader(layout.body.substr(start), layout.separator);
        for (std::size_t count = stretch == 0 ? firstRows : rowsEach; count > 0 && reader.next();) {
            if (!isComment(reader.cells(), layout)) {
                m_rows.push_back(reader.cells());
                --count;
            }
        }
        readTo = layout.body.size() - reader.rest().size();
    }
}

Cells Sample::cells(std::size_t column) const
{
    Cells found;
    for (const Cells& row : m_rows)
        if (const std::string_view cell = cellAt(row, column);
            !cell.empty() && (isDigit(cell.front()) || !isMissingWord(cell)))
            found.push_back(cell);
    return found;
}

std::vector<double> Sample::numbers(std::size_t column) const
{
    std::vector<double> found;
    for (const Cells& row : m_rows) {
        const std::string_view cell = cellAt(row, column);
        if (const auto value = parseCellNumber(cell, provenMark(cell).value_or(DecimalMark::Point));
            value && !isMissingCode(*value))
            found.push_back(*value);
    }
    return found;
}

bool Columns::hasLight() const
{
    return (*this)[Role::Global] || (*this)[Role::Sunshine];
}

bool Columns::hasPositions() const
{
    return ((*this)[Role::Lat] && (*this)[Role::Lon]) || ((*this)[Role::X] && (*this)[Role::Y]);
}

bool Columns::hasTimes() const
{
    return (*this)[Role::Time] || ((*this)[Role::Year] && ((*this)[Role::Month] || (*this)[Role::DayOfYear]));
}

Columns findColumns(const Layout& layout, const Sample& sample, const Input& input)
{
    return ColumnFinder(layout, sample, input).find();
}

} // namespace firnlight::tables
