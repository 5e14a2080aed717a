#include "engine/study/maps/tile_plan.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/terrain/relief.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr std::size_t mebibyte = std::size_t{1} << 20;

std::size_t gdalCacheBytes(std::size_t memoryBytes)
{
    return std::clamp(memoryBytes / 32, 8 * mebibyte, 256 * mebibyte);
}

std::size_t peakBytes(const Dem& dem, const Window& tile, std::size_t bytesPerCell, int marginCells)
{
    // The program and its libraries; the terrain as read, by rows and by columns; the overview, its cache and copies.
    constexpr std::size_t programBytes = 96 * mebibyte, terrainCopies = 3, overviewCopies = 5,
                          mostOverviewCells = 1500 * 1500UL;
    const Window grown = tile.grown(marginCells).within(dem.bounds()),
                 near = grown.grown(Relief::nearMargin).within(dem.bounds());
    const std::size_t overviewCells = std::min(dem.bounds().coarsened(dem.overviewFactor()).cells(), mostOverviewCells);
    return programBytes + grown.cells() * bytesPerCell +
           (near.grown(48).cells() * terrainCopies + overviewCells * overviewCopies) * sizeof(float);
}

bool touchesOutline(const StudyArea& area, const std::vector<Window>& outlineBoxes, const Window& tile)
{
    for (std::size_t i = 0; i < outlineBoxes.size(); ++i)
        if (!outlineBoxes[i].within(tile).empty() && !cellsInside(area.outlines[i], area.dem.georef(), tile).empty())
            return true;
    return area.outlines.empty();
}

} // namespace

TilePlan planTiles(const StudyArea& area, const Window& window, std::size_t bytesPerCell, int marginCells,
                   std::size_t memoryBytes, int earlierSide)
{
    std::vector<Window> outlineBoxes;
    for (const Outline& outline : area.outlines)
        outlineBoxes.push_back(windowAround({&outline, 1}, area.dem.georef()));
    std::size_t neededBytes = 0;
    constexpr int wholeFrames = 3 << 20;
    for (const int side : {wholeFrames, 1024, 768, 512, 384, 256, 128}) {
        if (earlierSide % side != 0)
            continue;
        TilePlan plan{.side = side};
        neededBytes = 0;
        for (const Window& frame : area.dem.cutByFrames(window))
            for (const Window& piece : Window{0, 0, frame.width, frame.height}.cut(side, side)) {
                const Window tile{frame.col + piece.col, frame.row + piece.row, piece.width, piece.height};
                if (!touchesOutline(area, outlineBoxes, tile))
                    continue;
                plan.tiles.push_back(tile);
                plan.cells += tile.cells();
                neededBytes = std::max(neededBytes, peakBytes(area.dem, tile, bytesPerCell, marginCells));
            }
        neededBytes += gdalCacheBytes(memoryBytes);
        if (neededBytes <= memoryBytes) {
            limitGdalCache(gdalCacheBytes(memoryBytes));
            plan.spareBytes = memoryBytes - neededBytes;
            return plan;
        }
    }
    throw BadInput(
        "out-of-memory",
        fmt::format("This job needs at least {0} MiB of memory, and has {1} MiB. Raise ‹memory› to {0}M or more.",
                    (neededBytes + gdalCacheBytes(2 * neededBytes) - gdalCacheBytes(memoryBytes)) / mebibyte + 2,
                    memoryBytes / mebibyte),
        "memory");
}

Shard Shard::parse(const std::string& text)
{
    const std::vector<std::string_view> parts = split(text, '/');
    const double index = parseNumber(parts.front()).value_or(0.0), count = parseNumber(parts.back()).value_or(0.0);
    if (parts.size() != 2 || index < 1.0 || index > count || count > 1e6 || index != std::floor(index) ||
        count != std::floor(count))
        throw BadInput("bad-shards",
                       fmt::format("‹shard›: \"{}\" is not I/N with I from 1 to N. Write it like 2/8.", text), "shard");
    return {int(index), int(count)};
}

Window Shard::rowsOf(const StudyArea& area) const
{
    const Window& whole = area.window;
    if (count > whole.height)
        throw BadInput(
            "bad-shards",
            fmt::format("The area has only {} rows, too few for {} shards. Use fewer in ‹shard›.", whole.height, count),
            "shard");
    const std::vector<Window> frameRows = area.dem.cutByFrames({whole.col, whole.row, 1, whole.height});
    const auto startOf = [&](long shard) {
        if (shard == count)
            return whole.endRow();
        const bool enoughFrames = long(frameRows.size()) >= 2L * count;
        return enoughFrames ? frameRows[shard * frameRows.size() / count].row
                            : whole.row + int(shard * whole.height / count);
    };
    return {whole.col, startOf(index - 1), whole.width, startOf(index) - startOf(index - 1)};
}

Window rowsOf(const StudyArea& area, const std::optional<std::string>& shard)
{
    return shard ? Shard::parse(*shard).rowsOf(area) : area.window;
}

} // namespace firnlight
