#pragma once

#include "engine/networks/siting_study.h"

namespace firnlight {

enum class SitingMethod {
    Search, ///< moves one site at a time, by simulated annealing
    Random, ///< the best of many random networks, as in Yan et al. (2020)
    KMeans, ///< their baseline: a random site in each cluster of like terrain
};

struct SitingSettings {
    SitingMethod method = SitingMethod::Search;
    std::size_t count = 4; ///< the kept stations included
    int seed = 1;
    /// Work is counted, not timed, so results repeat. `Search` and `Random` get the same: 20 million fits times this.
    double effort = 1.0;
    /// Stops at the first network whose map is this good on the searched scenes [W/m2].
    std::optional<double> goodEnoughRmse;
};

struct Proposal {
    Network network;            ///< the kept stations come first
    std::size_t tried = 0;      ///< networks
    std::vector<double> shares; ///< k-means only: the share of the area that each station stands for
};

/// Where possible, one station is lit early in the day and one late, so that the beam can always be found.
/// Throws BadInput if there are more stations than allowed spots, or more kept ones than `count`.
[[nodiscard]] Proposal proposeNetwork(const SitingStudy& study, const SitingSettings& settings,
                                      const Progress& progress = {});

/// The RMSE of k-means's own estimate of the area's mean, the stations' weighted mean, on the held-out scenes.
[[nodiscard]] double weightedMeanRmse(const SitingStudy& study, const Proposal& proposal);

/// How many spots can take a new station.
[[nodiscard]] std::size_t allowedSpots(const SitingStudy& study) noexcept;

} // namespace firnlight
