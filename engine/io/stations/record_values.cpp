#include "engine/core/text.h"
#include "engine/io/stations/stored_record.h"
#include "engine/io/text/units.h"
#include "engine/stations/records/day_sun.h"
#include "engine/stats/quantiles.h"
#include "engine/sun/position.h"

#include <fmt/format.h>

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
        if (unit) {
            m_input.note("Unit", fmt::format("Column {} is in {}{}.", column.heading, written,
                                             unit->isSum ? ", a sum that was turned into a mean" : ""));
            return *unit;
        }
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
        return guessedUnit(column);
    }

    /// Daily sums come in many units, and only one puts them below the top of the atmosphere by a usual share.
    [[nodiscard]] LightUnit guessedUnit(const Column& column) const
    {
        constexpr std::array dailySums = {"MJ/m2/d", "kWh/m2/d", "J/cm2/d", "Wh/m2/d", "kJ/m2/d", "J/m2/d"};
        std::string best = "W/m2";
        const double clearness = meanClearness();
        if (m_station.stepSeconds >= secondsPerDay && !m_layout.standardUnits && (clearness > 1.1 || clearness < 0.08))
            best = *std::ranges::min_element(dailySums, {}, [&](const char* name) {
                return std::abs(std::log(clearness * parseLightUnit(name)->toWm2(secondsPerDay) / 0.5));
            });
        if (!m_layout.standardUnits || !column.unit.empty())
            m_input.doubt(
                "Unit", fmt::format("column {} states no known unit; {} was assumed{}. If that is wrong, give ‹units›.",
                                    column.heading, best, best == "W/m2" ? "" : " from the size of its values"));
        if (const double high = sampledQuantile(m_station.globalWm2, 0.95); best == "W/m2" && high > 2000.0)
            m_input.doubt(
                "Unit",
                fmt::format(
                    "values such as {:g} are too large for W/m². If they are sums, give their unit with ‹units›.",
                    high));
        return *parseLightUnit(best);
    }

    /// Of a record of days or months, were it in W/m²; NaN where that cannot be told.
    [[nodiscard]] double meanClearness() const
    {
        double stored = 0.0, top = 0.0;
        for (std::size_t row = 0;
             m_station.place && m_station.stepSeconds >= secondsPerDay && row < m_station.times.size();
             row += 1 + m_station.times.size() / 1000) {
            if (m_station.globalWm2[row] > 0.0F) {
                stored += m_station.globalWm2[row];
                top += DaySun(solarDate(m_station.times[row], m_station.place->lonDeg), *m_station.place).meanTopWm2();
            }
        }
        return top > 500.0 ? stored / top : NAN;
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
    dropEmptyColumns(station);
}

} // namespace firnlight::tables
