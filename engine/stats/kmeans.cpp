#include "engine/stats/kmeans.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace firnlight {
namespace {

constexpr int mostRounds = 30;

/// Each further centre is a point drawn in proportion to its squared distance from the centres so far.
std::vector<Features> spreadCentres(std::span<const Features> points, std::size_t count, RandomStream& random)
{
    std::vector<Features> centres{points[random.below(points.size())]};
    std::vector<double> nearest(points.size(), INFINITY), running(points.size());
    while (centres.size() < count) {
        for (std::size_t i = 0; i < points.size(); ++i)
            nearest[i] = std::min<double>(nearest[i], squaredDistance(points[i], centres.back()));
        std::partial_sum(nearest.begin(), nearest.end(), running.begin());
        centres.push_back(
            points[std::ranges::lower_bound(running, random.uniform() * running.back()) - running.begin()]);
    }
    return centres;
}

/// Returns whether any point has changed its cluster.
bool assign(std::span<const Features> points, Clusters& clusters)
{
    bool changed = false;
    for (std::size_t i = 0; i < points.size(); ++i) {
        std::size_t nearest = 0;
        float least = INFINITY;
        for (std::size_t c = 0; c < clusters.centres.size(); ++c)
            if (const float distance = squaredDistance(points[i], clusters.centres[c]); distance < least) {
                least = distance;
                nearest = c;
            }
        changed = changed || nearest != clusters.ofPoint[i];
        clusters.ofPoint[i] = nearest;
    }
    return changed;
}

void recentre(std::span<const Features> points, Clusters& clusters)
{
    std::vector<float> members(clusters.centres.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        Features& centre = clusters.centres[clusters.ofPoint[i]];
        const float share = 1.0F / ++members[clusters.ofPoint[i]];
        for (std::size_t f = 0; f < centre.size(); ++f)
            centre[f] += share * (points[i][f] - centre[f]);
    }
}

} // namespace

float squaredDistance(const Features& a, const Features& b) noexcept
{
    float sum = 0.0F;
    for (std::size_t f = 0; f < a.size(); ++f)
        sum += (a[f] - b[f]) * (a[f] - b[f]);
    return sum;
}

void standardise(std::span<Features> points) noexcept
{
    const auto count = static_cast<double>(points.size());
    for (std::size_t f = 0; f < Features{}.size(); ++f) {
        double mean = 0.0, variance = 0.0;
        for (const Features& point : points)
            mean += point[f] / count;
        for (const Features& point : points)
            variance += (point[f] - mean) * (point[f] - mean) / count;
        for (Features& point : points)
            point[f] = variance > 1e-12 ? static_cast<float>((point[f] - mean) / std::sqrt(variance)) : 0.0F;
    }
}

Clusters kMeans(std::span<const Features> points, std::size_t count, RandomStream& random)
{
    Clusters clusters{spreadCentres(points, count, random), std::vector<std::size_t>(points.size(), count)};
    for (int round = 0; assign(points, clusters) && round < mostRounds; ++round)
        recentre(points, clusters);
    return clusters;
}

} // namespace firnlight
