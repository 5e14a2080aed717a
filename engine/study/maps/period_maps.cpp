#include "engine/study/maps/period_maps.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/radiation/model/timeline.h"
#include "engine/study/maps/map_set.h"
#include "engine/study/maps/series_set.h"
#include "engine/study/maps/tile_plan.h"
#include "engine/study/maps/tile_work.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

std::vector<MapOutput> outputsOf(const MapJob& job, bool components)
{
    const Interval period = job.schedule.period;
    const Average average = job.average;
    const auto inSeries = [&](const char* name) { return job.schedule.isSeries ? name : ""; };
    const auto flux = [&](const char* quantity, Grid LightMaps::*part, const char* series = "",
                          std::size_t variable = 0) {
        return MapOutput{
            MapInfo::of(quantity, period, average),
            [=](const LightSum& sum, Interval, const Window&) { return sum.averaged(sum.maps.*part, average); },
            inSeries(series), variable};
    };
    std::vector outputs{flux("dssr", &LightMaps::global, "dssr")};
    outputs[0].info = outputs[0].info.titled(job.model.title);

    if (components) {
        const auto sunshine = [](const LightSum& sum, Interval during, const Window&) {
            return LightSum{.seconds = during.isInstant() ? 1.0 : secondsPerHour}.averaged(sum.maps.sunshine,
                                                                                           Average::WholePeriod);
        };
        outputs.insert(outputs.end(), {flux("direct", &LightMaps::direct, "components", 0),
                                       flux("diffuse", &LightMaps::diffuse, "components", 1),
                                       flux("reflected", &LightMaps::reflected, "components", 2),
                                       flux("horizontal", &LightMaps::horizontal),
                                       {period.isInstant() ? MapInfo{"sunshine", quantityNamed("lit").title, "", period}
                                                           : MapInfo::of("sunshine", period, average),
                                        sunshine}});
    }
    if (job.model.absorbs)
        outputs.push_back(flux("absorbed", &LightMaps::absorbed, "absorbed"));
    if (job.model.melts)
        outputs.push_back({MapInfo::of("melt", period),
                           [](const LightSum& sum, Interval, const Window&) { return sum.maps.meltMm; },
                           inSeries("melt")});
    if (job.model.hasError)
        outputs.push_back(flux("error", &LightMaps::error));
    if (job.model.uncertainty) {
        const auto make = [average, &model = job.model](const LightSum& sum, Interval during, const Window& tile) {
            Grid errors = model.uncertainty(tile, during, sum.averaged(sum.maps.global, Average::WholePeriod),
                                            sum.averaged(sum.maps.horizontal, Average::WholePeriod));
            for (float& error : errors.values())
                error *= float(sum.seconds);
            return sum.averaged(std::move(errors), average);
        };
        outputs.push_back({MapInfo::of("uncertainty", period, average), make, inSeries("uncertainty")});
    }
    return outputs;
}

/// Days share shadows only where each map averages at least nine such runs of days.
int usualShadowDays(const Schedule& schedule, SeriesStep each)
{
    if (each != SeriesStep::None && each != SeriesStep::Month)
        return 1;
    const int daysPerMap = each == SeriesStep::Month ? std::min(schedule.days(), 28) : schedule.days();
    return daysPerMap >= 45 ? 5 : daysPerMap >= 27 ? 3 : 1;
}

/// Returns the side of the tiles of an interrupted run with the same settings and inputs; 0 if there is none.
int findEarlierWork(const MapJob& job, bool mustResume, const Work& work)
{
    const std::string folder = work.outputs->files().folder().string();
    if (const Path note = job.checkpoints / "side"; exists(note))
        return int(parseNumber(readFile(note, 100)).value_or(0.0));
    if (mustResume && work.outputs->files().holdsOtherWork())
        throw BadInput(
            "other-run",
            fmt::format("The interrupted run in {} had other settings or inputs. Repeat its command, or leave out "
                        "‹resume› to start afresh.",
                        folder),
            "resume");
    if (mustResume)
        work.progress.note("no-checkpoint",
                           fmt::format("‹resume› found no interrupted run in {}, so this one starts afresh.", folder));
    return 0;
}

[[noreturn]] void refuseTotal(const MapJob& job, const std::string& days)
{
    throw BadInput(
        "no-data",
        fmt::format(
            "{} data for over 3 hours of daylight, so a total would be too low. {} Use {}a period without such gaps.",
            days, job.model.coverage, job.model.melts ? "a product beside the stations, or " : "‹average=24h›, or "),
        job.model.melts ? "from" : "average");
}

/// The days that some frame lacks, so that all cells of a map, in all its shards, average the same ones. A frame
/// without any usable day, such as one over the sea, stays empty and has no say.
std::set<UnixTime> daysToLeaveOut(const MapJob& job, const Progress& progress)
{
    std::vector<Window> frames = job.area.dem.cutByFrames(job.area.window);
    std::erase_if(frames, [&](const Window& frame) {
        return !job.area.outlines.empty() && std::ranges::all_of(job.area.outlines, [&](const Outline& outline) {
            return cellsInside(outline, job.area.dem.georef(), frame).empty();
        });
    });
    const bool isTotal = job.average == Average::Total || job.model.melts;
    if (!job.model.skyOver || job.schedule.days() == 1 || (frames.size() == 1 && !isTotal))
        return {};
    const Progress silent = progress.changing([](Notice& notice) { notice.text.clear(); });
    const std::vector<Interval> days = regularPieces(job.schedule.period, secondsPerDay);
    std::set<UnixTime> leftOut;
    for (const Window& frame : frames) {
        const std::unique_ptr<SkyField> field = job.model.skyOver({frame.col, frame.row, 1, 1}, silent);
        std::vector<UnixTime> lacking;
        for (std::size_t day = 0; day < days.size(); ++day) {
            if (!field->load(days[day], silent))
                lacking.push_back(days[day].start);
            if (isTotal && !lacking.empty() && lacking.size() <= day)
                refuseTotal(job, formatIsoDate(Date::ofUtc(lacking.front() + 0.5 * secondsPerDay)) +
                                     ", and perhaps other days, lack");
        }
        if (lacking.size() < days.size())
            leftOut.insert(lacking.begin(), lacking.end());
    }
    return leftOut;
}

/// Even a plain's maps take this much, once in the checkpoints and once in the results.
void requireDiskSpace(const MapJob& job, const TilePlan& plan)
{
    constexpr double leastBytesPerCell = 0.5;
    double cells = job.area.outlines.empty() && !job.area.surveyed ? double(plan.cells) : 0.0;
    for (const Outline& outline : job.area.outlines)
        for (const CellRun& run : cellsInside(outline, job.area.dem.georef(), job.window))
            cells += run.endCol - run.col;
    double maps = 0.0;
    for (const MapOutput& output : job.outputs)
        maps += output.series.empty() ? 1.0 : 1.0 + double(job.schedule.stretches.size());
    std::error_code error;
    if (const double bytes = leastBytesPerCell * cells * maps;
        bytes > double(space(job.checkpoints, error).available) && !error)
        throw BadInput(
            "cannot-write",
            fmt::format("The results need over {:.0f} MB, which the disk of {} lacks. Choose another folder, a "
                        "smaller area or a longer ‹each›.",
                        std::ceil(bytes / 1e6), job.checkpoints.parent_path().parent_path().string()),
            "out");
}

void checkUsableDays(const MapJob& job, int skippedDays, const Work& work)
{
    const Interval period = job.schedule.period;
    const int days = job.schedule.days();
    if (skippedDays >= days && job.isShard())
        return work.progress.doubt(
            "days-left-out", fmt::format("Rows {} to {} of the DEM have too little data, and stay empty. {}",
                                         job.window.row + 1, job.window.row + job.window.height, job.model.coverage));
    if (skippedDays >= days)
        throw BadInput("no-data",
                       fmt::format("There is too little data for {}: gaps of over 3 hours of daylight cannot be "
                                   "bridged. {} Choose a period within that.",
                                   period.isInstant()
                                       ? formatIsoTime(period.start)
                                       : formatIsoTime(period.start) + " to " + formatIsoTime(period.end),
                                   job.model.coverage),
                       "from");
    if (skippedDays > 0 && (job.average == Average::Total || job.model.melts))
        refuseTotal(job, fmt::format("{} of {} lack", skippedDays, counted(days, "day")));
    if (skippedDays > 0)
        work.progress.doubt("days-left-out",
                            fmt::format("Left out of the mean: {} of {}, with gaps of over 3 hours of daylight. {}",
                                        counted(skippedDays, "day"), days, job.model.coverage));
}

MapSummary writeAll(const MapJob& job, const TilePlan& plan, const Work& work)
{
    const std::vector<MapOutput>& outputs = job.outputs;
    std::vector<MapInfo> infos(outputs.size());
    std::ranges::transform(outputs, infos.begin(), &MapOutput::info);
    MapSet files(infos, job.area.dem.georef(), job.window, work);
    for (const MapOutput& output : outputs)
        if (!output.series.empty())
            work.outputs->files().requireRoomFor(output.series + ".nc");
    const double seriesShare = job.schedule.isSeries ? 0.05 : 0.0;
    SeriesLayout series{job.area.dem.georef().cropped(job.window), job.schedule.stretches};
    double resumed = 0.0;
    int mostSkipped = 0, fewestSkipped = plan.tiles.empty() ? 0 : job.schedule.days();
    for (const Window& tile : plan.tiles) {
        const double share = double(tile.cells()) / double(plan.cells);
        const auto [sum, coverage, resumedShare] =
            sumTile(job, tile, tile != plan.tiles.back(), work.progress.part((1.0 - seriesShare) * share));
        resumed += share * resumedShare;
        // A tile without any usable day, such as one over the sea, stays empty; the others decide.
        fewestSkipped = std::min(fewestSkipped, sum.skippedDays);
        mostSkipped = sum.seconds > 0.0 ? std::max(mostSkipped, sum.skippedDays) : mostSkipped;
        series.coverWith(coverage);
        for (std::size_t i = 0; i < outputs.size() && sum.seconds > 0.0; ++i) {
            Grid map = outputs[i].make(sum, job.schedule.period, tile);
            job.area.maskOutside(map, tile);
            files.write(i, map, tile);
        }
    }
    const int skippedDays = std::max(mostSkipped, fewestSkipped);
    checkUsableDays(job, skippedDays, work);
    const MapStatistics statistics = files.finish().front();
    if (statistics.cells == 0 && job.average == Average::Daytime)
        work.progress.doubt(
            "no-daylight",
            "The map has no values: with the sun down all the time, there is no daytime to average over.");
    else if (statistics.cells == 0 && !job.isShard())
        throw BadInput("no-data",
                       "No cell got a result: the area holds only voids, or lies beyond the radiation data. Check "
                       "‹dem-nodata›, or choose another area.",
                       "dem");
    writeAllSeries(job, plan.tiles, series, *work.outputs, work.progress.part(seriesShare, "Writing the series"));
    if (resumed > 0.0)
        work.progress.note(
            "resumed", fmt::format("An interrupted run was resumed, with {:.0f} % of its work done.", 100.0 * resumed));
    return {infos.front(), statistics, skippedDays, resumed};
}

} // namespace

MapSummary mapPeriod(const StudyArea& area, Interval period, const PeriodSettings& averaging, const MapModel& model,
                     const MapSettings& settings, const Work& work)
{
    const auto& [components, shard, resume, shadowDays] = settings;
    const SeriesStep each = averaging.each.value_or(SeriesStep::None);
    const Average average = period.isInstant() ? Average::WholePeriod : averaging.average;
    MapJob job{area,    rowsOf(area, shard),
               model,   Schedule(period, each, averaging.stepSeconds()),
               average, (components || model.uncertainty) && model.hasParts};
    job.outputs = outputsOf(job, components && model.hasParts);
    job.shadowDays = shadowDays.value_or(usualShadowDays(job.schedule, each));
    if (period.isInstant())
        work.progress.unused({"step", "average"}, "the map is of one instant");
    if (job.schedule.days() == 1)
        work.progress.unused({"shadow-days"}, "the period is not longer than a day");
    averaging.doubtOddHours(period, work.progress);
    if (!model.hasParts)
        work.progress.unused({"components"}, "this method does not tell direct from diffuse light");

    // Each map is held once as the stretch's sum, and with several stretches once more as the period's.
    const std::size_t maps = job.withParts ? 6 : 1, held = job.schedule.stretches.size() > 1 ? 2 * maps + 1 : maps;
    job.checkpoints = work.outputs->files().checkpoints(work.fingerprint() + " " + shard.value_or("whole"));
    const TilePlan plan =
        planTiles(area, job.window, model.bytesPerCell + (held + (model.uncertainty ? 2 : 0)) * sizeof(float),
                  model.marginCells, work.memoryBytes, findEarlierWork(job, resume, work));
    job.spareBytes = plan.spareBytes * 3 / 4;
    requireDiskSpace(job, plan);
    job.schedule.leftOut = daysToLeaveOut(job, work.progress.part(0.0, "Looking for gaps"));
    doubtNearEdge(area.dem, area.window, "the mapped area", work.progress);

    writeFileAtomically(job.checkpoints / "side", std::to_string(plan.side));
    adoptCheckpoints(job, plan.tiles);
    try {
        return writeAll(job, plan, work);
    } catch (const BadInput& error) {
        if (std::error_code ignored; error.code() == "no-data") // no later run could use that work
            remove_all(job.checkpoints, ignored);
        throw;
    }
}

} // namespace firnlight
