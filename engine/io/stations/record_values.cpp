#include "engine/atmosphere/clear_sky.h"
#include "engine/core/text.h"
#include "engine/io/stations/stored_record.h"
#include "engine/io/text/units.h"
#include "engine/stations/records/day_sun.h"
#include "engine/stats/quantiles.h"
#include "engine/sun/position.h"

#include <fmt/format.h>

#include <map>

namespace firnlight::tables {
namespace {

constexpr float missing = std::numeric_limits<float>::quiet_NaN();

/// The value below which `share` of the valid ones lie, from a few thousand of them.
double sampledQuantile(const std::vector<float>& values, double share)
{
    std::vector<double> some;
    const auto valid = static_cast<std::size_t>(std::ranges::count_if(values, [](float v) { return !std::isnan(v); }));
    std::size_t seen = 0;
    for (const float value : values)
        if (!std::isnan(value) && seen++ % (1 + valid / 4000 * 2) == 0)
            some.push_back(value);
    return quantile(std::move(some), share);
}

/// Scales a column, and takes what then lies outside low to high for missing.
void rescale(std::vector<float>& values, double factor, double offset = 0.0, double low = -1e30, double high = 1e30)
{
    for (float& value : values) {
        const double scaled = value * factor + offset;
        value = scaled >= low && scaled <= high ? static_cast<float>(scaled) : missing;
    }
}

/// A whole day's mean does not depend on the clock. Days of which the samples miss some hours are left out.
std::vector<LightSample> asMeansOfDays(const std::vector<LightSample>& samples)
{
    std::vector<LightSample> days;
    for (auto first = samples.begin(), end = first; first != samples.end(); first = end) {
        const Interval day{first->interval.start, first->interval.start + secondsPerDay};
        double sum = 0.0, longestGapS = 0.0;
        UnixTime covered = day.start;
        for (; end != samples.end() && end->interval.start < day.end; ++end) {
            sum += end->wm2;
            longestGapS = std::max(longestGapS, end->interval.start - std::exchange(covered, end->interval.end));
        }
        if (std::max(longestGapS, day.end - covered) < 2.5 * secondsPerHour)
            days.push_back({day, sum / double(end - first)});
    }
    return days;
}

class ValueConverter {
public:
    ValueConverter(Station& station, const Layout& layout, const Columns& columns, const Input& input)
        : m_station(station), m_layout(layout), m_columns(columns), m_input(input), m_settings(input.settings)
    {
        const bool givenDuration = m_settings.units && parseDurationUnit(*m_settings.units);
        const bool choseGlobal = m_settings.column && columns[Role::Global] && !columns[Role::Sunshine];
        m_scalesSunshine =
            givenDuration || !columns[Role::Global] || (m_settings.forSunshine && !m_settings.units && !choseGlobal);
        m_lightUnits = givenDuration ? std::nullopt : m_settings.units;
        m_sunshineUnits = m_settings.sunshineUnits ? m_settings.sunshineUnits
                          : givenDuration          ? m_settings.units
                                                   : std::nullopt;
    }

    void convert(std::vector<float> directNormal)
    {
        const auto stated = m_columns[Role::Global]
                                ? parseLightUnit(m_lightUnits.value_or(m_columns[Role::Global]->unit))
                                : std::nullopt;
        if (!stated || stated->isSum)
            undoRunningSums(m_station.globalWm2);
        const LightUnit unit = m_station.globalWm2.empty() ? LightUnit() : globalUnit();
        const double scale = m_scalesSunshine ? 1.0 : m_settings.scale.value_or(1.0);
        toWm2(m_station.globalWm2, unit, scale);
        // The other sensors share what the user says of the first only where the file tells nothing apart.
        const auto follow = [&](std::vector<float>& values, Role role) {
            if (values.empty())
                return;
            const bool alike = m_columns[Role::Global] && m_columns[role]->unit == m_columns[Role::Global]->unit;
            const auto own = parseLightUnit(m_columns[role]->unit);
            if (isVoltage(m_columns[role]->unit))
                values.clear();
            else if (alike && !m_station.globalWm2.empty())
                toWm2(values, unit, own ? 1.0 : scale);
            else
                toWm2(values, own.value_or(unit), 1.0);
        };
        follow(m_station.directWm2, Role::Direct);
        follow(m_station.diffuseWm2, Role::Diffuse);
        follow(m_station.reflectedWm2, Role::Reflected);
        follow(directNormal, Role::DirectNormal);
        if (m_station.directWm2.empty() && !directNormal.empty())
            projectBeam(std::move(directNormal));
        if (!m_station.sunshineHours.empty())
            convertSunshine();
        convertWeather();
    }

private:
    /// Months differ in length.
    [[nodiscard]] double rowSeconds(std::size_t row) const
    {
        return m_station.stepSeconds == secondsPerMonth ? daysOfRow(m_station, row).count * secondsPerDay
                                                        : m_station.stepSeconds;
    }

    void toWm2(std::vector<float>& values, LightUnit unit, double scale) const
    {
        if (!unit.isSum || m_station.stepSeconds != secondsPerMonth)
            return rescale(values, unit.toWm2(m_station.stepSeconds) * scale);
        for (std::size_t row = 0; row < values.size(); ++row)
            values[row] =
                static_cast<float>(std::clamp(values[row] * scale * unit.toWm2(rowSeconds(row)), -1e30, 1e30));
    }

    [[nodiscard]] LightUnit globalUnit() const
    {
        const Column& column = *m_columns[Role::Global];
        const std::string written = m_lightUnits.value_or(column.unit);
        auto unit = parseLightUnit(written);
        if (unit && unit->isSum && m_station.stepSeconds == secondsPerMonth &&
            sampledQuantile(m_station.globalWm2, 0.95) * unit->toWm2(secondsPerMonth) < 20.0) {
            m_input.doubt(
                "Unit",
                fmt::format("the monthly values in {} are so small that they were taken for means of daily sums.",
                            written));
            unit = LightUnit{unit->toWm2(secondsPerDay)};
        }
        if (unit)
            return judgedUnit(column, written, unit);
        if (m_lightUnits)
            m_input.refuse(fmt::format("the unit {} is unknown. Write it like W/m2, kW/m2, Wh/m2, J/cm2 or MJ/m2.",
                                       quotedCell(written)),
                           "units");
        if (m_settings.scale && !m_scalesSunshine)
            return {};
        if (isVoltage(written))
            m_input.refuse(fmt::format("column {} holds the sensor's voltage ({}), not irradiance. Give the W/m² for "
                                       "each stored unit with ‹scale›, or ‹units› W/m2 if the logger has converted it.",
                                       column.heading, quotedCell(written)),
                           "scale");
        return judgedUnit(column, written, std::nullopt);
    }

    /// The sun tells units apart by their sizes: few of them put the values under it by a usual share.
    [[nodiscard]] LightUnit judgedUnit(const Column& column, const std::string& written,
                                       std::optional<LightUnit> stated) const
    {
        std::vector<std::string> names{stated ? written : "W/m2"};
        const bool isDaily = m_station.stepSeconds >= secondsPerDay;
        for (const char* name : {"J/m2", "kJ/m2", "MJ/m2", "Wh/m2", "kWh/m2", "J/cm2"})
            names.push_back(std::string(name) + (isDaily ? "/d" : ""));
        names.emplace_back(stated ? "W/m2" : "kW/m2");
        const auto unitOf = [&](std::size_t i) {
            return i == 0 && stated ? *stated : parseLightUnit(names[i]).value();
        };
        const auto samples = [&](std::size_t i) {
            std::vector<LightSample> days =
                samplesOf(m_station, m_station.globalWm2, unitOf(i).toWm2(m_station.stepSeconds));
            return isDaily ? days : asMeansOfDays(days);
        };
        const bool canAsk = m_station.place && m_station.sensor.slopeRad == 0.0 && !m_lightUnits && !m_settings.scale;
        const SunVerdict usual = canAsk ? askTheSun(samples(0), *m_station.place) : SunVerdict{};
        // A valley in winter, or a dome under snow, is dark in any unit.
        if (usual.isTested && (usual.clearness > 1.1 || usual.clearness < (isDaily && !stated ? 0.08 : 0.02))) {
            const Ruling ruling = judgeReadings(0, names.size(), samples, *m_station.place);
            const std::string failure =
                fmt::format("in {}, the values of column {} {}.", names[0], column.heading, usual.fault());
            if (ruling.kind == Ruling::Kind::Clear && (!stated || usual.clearness > 2.0)) {
                if (stated)
                    m_input.doubt(
                        "Unit",
                        fmt::format("{} They are read in {}, which alone fits the sun. If that is wrong, give ‹units›.",
                                    failure, names[ruling.chosen]));
                else
                    m_input.note("Unit", fmt::format("Column {} is in {}, which alone fits the sun.", column.heading,
                                                     names[ruling.chosen]));
                return unitOf(ruling.chosen);
            }
            std::vector<std::string> rivals;
            for (const std::size_t rival : ruling.rivals)
                rivals.push_back(names[rival]);
            if (rivals.size() > 1 && !stated)
                m_input.refuse(
                    fmt::format("{} They could be in {}. Say which with ‹units›.", failure, joined(rivals, " or ")),
                    "units");
            m_input.doubt("Unit", failure + " If its unit is another, give ‹units›.");
        } else if (stated) {
            m_input.note("Unit", fmt::format("Column {} is in {}{}.", column.heading, written,
                                             stated->isSum ? ", a sum that was turned into a mean" : ""));
        } else if (usual.convinces() && usual.peakClearness > 0.5) {
            m_input.note("Unit", fmt::format("Column {} is in W/m2, as the sun confirms.", column.heading));
        } else if (!m_layout.standardUnits || !column.unit.empty()) {
            m_input.doubt(
                "Unit", fmt::format("column {} states no known unit; W/m2 was assumed. If that is wrong, give ‹units›.",
                                    column.heading));
        }
        if (const double high = sampledQuantile(m_station.globalWm2, 0.95); !stated && !usual.isTested && high > 2000.0)
            m_input.doubt(
                "Unit",
                fmt::format(
                    "values such as {:g} are too large for W/m². If they are sums, give their unit with ‹units›.",
                    high));
        return unitOf(0);
    }

    /// Loggers often count a day's energy up, and begin anew at night.
    void undoRunningSums(std::vector<float>& values) const
    {
        std::size_t rises = 0, falls = 0, rests = 0;
        for (std::size_t row = 1; row < values.size(); ++row) {
            rises += values[row] > values[row - 1];
            falls += values[row] < values[row - 1];
            rests += values[row] == values[row - 1] && values[row] > 0.0F;
        }
        const double days = double(values.size()) * m_station.stepSeconds / secondsPerDay;
        if (m_station.stepSeconds > 3.0 * secondsPerHour || days < 1.0 || double(falls) > days + 1.0 ||
            double(rises) < 2.0 * days || rises < 3 * falls || double(rests) < days || falls == 0)
            return;
        for (std::size_t row = values.size(); row-- > 0;) {
            const bool follows =
                row > 0 && m_station.times[row] - m_station.times[row - 1] < 1.5 * m_station.stepSeconds;
            const float before = follows ? values[row - 1] : missing;
            values[row] -= values[row] < before || values[row] == 0.0F ? 0.0F : before;
        }
        m_input.doubt(
            "Unit", "its values only rise through each day and stay up at night, so they were taken for running sums.");
    }

    void projectBeam(std::vector<float> beam) const
    {
        if (!m_station.place || m_station.stepSeconds > 3 * secondsPerHour)
            return;
        const Vec3 up = LocalAxes(*m_station.place).up;
        const int samples = static_cast<int>(std::ceil(m_station.stepSeconds / 900.0));
        for (std::size_t row = 0; row < beam.size(); ++row) {
            double sum = 0.0;
            int lit = 0;
            for (int i = 0; i < samples && beam[row] != 0.0F; ++i) {
                const double mu = sunAt(m_station.interval(row).start + (i + 0.5) * m_station.stepSeconds / samples)
                                      .direction.dot(up);
                sum += std::max(mu, 0.0);
                lit += mu > 0.0;
            }
            beam[row] *= static_cast<float>(sum / std::max(lit, 1));
        }
        m_station.directWm2 = std::move(beam);
    }

    void convertSunshine() const
    {
        std::vector<float>& values = m_station.sunshineHours;
        const Column& column = *m_columns[Role::Sunshine];
        const std::string written = m_sunshineUnits.value_or(column.unit);
        const auto hoursEach = parseDurationUnit(written);
        if (m_sunshineUnits && !hoursEach)
            m_input.refuse(
                fmt::format("the unit of sunshine {} is unknown. Write h, 0.1h, min or s.", quotedCell(written)),
                "sunshine-units");
        if (m_layout.service && m_layout.service->name == "KNMI")
            std::ranges::replace(values, -1.0F, 0.0F); // its mark for under 0.05 h
        const double factor = hoursEach.value_or(1.0) * (m_scalesSunshine ? m_settings.scale.value_or(1.0) : 1.0);
        const double high = sampledQuantile(values, 0.9), stepHours = m_station.stepSeconds / secondsPerHour;
        if (high * factor > 1.01 * stepHours || (!hoursEach && written.find('%') != written.npos)) {
            const std::string cause = fmt::format(
                "sunshine such as {:g} in column {} is longer than its {:g} hours if the unit is {}. It could be "
                "tenths of an hour, minutes or seconds: say which with ‹sunshine-units› 0.1h, min or s.",
                high, column.heading, stepHours, hoursEach ? written : "hours");
            if (m_settings.forSunshine || m_station.globalWm2.empty())
                m_input.refuse(cause, "sunshine-units");
            m_input.doubt("Sunshine", cause + " It was left out.");
            return values.clear();
        }
        if (hoursEach)
            m_input.note("Sunshine", fmt::format("Column {} is in {}.", column.heading, written));
        else if (!m_layout.standardUnits && factor == 1.0)
            m_input.doubt(
                "Sunshine",
                fmt::format(
                    "column {} states no unit; hours were assumed. For tenths or minutes, give ‹sunshine-units›.",
                    column.heading));
        rescale(values, factor);
        if (m_station.stepSeconds == secondsPerMonth && sampledQuantile(values, 1.0) <= 24.0 && values.size() >= 3) {
            m_input.doubt("Sunshine", "the monthly sunshine is so short that it was taken for hours a day.");
            for (std::size_t row = 0; row < values.size(); ++row)
                values[row] *= static_cast<float>(rowSeconds(row) / secondsPerDay);
        }
    }

    /// Their sizes tell these units apart, and more reliably than the files' own labels do.
    void convertWeather() const
    {
        if (std::vector<float>& values = m_station.temperatureC; !values.empty()) {
            const std::string& unit = m_columns[Role::Temperature]->unit;
            const double factor = unitFactor(unit);
            const bool kelvin = sampledQuantile(values, 0.05) * factor > 180.0;
            if (isFahrenheit(unit))
                rescale(values, factor / 1.8, -32.0 / 1.8, -95.0, 65.0);
            else if (!kelvin && sampledQuantile(values, 0.9) * factor > 65.0)
                values.clear();
            else
                rescale(values, factor, kelvin ? -273.15 : 0.0, -95.0, 65.0);
        }
        if (std::vector<float>& values = m_station.humidityPercent; !values.empty())
            rescale(values,
                    sampledQuantile(values, 0.9) <= 1.1    ? 100.0
                    : sampledQuantile(values, 0.5) > 110.0 ? 0.1
                                                           : 1.0,
                    0.0, 0.5, 110.0);
        if (std::vector<float>& values = m_station.pressureHpa; !values.empty()) {
            const double usual = sampledQuantile(values, 0.5);
            rescale(values,
                    usual > 2e4                     ? 0.01
                    : usual > 2e3                   ? 0.1
                    : usual > 30.0 && usual < 110.0 ? 10.0
                                                    : 1.0,
                    0.0, 300.0, 1100.0);
        }
        rescale(m_station.aod550, 1.0, 0.0, 0.0, 10.0);
    }

    Station& m_station;
    const Layout& m_layout;
    const Columns& m_columns;
    const Input& m_input;
    const StationSettings& m_settings;
    bool m_scalesSunshine = false;
    std::optional<std::string> m_lightUnits, m_sunshineUnits;
};

/// Each month takes the median visibility of its rows without rain or fog.
void takeAerosolFromVisibility(const StoredRecord& record, Station& station, const Column& column, const Input& input)
{
    const std::vector<float>&seen = record.values[index(Role::Visibility)], &rain = record.values[index(Role::Rain)];
    const std::string unit = headingKey(column.unit);
    const bool isInMetres = unit == "m" || (unit.empty() && sampledQuantile(seen, 0.5) > 200.0);
    const double perUnitKm = unitFactor(column.unit) * (isInMetres                     ? 1e-3
                                                        : isOneOf(unit, "mi mile* sm") ? 1.609344
                                                                                       : 1.0);
    const auto monthOf = [&](std::size_t row) {
        const Date date = Date::ofUtc(station.times[row]);
        return 12 * date.year + date.month;
    };
    constexpr double fogKm = 1.0, fogPercent = 90.0;
    std::map<int, std::vector<double>> months;
    for (std::size_t row = 0; row < seen.size(); ++row)
        if (seen[row] * perUnitKm >= fogKm && !(!rain.empty() && rain[row] > 0.0F) &&
            !(!station.humidityPercent.empty() && station.humidityPercent[row] >= fogPercent))
            months[monthOf(row)].push_back(seen[row] * perUnitKm);
    for (auto& [month, values] : months)
        values = {betaFromVisibility(median(values)) / betaFromAod(1.0)};
    for (std::size_t row = 0; row < seen.size(); ++row)
        station.aod550.push_back(months.contains(monthOf(row)) ? float(months[monthOf(row)].front()) : missing);
    input.tell(unit.empty() ? Level::Doubt : Level::Note, "Aerosol",
               fmt::format("it comes from the visibility in column {}, read in {}.", column.heading,
                           isInMetres        ? "m"
                           : perUnitKm > 1.5 ? "miles"
                                             : "km"));
}

void dropEmptyColumns(Station& station)
{
    for (const auto column : stationColumns)
        if (std::ranges::all_of(station.*column, [](float value) { return std::isnan(value); }))
            station.*column = {};
}

} // namespace

void convertValues(StoredRecord& record, Station& station, const Layout& layout, const Columns& columns,
                   const Input& input)
{
    static_assert(std::size(stationColumns) == index(Role::DirectNormal));
    for (std::size_t role = 0; role < std::size(stationColumns); ++role)
        station.*stationColumns[role] = std::move(record.values[role]);
    dropEmptyColumns(station);
    ValueConverter(station, layout, columns, input).convert(std::move(record.values[index(Role::DirectNormal)]));
    if (columns[Role::Visibility])
        takeAerosolFromVisibility(record, station, *columns[Role::Visibility], input);
    dropEmptyColumns(station);
}

} // namespace firnlight::tables
