#include "engine/terrain/edge_of_terrain.h"

#include <algorithm>
#include <cmath>

namespace firnlight {

double shareOfOpenEnds(const Dem& dem, const Window& cells, const Progress& progress)
{
    constexpr double reachM = 10e3, leastTangent = 0.087, mostSide = 256.0, nextRidgeM = 1e3;
    constexpr int directions = 24, pointsEachSide = 3;
    const double cellM = dem.geometry().cellSizeM();
    if (std::max(cells.width, cells.height) * cellM > 2.0 * reachM)
        return 0.0;
    const Window around = cells.grown(int(std::min(reachM / cellM, 1e6))).within(dem.bounds());
    const bool isLarge = std::max(around.width, around.height) > mostSide;
    const int factor = isLarge ? dem.overviewFactor() : 1;
    const Window coarse = around.coarsened(factor);
    const Grid heightsM = dem.averaged(coarse, factor, progress);
    const GroundFrame ground = dem.geometry().frameAtCentreOf(cells);
    const LocalAxes axes(placeUnder(ground.up));

    float topM = noData;
    for (const float heightM : heightsM.values())
        topM = std::fmax(topM, heightM);

    int rays = 0, open = 0;
    for (int point = 0; point < pointsEachSide * pointsEachSide; ++point) {
        const int across = point % pointsEachSide + 1, down = point / pointsEachSide + 1;
        const CellPoint eye{(cells.col + cells.width * across / (pointsEachSide + 1.0)) / factor - coarse.col - 0.5,
                            (cells.row + cells.height * down / (pointsEachSide + 1.0)) / factor - coarse.row - 0.5};
        const double eyeM = interpolatedAt(heightsM, eye.col, eye.row), stepM = factor * cellM;
        for (int direction = 0; direction < directions && !std::isnan(eyeM); ++direction, ++rays) {
            const CellPoint perM = ground.cellsAlong(axes.direction(0.0, 2.0 * pi * direction / directions));
            double highest = leastTangent, lastTangent = 0.0, lastM = 0.0;
            for (int step = 1; step * stepM < reachM; ++step) {
                const double r = step * stepM, heightM = interpolatedAt(heightsM, eye.col + perM.col * r / factor,
                                                                        eye.row + perM.row * r / factor);
                if (std::isnan(heightM))
                    continue;
                lastM = r;
                lastTangent = (heightM - eyeM) / r;
                highest = std::max(highest, lastTangent);
            }
            const bool stillRises = lastTangent > 0.98 * highest;
            open += lastM < 0.9 * reachM && (stillRises || (topM - eyeM) / (lastM + nextRidgeM) > highest) ? 1 : 0;
        }
    }
    return rays > 0 ? double(open) / rays : 0.0;
}

} // namespace firnlight
