#pragma once

#include "engine/core/grid.h"

#include <algorithm>
#include <array>
#include <memory>

namespace firnlight {

/// The upper convex hull of the terrain passed so far, for each line of a band. A point's horizon is its
/// neighbour on the hull, and each point is added and removed at most once.
template <int Lines>
class Hulls {
public:
    using Values = std::array<float, Lines>;

    explicit Hulls(int mostPoints)
    {
        // An odd number of cache lines apart, so that the stacks' tops do not compete for the same few.
        const std::size_t pitch = std::size_t(ceilDiv(mostPoints + 2, 8) | 1) * 8;
        m_points = std::make_unique_for_overwrite<Point[]>(pitch * Lines);
        for (int line = 0; line < Lines; ++line) {
            Point* bottom = &m_points[pitch * line];
            bottom[0] = {-2e8F, -1e28F}; // never seen, so the one above it is never removed
            bottom[1] = {-1e8F, -1e12F};
            m_tops[line] = bottom + 1;
        }
    }

    /// Adds a point to each line, `here` steps along it, and notes its horizon. Where the step before, which was
    /// not added, is higher, that one goes in instead, so that no crest is lost.
    /// @param curveM  how far the Earth falls away over one step
    void add(float here, const Values& elevationsM, const Values& skippedM, float curveM)
    {
        Values xs, ys;
        for (int line = 0; line < Lines; ++line) {
            xs[line] = here - (skippedM[line] > elevationsM[line] ? 1.0F : 0.0F);
            ys[line] = std::max(elevationsM[line], skippedM[line]) - curveM * xs[line] * xs[line];
        }
        removeHidden(xs, ys);
        for (int line = 0; line < Lines; ++line) {
            Point* top = m_tops[line]++;
            steps[line] = here - top->x;
            horizonM[line] = top->y;
            top[1] = {xs[line], ys[line]};
        }
        for (int line = 0; line < Lines; ++line)
            horizonM[line] += curveM * here * (here - 2.0F * steps[line]);
    }

    /// Moves one step along without a new point, keeping each horizon.
    void stepOn()
    {
        for (float& distance : steps)
            distance += 1.0F;
    }

    Values steps{}, horizonM{};

private:
    struct Point {
        float x, y;
    };

    /// In rounds over the lines that still lose points, since a loop for each line ends where the processor cannot
    /// guess.
    void removeHidden(const Values& xs, const Values& ys)
    {
        std::array<int, Lines> losing;
        int count = 0;
        const auto removeOne = [&](int line) {
            const Point* top = m_tops[line];
            const float x = xs[line], y = ys[line];
            const int hidden = int((top[-1].y - y) * (x - top->x) >= (top->y - y) * (x - top[-1].x));
            m_tops[line] -= hidden;
            losing[count] = line;
            count += hidden;
        };
        for (int line = 0; line < Lines; ++line)
            removeOne(line);
        while (count > 0) {
            const int round = count;
            count = 0;
            for (int i = 0; i < round; ++i)
                removeOne(losing[i]);
        }
    }

    std::unique_ptr<Point[]> m_points;
    std::array<Point*, Lines> m_tops{};
};

} // namespace firnlight
