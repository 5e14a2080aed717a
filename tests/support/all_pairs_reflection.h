#pragma once

#include "engine/core/earth.h"
#include "engine/core/grid.h"

namespace firnlight::test {

/// What a Lambertian patch sends to another that it sees; 0 if either faces away.
/// @param offsetM  from the receiver to the sender
[[nodiscard]] double reflectedByPatch(double leavingWm2, double areaM2, const Vec3& senderNormal,
                                      const Vec3& receiverNormal, const Vec3& offsetM);

/// The sum over all pairs of cells of Proy et al. (1989), with bounces, on a flat Earth. The cost is quadratic.
[[nodiscard]] Grid reflectedByAllPairs(const Grid& elevationsM, double cellM, const Grid& albedo, const Grid& incoming);

} // namespace firnlight::test
