#include "engine/study/maps/tile_work.h"

#include "engine/core/error.h"
#include "engine/io/results/checkpoint_file.h"
#include "engine/io/results/series_file.h"
#include "engine/radiation/model/timeline.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

Path fileOf(const MapJob& job, const Window& tile, std::string_view ending)
{
    return job.checkpoints / fmt::format("tile-{}-{}-{}x{}.{}", tile.col, tile.row, tile.width, tile.height, ending);
}

/// How far a tile has come.
struct TileState {
    LightSum sum;
    std::size_t stretchesDone = 0;
    std::uintmax_t spoolBytes = 0;

    std::vector<Grid*> grids()
    {
        const auto maps = sum.maps.all();
        std::vector<Grid*> all(maps.begin(), maps.end());
        all.push_back(&sum.daylightSeconds);
        return all;
    }

    void save(const Path& path)
    {
        const std::vector<Grid*> all = grids();
        writeCheckpoint(path, {double(stretchesDone), double(spoolBytes), sum.seconds, double(sum.skippedDays)},
                        {all.begin(), all.end()});
    }

    static TileState load(const Path& path, const Path& spool)
    {
        TileState state;
        std::optional<Checkpoint> saved = readCheckpoint(path);
        if (!saved || saved->numbers.size() != 4 || saved->grids.size() != state.grids().size())
            return state;
        std::error_code error;
        const auto spoolBytes = std::uintmax_t(saved->numbers[1]);
        if (spoolBytes > 0 && (std::filesystem::file_size(spool, error) < spoolBytes || error))
            return state;
        state = {{.seconds = saved->numbers[2], .skippedDays = int(saved->numbers[3])},
                 std::size_t(saved->numbers[0]),
                 spoolBytes};
        for (std::size_t i = 0; i < saved->grids.size(); ++i)
            *state.grids()[i] = std::move(saved->grids[i]);
        return state;
    }
};

/// Setting a tile up costs about as much as this many days on it.
constexpr double setUpDays = 8.0;

void sumRest(const MapJob& job, const Window& tile, TileState& state, const Progress& progress)
{
    using Clock = std::chrono::steady_clock;
    constexpr auto checkpointEvery = std::chrono::seconds(10);
    const Schedule& schedule = job.schedule;
    const double setUpShare = setUpDays / (setUpDays + schedule.period.seconds() / secondsPerDay);
    const std::unique_ptr<WindowLight> light =
        job.model.make(tile, job.spareBytes, progress.part(setUpShare, "Tracing horizons"));
    light->shareShadows(schedule.period, job.shadowDays);
    if (!job.withParts)
        light->sumGlobalOnly();
    StretchSummer summer(*light, schedule, job.area.dem, tile, job.average, job.withParts);
    std::optional<SeriesSpool> spool;
    if (schedule.isSeries)
        spool.emplace(spoolOf(job, tile), Window{0, 0, job.window.width, job.window.height}, state.spoolBytes);

    const Progress summing = progress.part(1.0 - setUpShare, "Following the sun");
    summing.advance((schedule.stretches[state.stretchesDone].start - schedule.period.start) /
                    weightOf(schedule.period));
    for (Clock::time_point saved = Clock::now(); state.stretchesDone < schedule.stretches.size();) {
        const Interval stretch = schedule.stretches[state.stretchesDone];
        LightSum sum = summer.sum(stretch, summing.part(weightOf(stretch) / weightOf(schedule.period)));
        if (spool && sum.seconds > 0.0) {
            Grid map = sum.averaged(sum.maps.global, job.average);
            job.area.maskOutside(map, tile);
            spool->add(state.stretchesDone, map, tile.col - job.window.col, tile.row - job.window.row);
            state.spoolBytes = spool->bytes();
        }
        state.sum.add(std::move(sum));
        ++state.stretchesDone;
        if (Clock::now() - saved > checkpointEvery) {
            state.save(fileOf(job, tile, "sums"));
            saved = Clock::now();
        }
    }
}

} // namespace

Path spoolOf(const MapJob& job, const Window& tile)
{
    return fileOf(job, tile, "series");
}

TileResult sumTile(const MapJob& job, const Window& tile, bool saveWhenDone, const Progress& progress)
{
    const Path checkpoint = fileOf(job, tile, "sums");
    TileState state = TileState::load(checkpoint, spoolOf(job, tile));
    const double resumedShare = double(state.stretchesDone) / double(job.schedule.stretches.size());
    if (state.stretchesDone >= job.schedule.stretches.size()) {
        progress.advance(1.0);
        return {std::move(state.sum), resumedShare};
    }
    try {
        sumRest(job, tile, state, progress);
    } catch (const Cancelled&) {
        if (state.stretchesDone > 0)
            state.save(checkpoint);
        throw;
    }
    if (saveWhenDone)
        state.save(checkpoint);
    return {std::move(state.sum), resumedShare};
}

} // namespace firnlight
