#include "engine/core/text.h"
#include "engine/io/rasters/resampling.h"
#include "engine/study/maps/map_set.h"
#include "engine/study/maps/tile_plan.h"
#include "engine/tools/framework/notice_json.h"
#include "engine/tools/framework/run_record.h"
#include "engine/tools/options/map_options.h"

#include <fmt/format.h>

#include <set>

namespace firnlight {
namespace {

constexpr int pieceSide = 1024;
constexpr std::size_t largestTableBytes = std::size_t{1} << 31;

struct ShardResults {
    Path folder;
    RunRecord record;
    Shard shard;
};

ShardResults openShard(const Path& given)
{
    ShardResults results{std::filesystem::is_directory(given) ? given : given.parent_path(), readRunRecord(given)};
    if (!results.record.arguments.contains("shard"))
        throw BadInput("bad-shards",
                       fmt::format("{} is no shard: its run had no ‹shard›. Give only the folders of a sharded run.",
                                   given.string()),
                       "shards")
            .in(given);
    for (const std::string& name : results.record.results)
        if (Path(name).has_parent_path())
            throw BadInput("bad-shards",
                           fmt::format("The record in {} lists \"{}\", which lies in another folder. Run that shard "
                                       "again.",
                                       results.folder.string(), name),
                           "shards");
    results.shard = Shard::parse(results.record.arguments["shard"].front());
    return results;
}

std::string differenceBetween(const RunRecord& a, const RunRecord& b)
{
    std::set<std::string> names;
    for (const auto& [ours, theirs] : {std::pair{&a.arguments, &b.arguments}, {&b.arguments, &a.arguments}})
        for (const auto& [name, values] : *ours)
            if (name != "shard" && name != "threads" && name != "memory" &&
                (!theirs->contains(name) || theirs->at(name) != values))
                names.insert(placeholderOf(name));
    return names.empty() ? "their input files or versions of Firnlight" : joined({names.begin(), names.end()}, ", ");
}

/// In order. Throws BadInput unless they are all the shards of one run, once each.
std::vector<ShardResults> openShards(const std::vector<Path>& folders)
{
    std::vector<ShardResults> shards;
    std::ranges::transform(folders, std::back_inserter(shards), openShard);
    std::ranges::stable_sort(shards, {}, [](const ShardResults& one) { return one.shard.index; });
    const ShardResults& first = shards.front();
    std::set<int> missing;
    for (int index = 1; index <= first.shard.count; ++index)
        missing.insert(index);
    for (const ShardResults& one : shards) {
        if (one.record.fingerprint != first.record.fingerprint || one.shard.count != first.shard.count)
            throw BadInput("bad-shards",
                           fmt::format("The shards in {} and {} come from different settings: they differ in {}. Run "
                                       "them with one command.",
                                       first.folder.string(), one.folder.string(),
                                       one.shard.count != first.shard.count
                                           ? "the number of shards"
                                           : differenceBetween(first.record, one.record)),
                           "shards");
        if (missing.erase(one.shard.index) == 0)
            throw BadInput("bad-shards",
                           fmt::format("{} repeats shard {}/{}. Give each shard once.", one.folder.string(),
                                       one.shard.index, one.shard.count),
                           "shards")
                .in(one.folder);
    }
    if (!missing.empty())
        throw BadInput("bad-shards",
                       fmt::format("Missing: shard {:.200} of {}. Run what is missing, and give all the folders.",
                                   fmt::format("{}", fmt::join(missing, ", ")), first.shard.count),
                       "shards");
    return shards;
}

/// An empty shard, such as one over the sea, does not count. Throws BadInput if all are empty, as one run would.
int daysLeftOut(const std::vector<ShardResults>& shards)
{
    std::optional<int> most;
    for (const ShardResults& shard : shards) {
        const RunRecord& record = shard.record;
        const int days = record.report.value("days_left_out", 0);
        const auto average = record.arguments.find("average");
        const bool mayBePolarNight =
            days == 0 && average != record.arguments.end() && average->second == std::vector<std::string>{"daytime"};
        if (record.report.value("cells", 0.0) > 0.0 || mayBePolarNight)
            most = std::max(most.value_or(0), days);
    }
    if (!most)
        throw BadInput("bad-shards",
                       fmt::format("{} and all other shards are empty: the area holds only voids, or the radiation "
                                   "data do not cover it in that period. Run them again for another area or period.",
                                   shards.front().folder.string()),
                       "shards")
            .in(shards.front().folder);
    return *most;
}

void mergeMap(const std::vector<ShardResults>& shards, const std::string& name, Run& run, const Progress& progress)
{
    std::vector<RasterPtr> parts;
    for (const ShardResults& shard : shards)
        parts.push_back(Results(shard.folder).map(name).values);
    const MapInfo info = Results(shards.front().folder).map(name).info;
    const RasterPtr whole = mosaic(std::move(parts));
    MapSet files({info}, whole->georef(), whole->georef().bounds(), run);
    const std::vector<Window> pieces = whole->georef().bounds().cut(pieceSide, pieceSide);
    for (const Window& piece : pieces) {
        files.write(0, whole->read(piece), piece);
        progress.advance(1.0 / double(pieces.size()));
    }
    reportMap(info, files.finish().front(), run);
}

void mergeSeries(const std::vector<ShardResults>& shards, const std::string& name, const Run& run,
                 const Progress& progress)
{
    SeriesLayout whole = Results(shards.front().folder).series(name)->layout();
    for (std::size_t i = 1; i < shards.size(); ++i) {
        const auto part = Results(shards[i].folder).series(name);
        whole.georef.height += part->georef().height;
        whole.coverWith(part->layout().coverage);
    }
    const Window all = whole.georef.bounds();
    const std::size_t maps = whole.variables.size() * whole.intervals.size();

    const Path spoolFile = run.outputs->files().checkpoints("merge") / "series";
    SeriesSpool spool(spoolFile, all);
    int top = 0;
    for (const ShardResults& shard : shards) {
        const auto part = Results(shard.folder).series(name);
        for (std::size_t map = 0; map < maps; ++map)
            for (const Window& piece : Window{0, top, all.width, part->georef().height}.cut(pieceSide, pieceSide)) {
                const std::size_t variable = map / whole.intervals.size(), index = map % whole.intervals.size();
                if (index == 0 || !whole.isFixed(variable))

                    spool.add(index, part->readOf(variable, index, piece.relativeTo({0, top})), piece.col, piece.row,
                              variable);
                progress.advance(0.9 * double(piece.cells()) / double(all.cells() * maps));
            }
        top += part->georef().height;
    }
    run.outputs->addSeries(name, whole, {&spoolFile, 1}, progress.part(0.1));
}

/// Each shard's tables are those of the whole area.
void copyTable(const Path& from, const Path& to)
{
    OutputFile file(to);
    file.write(readFile(from, largestTableBytes));
    file.close();
}

class MergeTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare(m_folders, {.name = "shards",
                            .label = "Shards",
                            .help = "The results folders of all runs with ‹shard› I/N",
                            .role = FileRole::Results,
                            .required = true,
                            .positional = true});
    }

    void run(Run& run) override
    {
        const std::vector<ShardResults> shards = openShards(m_folders);
        RunRecord whole = shards.front().record;
        run.report = whole.report;
        for (const ShardResults& shard : shards) {
            for (const std::string& name : shard.record.results)
                run.outputs->files().protect(shard.folder / name);
            for (const Notice& notice : noticesIn(shard.record.report))
                run.progress.tell(notice);
        }
        if (run.report.contains("days_left_out"))
            run.report["days_left_out"] = daysLeftOut(shards);
        limitGdalCache(std::min(run.memoryBytes / 8, std::size_t{256} << 20));
        std::erase_if(whole.results, [](const std::string& name) { return name.ends_with(".qml"); });
        for (const std::string& name : whole.results) {
            const Progress progress = run.progress.part(1.0 / double(whole.results.size()), "Joining " + name);
            if (name.ends_with(".tif"))
                mergeMap(shards, Path(name).stem(), run, progress);
            else if (name.ends_with(".nc"))
                mergeSeries(shards, Path(name).stem(), run, progress);
            else
                copyTable(shards.front().folder / name, run.stage(name));
        }
        // The record is that of the unsharded run, so the shards' folders can go.
        whole.arguments.erase("shard");
        *run.record = std::move(whole);
    }

private:
    std::vector<Path> m_folders;
};

const ToolRegistration<MergeTool> registration({.name = "merge",
                                                .title = "Merge shards",
                                                .help = "Joins the results of a run that was split with ‹shard›.",
                                                .category = "Files"});

} // namespace
} // namespace firnlight
