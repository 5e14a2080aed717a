#pragma once

#include "engine/tools/framework/run_record.h"
#include "engine/tools/options/siting_options.h"

namespace firnlight {

/// What a run of `site` proposed, as its run record tells.
struct NetworkPlan {
    struct Count {
        int stations = 0;
        NetworkScores scores;
    };

    std::string fingerprint;
    Arguments arguments;
    std::vector<PlannedSite> sites;
    NetworkScores scores; ///< without curves
    std::vector<Count> counts;
    double sensorErrorPercent = 0.0;
};

/// These two are for worker threads, and throw BadInput.
[[nodiscard]] NetworkPlan readNetworkPlan(const Path& runRecord);
/// Simulates the run's days and skies again.
[[nodiscard]] std::shared_ptr<const NetworkStudy> openStudy(const NetworkPlan& plan, const Progress& progress);

/// The plan's sites where the user has put them.
/// @param moves  as withMove() made it; anything else, such as the moves of another plan, moves nothing
[[nodiscard]] std::vector<PlannedSite> movedSites(const NetworkPlan& plan, const Json& moves);
[[nodiscard]] Json withMove(const NetworkPlan& plan, Json moves, const std::string& site, GeoPoint place);

/// A network as it stands on the ground.
struct PlacedNetwork {
    std::vector<PlannedSite> sites; ///< each in the middle of its spot
    std::vector<bool> misplaced;    ///< too steep, excluded, or outside the area
    std::optional<NetworkScores> scores;
};

/// Quick enough for each move of the pointer. Sites outside the area stay where they are, and do not count.
[[nodiscard]] PlacedNetwork place(const NetworkStudy& planning, std::vector<PlannedSite> sites);

} // namespace firnlight
