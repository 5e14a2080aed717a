#include "engine/radiation/snapshots/extrapolation.h"

#include "engine/core/parallel.h"
#include "engine/radiation/maps/terrain_light.h"
#include "engine/radiation/model/timeline.h"
#include "engine/radiation/snapshots/extrapolated_day.h"
#include "engine/radiation/snapshots/sky_ratio.h"
#include "engine/sun/daylight.h"

#include <bit>
#include <map>
#include <mutex>

namespace firnlight {

struct Extrapolation::State {
    Dem dem;
    LightModel model;
    Overpasses overpasses;
    std::size_t cacheBytes = 0;
    Progress progress;

    mutable std::mutex mutex;
    mutable std::pair<Date, std::vector<Snapshot>> lastRatios; ///< the next window or station needs them again

    [[nodiscard]] Date dateOf(UnixTime time) const { return solarDate(time, dem.geometry().centre().lonDeg); }
    [[nodiscard]] Interval dayOf(Date date) const { return solarDay(date, dem.geometry().centre().lonDeg); }
    [[nodiscard]] bool givesIrradiance() const
    {
        return overpasses.method != ExtrapolationMethod::Terrain && overpasses.method != ExtrapolationMethod::Clouds;
    }
    [[nodiscard]] Interval span() const
    {
        const std::vector<Snapshot>& all = overpasses.snapshots;
        return all.empty() ? Interval{}
                           : Interval{dayOf(dateOf(all.front().time)).start, dayOf(dateOf(all.back().time)).end};
    }

    /// What ExtrapolatedDay takes; empty if the day cannot be made.
    [[nodiscard]] std::vector<Snapshot> knownOn(Date date) const
    {
        std::vector<Snapshot> known;
        std::ranges::copy_if(overpasses.snapshots, std::back_inserter(known),
                             [&](const Snapshot& snapshot) { return dateOf(snapshot.time) == date; });
        if (overpasses.method == ExtrapolationMethod::Fitted && known.size() < fewestFittedOverpasses)
            return {};
        if (givesIrradiance() || known.empty())
            return known;
        const std::scoped_lock lock(mutex);
        if (lastRatios.first != date || lastRatios.second.empty()) {
            const std::vector<RasterPtr> ratios =
                skyRatios(dem, model, known, overpasses.surface, cacheBytes, progress);
            for (std::size_t i = 0; i < known.size(); ++i)
                known[i].values = ratios[i];
            lastRatios = {date, std::move(known)};
        }
        return lastRatios.second;
    }
};

namespace {

using StatePtr = std::shared_ptr<const Extrapolation::State>;

/// The one or two solar days that a span of up to a day touches.
class LoadedDays {
public:
    LoadedDays(StatePtr state, const Window& window) : m_state(std::move(state)), m_window(window) {}

    [[nodiscard]] bool load(Interval span)
    {
        const Date first = m_state->dateOf(span.start), last = m_state->dateOf(std::max(span.start, span.end - 1.0));
        std::erase_if(m_days, [&](const auto& day) { return day.first < first || day.first > last; });
        for (Date date = first; date <= last; date = date.plusDays(1)) {
            if (m_days.contains(date))
                continue;
            const Interval day = m_state->dayOf(date);
            if (const std::vector<Snapshot> known = m_state->knownOn(date); !known.empty())
                m_days.try_emplace(date, m_state->dem, m_window, m_state->model, m_state->overpasses, date, known);
            else if (hasSun({std::max(span.start, day.start), std::min(span.end, day.end)}))
                return false;
        }
        return true;
    }

    /// 0 on a day that has no snapshot because it has no sun.
    void fill(UnixTime time, const Window& cells, SkyPatch::Plane& values) const
    {
        if (const auto day = m_days.find(m_state->dateOf(time)); day != m_days.end())
            day->second.fill(time, cells, values);
        else
            values.fill(0.0F);
    }

private:
    [[nodiscard]] bool hasSun(Interval span) const
    {
        const GeoPoint centre = m_state->dem.geometry().centre();
        return span.isInstant() ? sunPosition(span.start, centre).elevationRad > 0.0
                                : daylightSeconds(span, centre) > 0.0;
    }

    StatePtr m_state;
    Window m_window;
    std::map<Date, ExtrapolatedDay> m_days;
};

class SnapshotField final : public SkyField {
public:
    SnapshotField(const StatePtr& state, const Window& window) : m_state(state), m_days(state, window)
    {
        if (state->givesIrradiance())
            m_clear.emplace(state->dem, window, state->model);
    }

    bool load(Interval span, const Progress& progress) override
    {
        progress.throwIfCancelled();
        return m_days.load(span);
    }
    long stateKey(UnixTime time) const override { return std::bit_cast<long>(time); }

    void fill(UnixTime time, const Window& cells, SkyPatch& patch) const override
    {
        m_days.fill(time, cells, patch.index);
        // A ratio on the slope scales all light alike; a level one is a clear-sky index, and is split by cloudiness.
        patch.hasBeamIndex = patch.scalesSlopeLight = m_state->overpasses.surface == Surface::Slope;
        if (patch.hasBeamIndex)
            patch.beamIndex = patch.index;
        patch.hasExtraDiffuse = m_clear.has_value();
        if (m_clear)
            divideByClearSky(*m_clear, time, cells, patch);
    }

private:
    /// Near sunrise a sinusoid is far brighter than the clear sky; that excess comes as diffuse light.
    static void divideByClearSky(const LevelClearSky& sky, UnixTime time, const Window& cells, SkyPatch& patch)
    {
        constexpr float highestIndex = 1.25F;
        LevelClearSky::Patch clear;
        sky.fill(time, cells, clear);
        for (int row = 0; row < cells.height; ++row)
            for (int i = row * SkyPatch::stride; i < row * SkyPatch::stride + cells.width; ++i) {
                const float levelWm2 = patch.index[i], clearWm2 = std::max(1e-3F, clear.globalWm2[i]);
                patch.index[i] = std::min(levelWm2 / clearWm2, highestIndex);
                patch.extraDiffuseWm2[i] = std::max(0.0F, levelWm2 - highestIndex * clearWm2);
            }
    }

    StatePtr m_state;
    LoadedDays m_days;
    std::optional<LevelClearSky> m_clear;
};

class SnapshotSky final : public SkySource {
public:
    explicit SnapshotSky(StatePtr state) : m_state(std::move(state)) {}

    std::string name() const override
    {
        const std::vector<Snapshot>& all = m_state->overpasses.snapshots;
        return all.size() == 1 ? all.front().name : "the snapshots";
    }
    Interval span() const override { return m_state->span(); }
    std::vector<UnixTime> changes(Interval span) const override
    {
        std::vector<UnixTime> midnights;
        for (UnixTime time = m_state->dayOf(m_state->dateOf(span.start)).end; time < span.end; time += secondsPerDay)
            midnights.push_back(time);
        return midnights;
    }
    std::unique_ptr<SkyField> over(const Dem&, const Window& window, const LightModel&, double,
                                   const Progress&) const override
    {
        return std::make_unique<SnapshotField>(m_state, window);
    }

private:
    StatePtr m_state;
};

/// Adds up a sinusoid through slope snapshots.
class CurveLight final : public WindowLight {
public:
    CurveLight(const StatePtr& state, const Window& window, double stepSeconds)
        : m_window(window), m_stepSeconds(stepSeconds), m_days(state, window), m_zeros(state->dem.read(window))
    {
        for (float& value : m_zeros.values())
            value = std::isnan(value) ? noData : 0.0F;
        m_sums = m_zeros;
    }

    bool beginDay(Interval day, const Progress&) override { return m_days.load(day); }

    void add(Interval span, const Progress& progress) override
    {
        const std::vector<Interval> steps = timeSteps(span, m_stepSeconds);
        const std::vector<Window> pieces = m_window.cut(SkyPatch::stride, SkyPatch::stride);
        parallelFor(int(pieces.size()), [&](int piece) {
            const Window own = pieces[piece].relativeTo(m_window);
            SkyPatch::Plane values;
            for (const Interval step : steps) {
                m_days.fill(step.middle(), pieces[piece], values);
                const auto weight = float(weightOf(step));
                for (int row = 0; row < own.height; ++row)
                    for (int col = 0; col < own.width; ++col)
                        m_sums(own.col + col, own.row + row) += weight * values[row * SkyPatch::stride + col];
            }
            progress.advance(1.0 / double(pieces.size()));
        });
    }

    LightMaps take(bool, const Progress&) override { return {.global = std::exchange(m_sums, m_zeros)}; }

private:
    Window m_window;
    double m_stepSeconds;
    LoadedDays m_days;
    Grid m_zeros, m_sums; ///< noData in the DEM's voids
};

} // namespace

Extrapolation::Extrapolation(const Dem& dem, const LightModel& model, Overpasses overpasses, std::size_t cacheBytes,
                             const Progress& progress)
    : m_state(new State{dem, model, std::move(overpasses), cacheBytes, progress})
{
}

const Overpasses& Extrapolation::overpasses() const noexcept
{
    return m_state->overpasses;
}

const LightModel& Extrapolation::model() const noexcept
{
    return m_state->model;
}

Interval Extrapolation::span() const
{
    return m_state->span();
}

SkySourcePtr Extrapolation::sky() const
{
    const bool bareCurve = m_state->givesIrradiance() && m_state->overpasses.surface == Surface::Slope;
    return bareCurve ? nullptr : std::make_shared<SnapshotSky>(m_state);
}

std::unique_ptr<WindowLight> Extrapolation::lightOn(const Window& window, double stepSeconds,
                                                    const Progress& progress) const
{
    if (SkySourcePtr source = sky())
        return std::make_unique<TerrainLight>(m_state->dem, window, m_state->model, std::move(source),
                                              TerrainLightOptions{.stepSeconds = stepSeconds}, progress);
    return std::make_unique<CurveLight>(m_state, window, stepSeconds);
}

std::vector<double> Extrapolation::at(const PointLight& sensor, std::span<const UnixTime> times,
                                      const Progress& progress) const
{
    const Window cell{int(sensor.site().cell.col), int(sensor.site().cell.row), 1, 1};
    const bool hasSky = sky() != nullptr;
    SnapshotField field(m_state, cell);
    LoadedDays days(m_state, cell);
    std::vector<double> values;
    values.reserve(times.size());
    SkyPatch::Plane plane;
    std::optional<Date> date;
    bool known = false;
    for (const UnixTime time : times) {
        if (const Date now = m_state->dateOf(time); std::exchange(date, now) != now)
            known = hasSky ? field.load(m_state->dayOf(now), progress) : days.load(m_state->dayOf(now));
        if (known && !hasSky)
            days.fill(time, cell, plane);
        if (!known)
            values.push_back(NAN);
        else if (!hasSky)
            values.push_back(plane[0]);
        else if (const SkyState state = field.at(time, cell.col, cell.row); std::isnan(state.index))
            values.push_back(NAN);
        else
            values.push_back(sensor.at(time, state).global());
    }
    return values;
}

} // namespace firnlight
