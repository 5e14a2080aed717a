#include "engine/networks/upscaling.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/networks/station_kriging.h"
#include "engine/radiation/model/sky_source.h"
#include "engine/radiation/model/timeline.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/records/station_site.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Below this standard deviation of lit x ci, an error of 10 W/m2 at one station moves C1 by 100 W/m2 or more.
constexpr double leastSunlitSpread = 0.05;
/// Fewer give too few distances to fit a variogram to.
constexpr std::size_t stationsForVariogram = 10;

SkyLight clearSkyAt(UnixTime time, const Vec3& up, double elevationM)
{
    const Sun sun = sunAt(time);
    return ClearSky{}.light(sun.direction.dot(up), sun.topWm2, elevationM, 0.0);
}

double ratio(double part, double whole) noexcept
{
    return whole > 0.0 ? part / whole : 0.0;
}

std::string describeSpans(const std::vector<Station>& stations)
{
    std::vector<std::string> spans;
    for (const Station& station : std::span(stations).first(std::min<std::size_t>(stations.size(), 6)))
        spans.push_back(station.times.empty()
                            ? station.name + " has no rows"
                            : fmt::format("{} covers {} to {}", station.name, formatIsoTime(recordSpan(station).start),
                                          formatIsoTime(recordSpan(station).end)));
    return joined(spans, "; ");
}

/// One station in one step; all are means over it.
struct Reading {
    std::size_t station = 0;
    double sunlit = 0.0, measuredWm2 = 0.0, clearWm2 = 0.0;
    bool isSunny = false; ///< lit well enough to say something of the beam
};

using Readings = std::vector<Reading>;

StationKriging::Subset stationsOf(const Readings& readings)
{
    StationKriging::Subset stations(readings.size());
    std::ranges::transform(readings, stations.begin(), &Reading::station);
    return stations;
}

} // namespace

class Upscaling::Fitter {
public:
    Fitter(Upscaling& result, const Progress& progress) : m_result(result), m_progress(progress) {}

    void place(const Dem& dem, const std::vector<Station>& stations)
    {
        SiteSurvey survey(dem);
        std::vector<std::string> outside;
        for (const Station& station : stations) {
            const std::optional<Site> site = stationSite(station, dem, survey, 0.0, m_progress);
            if (!site) {
                outside.push_back(station.name);
                continue;
            }
            m_records.push_back(averagedRecord(station, m_result.m_settings.stepSeconds));
            const SensorMount mount = m_result.m_settings.mount;
            if (mount != SensorMount::AsStated)
                m_records.back().sensor = mount == SensorMount::Slope ? site->ground : Tilt{};
            m_sensors.emplace_back(*site, m_records.back().sensor, LightModel{}, &dem);
            m_result.m_names.push_back(station.name);
            m_result.m_placesM.push_back(m_result.onPlane(LocalAxes(site->place).up));
            m_result.m_elevationM += (site->elevationM - m_result.m_elevationM) / double(m_records.size());
        }
        const std::string offTheDem = fmt::format("Outside the DEM, or in a void: {}.", joined(outside, ", "));
        if (m_records.size() < fewestStations)
            throw BadInput("too-few-stations",
                           fmt::format("Upscaling needs at least three stations on the DEM, but has {}. {}",
                                       m_records.size(),
                                       outside.empty() ? "For fewer, use downscale with ‹radiation› STATIONS."
                                                       : offTheDem + " Check the positions, or use a larger DEM."),
                           "stations");
        if (!outside.empty())
            m_progress.doubt("off-dem", offTheDem + " The area is upscaled from the other stations.");
    }

    void read(Interval period)
    {
        const Station& coarsest = *std::ranges::max_element(m_records, {}, &Station::stepSeconds);
        if (coarsest.stepSeconds > 1.1 * secondsPerDay)
            throw BadInput("clashing-settings",
                           fmt::format("The rows of {} last {:.0f} days, too long to tell sun from shade. Give records "
                                       "of days or, better, of hours or minutes.",
                                       coarsest.name, coarsest.stepSeconds / secondsPerDay),
                           "stations");
        const double seconds = coarsest.stepSeconds > 0.0 ? coarsest.stepSeconds : m_result.m_settings.stepSeconds;
        const UnixTime origin = coarsest.times.empty() ? period.start : coarsest.times.front() - 0.5 * seconds;
        UnixTime start = origin + seconds * std::floor((period.start - origin) / seconds);
        const Progress reading = m_progress.part(0.6);
        do {
            readStep({start, start + seconds});
            reading.advance(seconds / (period.seconds() + 2.0 * seconds));
            start += seconds;
        } while (start < period.end);
        const auto& steps = m_result.m_steps;
        if (std::ranges::none_of(steps, hasEnough) && !std::ranges::all_of(steps, &Step::isDark))
            throw BadInput("no-overlap",
                           fmt::format("The stations have no common times: at no time of daylight from {} to {} do "
                                       "three of them have a value. {}.",
                                       formatIsoTime(period.start), formatIsoTime(period.end),
                                       describeSpans(m_records)),
                           "stations");
    }

    void fitPatterns()
    {
        std::vector<Step>& steps = m_result.m_steps;
        std::vector<std::size_t> lit, shaded;
        std::size_t alike = 0;
        for (std::size_t i = 0; i < steps.size(); ++i)
            if (hasEnough(steps[i])) {
                (anyLit(m_readings[i]) ? lit : shaded).push_back(i);
                steps[i].standsIn = i;
            }
        for (const std::size_t i : lit) {
            steps[i].mean.pattern = fit(steps[i], m_readings[i]);
            alike += sumsOf(m_readings[i]).sunlitSpread() < leastSunlitSpread ? 1 : 0;
        }
        for (const std::size_t i : shaded) {
            const Step* other = lit.empty() ? nullptr : &steps[nearest(lit, i)];
            const double index = other ? ratio(other->mean.pattern.beam, other->clearBeamWm2) : 1.0;
            steps[i].mean.pattern.beam = std::min(index * steps[i].clearBeamWm2, solarConstantWm2);
            steps[i].mean.pattern = fit(steps[i], m_readings[i]);
        }
        if (!shaded.empty())
            m_progress.doubt("bridged-gap",
                             fmt::format("No station is in the sun in {} of daylight, so the beam is taken from {}.",
                                         counted(shaded.size(), "step"),
                                         lit.empty() ? "a clear sky" : "the nearest time at which one is"));
        if (4 * alike > lit.size())
            m_progress.doubt("weak-method",
                             fmt::format("The sensors face the sun too much alike in {} of {} to tell direct from "
                                         "diffuse light, so a model splits it there. Sensors parallel to unlike slopes "
                                         "would measure the split.",
                                         alike, counted(lit.size(), "step")));
    }

    [[nodiscard]] StationKriging krigingFor(double diagonalM)
    {
        StationKriging kriging(m_result.m_names, m_result.m_placesM,
                               {.shape = m_result.m_settings.variogram, .rangeM = 0.5 * diagonalM});
        if (m_records.size() >= stationsForVariogram) {
            forEachFit([&](const Step& step, const Readings& readings) {
                kriging.observe(stationsOf(readings), residuals(step.mean.pattern, readings));
            });
            kriging.fitVariogram();
        }
        m_result.m_variogram = kriging.variogram();
        return kriging;
    }

    void krigeAndScore(StationKriging kriging)
    {
        std::vector<ScoreSums> sums(m_records.size());
        ScoreSums pooled;
        forEachFit([&](Step& step, const Readings& readings) {
            m_progress.throwIfCancelled();
            const std::vector<double> found =
                kriging.between(stationsOf(readings)).coefficients(residuals(step.mean.pattern, readings));
            step.mean.residual.assign(m_records.size() + 1, 0.0);
            step.mean.residual.back() = found.back();
            for (std::size_t i = 0; i < readings.size(); ++i) {
                step.mean.residual[readings[i].station] = found[i];
                const double estimate = fromTheOthers(step, readings, i, kriging);
                sums[readings[i].station].add(estimate, readings[i].measuredWm2);
                pooled.add(estimate, readings[i].measuredWm2);
            }
        });
        for (const ScoreSums& station : sums)
            m_result.m_leftOut.push_back(station.scores());
        m_result.m_leftOutPooled = pooled.scores();
    }

    /// Steps with too few stations take the nearest fit, if their gap holds little daylight.
    void bridgeGaps()
    {
        std::vector<Step>& steps = m_result.m_steps;
        std::vector<std::size_t> fitted, gap;
        for (std::size_t i = 0; i < steps.size(); ++i)
            if (hasEnough(steps[i]))
                fitted.push_back(i);
        std::size_t bridged = 0;
        for (std::size_t i = 0; i <= steps.size(); ++i) {
            if (i < steps.size() && !hasEnough(steps[i])) {
                if (!steps[i].isDark)
                    gap.push_back(i);
                continue;
            }
            if (static_cast<double>(gap.size()) * steps.front().interval.seconds() <= longestBridgedGapS) {
                for (const std::size_t missing : gap)
                    steps[missing].standsIn = nearest(fitted, missing);
                bridged += gap.size();
            }
            gap.clear();
        }
        if (bridged > 0)
            m_progress.doubt("bridged-gap",
                             fmt::format("Fewer than three stations have a value in {} of daylight; the nearest time "
                                         "with three stands in.",
                                         counted(bridged, "step")));
    }

private:
    static bool hasEnough(const Step& step) noexcept { return step.stations >= fewestStations; }

    static bool anyLit(const Readings& readings) noexcept { return std::ranges::any_of(readings, &Reading::isSunny); }

    /// @param steps  rising, and not empty
    static std::size_t nearest(const std::vector<std::size_t>& steps, std::size_t step) noexcept
    {
        const auto after = std::ranges::lower_bound(steps, step);
        if (after == steps.begin())
            return *after;
        return after == steps.end() || step - *(after - 1) <= *after - step ? *(after - 1) : *after;
    }

    template <class Visit>
    void forEachFit(const Visit& visit)
    {
        for (std::size_t i = 0; i < m_readings.size(); ++i)
            if (hasEnough(m_result.m_steps[i]))
                visit(m_result.m_steps[i], m_readings[i]);
    }

    void readStep(Interval interval)
    {
        Step& step = m_result.m_steps.emplace_back(Step{.interval = interval});
        Readings& readings = m_readings.emplace_back();
        std::vector<std::pair<UnixTime, double>> beams;
        for (const Interval piece : m_result.piecesOf(step)) {
            const SkyLight clear = clearSkyAt(piece.middle(), m_result.m_axes.up, m_result.m_elevationM);
            const double share = piece.seconds() / interval.seconds();
            step.clearBeamWm2 += share * clear.beamNormalWm2;
            step.clearDiffuseWm2 += share * clear.diffuseWm2;
            beams.emplace_back(piece.middle(), share * clear.beamNormalWm2);
        }
        const double middleMu = sunAt(interval.middle()).direction.dot(m_result.m_axes.up);
        step.isDark = step.clearDiffuseWm2 <= 0.0;
        for (std::size_t i = 0; i < m_records.size() && !step.isDark; ++i) {
            Reading reading{.station = i, .measuredWm2 = meanGlobalWm2(m_records[i], interval)};
            if (std::isnan(reading.measuredWm2))
                continue;
            for (const auto& [time, beamWm2] : beams) {
                const SlopeLight clear = m_sensors[i].at(time);
                const SunPosition sun = sunPosition(time, m_sensors[i].site().place);
                if (clear.lit)
                    reading.sunlit += ratio(beamWm2, step.clearBeamWm2) *
                                      m_records[i].sensor.incidence(sun.elevationRad, sun.azimuthRad);
                reading.clearWm2 += clear.global() / static_cast<double>(beams.size());
            }
            // A grazing beam drowns in the diffuse light, but at a low sun a level sensor is as good as any.
            reading.isSunny = reading.sunlit > std::clamp(0.5 * middleMu, 0.0, 0.1);
            readings.push_back(reading);
        }
        step.stations = readings.size();
    }

    /// @param knownBeamWm2  if set, C1's share is taken out, which leaves C2 and C3 to fit
    [[nodiscard]] PatternSums sumsOf(const Readings& readings, std::optional<double> knownBeamWm2 = {}) const noexcept
    {
        PatternSums sums;
        for (const Reading& reading : readings)
            sums.add(knownBeamWm2 ? 0.0 : reading.sunlit, m_sensors[reading.station].skyView(),
                     reading.measuredWm2 - knownBeamWm2.value_or(0.0) * reading.sunlit);
        return sums;
    }

    /// C1 by the anchored split of the stations' clear-sky index. Circumsolar light counts, as it comes with the beam.
    [[nodiscard]] double modelledBeamWm2(const Step& step, const Readings& readings) const
    {
        double measured = 0.0, clear = 0.0, beam = 0.0;
        for (const Reading& reading : readings) {
            measured += reading.measuredWm2;
            clear += reading.clearWm2;
        }
        for (const Interval piece : m_result.piecesOf(step)) {
            const Sun sun = sunAt(piece.middle());
            const double mu = sun.direction.dot(m_result.m_axes.up);
            const SkyLight sky = underSky(clearSkyAt(piece.middle(), m_result.m_axes.up, m_result.m_elevationM),
                                          {.index = ratio(measured, clear)}, mu, sun.topWm2);
            const Exposure facingTheSun{.mu = mu, .incidence = 1.0, .skyView = 0.0};
            beam += lightOnSlope(sky, sun.topWm2, facingTheSun, DiffuseModel::HayDavies).global() * piece.seconds();
        }
        return beam / step.interval.seconds();
    }

    /// With no station lit, C1 stays as the step has it.
    [[nodiscard]] Pattern fit(const Step& step, const Readings& readings) const
    {
        double beamWm2 = step.mean.pattern.beam;
        if (const PatternSums sums = sumsOf(readings); anyLit(readings) && sums.sunlitSpread() >= leastSunlitSpread) {
            // Circumsolar light can add to the beam, but not half as much again as there is above the air.
            beamWm2 = 1.5 * solarConstantWm2;
            if (const Pattern pattern = sums.fit(); pattern.beam <= beamWm2)
                return pattern;
        } else if (anyLit(readings)) {
            beamWm2 = modelledBeamWm2(step, readings);
        }
        Pattern pattern = sumsOf(readings, beamWm2).fit();
        pattern.beam = beamWm2;
        return pattern;
    }

    [[nodiscard]] std::vector<double> residuals(const Pattern& pattern, const Readings& readings) const
    {
        std::vector<double> errors;
        for (const Reading& reading : readings)
            errors.push_back(reading.measuredWm2 - pattern.at(reading.sunlit, m_sensors[reading.station].skyView()));
        return errors;
    }

    double fromTheOthers(const Step& step, Readings readings, std::size_t leftOut, StationKriging& systems) const
    {
        const Reading own = readings[leftOut];
        readings.erase(readings.begin() + static_cast<std::ptrdiff_t>(leftOut));
        if (own.isSunny && !anyLit(readings))
            return NAN; // the step's C1 comes from this station alone
        const Pattern pattern = fit(step, readings);
        const Kriging& kriging = systems.between(stationsOf(readings));
        return std::max(0.0, pattern.at(own.sunlit, m_sensors[own.station].skyView()) +
                                 kriging.estimate(kriging.coefficients(residuals(pattern, readings)),
                                                  m_result.m_placesM[own.station]));
    }

    Upscaling& m_result;
    const Progress& m_progress;
    std::vector<Station> m_records;
    std::vector<PointLight> m_sensors;
    std::vector<Readings> m_readings; ///< for each step
};

Upscaling::Upscaling(const Dem& dem, const Window& area, const std::vector<Station>& stations, Interval period,
                     const UpscalingSettings& settings, const Progress& progress)
    : m_settings(settings), m_axes(placeUnder(dem.geometry().frameAtCentreOf(area).up))
{
    Fitter fitter(*this, progress);
    fitter.place(dem, stations);
    fitter.read(period);
    fitter.fitPatterns();
    const GroundFrame frame = dem.geometry().frameAtCentreOf(area);
    fitter.krigeAndScore(fitter.krigingFor((frame.colStepM * area.width + frame.rowStepM * area.height).length()));
    fitter.bridgeGaps();
    progress.advance(0.4);
}

std::span<const Upscaling::Step> Upscaling::stepsIn(Interval span) const noexcept
{
    const auto first =
        std::ranges::partition_point(m_steps, [&](const Step& s) { return s.interval.end <= span.start; });
    const auto last = std::partition_point(first, m_steps.end(), [&](const Step& step) {
        return step.interval.start < span.end || step.interval.start <= span.start;
    });
    return {first, last};
}

std::vector<Interval> Upscaling::piecesOf(const Step& step) const
{
    return timeSteps(step.interval, m_settings.stepSeconds);
}

UpscaledField Upscaling::fieldAt(const Step& step, UnixTime time) const
{
    if (!step.standsIn)
        return {.residual = std::vector<double>(m_names.size() + 1)};
    const Step& fitted = m_steps[*step.standsIn];
    const SkyLight clear = clearSkyAt(time, m_axes.up, m_elevationM);
    const double diffuse = ratio(clear.diffuseWm2, fitted.clearDiffuseWm2);
    UpscaledField field = fitted.mean;
    field.pattern.beam *= ratio(clear.beamNormalWm2, fitted.clearBeamWm2);
    field.pattern.sky *= diffuse;
    field.pattern.constant *= diffuse;
    for (double& coefficient : field.residual)
        coefficient *= diffuse;
    return field;
}

MapPoint Upscaling::onPlane(const Vec3& up) const noexcept
{
    return {earthRadiusM * up.dot(m_axes.east), earthRadiusM * up.dot(m_axes.north)};
}

void Upscaling::residualTerms(const Vec3& up, std::span<double> terms) const noexcept
{
    const MapPoint place = onPlane(up);
    for (std::size_t i = 0; i < m_placesM.size(); ++i)
        terms[i] = m_variogram.between(m_placesM[i], place);
    terms.back() = 1.0;
}

Interval commonSpan(const std::vector<Station>& stations)
{
    std::vector<Interval> spans;
    for (const Station& station : stations)
        if (!station.times.empty())
            spans.push_back(recordSpan(station));
    Interval common{INFINITY, -INFINITY};
    const auto needed = static_cast<std::ptrdiff_t>(std::min(Upscaling::fewestStations, stations.size()));
    for (const Interval& span : spans) {
        if (std::ranges::count_if(spans, [&](Interval other) { return other.contains(span.start); }) >= needed)
            common.start = std::min(common.start, span.start);
        if (std::ranges::count_if(spans, [&](Interval other) { return other.contains(span.end - 1e-3); }) >= needed)
            common.end = std::max(common.end, span.end);
    }
    if (!(common.start < common.end))
        throw BadInput(
            "no-overlap",
            fmt::format("The stations have no common times: no three records overlap. {}.", describeSpans(stations)),
            "stations");
    return common;
}

} // namespace firnlight
