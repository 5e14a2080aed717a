#include "engine/radiation/products/product_sampler.h"

#include "engine/core/parallel.h"

namespace firnlight {
namespace {

constexpr int stride = SkyPatch::stride;

bool isOnProduct(CellPoint at, const Window& cells)
{
    constexpr double rounding = 1e-3;
    return at.col > cells.col - rounding && at.col < cells.endCol() + rounding && at.row > cells.row - rounding &&
           at.row < cells.endRow() + rounding;
}

} // namespace

ProductSampler::ProductSampler(const Window& window, const CoarseCells& coarse, bool smooth) : m_window(window)
{
    constexpr int widestSpacing = 16;
    constexpr double nodesPerCoarseCell = 24.0;
    while (smooth && m_spacing < widestSpacing && 2.0 * m_spacing * nodesPerCoarseCell <= coarse.sideInDemCells)
        m_spacing *= 2;
    m_nodeWindow = window.coarsened(m_spacing);
    m_nodes = Array2D<Node>(m_nodeWindow.width + 1, m_nodeWindow.height + 1);
    Array2D<std::uint8_t> rowsOutside(1, m_nodes.height());
    const Window& cells = coarse.window;
    parallelFor(m_nodes.height(), [&](int row) {
        for (int col = 0; col < m_nodes.width(); ++col) {
            const CellPoint at = (*coarse.mapping)(
                {(m_nodeWindow.col + col) * m_spacing + 0.5, (m_nodeWindow.row + row) * m_spacing + 0.5});
            rowsOutside[row] |= isOnProduct(at, cells) ? 0 : 1;
            // fmax also takes NaN to the edge.
            const double x = std::min(std::fmax(at.col - cells.col, 0.0), cells.width - 1e-6);
            const double y = std::min(std::fmax(at.row - cells.row, 0.0), cells.height - 1e-6);
            m_nodes(col, row) = {std::uint16_t(x), std::uint16_t(y), float(x - std::floor(x)),
                                 float(y - std::floor(y))};
        }
    });
    if (std::ranges::count(rowsOutside.values(), 1) == 0)
        return;
    m_outside = Array2D<std::uint8_t>(window.width, window.height);
    parallelFor(window.height, [&](int row) {
        for (int col = 0; col < window.width; ++col)
            m_outside(col, row) =
                isOnProduct((*coarse.mapping)({window.col + col + 0.5, window.row + row + 0.5}), cells) ? 0 : 1;
    });
    if (std::ranges::count(m_outside.values(), 1) == 0)
        m_outside = {};
}

void ProductSampler::fill(const SmoothField& field, const Window& cells, SkyPatch::Plane& plane) const
{
    const Window nodes = cells.coarsened(m_spacing), own = nodes.relativeTo(m_nodeWindow);
    const float perCell = 1.0F / float(m_spacing);
    const int firstCol = cells.col - nodes.col * m_spacing;
    const auto expandRow = [&](int nodeRow, float* out) {
        std::array<float, stride + 2> values{};
        for (int i = 0; i <= own.width; ++i) {
            const Node& node = m_nodes(own.col + i, own.row + nodeRow);
            values[i] = field.at(node.col, node.row, node.across, node.down);
        }
        for (int i = 0, col = 0; i < own.width; ++i)
            for (int within = i == 0 ? firstCol : 0; within < m_spacing && col < cells.width; ++within)
                out[col++] = values[i] + (values[i + 1] - values[i]) * float(within) * perCell;
    };
    std::array<float, stride> above{}, below{};
    expandRow(0, below.data());
    for (int nodeRow = 0, row = 0; nodeRow < own.height; ++nodeRow) {
        above = below;
        expandRow(nodeRow + 1, below.data());
        for (int within = nodeRow == 0 ? cells.row - nodes.row * m_spacing : 0;
             within < m_spacing && row < cells.height; ++within, ++row) {
            float* out = &plane[std::size_t{stride} * row];
            for (int col = 0; col < stride; ++col)
                out[col] = above[col] + (below[col] - above[col]) * (float(within) * perCell);
        }
    }
}

void ProductSampler::fill(const Grid& coarseValues, const Window& cells, SkyPatch::Plane& plane) const
{
    const Window own = cells.relativeTo(m_nodeWindow);
    for (int row = 0; row < own.height; ++row)
        for (int col = 0; col < own.width; ++col) {
            const Node& node = m_nodes(own.col + col, own.row + row);
            plane[row * stride + col] = coarseValues(node.col, node.row);
        }
}

void ProductSampler::markUncovered(const Window& cells, SkyPatch::Plane& plane) const
{
    const Window own = cells.relativeTo(m_window);
    for (int row = 0; row < own.height && !coversAll(); ++row)
        for (int col = 0; col < own.width; ++col)
            if (m_outside(own.col + col, own.row + row))
                plane[row * stride + col] = noData;
}

} // namespace firnlight
