#include "engine/core/derived_raster.h"

#include <tbb/task_arena.h>

#include <list>
#include <mutex>

namespace firnlight {
namespace {

class DerivedRaster final : public RasterSource {
public:
    DerivedRaster(Georef georef, std::function<Grid(const Window&)> compute)
        : m_georef(std::move(georef)), m_compute(std::move(compute))
    {
    }
    const Georef& georef() const override { return m_georef; }
    Grid read(const Window& window) const override
    {
        const Window inside = window.within(m_georef.bounds());
        if (inside.empty())
            return {window.width, window.height, noData};
        return inside == window ? m_compute(window) : m_compute(inside).crop(window.relativeTo(inside), noData);
    }

private:
    Georef m_georef;
    std::function<Grid(const Window&)> m_compute;
};

class BlockCache {
public:
    BlockCache(Window bounds, int side, std::size_t mostBytes, std::function<std::vector<Grid>(const Window&)> compute)
        : m_bounds(bounds), m_side(side), m_mostBytes(mostBytes), m_compute(std::move(compute))
    {
    }

    Grid read(std::size_t layer, const Window& window)
    {
        Grid values(window.width, window.height);
        const std::scoped_lock lock(m_mutex);
        for (const Window& piece : window.cut(m_side, m_side)) {
            const Window cells =
                Window{piece.col / m_side * m_side, piece.row / m_side * m_side, m_side, m_side}.within(m_bounds);
            values.paste(blockAt(cells)[layer], cells.col - window.col, cells.row - window.row);
        }
        return values;
    }

private:
    using Block = std::pair<Window, std::vector<Grid>>;

    static std::size_t bytesOf(const Block& block) { return block.first.cells() * block.second.size() * sizeof(float); }

    const std::vector<Grid>& blockAt(const Window& cells)
    {
        if (const auto kept = std::ranges::find(m_blocks, cells, &Block::first); kept != m_blocks.end()) {
            m_blocks.splice(m_blocks.begin(), m_blocks, kept);
            return m_blocks.front().second;
        }
        // Isolated, or this thread could take up another reader's task while it waits, and meet its own lock.
        tbb::this_task_arena::isolate([&] { m_blocks.emplace_front(cells, m_compute(cells)); });
        m_bytes += bytesOf(m_blocks.front());
        for (; m_bytes > m_mostBytes && m_blocks.size() > 1; m_blocks.pop_back())
            m_bytes -= bytesOf(m_blocks.back());
        return m_blocks.front().second;
    }

    Window m_bounds;
    int m_side;
    std::size_t m_mostBytes, m_bytes = 0;
    std::function<std::vector<Grid>(const Window&)> m_compute;
    std::mutex m_mutex;
    std::list<Block> m_blocks; ///< the last used first
};

bool isVoid(float value)
{
    return std::isnan(value);
}

/// Each level of the pyramid joins this many cells of the one below, in both directions.
constexpr int pyramidFactor = 2;

/// Fills the voids of `values`, which covers `window`, from the filled level above.
void fillFrom(const RasterSource& above, const Window& window, Grid& values)
{
    const Window around = window.coarsened(pyramidFactor).grown(1).within(above.georef().bounds());
    const Grid coarse = above.read(around);
    const auto place = [](int cell, int first, int count) {
        const float at = std::clamp((float(cell) + 0.5F) / pyramidFactor - 0.5F - float(first), 0.0F, float(count - 1));
        return std::tuple(int(at), std::min(int(at) + 1, count - 1), at - std::floor(at));
    };
    for (int row = 0; row < window.height; ++row) {
        const auto [top, bottom, down] = place(window.row + row, around.row, around.height);
        for (int col = 0; col < window.width; ++col) {
            if (!isVoid(values(col, row)))
                continue;
            const auto [left, right, across] = place(window.col + col, around.col, around.width);
            values(col, row) = std::lerp(std::lerp(coarse(left, top), coarse(right, top), across),
                                         std::lerp(coarse(left, bottom), coarse(right, bottom), across), down);
        }
    }
}

} // namespace

RasterPtr derivedRaster(Georef georef, std::function<Grid(const Window&)> compute)
{
    return std::make_shared<DerivedRaster>(std::move(georef), std::move(compute));
}

std::vector<RasterPtr> cachedRasters(const Georef& georef, std::size_t count, int blockSide, std::size_t mostBytes,
                                     std::function<std::vector<Grid>(const Window&)> compute)
{
    const auto cache = std::make_shared<BlockCache>(georef.bounds(), blockSide, mostBytes, std::move(compute));
    std::vector<RasterPtr> layers;
    layers.reserve(count);
    for (std::size_t layer = 0; layer < count; ++layer)
        layers.push_back(derivedRaster(georef, [cache, layer](const Window& w) { return cache->read(layer, w); }));
    return layers;
}

RasterPtr withVoidsFilled(RasterPtr source)
{
    const Georef grid = source->georef();
    if (grid.width == 1 && grid.height == 1)
        return source;
    // Small blocks, so that a small void does not make the source work far around it.
    constexpr int blockSide = 64;
    constexpr std::size_t cacheBytes = std::size_t{4} << 20U;
    const auto average = [source](const Window& window) {
        return std::vector{readAveraged(*source, window, pyramidFactor)};
    };
    const RasterPtr above =
        withVoidsFilled(cachedRasters(grid.coarsened(pyramidFactor), 1, blockSide, cacheBytes, average).front());
    return derivedRaster(grid, [source = std::move(source), above](const Window& window) {
        Grid values = source->read(window);
        if (std::ranges::any_of(values.values(), isVoid))
            fillFrom(*above, window, values);
        return values;
    });
}

} // namespace firnlight
