#pragma once

#include "engine/core/random.h"

#include <array>
#include <span>
#include <vector>

namespace firnlight {

using Features = std::array<float, 4>;

[[nodiscard]] float squaredDistance(const Features& a, const Features& b) noexcept;

/// Gives each feature a mean of 0 and, unless it is constant, a standard deviation of 1.
void standardise(std::span<Features> points) noexcept;

struct Clusters {
    std::vector<Features> centres;
    std::vector<std::size_t> ofPoint;
};

/// Lloyd's k-means, started as by Arthur & Vassilvitskii (2007), Proceedings of SODA, 1027-1035.
/// With fewer unlike points than `count`, some clusters stay empty. There must be a point and a cluster.
[[nodiscard]] Clusters kMeans(std::span<const Features> points, std::size_t count, RandomStream& random);

} // namespace firnlight
