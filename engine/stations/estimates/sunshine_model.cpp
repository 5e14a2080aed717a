#include "engine/stations/estimates/sunshine_model.h"

#include "engine/core/text.h"
#include "engine/stations/records/period_means.h"
#include "engine/stations/records/quality_control.h"
#include "engine/stats/regression.h"

#include <fmt/format.h>

#include <algorithm>

namespace firnlight {
namespace {

constexpr float missing = std::numeric_limits<float>::quiet_NaN();
constexpr double sunshineThresholdWm2 = 120.0;

/// The sine of the elevation at which the clear beam starts a recorder; above 1 if it never does.
double thresholdMu(double topWm2, const YangAir& air)
{
    // The beam's logarithm is nearly linear in this stand-in for the air mass, so the secant needs few steps.
    constexpr double shift = 0.06, lowestMu = 1e-4;
    const auto excess = [&](double mass) {
        return std::log(std::max(clearSkyYang(1.0 / mass - shift, topWm2, air).beamNormalWm2, 1e-9) /
                        sunshineThresholdWm2);
    };
    const double least = 1.0 / (1.0 + shift), most = 1.0 / (lowestMu + shift);
    double a = 4.0, b = 8.0, excessA = excess(a), excessB = excess(b);
    for (int i = 0; i < 20 && std::abs(excessB) > 2e-3 && excessA != excessB; ++i) {
        const double next = std::clamp(b - excessB * (b - a) / (excessB - excessA), least, most);
        a = std::exchange(b, next);
        excessA = std::exchange(excessB, excess(next));
    }
    return b == least && excessB < 0.0 ? 2.0 : 1.0 / b - shift;
}

/// Between the hour angles -limit and +limit.
double hoursAboveHorizon(const DaySun& sun, double limitRad, const Horizon& horizon)
{
    const auto clearance = [&](double angleRad) {
        return std::asin(std::min(sun.mu(angleRad), 1.0)) - horizon.elevationRad(sun.azimuthRad(angleRad));
    };
    const int steps = static_cast<int>(std::ceil(2.0 * degrees(limitRad))); // four minutes each
    double visible = 0.0, before = clearance(-limitRad);
    for (int i = 1; i <= steps; ++i) {
        const double after = clearance(limitRad * (2.0 * i / steps - 1.0));
        visible += (before > 0.0) == (after > 0.0) ? (after > 0.0 ? 1.0 : 0.0)
                                                   : std::max(before, after) / std::abs(after - before);
        before = after;
    }
    return steps > 0 ? visible / steps * limitRad * 24.0 / pi : 0.0;
}

/// A longer row's sunshine, shared among its days by their lengths.
Station spreadOverDays(const Station& station)
{
    Station daily = withoutRows(station);
    daily.stepSeconds = secondsPerDay;
    for (std::size_t row = 0; row < station.times.size(); ++row) {
        const RowDays days = daysOfRow(station, row);
        const double allHours = std::max(meanSun(days, *station.place).dayHours * days.count, 1e-9);
        for (int day = 0; day < days.count; ++day) {
            const Date date = days.first.plusDays(day);
            const UnixTime noon = solarDay(date, station.place->lonDeg).middle();
            if (!daily.times.empty() && noon <= daily.times.back())
                continue;
            daily.times.push_back(noon);
            daily.sunshineHours.push_back(
                static_cast<float>(station.sunshineHours[row] * DaySun(date, *station.place).dayHours() / allHours));
            for (const auto column :
                 {&Station::temperatureC, &Station::humidityPercent, &Station::pressureHpa, &Station::aod550})
                if (!(station.*column).empty())
                    (daily.*column).push_back((station.*column)[row]);
        }
    }
    return daily;
}

void warnOfBadSunshine(const Station& station, const Progress& progress)
{
    const auto isBad = [](std::uint16_t flags) { return (flags & quality::badSunshine) != 0; };
    const auto bad = static_cast<std::size_t>(std::ranges::count_if(station.flags, isBad));
    if (bad == 0)
        return;
    const auto first = static_cast<std::size_t>(std::ranges::find_if(station.flags, isBad) - station.flags.begin());
    const std::string cause =
        fmt::format("{} has sunshine that is negative or longer than the day in {}, first {:g} h on {}.", station.name,
                    counted(bad, "row"), station.sunshineHours[first],
                    formatIsoDate(solarDate(station.times[first], station.place->lonDeg)));
    const auto sunny = static_cast<std::size_t>(
        std::ranges::count_if(station.sunshineHours, [](float hours) { return std::abs(hours) > 0.0F; }));
    if (2 * bad > sunny)
        throw BadInput("unknown-unit",
                       cause + " Check the station's latitude, and the unit: hours, tenths of an hour or minutes.");
    progress.doubt("impossible-values", cause + " Those were left out.");
}

/// The air of each day: the user's, else the record's, else the model's defaults.
class DailyAir {
public:
    DailyAir(const Station& days, const SunshineSite& site, const Progress& progress) : m_days(days), m_site(site)
    {
        if (!days.elevationM)
            progress.doubt(
                "no-elevation",
                days.name +
                    " has no elevation, so sea level was assumed. Give it as the third number of its position.");
        m_usual = ClearSky{.aod550 = site.aod550, .waterCm = site.waterCm}.yangAir(days.elevationM.value_or(0.0),
                                                                                   days.place->latDeg);
        m_usual.beamToDiffuse = 0.0;
        double sum = 0.0, count = 0.0;
        for (const float hpa : days.pressureHpa) {
            sum += std::isnan(hpa) ? 0.0 : hpa;
            count += !std::isnan(hpa);
        }
        m_trustsPressure = count > 0.0 && (!days.elevationM ||
                                           std::abs(sum / count / seaLevelHpa / m_usual.pressureRatio - 1.0) < 0.06);
        if (count > 0.0 && !m_trustsPressure)
            progress.doubt("impossible-values",
                           fmt::format("The pressure of {}, {:.0f} hPa on average, does not fit its elevation and was "
                                       "not used; it may be reduced to sea level.",
                                       days.name, sum / count));
    }

    [[nodiscard]] YangAir on(std::size_t row) const
    {
        const auto has = [&](const std::vector<float>& column) { return !column.empty() && !std::isnan(column[row]); };
        YangAir air = m_usual;
        if (m_trustsPressure && has(m_days.pressureHpa))
            air.pressureRatio = m_days.pressureHpa[row] / seaLevelHpa;
        if (!m_site.waterCm && has(m_days.temperatureC) && has(m_days.humidityPercent))
            air.waterCm =
                std::clamp(precipitableWaterCm(m_days.temperatureC[row], m_days.humidityPercent[row]), 0.01, 7.0);
        if (!m_site.aod550 && has(m_days.aod550))
            air.beta = betaFromAod(m_days.aod550[row]);
        return air;
    }

private:
    static constexpr double seaLevelHpa = 1013.25;
    const Station& m_days;
    const SunshineSite& m_site;
    YangAir m_usual;
    bool m_trustsPressure = false;
};

/// After Tang et al. (2010), Solar Energy 84, 466-475. Direct becomes global less diffuse, which is the surer.
void screenMeasurements(Station& days, const std::vector<ClearDay>& clear, bool onSnow, const Progress& progress)
{
    if (days.globalWm2.empty())
        return;
    if (!days.diffuseWm2.empty() || !days.directWm2.empty()) {
        days.directWm2.resize(clear.size(), missing);
        days.diffuseWm2.resize(clear.size(), missing);
    }
    std::size_t rejected = 0, bright = 0;
    for (std::size_t row = 0; row < clear.size(); ++row) {
        float& global = days.globalWm2[row];
        const bool isBright = global > 1.1 * clear[row].globalWm2();
        bright += isBright && onSnow;
        const bool fails = global > clear[row].topWm2 || global < 0.03 * clear[row].topWm2 || (isBright && !onSnow);
        rejected += fails;
        global = fails ? missing : global;
        if (days.diffuseWm2.empty())
            continue;
        float &direct = days.directWm2[row], &diffuse = days.diffuseWm2[row];
        diffuse = fails ? missing : std::isnan(diffuse) ? global - direct : diffuse;
        direct = std::max(global - diffuse, 0.0F);
    }
    if (rejected > 0)
        progress.doubt(
            "impossible-values",
            fmt::format("{} of measured radiation at {} failed quality control, and count in no score or fit.",
                        counted(rejected, "day"), days.name));
    if (bright > 0)
        progress.doubt("impossible-values",
                       fmt::format("{} at {} measured over 1.1 times the clear sky, which can be true over snow.",
                                   counted(bright, "day"), days.name));
}

} // namespace

double ClearDay::sunshineShare(double hours) const noexcept
{
    return possibleHours > 0.0 || std::isnan(hours) ? std::clamp(hours / possibleHours, 0.0, 1.0) : 0.0;
}

ClearDay clearDay(const DaySun& sun, const YangAir& air, const Horizon* horizon)
{
    // Gauss-Legendre over the afternoon; the morning mirrors it.
    constexpr std::pair<double, double> nodes[] = {
        {0.2386191861, 0.4679139346}, {0.6612093865, 0.3607615730}, {0.9324695142, 0.1713244924}};
    ClearDay day{.topWm2 = sun.meanTopWm2(), .dayHours = sun.dayHours()};
    if (sun.sunsetRad == 0.0)
        return day;
    for (const auto& [node, weight] : nodes) {
        for (const double side : {-1.0, 1.0}) {
            const double mu = sun.mu(0.5 * sun.sunsetRad * (1.0 + side * node)),
                         share = 0.5 * weight * sun.sunsetRad / pi;
            const SkyLight light = clearSkyYang(mu, sun.topWm2, air);
            day.directWm2 += share * light.beamNormalWm2 * mu;
            day.diffuseWm2 += share * light.diffuseWm2;
        }
    }
    const double limitRad = sun.hourAngleRad(thresholdMu(sun.topWm2, air));
    day.possibleHours = horizon ? hoursAboveHorizon(sun, limitRad, *horizon) : limitRad * 24.0 / pi;
    return day;
}

const SunshineCoefficients& publishedSunshineCoefficients()
{
    // The direct part is from Tang et al. (2018), Journal of Geophysical Research: Atmospheres 123(3), 1724-1734.
    static const SunshineCoefficients published = {0.2505, 1.1468, -0.3974, 0.4868, 0.5132};
    return published;
}

DayLight lightFromSunshine(const ClearDay& clear, double share, const SunshineCoefficients& c)
{
    const double global = std::max(clear.globalWm2() * (c[0] + share * (c[1] + share * c[2])), 0.0);
    return {global, std::min(std::max(clear.directWm2 * share * (c[3] + share * c[4]), 0.0), global)};
}

SunshineDays::SunshineDays(const Station& station, const SunshineSite& site, const Progress& progress)
{
    warnOfBadSunshine(station, progress);
    measured = withoutFlagged(station);
    if (station.stepSeconds > secondsPerDay) {
        progress.doubt(
            "weak-method",
            station.name +
                " has sunshine for periods longer than a day. It was spread evenly, so single days mean little.");
        measured = spreadOverDays(measured);
    } else if (station.stepSeconds < secondsPerDay) {
        measured = dailyMeans(measured);
    }
    const DailyAir air(measured, site, progress);
    std::size_t hidden = 0;
    for (std::size_t row = 0; row < measured.times.size(); ++row) {
        const DaySun sun(solarDate(measured.times[row], measured.place->lonDeg), *measured.place);
        clear.push_back(clearDay(sun, air.on(row), site.horizon));
        hidden += site.horizon && clear.back().possibleHours == 0.0 && clearDay(sun, air.on(row)).possibleHours > 0.0;
    }
    if (hidden > 0)
        progress.doubt("weak-method",
                       fmt::format("On {} the terrain hides the sun from {} altogether, so its recorder tells nothing, "
                                   "and they count as overcast.",
                                   counted(hidden, "day"), station.name));
    screenMeasurements(measured, clear, site.onSnow, progress);
}

Station SunshineDays::estimate(const SunshineCoefficients& coefficients) const
{
    Station days = withoutRows(measured);
    days.sensor = {};
    days.openHorizon = true;
    days.stepSeconds = secondsPerDay;
    days.times = measured.times;
    for (std::size_t row = 0; row < clear.size(); ++row) {
        const DayLight light =
            lightFromSunshine(clear[row], clear[row].sunshineShare(measured.sunshineHours[row]), coefficients);
        days.globalWm2.push_back(static_cast<float>(light.globalWm2));
        days.directWm2.push_back(static_cast<float>(light.directWm2));
        days.diffuseWm2.push_back(static_cast<float>(light.globalWm2 - light.directWm2));
    }
    return days;
}

SunshineCoefficients SunshineDays::fit(const YearFolds::Rows& rows) const
{
    constexpr std::size_t leastDirectDays = 60;
    Regression global(3), direct(1);
    for (std::size_t row = 0; row < clear.size(); ++row) {
        if (!rows(row))
            continue;
        const double s = clear[row].sunshineShare(measured.sunshineHours[row]), sky = clear[row].globalWm2(),
                     beam = clear[row].directWm2;
        global.add({sky, sky * s, sky * s * s}, measured.globalWm2[row]);
        if (!measured.directWm2.empty()) // d + e = 1 leaves one unknown
            direct.add({beam * (s - s * s)}, measured.directWm2[row] - beam * s * s);
    }
    const LinearFit globalFit = global.leastSquares(), directFit = direct.leastSquares();
    if (!globalFit.isDetermined())
        throw TooShort("The sunshine of " + measured.name + " varies too little to calibrate the model.");
    SunshineCoefficients fitted = publishedSunshineCoefficients();
    std::ranges::copy(globalFit.coefficients, fitted.begin());
    if (direct.rows() >= leastDirectDays && directFit.isDetermined()) {
        fitted[3] = directFit.coefficients[0];
        fitted[4] = 1.0 - fitted[3];
    }
    return fitted;
}

std::vector<float> SunshineDays::angstromPrescottWm2() const
{
    std::vector<float> global;
    for (std::size_t row = 0; row < clear.size(); ++row)
        global.push_back(static_cast<float>(
            clear[row].topWm2 * (0.25 + 0.5 * measured.sunshineHours[row] / std::max(clear[row].dayHours, 1e-9))));
    return global;
}

void fillFromSunshine(Station& station, const Horizon* horizon, const Progress& progress)
{
    const SunshineDays days(station, {.horizon = horizon}, progress);
    station = days.estimate(publishedSunshineCoefficients());
    station.sunshineHours = days.measured.sunshineHours;
}

} // namespace firnlight
