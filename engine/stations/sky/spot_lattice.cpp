#include "engine/stations/sky/spot_lattice.h"

#include <cmath>

namespace firnlight {

SpotLattice::SpotLattice(const Dem& dem, const Window& window, const Progress& progress)
{
    constexpr double widestM = 500.0;
    while (m_spacing < 64 && 2.0 * m_spacing * dem.geometry().cellSizeM() <= widestM)
        m_spacing *= 2;
    m_nodes = window.coarsened(m_spacing).grown(1);
    const Grid elevationsM = dem.averaged(m_nodes, m_spacing, progress);
    m_spots = Array2D<Spot>(m_nodes.width, m_nodes.height);
    for (int row = 0; row < m_nodes.height; ++row)
        for (int col = 0; col < m_nodes.width; ++col)
            m_spots(col,
                    row) = {dem.geometry()
                                .frameAt({(m_nodes.col + col + 0.5) * m_spacing, (m_nodes.row + row + 0.5) * m_spacing})
                                .up.unit(),
                            elevationsM(col, row)};
}

void SpotLattice::add(const std::function<double(std::size_t)>& valueAt, const Window& cells, float* out,
                      int stride) const
{
    const Window near = cells.coarsened(m_spacing).grown(1), own = near.relativeTo(m_nodes);
    Grid values(near.width, near.height);
    for (int row = 0; row < near.height; ++row)
        for (int col = 0; col < near.width; ++col)
            values(col, row) = float(valueAt(&m_spots(own.col + col, own.row + row) - m_spots.row(0)));
    const auto between = [&](int cell, int firstNode) {
        const int node = floorDiv(2 * cell + 1 - m_spacing, 2 * m_spacing);
        return std::pair(node - firstNode, float(2 * (cell - node * m_spacing) + 1 - m_spacing) / float(2 * m_spacing));
    };
    Grid rows(cells.width, near.height);
    for (int col = 0; col < cells.width; ++col) {
        const auto [left, share] = between(cells.col + col, near.col);
        for (int row = 0; row < near.height; ++row)
            rows(col, row) = values(left, row) + share * (values(left + 1, row) - values(left, row));
    }
    for (int row = 0; row < cells.height; ++row, out += stride) {
        const auto [top, share] = between(cells.row + row, near.row);
        const float *above = rows.row(top), *below = rows.row(top + 1), down = share;
        for (int col = 0; col < cells.width; ++col)
            out[col] += above[col] + down * (below[col] - above[col]);
    }
}

} // namespace firnlight
