#include "widgets/map/sampling.h"

#include "engine/core/parallel.h"

#include <cmath>

namespace firnlight {
namespace {

constexpr int nodeSpacing = 16;

Array2D<CellPoint> nodesOf(const Georef& raster, const Georef& view)
{
    Array2D<MapPoint> points(ceilDiv(view.width, nodeSpacing) + 1, ceilDiv(view.height, nodeSpacing) + 1);
    for (int row = 0; row < points.height(); ++row)
        for (int col = 0; col < points.width(); ++col)
            points(col, row) = view.toMap({col * nodeSpacing + 0.5, row * nodeSpacing + 0.5});
    if (raster.crs.wkt() != view.crs.wkt())
        transformBetween(view.crs, raster.crs).apply(points.values());

    // Longitudes must run on across the raster's seam, or the pixels between two nodes would sweep the globe.
    const double middleCol = raster.toCell(points(points.width() / 2, points.height() / 2)).col;
    const bool unwrap = raster.crs.isGeographic() && std::isfinite(middleCol);
    Array2D<CellPoint> nodes(points.width(), points.height());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        nodes[i] = raster.toCell(points[i]);
        if (unwrap)
            nodes[i].col = middleCol + std::remainder(nodes[i].col - middleCol, 360.0 / raster.cellWidth);
    }
    return nodes;
}

/// The median, as a few nodes near a projection's limb lie very far apart.
double cellsPerPixel(const Array2D<CellPoint>& nodes)
{
    std::vector<double> sides;
    for (int row = 1; row < nodes.height(); ++row)
        for (int col = 1; col < nodes.width(); ++col) {
            const CellPoint here = nodes(col, row), left = nodes(col - 1, row), up = nodes(col, row - 1);
            const double area =
                (here.col - left.col) * (here.row - up.row) - (here.row - left.row) * (here.col - up.col);
            if (std::isfinite(area) && area != 0.0)
                sides.push_back(std::sqrt(std::abs(area)) / nodeSpacing);
        }
    if (sides.empty())
        return 1.0;
    const auto middle = sides.begin() + std::ssize(sides) / 2;
    std::ranges::nth_element(sides, middle);
    return *middle;
}

inline float valueAt(const Grid& values, double x, double y, bool blend)
{
    if (!(x >= 0.0 && y >= 0.0 && x < values.width() && y < values.height()))
        return noData;
    if (blend) {
        const int right = static_cast<int>(x + 0.5), down = static_cast<int>(y + 0.5); // NOLINT: both are positive
        const auto across = static_cast<float>(x + 0.5 - right), below = static_cast<float>(y + 0.5 - down);
        const int c0 = std::max(right - 1, 0), c1 = std::min(right, values.width() - 1);
        const float* upper = values.row(std::max(down - 1, 0));
        const float* lower = values.row(std::min(down, values.height() - 1));
        const float top = upper[c0] + across * (upper[c1] - upper[c0]);
        const float value = top + below * (lower[c0] + across * (lower[c1] - lower[c0]) - top);
        if (!std::isnan(value))
            return value;
    }
    return values(static_cast<int>(x), static_cast<int>(y));
}

} // namespace

CrsTransform transformBetween(const Crs& from, const Crs& to)
{
    static std::mutex mutex;
    // Never destroyed: PROJ may be gone by the time that static objects are.
    static auto* const known = new std::map<std::pair<std::string, std::string>, CrsTransform>;
    const std::pair key(from.wkt(), to.wkt());
    {
        const std::scoped_lock lock(mutex);
        if (const auto found = known->find(key); found != known->end())
            return found->second;
    }
    const CrsTransform transform(from, to);
    const std::scoped_lock lock(mutex);
    return known->emplace(key, transform).first->second;
}

Sampling::Sampling(const Georef& raster, const Georef& view)
    : m_nodes(nodesOf(raster, view)), m_width(view.width), m_height(view.height)
{
    const double cells = cellsPerPixel(m_nodes);
    m_pixelsPerCell = 1.0 / cells;
    while (2.0 * m_factor <= cells && m_factor < std::max(raster.width, raster.height) / 4)
        m_factor *= 2;

    Window limits = raster.bounds();
    if (raster.crs.isGeographic() && raster.width * raster.cellWidth > 359.0)
        limits = {-raster.width, 0, 3 * raster.width, raster.height};
    double left = limits.endCol(), right = limits.col, top = limits.endRow(), bottom = limits.row;
    for (const CellPoint& node : m_nodes.values())
        if (std::isfinite(node.col) && std::isfinite(node.row)) {
            left = std::clamp<double>(node.col, limits.col, left);
            right = std::clamp<double>(node.col, right, limits.endCol());
            top = std::clamp<double>(node.row, limits.row, top);
            bottom = std::clamp<double>(node.row, bottom, limits.endRow());
        }
    if (left >= right || top >= bottom)
        return;
    const auto col = static_cast<int>(std::floor(left)), row = static_cast<int>(std::floor(top));
    const Window seen{col, row, static_cast<int>(std::ceil(right)) - col, static_cast<int>(std::ceil(bottom)) - row};
    m_window = seen.coarsened(m_factor).grown(2).within(limits.coarsened(m_factor));
}

Grid Sampling::sample(const Pyramid::Piece& piece, bool blend) const
{
    Grid pixels(m_width, m_height);
    const double shrink = 1.0 / m_factor;
    parallelFor(ceilDiv(m_height, nodeSpacing), [&](int band) {
        for (int row = band * nodeSpacing; row < std::min(m_height, (band + 1) * nodeSpacing); ++row) {
            const double down = static_cast<double>(row % nodeSpacing) / nodeSpacing;
            const auto onRow = [&](int node) {
                const CellPoint a = m_nodes(node, band), b = m_nodes(node, band + 1);
                return CellPoint{(a.col + down * (b.col - a.col)) * shrink - piece.window.col,
                                 (a.row + down * (b.row - a.row)) * shrink - piece.window.row};
            };
            float* out = pixels.row(row);
            for (int node = 0; node * nodeSpacing < m_width; ++node) {
                const CellPoint from = onRow(node), to = onRow(node + 1);
                const double dx = (to.col - from.col) / nodeSpacing, dy = (to.row - from.row) / nodeSpacing;
                const int count = std::min(nodeSpacing, m_width - node * nodeSpacing);
                for (int i = 0; i < count; ++i)
                    *out++ = valueAt(*piece.values, from.col + i * dx, from.row + i * dy, blend);
            }
        }
    });
    return pixels;
}

} // namespace firnlight
