#include "engine/stations/sky/record_sky.h"

#include "engine/radiation/model/timeline.h"
#include "engine/stations/records/record_means.h"

namespace firnlight {
namespace {

/// Cloud edges over snow can double the clear sky for minutes; more than this is a fault.
constexpr double largestIndex = 2.5;
/// Under a fainter clear sky, twilight and the sensor's offset swamp the ratio.
constexpr double faintestTrustedWm2 = 25.0;

/// One row's interval as the sensor would see it.
class RowModel {
public:
    RowModel(const PointLight& sensor, Interval interval, double stepSeconds) : m_sensor(&sensor)
    {
        const bool daily = interval.seconds() >= dailyStepS;
        const std::vector<Interval> steps = timeSteps(interval, stepSeconds);
        double top = 0.0, litBeam = 0.0;
        m_share = 1.0 / double(steps.size());
        for (const Interval& step : steps) {
            const SunPosition sun = sunPosition(step.middle(), sensor.site().place);
            const double mu = std::sin(sun.elevationRad);
            if (mu <= 0.0)
                continue;
            const SkyLight sky = sensor.clearSky(mu, sun.topWm2);
            m_daylight.push_back(step.middle());
            top += m_share * sun.topWm2 * mu;
            m_topWm2 = sun.topWm2;
            clearWm2 += m_share * sky.globalWm2(mu);
            clearDirectWm2 += m_share * sky.beamNormalWm2 * mu;
            // A grazing sun tells a tilted sensor as little as a hidden one.
            if (sensor.at(step.middle()).direct > 0.3 * sky.beamNormalWm2 * mu)
                litBeam += m_share * sky.beamNormalWm2 * mu;
        }
        litShare = clearDirectWm2 > 0.0 ? litBeam / clearDirectWm2 : 0.0;
        m_clearness = top > 0.0 ? clearWm2 / top : 0.0;
        if (daily)
            m_sunsetHourAngleRad = pi * daylightShare();
    }

    double clearWm2 = 0.0, clearDirectWm2 = 0.0; ///< level and unshaded
    double litShare = 0.0;                       ///< of the clear sky's beam, what the terrain lets through

    [[nodiscard]] double daylightShare() const { return m_share * double(m_daylight.size()); }
    [[nodiscard]] bool isDaily() const { return m_sunsetHourAngleRad.has_value(); }

    [[nodiscard]] LevelLight levelLight(double index) const
    {
        const double lit = daylightShare();
        return {index * clearWm2 / lit,
                clearWm2 / lit,
                clearDirectWm2 / lit,
                clearWm2 / (m_clearness * lit * m_topWm2),
                m_topWm2,
                pressureRatio(m_sensor->site().elevationM)};
    }

    /// The anchored split's beam index, over the whole row.
    [[nodiscard]] double beamIndex(double index) const
    {
        const auto fraction = [&](double clearness) {
            return m_sunsetHourAngleRad ? diffuseFractionErbsDaily(clearness, *m_sunsetHourAngleRad)
                                        : diffuseFractionErbsHourly(clearness);
        };
        return index * (1.0 - cloudWeight(fraction(index * m_clearness), fraction(m_clearness)));
    }

    [[nodiscard]] double readingWm2(const SkyState& state) const
    {
        double sum = 0.0;
        for (const UnixTime time : m_daylight)
            sum += m_sensor->at(time, state).global();
        return sum * m_share;
    }

private:
    const PointLight* m_sensor;
    std::vector<UnixTime> m_daylight;
    double m_share = 1.0, m_clearness = 0.0, m_topWm2 = 0.0;
    std::optional<double> m_sunsetHourAngleRad;
};

/// The least index at which `reading` reaches `measured`. In shadow the reading falls again as the sky clears, so
/// the search climbs from 0; if it never gets there before that fall, the index of the peak is the best answer.
template <class Reading>
double indexFor(double measured, bool rises, Reading reading)
{
    double low = 0.0, high = 0.0, atLow = 0.0, atHigh = 0.0;
    while (atHigh < measured) {
        if (high >= largestIndex)
            return largestIndex;
        low = high;
        atLow = atHigh;
        high += rises ? 0.5 : 0.1;
        atHigh = reading(high);
        if (!rises && atHigh <= atLow)
            return low;
    }
    double index = high;
    for (int round = 0; round < 12 && atHigh > atLow; ++round) {
        index = std::lerp(low, high, (measured - atLow) / (atHigh - atLow));
        const double value = reading(index);
        if (std::abs(value - measured) < 2e-4 * measured)
            break;
        (value < measured ? low : high) = index;
        (value < measured ? atLow : atHigh) = value;
    }
    return index;
}

/// Direct irradiance on the horizontal, as measured or as the rest of the global; NaN if the record has neither.
double measuredDirectWm2(const Station& record, std::size_t row)
{
    // Global minus diffuse comes first: it keeps the parts consistent, and a tracker fails more often than a ring.
    if (!record.diffuseWm2.empty() && !std::isnan(record.diffuseWm2[row]) && record.sensor.slopeRad == 0.0)
        return std::max(0.0F, record.globalWm2[row] - record.diffuseWm2[row]);
    return record.directWm2.empty() ? noData : std::max(record.directWm2[row], 0.0F);
}

RecordSky::State between(const RecordSky::State& a, const RecordSky::State& b, double share)
{
    return {.index = std::lerp(a.index, b.index, share),
            .beamIndex = std::lerp(a.beamIndex, b.beamIndex, share),
            .ownBeam = a.ownBeam || b.ownBeam};
}

} // namespace

struct RecordSky::Row {
    std::size_t row = 0;
    State state;
    bool lit = false, trusted = false;
    double clearWm2 = 0.0, daylightShare = 0.0;
    double openWm2 = 0.0; ///< the measurement, as a level sensor with no terrain would have made it
    LevelLight level;
};

RecordSky::RecordSky(const Station& record, PointLight sensor, Split split, double stepSeconds)
    : m_record(&record), m_sensor(std::move(sensor)), m_split(split), m_stepSeconds(stepSeconds)
{
    for (std::size_t row = 0; row < record.globalWm2.size(); ++row)
        if (!std::isnan(record.globalWm2[row]))
            m_validRows.push_back(row);
}

std::optional<RecordSky::Gap> RecordSky::gapAt(UnixTime time) const
{
    constexpr double never = std::numeric_limits<double>::infinity();
    const auto next = std::ranges::lower_bound(m_validRows, firstRowAfter(*m_record, time));
    const UnixTime end = next == m_validRows.end() ? never : rowInterval(*m_record, *next).start;
    if (end <= time)
        return {};
    return Gap{next == m_validRows.begin() ? -never : rowInterval(*m_record, *(next - 1)).end, end};
}

RecordSky::State RecordSky::at(UnixTime time)
{
    const auto next = std::ranges::lower_bound(m_validRows, firstRowAfter(*m_record, time));
    if (!gapAt(time) || next == m_validRows.begin())
        return next == m_validRows.end() ? State{} : ofRow(*next);
    const std::size_t before = *(next - 1);
    if (next == m_validRows.end())
        return between(ofRow(before), ofRow(before), 0.0);
    const std::vector<UnixTime>& times = m_record->times;
    return between(ofRow(before), ofRow(*next), (time - times[before]) / (times[*next] - times[before]));
}

RecordSky::State RecordSky::ofRow(std::size_t row)
{
    if (!m_states.contains(row))
        solveDayOf(row);
    return m_states.at(row);
}

RecordSky::Row RecordSky::invert(std::size_t row, std::optional<double> beamShare) const
{
    const Interval interval = rowInterval(*m_record, row);
    const RowModel model(m_sensor, interval, m_stepSeconds);
    Row result{.row = row, .clearWm2 = model.clearWm2, .daylightShare = model.daylightShare()};
    if (model.clearWm2 <= 0.0)
        return result;
    // When the sun clears a ridge is never exact, so a short row must be lit almost throughout.
    result.lit = model.litShare >= (interval.seconds() > 2.0 * secondsPerHour ? 0.3 : 0.9);
    result.trusted = result.lit && (model.isDaily() || model.clearWm2 >= faintestTrustedWm2);

    const double direct = result.lit ? measuredDirectWm2(*m_record, row) : noData;
    const bool hasDirect = !std::isnan(direct);
    State& state = result.state;
    state.ownBeam = hasDirect || model.isDaily() || beamShare;
    const auto beamIndex = [&](double index) {
        return hasDirect   ? direct / (model.clearDirectWm2 * model.litShare)
               : beamShare ? *beamShare * index
                           : model.beamIndex(index);
    };
    state.index = indexFor(m_record->globalWm2[row], result.lit, [&](double index) {
        return model.readingWm2({.index = index, .beamIndex = state.ownBeam ? beamIndex(index) : noData});
    });
    state.beamIndex = beamIndex(state.index);
    const double excess =
        state.index < largestIndex ? 1.0 : m_record->globalWm2[row] / model.readingWm2({.index = largestIndex});
    result.openWm2 = state.index * model.clearWm2 * std::max(excess, 1.0);
    result.level = model.levelLight(state.index);
    return result;
}

void RecordSky::invertAgain(std::vector<Row>& rows) const
{
    const std::vector<Row> first = rows;
    for (std::size_t i = 0; i < first.size() && m_split != Split::Anchored; ++i) {
        if (!first[i].lit || first[i].state.ownBeam || first[i].state.index <= 0.0)
            continue;
        std::vector<LevelLight> neighbours;
        for (const std::size_t other : {i - 1, i + 1}) // below 0 it wraps
            if (other < first.size() && first[other].lit &&
                std::abs(m_record->times[first[other].row] - m_record->times[first[i].row]) <
                    1.5 * m_record->stepSeconds)
                neighbours.push_back(first[other].level);
        rows[i] = invert(first[i].row, beamIndexOf(m_split, first[i].level, neighbours) / first[i].state.index);
    }
}

void RecordSky::solveDayOf(std::size_t row)
{
    const std::vector<UnixTime>& times = m_record->times;
    const double lonDeg = m_sensor.site().place.lonDeg;
    const Date date = solarDate(times[row], lonDeg);
    auto valid = std::ranges::lower_bound(m_validRows, row);
    while (valid != m_validRows.begin() && solarDate(times[*(valid - 1)], lonDeg) == date)
        --valid;
    std::vector<Row> rows;
    for (; valid != m_validRows.end() && solarDate(times[*valid], lonDeg) == date; ++valid)
        rows.push_back(invert(*valid));
    invertAgain(rows);

    // With no trusted row, each row of daylight has to speak for itself.
    const bool anyTrusted = std::ranges::any_of(rows, &Row::trusted), anyLit = std::ranges::any_of(rows, &Row::lit);
    std::vector<const Row*> anchors;
    for (const Row& each : rows)
        if (anyTrusted ? each.trusted : each.clearWm2 > 0.0)
            anchors.push_back(&each);

    if (m_states.size() > 20000)
        m_states.clear();
    for (const Row& each : rows) {
        State state = each.state;
        const auto next = std::ranges::lower_bound(anchors, each.row, {}, &Row::row);
        if (!anchors.empty() && (next == anchors.end() || *next != &each)) {
            const Row& after = next == anchors.end() ? *anchors.back() : **next;
            const Row& before = next == anchors.begin() ? after : **(next - 1);
            const double apart = times[after.row] - times[before.row];
            state =
                between(before.state, after.state, apart > 0.0 ? (times[each.row] - times[before.row]) / apart : 0.0);
        }
        if (each.lit && !each.trusted) {
            // A faint, open sky keeps its measured energy; what the neighbours' index cannot carry is twilight glow.
            const double index = std::min({state.index, each.state.index, anyTrusted ? largestIndex : 1.2});
            state.beamIndex *= state.index > 0.0 ? index / state.index : 0.0;
            state.index = index;
            if (each.state.index > index)
                state.extraDiffuseWm2 =
                    std::clamp((each.openWm2 - index * each.clearWm2) / each.daylightShare, 0.0, 50.0);
        }
        state.guessed = !anyLit && each.clearWm2 >= faintestTrustedWm2;
        m_states[each.row] = state;
    }
}

} // namespace firnlight
