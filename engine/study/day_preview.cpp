#include "engine/study/day_preview.h"

#include "engine/core/error.h"
#include "engine/radiation/model/timeline.h"

#include <numeric>

namespace firnlight {
namespace {

void drawCurves(const Extrapolation& days, const Dem& dem, const Site& site, DayPreview& preview,
                const Progress& progress)
{
    constexpr double stepS = 180.0;
    const double lonDeg = dem.geometry().centre().lonDeg;
    preview.date = solarDate(days.span().start + 1.0, lonDeg);
    const Interval day = solarDay(preview.date, lonDeg);
    for (const Interval step : regularPieces(day, stepS))
        preview.times.push_back(step.middle());

    Site open = site;
    open.horizon = {};
    const PointLight slope(site, site.ground, days.model(), &dem), level(open, {}, days.model(), &dem);
    preview.isLevel = days.overpasses().surface == Surface::Level;
    preview.onSlope = days.at(slope, preview.times, progress);
    preview.curve = preview.isLevel ? days.at(level, preview.times, progress) : preview.onSlope;
    preview.meanWm2 = std::reduce(preview.onSlope.begin(), preview.onSlope.end()) / double(preview.times.size());
    for (const UnixTime time : preview.times)
        preview.clear.push_back((preview.isLevel ? level : slope).at(time).global());
    for (const Snapshot& snapshot : days.overpasses().snapshots)
        if (day.contains(snapshot.time)) {
            preview.overpassTimes.push_back(snapshot.time);
            preview.overpasses.push_back(snapshot.values->read({int(site.cell.col), int(site.cell.row), 1, 1})[0]);
        }
}

} // namespace

DayPreview previewDay(const StudyArea& area, const ExtrapolationSettings& overpasses, PeriodSettings period,
                      const SkySettings& sky, std::optional<GeoPoint> place, const Progress& progress)
{
    constexpr std::size_t memoryBytes = std::size_t{512} << 20U;
    const GeoPoint centre = area.dem.geometry().centre();
    const GeoPoint middle = placeUnder(area.dem.geometry().frameAtCentreOf(area.window).up);
    const std::optional<Site> site = SiteSurvey(area.dem).at(place.value_or(middle));
    if (!site)
        throw BadInput("no-overlap", "That place lies outside the DEM, or in a void. Click another on the map.");

    const auto [days, reason, haze] =
        overpasses.open(area, sky.open(&area.dem, progress), period.ifGiven(centre.lonDeg), memoryBytes, progress);
    DayPreview preview{.place = site->place, .method = days.overpasses().method, .reason = reason};
    if (days.overpasses().snapshots.empty())
        throw BadInput("no-data", preview.reason);
    drawCurves(days, area.dem, *site, preview, progress);
    preview.doubts = doubtsAmong(progress.notices());
    return preview;
}

} // namespace firnlight
