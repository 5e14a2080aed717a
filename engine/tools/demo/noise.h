#pragma once

#include "engine/core/random.h"

#include <cmath>

namespace firnlight {

/// Smooth value noise from -1 to 1, with features about 1 apart.
[[nodiscard]] inline double smoothNoise(double x, double y, std::int64_t seed)
{
    const double left = std::floor(x), bottom = std::floor(y);
    const auto corner = [&](int dx, int dy) {
        return 2.0 * RandomStream({seed, std::lround(left) + dx, std::lround(bottom) + dy}).uniform() - 1.0;
    };
    const auto eased = [](double t) { return t * t * t * (t * (6.0 * t - 15.0) + 10.0); };
    const double across = eased(x - left), up = eased(y - bottom);
    const double low = corner(0, 0) * (1.0 - across) + corner(1, 0) * across;
    return low + (corner(0, 1) * (1.0 - across) + corner(1, 1) * across - low) * up;
}

/// Layers of it, each twice as fine and half as strong, and turned so that the lattice does not show.
[[nodiscard]] inline double fractalNoise(double x, double y, int layers, std::int64_t seed)
{
    double sum = 0.0, strength = 0.5;
    for (int layer = 0; layer < layers; ++layer, strength *= 0.5) {
        sum += strength * smoothNoise(x, y, seed * 16 + layer);
        const double turnedX = 1.6 * x - 1.2 * y;
        y = 1.2 * x + 1.6 * y;
        x = turnedX;
    }
    return sum;
}

} // namespace firnlight
