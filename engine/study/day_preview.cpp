#include "engine/study/day_preview.h"

#include "engine/radiation/model/timeline.h"
#include "engine/tools/options/period_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/snapshot_options.h"

#include <numeric>

namespace firnlight {
namespace {

struct Settings {
    TerrainOptions terrain;
    ExtrapolationOptions overpasses;
    std::string method = "auto";
    PeriodOptions period;
    SkyOptions sky;

    explicit Settings(Arguments arguments)
    {
        Declaration declare;
        terrain.declare(declare);
        overpasses.declare(declare);
        declare(method, {.name = "method", .choices = ExtrapolationOptions::methods()});
        period.declareSpan(declare);
        sky.declare(declare);
        std::erase_if(arguments, [&](const auto& argument) {
            return std::ranges::none_of(declare.bindings(), [&](const Declaration::Binding& binding) {
                return binding.parameter.name == argument.first;
            });
        });
        if (const auto faults = declare.apply(arguments); !faults.empty())
            throw BadInput("TODO", faults.begin()->second, faults.begin()->first);
    }
};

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

DayPreview previewDay(const Arguments& arguments, std::optional<GeoPoint> place, const Progress& progress)
{
    Settings settings(arguments);
    Run run{.progress = progress, .memoryBytes = std::size_t{512} << 20U};
    const StudyArea area = settings.terrain.open(run);
    const GeoPoint centre = area.dem.geometry().centre();
    const GeoPoint middle = placeUnder(area.dem.geometry().frameAtCentreOf(area.window).up);
    const std::optional<Site> site = SiteSurvey(area.dem).at(place.value_or(middle));
    if (!site)
        throw BadInput("no-overlap", "That place lies outside the DEM, or in a void. Click another on the map.");

    PeriodOptions& period = settings.period;
    const std::optional<Interval> span =
        period.time || period.date || period.from ? std::optional(period.resolve(centre.lonDeg)) : std::nullopt;
    const Extrapolation days =
        settings.overpasses.open(area, settings.sky.open(&area.dem, run), settings.method, span, run);
    DayPreview preview{.place = site->place,
                       .method = run.report["extrapolation"]["method"],
                       .reason = run.report["extrapolation"]["reason"]};
    if (days.overpasses().snapshots.empty())
        throw BadInput("no-data", preview.reason);
    drawCurves(days, area.dem, *site, preview, progress);
    preview.warnings = progress.warnings();
    return preview;
}

} // namespace firnlight
