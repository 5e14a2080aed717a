#include "engine/radiation/maps/period_sum.h"

#include "engine/core/error.h"
#include "engine/radiation/model/timeline.h"
#include "engine/sun/daylight.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr int latticeSide = 9;

void addTo(Grid& sum, Grid more)
{
    if (sum.empty())
        sum = std::move(more);
    else
        for (std::size_t i = 0; i < more.size(); ++i)
            sum[i] += more[i];
}

} // namespace

Schedule::Schedule(Interval span, SeriesStep each, double stepSeconds)
    : period(span), isSeries(each != SeriesStep::None)
{
    constexpr double mostMaps = 2e6;
    const double pieceSeconds = each == SeriesStep::Step   ? stepSeconds
                                : each == SeriesStep::Hour ? secondsPerHour
                                                           : secondsPerDay;
    if (period.seconds() / pieceSeconds > mostMaps)
        throw BadInput("over-limit",
                       fmt::format("The series would have {:.0f} maps, and the limit is {:.0f}. Choose a longer "
                                   "‹each›, or a shorter period.",
                                   period.seconds() / pieceSeconds, mostMaps),
                       "each");
    const auto monthOf = [](UnixTime dayStart) { return Date::ofUtc(dayStart + secondsPerDay / 2).month; };
    for (const Interval day : regularPieces(period, isSeries ? secondsPerDay : 366.0 * secondsPerDay)) {
        if (each == SeriesStep::Month && !stretches.empty() && monthOf(day.start) == monthOf(stretches.back().start))
            stretches.back().end = day.end;
        else
            std::ranges::copy(isSeries ? regularPieces(day, pieceSeconds) : std::vector{day},
                              std::back_inserter(stretches));
    }
}

Interval Schedule::dayOf(UnixTime time) const noexcept
{
    const UnixTime start = period.start + std::floor((time - period.start) / secondsPerDay) * secondsPerDay;
    return {start, std::min(start + secondsPerDay, period.end)};
}

int Schedule::days() const noexcept
{
    return std::max(1, int(std::ceil(period.seconds() / secondsPerDay)));
}

void LightSum::add(LightSum more)
{
    for (std::size_t i = 0; i < maps.all().size(); ++i)
        addTo(*maps.all()[i], std::move(*more.maps.all()[i]));
    addTo(daylightSeconds, std::move(more.daylightSeconds));
    seconds += more.seconds;
    skippedDays += more.skippedDays;
}

LightSum LightSum::cropped(const Window& cells) const
{
    LightSum part = *this;
    for (Grid* map : part.maps.all())
        *map = map->empty() ? Grid() : map->crop(cells);
    const auto position = [](int node, int first, int count, int whole) {
        return (first + (count - 1.0) * node / (latticeSide - 1)) * (latticeSide - 1) / std::max(whole - 1, 1);
    };
    for (int j = 0; j < daylightSeconds.height(); ++j)
        for (int i = 0; i < daylightSeconds.width(); ++i)
            part.daylightSeconds(i, j) =
                interpolatedAt(daylightSeconds, position(i, cells.col, cells.width, maps.global.width()),
                               position(j, cells.row, cells.height, maps.global.height()));
    return part;
}

Grid LightSum::averaged(Grid sums, Average average) const
{
    if (average != Average::Daytime || seconds <= 0.0) {
        const float factor = seconds <= 0.0 ? noData : float(average == Average::Total ? 1e-6 : 1.0 / seconds);
        for (float& value : sums.values())
            value *= factor;
        return sums;
    }
    const auto node = [](int cell, int cells) {
        const float position = float(cell) * (latticeSide - 1) / float(std::max(cells - 1, 1));
        const int before = std::min(int(position), latticeSide - 2);
        return std::pair{before, position - float(before)};
    };
    for (int row = 0; row < sums.height(); ++row) {
        const auto [j, down] = node(row, sums.height());
        for (int col = 0; col < sums.width(); ++col) {
            const auto [i, across] = node(col, sums.width());
            const float daylight =
                std::lerp(std::lerp(daylightSeconds(i, j), daylightSeconds(i + 1, j), across),
                          std::lerp(daylightSeconds(i, j + 1), daylightSeconds(i + 1, j + 1), across), down);
            sums(col, row) = daylight > 0.0F ? sums(col, row) / daylight : noData;
        }
    }
    return sums;
}

StretchSummer::StretchSummer(WindowLight& light, const Schedule& schedule, const Dem& dem, const Window& window,
                             Average average, bool withParts)
    : m_light(light), m_schedule(schedule), m_withParts(withParts),
      m_centre(placeUnder(dem.geometry().frameAtCentreOf(dem.frameAt(window.col, window.row)).up))
{
    if (average != Average::Daytime)
        return;
    m_lattice = Array2D<GeoPoint>(latticeSide, latticeSide);
    for (int j = 0; j < latticeSide; ++j)
        for (int i = 0; i < latticeSide; ++i)
            m_lattice(i, j) =
                placeUnder(dem.geometry()
                               .frameAt({window.col + 0.5 + (window.width - 1.0) * i / (latticeSide - 1),
                                         window.row + 0.5 + (window.height - 1.0) * j / (latticeSide - 1)})
                               .up);
}

LightSum StretchSummer::sum(Interval stretch, const Progress& progress)
{
    LightSum sum{.daylightSeconds = Grid(m_lattice.width(), m_lattice.height())};
    double allS = 0.0, coveredS = 0.0; // of daylight
    for (const Interval piece : regularPieces(stretch, secondsPerDay)) {
        const Interval day = m_schedule.dayOf(piece.middle());
        if (m_day != day) {
            m_dayIsUsable = !m_schedule.leftOut.contains(day.start) && m_light.beginDay(day, progress.part(0.0));
            m_day = day;
        }
        const Progress part = progress.part(weightOf(piece) / weightOf(stretch));
        const double daylightS = m_schedule.isSeries ? firnlight::daylightSeconds(piece, m_centre) : 0.0;
        allS += daylightS;
        if (!m_dayIsUsable) {
            sum.skippedDays += piece.start == day.start ? 1 : 0;
            part.advance(1.0);
            continue;
        }
        m_light.add(piece, part);
        coveredS += daylightS;
        for (const Interval gap : daylightS > 0.0 ? m_light.bridged() : std::vector<Interval>())
            if (gap.overlapSeconds(piece) > 0.0)
                coveredS -= firnlight::daylightSeconds({std::max(gap.start, piece.start), std::min(gap.end, piece.end)},
                                                       m_centre);
        sum.seconds += weightOf(piece);
        for (std::size_t i = 0; i < m_lattice.size(); ++i)
            sum.daylightSeconds[i] += float(firnlight::daylightSeconds(piece, m_lattice[i]));
    }
    sum.coverage = allS > 0.0 ? std::clamp(coveredS / allS, 0.0, 1.0) : sum.seconds > 0.0 ? 1.0 : 0.0;
    if (sum.seconds > 0.0)
        sum.maps = m_light.take(m_withParts, progress.part(0.0));
    return sum;
}

} // namespace firnlight
