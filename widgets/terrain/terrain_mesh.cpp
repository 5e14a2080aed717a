#include "widgets/terrain/terrain_mesh.h"

namespace firnlight {
namespace {

/// Bilinear, with (0, 0) on the first value; a void counts only where it has weight.
float interpolate(const Grid& values, double col, double row) noexcept
{
    col = std::clamp(col, 0.0, values.width() - 1.0);
    row = std::clamp(row, 0.0, values.height() - 1.0);
    const int left = static_cast<int>(col + 1e-6), top = static_cast<int>(row + 1e-6);
    const double across = col - left, down = row - top;
    const int right = across > 1e-6 ? left + 1 : left, bottom = down > 1e-6 ? top + 1 : top;
    const auto along = [&](int r) { return values(left, r) + (values(right, r) - values(left, r)) * across; };
    return static_cast<float>(along(top) + (along(bottom) - along(top)) * down);
}

/// 0, stride, 2 stride... and the last.
std::vector<int> everyNth(int count, int stride)
{
    std::vector<int> indices;
    for (int i = 0; i < count - 1; i += stride)
        indices.push_back(i);
    indices.push_back(count - 1);
    return indices;
}

void addPoint(Triangles& triangles, const Vec3& point)
{
    triangles.points.insert(triangles.points.end(),
                            {static_cast<float>(point.x), static_cast<float>(point.y), static_cast<float>(point.z)});
}

/// Narrows [near, far] to where origin + t * step lies between the bounds.
void clipRay(double origin, double step, double low, double high, double& near, double& far) noexcept
{
    if (step == 0.0) {
        far = origin < low || origin > high ? -1.0 : far;
        return;
    }
    const double a = (low - origin) / step, b = (high - origin) / step;
    near = std::max(near, std::min(a, b));
    far = std::min(far, std::max(a, b));
}

} // namespace

TerrainMesh::TerrainMesh(const Pyramid& elevationsM, int mostNodes, const Progress& progress)
    : m_geometry(elevationsM.georef())
{
    const Window all = m_geometry.georef().bounds();
    const GroundFrame frame = m_geometry.frameAtCentreOf(all);
    const LocalAxes axes(m_geometry.centre());
    m_colStepM = {frame.colStepM.dot(axes.east), frame.colStepM.dot(axes.north), 0.0};
    m_rowStepM = {frame.rowStepM.dot(axes.east), frame.rowStepM.dot(axes.north), 0.0};
    m_radiusM = std::max(levelPoint({0.0, 0.0}).length(), levelPoint({1.0 * all.width, 0.0}).length());

    // Nodes run from the first cell's centre to the last one's, so a small DEM keeps its own heights.
    const double thinning = std::max(1.0, std::sqrt(static_cast<double>(all.cells())) / mostNodes);
    m_heightsM =
        Grid(std::max(2, static_cast<int>(all.width / thinning)), std::max(2, static_cast<int>(all.height / thinning)));
    m_firstNode = {all.width > 1 ? 0.5 : 0.0, all.height > 1 ? 0.5 : 0.0};
    m_nodeStep = {(all.width - 2.0 * m_firstNode.col) / (m_heightsM.width() - 1),
                  (all.height - 2.0 * m_firstNode.row) / (m_heightsM.height() - 1)};
    m_spacingM = std::min(m_colStepM.length() * m_nodeStep.col, m_rowStepM.length() * m_nodeStep.row);

    const int factor = Pyramid::factorFor(all, 4 * m_heightsM.size());
    const Pyramid::Piece level = elevationsM.read(all.coarsened(factor), factor, progress);
    float lowestM = INFINITY, highestM = -INFINITY;
    for (int row = 0; row < m_heightsM.height(); ++row)
        for (int col = 0; col < m_heightsM.width(); ++col) {
            const CellPoint cell = cellOfNode(col, row);
            const float height = interpolate(*level.values, cell.col / factor - 0.5 - level.window.col,
                                             cell.row / factor - 0.5 - level.window.row);
            m_heightsM(col, row) = std::isfinite(height) ? height : noData;
            lowestM = std::fmin(lowestM, m_heightsM(col, row));
            highestM = std::fmax(highestM, m_heightsM(col, row));
        }
    for (float& height : m_heightsM.values())
        height -= lowestM;
    m_reliefM = std::max(0.0F, highestM - lowestM);
    progress.throwIfCancelled();
    m_surface = triangulate(1);
    m_draft = triangulate(m_heightsM.size() > 200 * 200 ? 3 : 1);
    m_walls = buildWalls();
}

CellPoint TerrainMesh::cellOfNode(int col, int row) const noexcept
{
    return {m_firstNode.col + col * m_nodeStep.col, m_firstNode.row + row * m_nodeStep.row};
}

Vec3 TerrainMesh::levelPoint(CellPoint cell) const noexcept
{
    const Georef& grid = m_geometry.georef();
    return m_colStepM * (cell.col - 0.5 * grid.width) + m_rowStepM * (cell.row - 0.5 * grid.height);
}

Vec3 TerrainMesh::pointAt(CellPoint cell) const noexcept
{
    const Georef& grid = m_geometry.georef();
    Vec3 point = levelPoint(cell);
    const bool inside = cell.col >= 0.0 && cell.col <= grid.width && cell.row >= 0.0 && cell.row <= grid.height;
    point.z = inside ? interpolate(m_heightsM, (cell.col - m_firstNode.col) / m_nodeStep.col,
                                   (cell.row - m_firstNode.row) / m_nodeStep.row)
                     : noData;
    return point;
}

CellPoint TerrainMesh::cellAt(const Vec3& point) const noexcept
{
    const Georef& grid = m_geometry.georef();
    const double area = m_colStepM.cross(m_rowStepM).z;
    return {0.5 * grid.width + (point.x * m_rowStepM.y - point.y * m_rowStepM.x) / area,
            0.5 * grid.height + (m_colStepM.x * point.y - m_colStepM.y * point.x) / area};
}

std::optional<Vec3> TerrainMesh::hit(const Vec3& origin, const Vec3& direction, double reach) const
{
    double near = 0.0, far = reach;
    clipRay(origin.x, direction.x, -m_radiusM, m_radiusM, near, far);
    clipRay(origin.y, direction.y, -m_radiusM, m_radiusM, near, far);
    clipRay(origin.z, direction.z, -1.0, m_reliefM + 1.0, near, far);
    if (!(near < far) || !std::isfinite(far))
        return {};
    const auto isBelow = [&](double t) {
        const Vec3 point = origin + direction * t;
        return point.z < heightAt(point);
    };
    const double spacings = (far - near) * std::hypot(direction.x, direction.y) / m_spacingM;
    const int steps = static_cast<int>(std::clamp(2.0 * spacings, 2.0, 20000.0));
    for (int step = 1; step <= steps; ++step) {
        double below = near + (far - near) * step / steps, above = below - (far - near) / steps;
        if (!isBelow(below))
            continue;
        for (int halving = 0; halving < 30; ++halving) {
            const double middle = 0.5 * (above + below);
            (isBelow(middle) ? below : above) = middle;
        }
        return origin + direction * below;
    }
    return {};
}

Triangles TerrainMesh::triangulate(int stride) const
{
    const Georef& grid = m_geometry.georef();
    const std::vector<int> cols = everyNth(m_heightsM.width(), stride), rows = everyNth(m_heightsM.height(), stride);
    Triangles triangles;
    std::vector<float> heights;
    for (const int row : rows)
        for (const int col : cols) {
            const CellPoint cell = cellOfNode(col, row);
            heights.push_back(m_heightsM(col, row));
            // Even an unused NaN would spoil the bounds.
            addPoint(triangles, levelPoint(cell) + Vec3{0.0, 0.0, std::fmax(heights.back(), 0.0)});
            triangles.textureCoordinates.push_back(static_cast<float>(cell.col / grid.width));
            triangles.textureCoordinates.push_back(static_cast<float>(cell.row / grid.height));
        }
    const auto addTriangle = [&](std::int32_t a, std::int32_t b, std::int32_t c) {
        if (!std::isnan(heights[a] + heights[b] + heights[c]))
            triangles.corners.insert(triangles.corners.end(), {a, b, c});
    };
    const auto width = static_cast<std::int32_t>(cols.size());
    for (std::int32_t a = 0; a + width < std::ssize(heights); ++a)
        if (a % width < width - 1) {
            addTriangle(a, a + width, a + 1);
            addTriangle(a + 1, a + width, a + width + 1);
        }
    return triangles;
}

Triangles TerrainMesh::buildWalls() const
{
    Triangles walls;
    const auto addWall = [&](int col, int row, int nextCol, int nextRow) {
        if (std::isnan(m_heightsM(col, row) + m_heightsM(nextCol, nextRow)))
            return;
        const auto first = static_cast<std::int32_t>(walls.points.size() / 3);
        for (const auto& [c, r] : {std::pair{col, row}, {nextCol, nextRow}})
            for (const double z : {double{m_heightsM(c, r)}, -0.02 * m_radiusM})
                addPoint(walls, levelPoint(cellOfNode(c, r)) + Vec3{0.0, 0.0, z});
        walls.corners.insert(walls.corners.end(), {first, first + 1, first + 2, first + 2, first + 1, first + 3});
    };
    const int lastCol = m_heightsM.width() - 1, lastRow = m_heightsM.height() - 1;
    for (int col = 0; col < lastCol; ++col)
        for (const int row : {0, lastRow})
            addWall(col, row, col + 1, row);
    for (int row = 0; row < lastRow; ++row)
        for (const int col : {0, lastCol})
            addWall(col, row, col, row + 1);
    return walls;
}

} // namespace firnlight
