#include "engine/terrain/slope.h"

#include "engine/core/parallel.h"

namespace firnlight {
namespace {

struct Rise {
    double perColM = 0.0;
    double perRowM = 0.0;
};

/// Horn's weighted mean of three parallel differences, from those of them that can be taken.
double partialRise(const Grid& z, int col, int row, int dCol, int dRow)
{
    const auto at = [&](int c, int r) { return z.bounds().contains(c, r) ? z(c, r) : noData; };
    double sum = 0.0, weights = 0.0;
    for (int side = -1; side <= 1; ++side) {
        const int c = col + side * dRow, r = row + side * dCol;
        const double before = at(c - dCol, r - dRow), middle = at(c, r), after = at(c + dCol, r + dRow);
        const double rise = std::isnan(before)  ? after - middle
                            : std::isnan(after) ? middle - before
                                                : 0.5 * (after - before);
        if (!std::isnan(rise)) {
            sum += (2 - std::abs(side)) * rise;
            weights += 2 - std::abs(side);
        }
    }
    return weights > 0.0 ? sum / weights : 0.0;
}

/// NaN in a void. Column and row count on `z`.
Rise riseAt(const Grid& z, int col, int row)
{
    if (std::isnan(z(col, row)))
        return {NAN, NAN};
    if (z.bounds().grown(-1).contains(col, row)) {
        const float *a = z.row(row - 1) + col, *b = z.row(row) + col, *c = z.row(row + 1) + col;
        const Rise rise{((a[1] - a[-1]) + 2.0F * (b[1] - b[-1]) + (c[1] - c[-1])) / 8.0,
                        ((c[-1] - a[-1]) + 2.0F * (c[0] - a[0]) + (c[1] - a[1])) / 8.0};
        if (!std::isnan(rise.perColM + rise.perRowM))
            return rise;
    }
    return {partialRise(z, col, row, 1, 0), partialRise(z, col, row, 0, 1)};
}

/// Calls `visit(col, row, frame, rise)` for each cell of the window, counted from its corner.
template <class Visitor>
void forEachCell(const Relief& relief, Visitor visit)
{
    constexpr int span = 64; // between two look-ups of the geometry
    const Window window = relief.window(), onNear = window.relativeTo(relief.nearWindow());
    const GridGeometry& geometry = relief.dem().geometry();
    parallelFor(window.height, [&](int row) {
        for (const Window& piece : Window{window.col, 0, window.width, 1}.cut(span, 1)) {
            const int first = piece.col / span * span;
            const double y = window.row + row + 0.5;
            const GroundFrame a = geometry.frameAt({first + 0.5, y}), b = geometry.frameAt({first + span + 0.5, y});
            for (int col = piece.col - window.col; col < piece.endCol() - window.col; ++col)
                visit(col, row, a.towards(b, double(window.col + col - first) / span),
                      riseAt(relief.near(), onNear.col + col, onNear.row + row));
        }
    });
}

Tilt tiltOf(const GroundFrame& frame, Rise rise)
{
    if (rise.perColM == 0.0 && rise.perRowM == 0.0)
        return {};
    const Vec3 up = frame.up.unit(), normal = frame.normal(rise.perColM, rise.perRowM);
    const Vec3 east{-up.y, up.x, 0.0}, north = up.cross(east); // equally long, which is all that atan2 needs
    return {std::atan2(normal.cross(up).length(), normal.dot(up)),
            wrapAzimuth(std::atan2(normal.dot(east), normal.dot(north)))};
}

} // namespace

Normals surfaceNormals(const Relief& relief)
{
    const int width = relief.window().width, height = relief.window().height;
    Normals normals{Grid(width, height), Grid(width, height), Grid(width, height)};
    forEachCell(relief, [&](int col, int row, const GroundFrame& frame, Rise rise) {
        const Vec3 normal = frame.normal(rise.perColM, rise.perRowM);
        normals.x(col, row) = float(normal.x);
        normals.y(col, row) = float(normal.y);
        normals.z(col, row) = float(normal.z);
    });
    return normals;
}

Tilt groundTilt(const Relief& relief, int col, int row)
{
    return tiltOf(relief.dem().geometry().frameAt({col + 0.5, row + 0.5}),
                  riseAt(relief.near(), col - relief.nearWindow().col, row - relief.nearWindow().row));
}

SlopeMaps slopeAndAspect(const Relief& relief)
{
    const int width = relief.window().width, height = relief.window().height;
    SlopeMaps maps{Grid(width, height), Grid(width, height)};
    forEachCell(relief, [&](int col, int row, const GroundFrame& frame, Rise rise) {
        const Tilt tilt = tiltOf(frame, rise);
        maps.slopeDeg(col, row) = float(degrees(tilt.slopeRad));
        maps.aspectDeg(col, row) = tilt.slopeRad > 0.0 ? std::fmod(float(degrees(tilt.aspectRad)), 360.0F) : noData;
    });
    return maps;
}

} // namespace firnlight
