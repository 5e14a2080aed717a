#include "engine/networks/siting_plan.h"

#include "engine/core/error.h"
#include "engine/sun/daylight.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

using Role = PlannedScene::Role;

constexpr int shortestSpanDays = 21;
constexpr int searchedTimesADay = 14, heldOutTimesADay = 24;
constexpr std::array searchedHazes{1.0, 2.0, 0.6};
constexpr std::array heldOutHazes{1.5, 0.8};

std::vector<Date> sunnyDays(Date firstDay, Date lastDay, GeoPoint place)
{
    const int span =
        static_cast<int>(std::lround((lastDay.midnightUtc() - firstDay.midnightUtc()) / secondsPerDay)) + 1;
    const int widening = ceilDiv(std::max(0, shortestSpanDays - span), 2);
    std::vector<Date> days;
    for (int offset = -widening; offset < span + widening; ++offset)
        if (const Date day = firstDay.plusDays(offset);
            sunPosition(solarDay(day, place.lonDeg).middle(), place).elevationRad > radians(1.0))
            days.push_back(day);
    if (days.size() < 3)
        throw BadInput("no-data",
                       fmt::format("The sun hardly rises here from {} to {}, so there is no light to plan for. Choose "
                                   "the season in which the stations will measure.",
                                   formatIsoDate(firstDay), formatIsoDate(lastDay)));
    return days;
}

Interval sunUp(const Daylight& daylight)
{
    return {daylight.noon - 0.5 * daylight.seconds, daylight.noon + 0.5 * daylight.seconds};
}

/// The first and last time with the sun 10 degrees high, or half as high as at noon if that is less.
void planLowSun(Date day, GeoPoint place, std::vector<PlannedScene>& plan)
{
    const Daylight daylight = daylightOn(day, place);
    const double wantedRad = std::min(radians(10.0), 0.5 * sunPosition(daylight.noon, place).elevationRad);
    double beforeNoonS = 0.5 * daylight.seconds;
    while (sunPosition(daylight.noon - beforeNoonS, place).elevationRad < wantedRad)
        beforeNoonS -= 60.0;
    plan.push_back({Role::Early, day, daylight.noon - beforeNoonS});
    plan.push_back({Role::Late, day, daylight.noon + beforeNoonS});
}

} // namespace

std::vector<PlannedScene> planScenes(Date firstDay, Date lastDay, GeoPoint place)
{
    const std::vector<Date> sunny = sunnyDays(firstDay, lastDay, place);
    const std::size_t searchedDays =
        std::min((sunny.size() + 1) / 2, std::clamp<std::size_t>(sunny.size() / 30, 5, 12));
    const std::size_t days = 2 * searchedDays - 1;
    std::vector<PlannedScene> plan;
    for (std::size_t number = 0; number < days; ++number) {
        const Date day = sunny[number * (sunny.size() - 1) / (days - 1)];
        const Interval up = sunUp(daylightOn(day, place));
        const std::size_t turn = number / 2;
        if (number % 2 == 1) {
            for (int i = 0; i < heldOutTimesADay; ++i)
                plan.push_back({Role::HeldOut, day, up.start + up.seconds() * (i + 0.5) / heldOutTimesADay,
                                heldOutHazes[turn % heldOutHazes.size()]});
            continue;
        }
        // Each day takes other hours, so that together they meet every shadow.
        const double phase = std::fmod(0.5 + 0.618034 * static_cast<double>(turn), 1.0);
        for (int i = 0; i < searchedTimesADay; ++i)
            plan.push_back({Role::Searched, day, up.start + up.seconds() * (i + phase) / searchedTimesADay,
                            searchedHazes[(turn + i) % searchedHazes.size()]});
        if (turn == searchedDays / 2)
            planLowSun(day, place, plan);
    }
    return plan;
}

LightModel withHaze(LightModel model, double haze, double elevationM, double latDeg)
{
    if (haze == 1.0)
        return model;
    ClearSky& sky = model.clearSky;
    if (sky.model == ClearSkyModel::Esra) {
        // A Linke turbidity of 1 is clean, dry air.
        sky.linke =
            std::clamp(1.0 + haze * std::max(0.2, sky.linke.value_or(defaultLinke(elevationM)) - 1.0), 1.0, 8.0);
    } else {
        const YangAir air = sky.yangAir(elevationM, latDeg);
        sky.aod550 = std::min(0.5, haze * air.beta) / betaFromAod(1.0);
        sky.waterCm = std::clamp(std::sqrt(haze) * air.waterCm, 0.01, 7.0);
        model.aod550 = model.waterCm = nullptr;
    }
    return model;
}

} // namespace firnlight
