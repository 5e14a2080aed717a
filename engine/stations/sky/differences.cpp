#include "engine/stations/sky/differences.h"

#include "engine/radiation/model/timeline.h"
#include "engine/stations/records/record_means.h"
#include "engine/stations/records/station_site.h"
#include "engine/stations/sky/station_sky.h"
#include "engine/sun/daylight.h"

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

std::shared_ptr<const Dem> plainAround(const Site& site)
{
    constexpr double cellDeg = 0.002;
    const Georef grid{3,
                      3,
                      site.place.lonDeg - 1.5 * cellDeg,
                      std::min(site.place.latDeg + 1.5 * cellDeg, 90.0),
                      cellDeg,
                      cellDeg,
                      Crs::wgs84()};
    return std::make_shared<Dem>(rasterInMemory(Grid(3, 3, float(site.elevationM)), grid));
}

} // namespace

StationAgainstProduct::StationAgainstProduct(const Station& record, const SkySource* product, const Dem& dem,
                                             SiteSurvey& survey, const LightModel& model, double stepSeconds,
                                             const Progress& progress)
    : m_record(&record), m_product(product), m_stepSeconds(stepSeconds),
      m_progress(progress.part(0.0).changing(
          [](Notice& notice) { notice.text.clear(); })) // the product's own field tells its gaps
{
    const std::optional<Site> onDem = stationSite(record, dem, survey, 0.0, progress);
    const Site& site = m_sky.emplace(skyOfRecord(record, onDem, dem, model, stepSeconds)).sensor().site();
    m_spot = {LocalAxes(site.place).up, site.elevationM};
    m_cell = onDem ? Window{int(site.cell.col), int(site.cell.row), 1, 1} : Window{1, 1, 1, 1};
    m_plain = onDem ? nullptr : plainAround(site);
    if (product)
        m_field = product->over(onDem ? dem : *m_plain, m_cell,
                                onDem ? model : LightModel{.clearSky = model.clearSky, .split = model.split},
                                stepSeconds, m_progress);
}

const std::vector<Difference>& StationAgainstProduct::around(UnixTime time)
{
    const GeoPoint place = m_sky->sensor().site().place;
    const Date date = solarDate(time, place.lonDeg);
    if (m_days.size() > 4 && !m_days.contains(date))
        m_days.clear();
    const auto [entry, isNew] = m_days.try_emplace(date);
    Interval day = solarDay(date, place.lonDeg);
    if (m_product)
        day = {std::max(day.start, m_product->span().start), std::min(day.end, m_product->span().end)};
    std::size_t row = firstRowAfter(*m_record, day.start);
    const auto isInDay = [&] { return row < m_record->times.size() && rowInterval(*m_record, row).start < day.end; };
    if (!isNew || day.seconds() <= 0.0 || !isInDay() || (m_field && !m_field->load(day, m_progress)))
        return entry->second;

    for (; isInDay(); ++row) {
        const Interval whole = rowInterval(*m_record, row);
        Difference found{{std::max(whole.start, day.start), std::min(whole.end, day.end)}};
        const std::vector<Interval> steps =
            std::isnan(m_record->globalWm2[row]) ? std::vector<Interval>() : timeSteps(found.interval, m_stepSeconds);
        for (const Interval& step : steps) {
            const SunPosition sun = sunPosition(step.middle(), place);
            const double mu = std::sin(sun.elevationRad);
            if (mu <= 0.0)
                continue;
            const SkyLight clear = m_sky->sensor().clearSky(mu, sun.topWm2);
            const SkyState state = m_field ? m_field->at(step.middle(), m_cell.col, m_cell.row) : SkyState{0.0, 0.0};
            const double weight = clear.globalWm2(mu) / double(steps.size());
            found.clearWm2 += weight;
            found.index += weight * state.index;
            found.beamIndex +=
                weight * underSky(clear, state, mu, sun.topWm2).beamNormalWm2 / std::max(clear.beamNormalWm2, 1e-6);
        }
        if (!(found.clearWm2 > 0.0) || std::isnan(found.index))
            continue;
        const RecordSky::State own = m_sky->at(whole.middle());
        found = {found.interval, own.index - found.index / found.clearWm2,
                 own.beamIndex - found.beamIndex / found.clearWm2, own.index, found.clearWm2};
        if (!own.guessed)
            entry->second.push_back(found);
    }
    return entry->second;
}

double Gauge::meanDifference() const noexcept
{
    double sum = 0.0, weights = 0.0;
    for (const auto& [date, day] : days) {
        sum += day.clearWm2 * day.difference;
        weights += day.clearWm2;
    }
    return weights > 0.0 ? sum / weights : 0.0;
}

double Gauge::measuredShare(Interval interval) const
{
    const GeoPoint place = placeUnder(spot.up);
    double coveredS = 0.0;
    for (auto run = std::ranges::upper_bound(measured, interval.start, {}, &Interval::end);
         run != measured.end() && run->start <= interval.end; ++run) {
        if (run->start <= interval.start && run->end >= interval.end)
            return 1.0;
        coveredS += daylightSeconds({std::max(run->start, interval.start), std::min(run->end, interval.end)}, place);
    }
    return coveredS > 0.0 ? std::min(coveredS / daylightSeconds(interval, place), 1.0) : 0.0;
}

Gauge gaugeOf(const Station& record, StationAgainstProduct& against, Interval span, int mostDays)
{
    Gauge gauge{against.spot()};
    for (std::size_t row = 0; row < record.globalWm2.size(); ++row) {
        if (std::isnan(record.globalWm2[row]))
            continue;
        if (const Interval own = rowInterval(record, row);
            !gauge.measured.empty() && own.start <= gauge.measured.back().end + 1.0)
            gauge.measured.back().end = own.end;
        else
            gauge.measured.push_back(own);
    }
    // Stations of one time get the same days, so that they can be compared.
    const Interval own = recordSpan(record);
    const double firstDay = std::floor(std::max(span.start, own.start) / secondsPerDay),
                 endDay = std::min(span.end, own.end) / secondsPerDay;
    const auto every =
        long(std::exp2(std::max(0.0, std::ceil(std::log2(std::max(endDay - firstDay, 1.0) / std::max(mostDays, 1))))));
    const double lonDeg = record.place->lonDeg;
    for (auto day = long(std::ceil(firstDay / double(every))) * every; mostDays > 0 && double(day) < endDay;
         day += every) {
        const Date date = Date::ofUtc(double(day) * secondsPerDay);
        std::map<double, std::pair<double, double>> hours; // the weighted sum, and the weight
        double sum = 0.0, weights = 0.0, squares = 0.0;
        for (const Difference& row : against.around(solarDay(date, lonDeg).middle())) {
            const double weight = row.clearWm2 * row.interval.seconds() / secondsPerDay;
            auto& hour = hours[std::floor(row.interval.middle() / secondsPerHour)];
            hour = {hour.first + weight * row.index, hour.second + weight};
            sum += weight * row.index;
            weights += weight;
        }
        for (const auto& [start, hour] : hours)
            squares += hour.second * std::pow(hour.first / hour.second - sum / weights, 2.0);
        if (weights > 0.0)
            gauge.days[date] = {sum / weights, squares / weights, weights};
    }
    return gauge;
}

} // namespace firnlight
