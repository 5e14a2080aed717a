#include "engine/study/maps/tile_work.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/results/checkpoint_file.h"
#include "engine/io/results/series_file.h"
#include "engine/radiation/model/timeline.h"

#include <fmt/format.h>

#include <map>

namespace firnlight {
namespace {

Path fileOf(const MapJob& job, const Window& tile, std::string_view ending)
{
    return job.checkpoints / fmt::format("tile-{}-{}-{}x{}.{}", tile.col, tile.row, tile.width, tile.height, ending);
}

Path spoolOf(const MapJob& job, const Window& tile, const MapOutput& output)
{
    return fileOf(job, tile, output.info.quantity);
}

/// How far a tile has come.
struct TileState {
    LightSum sum;
    std::size_t stretchesDone = 0;
    std::vector<double> spoolBytes; ///< of each output
    Grid coverage;                  ///< one row, with each stretch's

    std::vector<Grid*> grids()
    {
        const auto maps = sum.maps.all();
        std::vector<Grid*> all(maps.begin(), maps.end());
        all.insert(all.end(), {&sum.daylightSeconds, &coverage});
        return all;
    }

    void save(const Path& path)
    {
        std::vector<double> numbers{double(stretchesDone), sum.seconds, double(sum.skippedDays)};
        numbers.insert(numbers.end(), spoolBytes.begin(), spoolBytes.end());
        const std::vector<Grid*> all = grids();
        writeCheckpoint(path, numbers, {all.begin(), all.end()});
    }

    static TileState load(const MapJob& job, const Window& tile)
    {
        TileState fresh{.spoolBytes = std::vector<double>(job.outputs.size()),
                        .coverage = Grid(int(job.schedule.stretches.size()), 1)};
        std::optional<Checkpoint> saved = readCheckpoint(fileOf(job, tile, "sums"));
        if (!saved || saved->numbers.size() != 3 + job.outputs.size() || saved->grids.size() != fresh.grids().size())
            return fresh;
        const std::vector<double>& numbers = saved->numbers;
        TileState state{{.seconds = numbers[1], .skippedDays = int(numbers[2])},
                        std::size_t(numbers[0]),
                        {numbers.begin() + 3, numbers.end()}};
        for (std::size_t i = 0; i < job.outputs.size(); ++i) {
            std::error_code error;
            if (state.spoolBytes[i] > 0.0 &&
                (double(file_size(spoolOf(job, tile, job.outputs[i]), error)) < state.spoolBytes[i] || error))
                return fresh;
        }
        for (std::size_t i = 0; i < saved->grids.size(); ++i)
            *state.grids()[i] = std::move(saved->grids[i]);
        return state;
    }
};

/// In order of name.
std::vector<Path> filesEnding(const Path& folder, const std::string& ending)
{
    std::vector<Path> files;
    for (const auto& entry : std::filesystem::directory_iterator(folder))
        if (entry.path().extension() == "." + ending)
            files.push_back(entry.path());
    std::ranges::sort(files);
    return files;
}

Window tileNamed(std::string name)
{
    std::ranges::replace(name, 'x', '-');
    const std::vector<std::string_view> parts = split(name, '-');
    const auto number = [&](std::size_t i) {
        return int(parseNumber(parts.size() == 5 ? parts[i] : "").value_or(0.0));
    };
    return {number(1), number(2), number(3), number(4)};
}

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
    std::map<std::size_t, SeriesSpool> spools;
    for (std::size_t i = 0; i < job.outputs.size(); ++i)
        if (!job.outputs[i].series.empty())
            spools.try_emplace(i, spoolOf(job, tile, job.outputs[i]), Window{0, 0, job.window.width, job.window.height},
                               std::uintmax_t(state.spoolBytes[i]));

    const Progress summing = progress.part(1.0 - setUpShare, "Following the sun");
    summing.advance((schedule.stretches[state.stretchesDone].start - schedule.period.start) /
                    weightOf(schedule.period));
    for (Clock::time_point saved = Clock::now(); state.stretchesDone < schedule.stretches.size();) {
        const Interval stretch = schedule.stretches[state.stretchesDone];
        LightSum sum = summer.sum(stretch, summing.part(weightOf(stretch) / weightOf(schedule.period)));
        for (auto& [output, spool] : spools) {
            if (sum.seconds <= 0.0)
                break;
            Grid map = job.outputs[output].make(sum, stretch, tile);
            job.area.maskOutside(map, tile);
            spool.add(state.stretchesDone, map, tile.col - job.window.col, tile.row - job.window.row,
                      job.outputs[output].variable);
        }
        for (const auto& [output, spool] : spools)
            state.spoolBytes[output] = double(spool.bytes());
        state.coverage[state.stretchesDone] = float(sum.coverage);
        state.sum.add(std::move(sum));
        ++state.stretchesDone;
        if (Clock::now() - saved > checkpointEvery) {
            state.save(fileOf(job, tile, "sums"));
            saved = Clock::now();
        }
    }
}

} // namespace

std::vector<Path> spoolsOf(const MapJob& job, const MapOutput& output)
{
    return filesEnding(job.checkpoints, output.info.quantity);
}

void adoptCheckpoints(const MapJob& job, const std::vector<Window>& tiles)
{
    const auto isOurs = [&](const Window& tile) { return std::ranges::count(tiles, tile) > 0; };
    for (const Path& file : filesEnding(job.checkpoints, "sums")) {
        const Window large = tileNamed(file.stem().string());
        if (isOurs(large))
            continue;
        const TileState state = TileState::load(job, large);
        for (const Window& tile : tiles)
            if (state.stretchesDone > 0 && tile.within(large) == tile)
                TileState{state.sum.cropped(tile.relativeTo(large)), state.stretchesDone,
                          std::vector<double>(job.outputs.size()), state.coverage}
                    .save(fileOf(job, tile, "sums"));
        for (std::size_t i = 0; i < job.outputs.size(); ++i)
            if (const Path spool = spoolOf(job, large, job.outputs[i]); state.spoolBytes[i] > 0.0) {
                resize_file(spool, std::uintmax_t(state.spoolBytes[i]));
                rename(spool, job.checkpoints / ("kept-" + spool.filename().string()));
            }
        remove(file);
    }
    // What no checkpoint vouches for may end in the middle of a piece.
    for (const MapOutput& output : job.outputs)
        for (const Path& spool : spoolsOf(job, output))
            if (spool.filename().string().starts_with("tile") && !isOurs(tileNamed(spool.stem().string())))
                remove(spool);
}

TileResult sumTile(const MapJob& job, const Window& tile, bool saveWhenDone, const Progress& progress)
{
    const Path checkpoint = fileOf(job, tile, "sums");
    TileState state = TileState::load(job, tile);
    const double resumedShare = double(state.stretchesDone) / double(job.schedule.stretches.size());
    if (resumedShare >= 1.0) {
        progress.advance(1.0);
    } else {
        try {
            sumRest(job, tile, state, progress);
        } catch (const BadInput& error) {
            if (state.stretchesDone > 0 && error.code() != "cannot-write")
                state.save(checkpoint);
            throw;
        } catch (const std::exception&) {
            if (state.stretchesDone > 0)
                state.save(checkpoint);
            throw;
        }
        if (saveWhenDone)
            state.save(checkpoint);
    }
    return {std::move(state.sum), {state.coverage.values().begin(), state.coverage.values().end()}, resumedShare};
}

} // namespace firnlight
