#pragma once

#include "engine/radiation/model/slope_light.h"

namespace firnlight {

/// One true map that siting simulates.
struct PlannedScene {
    enum class Role { Searched, Early, Late, HeldOut }; ///< early and late ones are searched too

    Role role = Role::Searched;
    Date day;
    UnixTime time = 0.0;
    double haze = 1.0; ///< see withHaze()
};

/// Times on up to 23 days spread over the period, which is first widened to three weeks. Searched and held-out days
/// alternate, and have different skies. In order of day, and a held-out day's in order of time.
/// Throws BadInput if the sun hardly rises.
[[nodiscard]] std::vector<PlannedScene> planScenes(Date firstDay, Date lastDay, GeoPoint place);

/// The model with `haze` times its aerosol. A factor of 1 leaves it as it is.
/// @param elevationM, latDeg  typical of the area, for the settings that follow them
[[nodiscard]] LightModel withHaze(LightModel model, double haze, double elevationM, double latDeg);

} // namespace firnlight
