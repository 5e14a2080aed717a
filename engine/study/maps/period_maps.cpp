#include "engine/study/maps/period_maps.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/study/maps/map_set.h"
#include "engine/study/maps/tile_plan.h"
#include "engine/study/maps/tile_work.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

struct Output {
    MapInfo info;
    Grid LightMaps::*values;
};

std::vector<Output> outputsOf(const MapJob& job)
{
    const Interval period = job.schedule.period;
    const auto info = [&](const char* quantity) { return MapInfo::of(quantity, period, job.average); };
    std::vector<Output> outputs{{info("dssr").titled(job.model.title), &LightMaps::global}};
    if (job.withParts)
        outputs.insert(outputs.end(), {{info("direct"), &LightMaps::direct},
                                       {info("diffuse"), &LightMaps::diffuse},
                                       {info("reflected"), &LightMaps::reflected},
                                       {info("horizontal"), &LightMaps::horizontal},
                                       {period.isInstant() ? MapInfo{"sunshine", quantityNamed("lit").title, "", period}
                                                           : info("sunshine"),
                                        &LightMaps::sunshine}});
    if (job.model.hasError)
        outputs.push_back({info("error"), &LightMaps::error});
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

Path openCheckpoints(const std::string& identity, bool resume, const Work& work)
{
    Path folder = work.outputs->files().checkpoints(resume);
    const Path note = folder / "settings";
    if (resume && !std::filesystem::exists(note))
        work.progress.note("no-checkpoint",
                           fmt::format("‹resume› found no interrupted run in {}, so this one starts afresh.",
                                       work.outputs->files().folder().string()));
    else if (resume && readFile(note, 1U << 20) != identity)
        throw BadInput(
            "other-run",
            fmt::format("The interrupted run in {} had other settings or inputs. Repeat its command, or leave out "
                        "‹resume› to start afresh.",
                        work.outputs->files().folder().string()),
            "resume");
    OutputFile file(note);
    file.write(identity);
    file.close();
    return folder;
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
    if (skippedDays > 0 && job.average == Average::Total)
        throw BadInput(
            "no-data",
            fmt::format(
                "{} of {} lack data for over 3 hours of daylight, so a total would be too low. {} Use ‹average=24h›, "
                "or a period without such gaps.",
                skippedDays, counted(days, "day"), job.model.coverage),
            "average");
    if (skippedDays > 0)
        work.progress.doubt("days-left-out",
                            fmt::format("Left out of the mean: {} of {}, with gaps of over 3 hours of daylight. {}",
                                        counted(skippedDays, "day"), days, job.model.coverage));
}

void writeTile(const MapJob& job, const std::vector<Output>& outputs, LightSum sum, const Window& tile, MapSet& files)
{
    for (std::size_t i = 0; i < outputs.size() && sum.seconds > 0.0; ++i) {
        Grid map = std::move(sum.maps.*outputs[i].values);
        if (outputs[i].values != &LightMaps::sunshine)
            map = sum.averaged(std::move(map), job.average);
        else if (!job.schedule.period.isInstant())
            map = LightSum{.seconds = secondsPerHour}.averaged(std::move(map), Average::WholePeriod);
        job.area.maskOutside(map, tile);
        files.write(i, map, tile);
    }
}

MapSummary writeAll(const MapJob& job, const TilePlan& plan, const Work& work)
{
    const std::vector<Output> outputs = outputsOf(job);
    std::vector<MapInfo> infos(outputs.size());
    std::ranges::transform(outputs, infos.begin(), &Output::info);
    MapSet files(infos, job.area.dem.georef(), job.window, work);
    if (job.schedule.isSeries)
        work.outputs->files().requireRoomFor("dssr.nc");
    const double seriesShare = job.schedule.isSeries ? 0.05 : 0.0;
    std::vector<Path> spools;
    double resumed = 0.0;
    int mostSkipped = 0, fewestSkipped = plan.tiles.empty() ? 0 : job.schedule.days();
    for (const Window& tile : plan.tiles) {
        const double share = double(tile.cells()) / double(plan.cells);
        auto [sum, resumedShare] =
            sumTile(job, tile, tile != plan.tiles.back(), work.progress.part((1.0 - seriesShare) * share));
        resumed += share * resumedShare;
        // A tile without any usable day, such as one over the sea, stays empty; the others decide.
        fewestSkipped = std::min(fewestSkipped, sum.skippedDays);
        mostSkipped = sum.seconds > 0.0 ? std::max(mostSkipped, sum.skippedDays) : mostSkipped;
        writeTile(job, outputs, std::move(sum), tile, files);
        spools.push_back(spoolOf(job, tile));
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
    if (job.schedule.isSeries)
        work.outputs->addSeries("dssr",
                                {job.area.dem.georef().cropped(job.window), job.schedule.stretches, {infos.front()}},
                                spools, work.progress.part(seriesShare, "Writing the series"));
    return {infos.front(), statistics, skippedDays, resumed};
}

} // namespace

MapSummary mapPeriod(const StudyArea& area, Interval period, const PeriodSettings& averaging, const MapModel& model,
                     const MapSettings& settings, const Work& work)
{
    const auto& [components, shard, resume, shadowDays] = settings;
    const SeriesStep each = averaging.each.value_or(SeriesStep::None);
    const Average average = period.isInstant() ? Average::WholePeriod : averaging.average;
    MapJob job{area,    rowsOf(area, shard),         model, Schedule(period, each, averaging.stepSeconds()),
               average, components && model.hasParts};
    job.shadowDays = shadowDays.value_or(usualShadowDays(job.schedule, each));
    if (period.isInstant())
        work.progress.unused({"step", "average"}, "the map is of one instant");
    if (job.schedule.days() == 1)
        work.progress.unused({"shadow-days"}, "the period is not longer than a day");
    if (!model.hasParts)
        work.progress.unused({"components"}, "this method does not tell direct from diffuse light");

    // Each map is held once as the stretch's sum, and with several stretches once more as the period's.
    const std::size_t maps = job.withParts ? 6 : 1, held = job.schedule.stretches.size() > 1 ? 2 * maps + 1 : maps;
    const TilePlan plan = planTiles(area, job.window, model.bytesPerCell + (held - 1) * sizeof(float),
                                    model.marginCells, work.memoryBytes);
    job.spareBytes = plan.spareBytes * 3 / 4;
    job.checkpoints = openCheckpoints(work.fingerprint + " " + shard.value_or("whole"), resume, work);
    const auto keepAnyWork = [&] {
        std::error_code ignored;
        for (const auto& entry : std::filesystem::directory_iterator(job.checkpoints, ignored))
            if (entry.path().extension() == ".sums")
                work.outputs->files().keepCheckpoints();
    };
    try {
        return writeAll(job, plan, work);
    } catch (const Cancelled&) {
        keepAnyWork();
        throw;
    } catch (const BadInput& error) {
        if (error.code() == "cannot-write") // a full disk
            keepAnyWork();
        throw;
    }
}

} // namespace firnlight
