#include "engine/tools/options/map_options.h"

#include "engine/core/text.h"
#include "engine/io/results/series_file.h"
#include "engine/radiation/reflection/neighbour_reflection.h"
#include "engine/study/maps/map_files.h"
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
    const std::string unit = job.average == Average::Total ? "MJ/m2" : "W/m2",
                      when = job.average == Average::Daytime ? ", daytime mean" : "";
    std::vector<Output> outputs{{{"dssr", job.model.title + when, unit, period}, &LightMaps::global}};
    if (job.withParts)
        outputs.insert(outputs.end(),
                       {{{"direct", "Direct radiation" + when, unit, period}, &LightMaps::direct},
                        {{"diffuse", "Diffuse radiation" + when, unit, period}, &LightMaps::diffuse},
                        {{"reflected", "Reflected radiation" + when, unit, period}, &LightMaps::reflected},
                        {{"horizontal", "Radiation on open level ground" + when, unit, period}, &LightMaps::horizontal},
                        {{"sunshine", period.isInstant() ? "In direct sun" : "Possible sunshine",
                          period.isInstant() ? "" : "h", period},
                         &LightMaps::sunshine}});
    if (job.model.hasError)
        outputs.push_back({{"error", "Standard error", unit, period}, &LightMaps::error});
    return outputs;
}

SeriesStep seriesStepOf(const std::optional<std::string>& each)
{
    if (!each)
        return SeriesStep::None;
    return each == "step"   ? SeriesStep::Step
           : each == "hour" ? SeriesStep::Hour
           : each == "day"  ? SeriesStep::Day
                            : SeriesStep::Month;
}

/// Days share shadows only where each map averages at least nine such runs of days.
int usualShadowDays(const Schedule& schedule, SeriesStep each)
{
    if (each != SeriesStep::None && each != SeriesStep::Month)
        return 1;
    const int daysPerMap = each == SeriesStep::Month ? std::min(schedule.days(), 28) : schedule.days();
    return daysPerMap >= 45 ? 5 : daysPerMap >= 27 ? 3 : 1;
}

Path openCheckpoints(const std::string& identity, bool resume, const Run& run)
{
    Path folder = run.results->checkpoints(resume);
    const Path note = folder / "settings";
    if (resume && !std::filesystem::exists(note))
        run.progress.note("no-checkpoint", fmt::format("‹resume› found no interrupted run in {}, so this one starts afresh.",
                                      run.results->folder().string()));
    else if (resume && readFile(note, 1U << 20) != identity)
        throw BadInput("other-run", 
            fmt::format("The interrupted run in {} had other settings or inputs. Repeat its command, or leave out "
                        "‹resume› to start afresh.",
                        run.results->folder().string()),
            "resume");
    OutputFile file(note);
    file.write(identity);
    file.close();
    return folder;
}

void checkUsableDays(const MapJob& job, int skippedDays, const Run& run)
{
    const Interval period = job.schedule.period;
    const int days = job.schedule.days();
    if (skippedDays >= days && job.isShard())
        return run.progress.doubt("days-left-out", fmt::format("Rows {} to {} of the DEM have too little data, and stay empty. {}",
                                             job.window.row + 1, job.window.row + job.window.height,
                                             job.model.coverage));
    if (skippedDays >= days)
        throw BadInput("no-data", fmt::format("There is too little data for {}: gaps of over 3 hours of daylight cannot be "
                                   "bridged. {} Choose a period within that.",
                                   period.isInstant()
                                       ? formatIsoTime(period.start)
                                       : formatIsoTime(period.start) + " to " + formatIsoTime(period.end),
                                   job.model.coverage),
                       "from");
    if (skippedDays > 0 && job.average == Average::Total)
        throw BadInput("no-data", 
            fmt::format(
                "{} of {} lack data for over 3 hours of daylight, so a total would be too low. {} Use ‹average=24h›, "
                "or a period without such gaps.",
                skippedDays, counted(days, "day"), job.model.coverage),
            "average");
    if (skippedDays > 0)
        run.progress.doubt("days-left-out", fmt::format("Left out of the mean: {} of {}, with gaps of over 3 hours of daylight. {}",
                                      counted(skippedDays, "day"), days, job.model.coverage));
}

void writeTile(const MapJob& job, const std::vector<Output>& outputs, LightSum sum, const Window& tile, MapFiles& files)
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

void writeAll(const MapJob& job, const TilePlan& plan, Run& run)
{
    const std::vector<Output> outputs = outputsOf(job);
    std::vector<MapInfo> infos(outputs.size());
    std::ranges::transform(outputs, infos.begin(), &Output::info);
    MapFiles files(infos, job.area.dem.georef(), job.window, run);
    const Path seriesFile = job.schedule.isSeries ? run.stage("dssr.nc") : Path();
    const double seriesShare = job.schedule.isSeries ? 0.05 : 0.0;
    std::vector<Path> spools;
    double resumed = 0.0;
    int mostSkipped = 0, fewestSkipped = plan.tiles.empty() ? 0 : job.schedule.days();
    for (const Window& tile : plan.tiles) {
        const double share = double(tile.cells()) / double(plan.cells);
        auto [sum, resumedShare] =
            sumTile(job, tile, tile != plan.tiles.back(), run.progress.part((1.0 - seriesShare) * share));
        resumed += share * resumedShare;
        // A tile without any usable day, such as one over the sea, stays empty; the others decide.
        fewestSkipped = std::min(fewestSkipped, sum.skippedDays);
        mostSkipped = sum.seconds > 0.0 ? std::max(mostSkipped, sum.skippedDays) : mostSkipped;
        writeTile(job, outputs, std::move(sum), tile, files);
        spools.push_back(spoolOf(job, tile));
    }
    const int skippedDays = std::max(mostSkipped, fewestSkipped);
    checkUsableDays(job, skippedDays, run);
    const MapStatistics statistics = files.finish().front();
    if (statistics.cells == 0 && job.average == Average::Daytime)
        run.progress.doubt("no-daylight", 
            "The map has no values: with the sun down all the time, there is no daytime to average over.");
    else if (statistics.cells == 0 && !job.isShard())
        throw BadInput("no-data", "No cell got a result: the area holds only voids, or lies beyond the radiation data. Check "
                       "‹dem-nodata›, or choose another area.",
                       "dem");
    if (job.schedule.isSeries)
        writeSeries(seriesFile, job.area.dem.georef().cropped(job.window), infos.front(), job.schedule.stretches,
                    spools, run.progress.part(seriesShare, "Writing the series"));
    reportMap(infos.front(), statistics, run);
    run.report["days_left_out"] = skippedDays;
    if (resumed > 0.0)
        run.report["resumed_percent"] = 100.0 * resumed;
}

} // namespace

MapModel terrainMapModel(const Dem& dem, const LightModel& model, SkySourcePtr sky, double stepSeconds)
{
    MapModel maps{.make = [=](const Window& tile, std::size_t spareBytes, const Progress& progress) {
        return std::make_unique<TerrainLight>(dem, tile, model, sky, TerrainLightOptions{stepSeconds, spareBytes},
                                              progress);
    }};
    maps.bytesPerCell = 52; // normals, sky view, sums, a batch of shadows, and the map
    for (const RasterPtr& field : {model.aod550, model.waterCm, model.clearSkyGain, model.albedo.field})
        maps.bytesPerCell += field ? 2 * sizeof(float) : 0;
    if (sky) {
        maps.bytesPerCell += 14;
        maps.coverage = fmt::format("{} covers {} to {}.", sky->name(), formatIsoTime(sky->span().start),
                                    formatIsoTime(sky->span().end));
    }
    if (model.reflection == Reflection::Neighbours) {
        maps.bytesPerCell += NeighbourReflection::bytesPerCell;
        maps.marginCells = NeighbourReflection::marginCells(dem);
    }
    return maps;
}

void MapOptions::declare(Declaration& declare)
{
    declare.group("Output");
    declare(components, {.name = "components",
                         .help = "Also map direct, diffuse, reflected and level radiation, and sunshine hours"});
    declare.group("Computer");
    declare(shadowDays,
            {.name = "shadow-days",
             .help = "Days that share the shadows of their middle day; by default 3 for a month, 5 for longer, else 1",
             .range = Range{1, 15},
             .advanced = true});
    shard.declare(declare);
    declare(resume,
            {.name = "resume", .help = "Go on with an interrupted run in the results folder", .advanced = true});
}

void MapOptions::write(const StudyArea& area, Interval period, const PeriodOptions& averaging, const MapModel& model,
                       Run& run) const
{
    const SeriesStep each = seriesStepOf(averaging.each);
    const Average average = period.isInstant() || averaging.average == "24h" ? Average::WholePeriod
                            : averaging.average == "total"                   ? Average::Total
                                                                             : Average::Daytime;
    MapJob job{area,    shard.rowsOf(area),          model, Schedule(period, each, averaging.stepSeconds()),
               average, components && model.hasParts};
    job.shadowDays = shadowDays.value_or(usualShadowDays(job.schedule, each));
    if (period.isInstant())
        for (const char* name : {"step", "average"})
            run.unused(name, "the map is of one instant");
    if (job.schedule.days() == 1)
        run.unused("shadow-days", "the period is not longer than a day");
    if (!model.hasParts)
        run.unused("components", "this method does not tell direct from diffuse light");

    // Each map is held once as the stretch's sum, and with several stretches once more as the period's.
    const std::size_t maps = job.withParts ? 6 : 1, held = job.schedule.stretches.size() > 1 ? 2 * maps + 1 : maps;
    const TilePlan plan = planTiles(area, job.window, model.bytesPerCell + (held - 1) * sizeof(float),
                                    model.marginCells, run.memoryBytes);
    job.spareBytes = plan.spareBytes * 3 / 4;
    job.checkpoints = openCheckpoints(run.fingerprint + " " + shard.text.value_or("whole"), resume, run);
    const auto keepAnyWork = [&] {
        std::error_code ignored;
        for (const auto& entry : std::filesystem::directory_iterator(job.checkpoints, ignored))
            if (entry.path().extension() == ".sums")
                run.results->keepCheckpoints();
    };
    try {
        writeAll(job, plan, run);
    } catch (const Cancelled&) {
        keepAnyWork();
        throw;
    } catch (const BadInput& error) {
        if (error.parameter() == "out") // a full disk
            keepAnyWork();
        throw;
    }
}

} // namespace firnlight
