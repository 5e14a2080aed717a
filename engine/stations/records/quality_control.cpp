#include "engine/stations/records/quality_control.h"

#include "engine/core/parallel.h"
#include "engine/stations/records/day_sun.h"
#include "engine/sun/position.h"

#include <algorithm>

namespace firnlight {

const std::array<QualityTest, 8> qualityTests = {{
    {quality::impossible, "impossible", "have a global irradiance that is physically impossible"},
    {quality::impossibleParts, "impossible_parts", "have a direct or diffuse irradiance that is physically impossible"},
    {quality::rare, "rare", "have an extremely rare value"},
    {quality::inconsistent, "inconsistent", "have global, direct and diffuse values that disagree"},
    {quality::stuck, "stuck", "repeat one value for a long time"},
    {quality::nightOffset, "night_offset", "are not zero at night"},
    {quality::covered, "covered", "are so dark that the dome was probably under snow or rime"},
    {quality::badSunshine, "bad_sunshine", "have sunshine that is negative or longer than the daylight"},
}};

namespace {

using Flags = std::vector<std::uint16_t>;

constexpr float missing = std::numeric_limits<float>::quiet_NaN();
constexpr double darkClearness = 0.03; ///< no cloud is as thick as that for long

/// Marks of the first pass that only a spell turns into a flag.
constexpr std::uint16_t dim = 1 << 14, judged = 1 << 15;

float at(const std::vector<float>& column, std::size_t row)
{
    return column.empty() ? missing : column[row];
}

/// The terms of the limits, as means over one row's interval. For a tilted sensor, mu is the greater of mu and ci.
struct RowSun {
    double top = 0.0;      ///< E0 mu
    double top12 = 0.0;    ///< E0 mu^1.2
    double mu = 0.0;       ///< 0 at night
    double lowestMu = 1.0; ///< on the level, like the next
    double highestMu = -1.0;
};

RowSun rowSun(Interval interval, const Vec3& up, const Vec3& normal)
{
    // The ends count, as a row may hold only the first minute of sun.
    const int parts = interval.seconds() <= 120.0 ? 0 : static_cast<int>(std::ceil(interval.seconds() / 900.0));
    RowSun mean;
    for (int i = 0; i <= parts; ++i) {
        const Sun sun = sunAt(parts == 0 ? interval.middle() : interval.start + interval.seconds() * i / parts);
        const double level = sun.direction.dot(up),
                     weight = parts == 0 ? 1.0 : (i == 0 || i == parts ? 0.5 : 1.0) / parts;
        mean.lowestMu = std::min(mean.lowestMu, level);
        mean.highestMu = std::max(mean.highestMu, level);
        if (level > 0.0) {
            const double mu = std::max(level, sun.direction.dot(normal));
            mean.mu += weight * mu;
            mean.top += weight * sun.topWm2 * mu;
            mean.top12 += weight * sun.topWm2 * std::pow(mu, 1.2);
        }
    }
    return mean;
}

std::uint16_t limitFlags(double value, double possibleWm2, double usualWm2, std::uint16_t impossible)
{
    return value < -4.0 || value > possibleWm2 ? impossible : value < -2.0 || value > usualWm2 ? quality::rare : 0;
}

bool isInconsistent(double global, double direct, double diffuse, bool sunIsHigh)
{
    const double sum = direct + diffuse;
    return (sum > 50.0 && std::abs(global / sum - 1.0) > (sunIsHigh ? 0.08 : 0.15)) ||
           (global > 50.0 && diffuse / global >= (sunIsHigh ? 1.05 : 1.10));
}

std::uint16_t shortRowFlags(const Station& station, std::size_t row, const RowSun& sun)
{
    static const double sin10 = std::sin(radians(10.0)), sin15 = std::sin(radians(15.0)), sin3 = std::sin(radians(3.0)),
                        sin6 = std::sin(radians(6.0));
    const double global = at(station.globalWm2, row), direct = at(station.directWm2, row),
                 diffuse = at(station.diffuseWm2, row);
    unsigned flags = limitFlags(global, 1.5 * sun.top12 + 100.0, 1.2 * sun.top12 + 50.0, quality::impossible) |
                     limitFlags(diffuse, 0.95 * sun.top12 + 50.0, 0.75 * sun.top12 + 30.0, quality::impossibleParts);
    if (!std::isnan(
            direct)) // the limits of the direct normal, times mu; a little light comes with the sun's centre down
        flags |= limitFlags(direct, std::max(sun.top, 4.0), std::max(0.95 * sun.top12 + 10.0 * sun.mu, 2.0),
                            quality::impossibleParts);
    if (station.sensor.slopeRad == 0.0 && sun.highestMu > -sin3 &&
        isInconsistent(global, direct, diffuse, sun.mu > sin15))
        flags |= quality::inconsistent;
    if (std::abs(global) > 2.0 && std::abs(global) <= 50.0 && sun.highestMu < (global < 0.0 ? sin3 : -sin6))
        flags |= quality::nightOffset;
    if (sun.lowestMu > sin10 && !std::isnan(global)) {
        // A covered sensor sees less than the one that looks down at the snow.
        const bool outshone = at(station.reflectedWm2, row) > 1.2 * global + 10.0;
        flags |=
            judged | (global < darkClearness * sun.top || outshone ? dim : 0) | (global <= 0.0 ? quality::covered : 0);
    }
    return static_cast<std::uint16_t>(flags);
}

std::uint16_t longRowFlags(const Station& station, std::size_t row)
{
    constexpr double twilightWm2 = 5.0;
    const RowDays days = daysOfRow(station, row);
    const MeanSun sun = meanSun(days, *station.place);
    const double global = at(station.globalWm2, row), direct = at(station.directWm2, row),
                 diffuse = at(station.diffuseWm2, row);
    const double most = station.sensor.slopeRad == 0.0 ? sun.topWm2 + twilightWm2
                                                       : solarConstantWm2 * sun.dayHours / 24.0 + twilightWm2;
    const auto outside = [&](double value) { return value < -4.0 || value > most; };
    unsigned flags = (outside(global) ? quality::impossible : 0) |
                     (outside(direct) || outside(diffuse) ? quality::impossibleParts : 0);
    if (global < darkClearness * sun.topWm2 && sun.topWm2 > 20.0 && !outside(global))
        flags |= quality::covered;
    if (station.sensor.slopeRad == 0.0 && isInconsistent(global, direct, diffuse, true))
        flags |= quality::inconsistent;
    // Refraction and the sun's width lengthen the day, most of all near the poles.
    const double longestHours = std::min(DaySun(days.first, *station.place).hourAngleRad(-0.0145) * 24.0 / pi, 24.0);
    if (at(station.sunshineHours, row) > (days.count == 1 ? longestHours + 0.05 : (sun.dayHours + 0.5) * days.count))
        flags |= quality::badSunshine;
    return static_cast<std::uint16_t>(flags);
}

/// The tests that need no sun.
std::uint16_t placelessFlags(const Station& station, std::size_t row)
{
    const double global = at(station.globalWm2, row), sunshine = at(station.sunshineHours, row);
    const bool tooLong = sunshine > 1.02 * station.stepSeconds / secondsPerHour + 0.005;
    return static_cast<std::uint16_t>((global < -4.0 || global > 2220.0 ? quality::impossible : 0) |
                                      (sunshine < 0.0 || tooLong ? quality::badSunshine : 0));
}

void flagStuck(const Station& station, Flags& flags)
{
    const std::vector<float>& global = station.globalWm2;
    const auto leastRows = static_cast<std::size_t>(std::max(5.0, 2.0 * secondsPerHour / station.stepSeconds));
    for (std::size_t start = 0, end = 0; start < global.size(); start = end) {
        for (end = start + 1; end < global.size() && global[end] == global[start];)
            ++end;
        if (end - start >= leastRows && global[start] > 10.0F)
            for (std::size_t row = start; row < end; ++row)
                flags[row] |= quality::stuck;
    }
}

/// A spell is three hours of high sun in which every row is dim; nights do not end it.
void flagCoveredSpells(const Station& station, Flags& flags)
{
    std::vector<std::size_t> spell;
    const auto endSpell = [&] {
        if (static_cast<double>(spell.size()) * station.stepSeconds >= 3.0 * secondsPerHour)
            for (const std::size_t row : spell)
                flags[row] |= quality::covered;
        spell.clear();
    };
    for (std::size_t row = 0; row < flags.size(); ++row) {
        if (flags[row] & dim)
            spell.push_back(row);
        else if (flags[row] & judged)
            endSpell();
        flags[row] &= static_cast<std::uint16_t>(~(dim | judged));
    }
    endSpell();
}

} // namespace

std::vector<std::uint16_t> qualityFlags(const Station& station)
{
    constexpr std::size_t blockRows = 1 << 16;
    Flags flags(station.times.size());
    if (flags.empty() || !(station.stepSeconds > 0.0))
        return flags;
    const LocalAxes axes(station.place.value_or(GeoPoint()));
    const Vec3 normal = axes.direction(0.5 * pi - station.sensor.slopeRad, station.sensor.aspectRad);
    parallelFor(static_cast<int>((flags.size() + blockRows - 1) / blockRows), [&](int block) {
        const std::size_t first = static_cast<std::size_t>(block) * blockRows;
        for (std::size_t row = first; row < std::min(first + blockRows, flags.size()); ++row) {
            flags[row] = placelessFlags(station, row);
            if (station.place)
                flags[row] |= station.stepSeconds >= secondsPerDay
                                  ? longRowFlags(station, row)
                                  : shortRowFlags(station, row, rowSun(station.interval(row), axes.up, normal));
        }
    });
    flagStuck(station, flags);
    flagCoveredSpells(station, flags);
    return flags;
}

Station withoutFlagged(Station station, std::uint16_t drop)
{
    const auto clean = [&](std::vector<float>& column, std::uint16_t concerning, bool isLight) {
        for (std::size_t row = 0; row < column.size(); ++row) {
            const std::uint16_t flags = station.flags.empty() ? 0 : station.flags[row];
            if (isLight && (flags & quality::nightOffset) && !std::isnan(column[row]))
                column[row] = 0.0F;
            else if (flags & drop & concerning)
                column[row] = missing;
            else if (column[row] < 0.0F)
                column[row] = 0.0F;
        }
    };
    constexpr auto ofAnyLight = static_cast<std::uint16_t>(quality::rare | quality::inconsistent | quality::covered);
    clean(station.globalWm2, ofAnyLight | quality::impossible | quality::stuck, true);
    clean(station.directWm2, ofAnyLight | quality::impossibleParts, true);
    clean(station.diffuseWm2, ofAnyLight | quality::impossibleParts, true);
    clean(station.sunshineHours, quality::badSunshine, false);
    return station;
}

} // namespace firnlight
