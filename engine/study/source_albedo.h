#pragma once

#include "engine/radiation/products/product.h"
#include "engine/stations/records/station.h"
#include "engine/terrain/dem.h"

#include <functional>

namespace firnlight {

/// The ground's albedo on each day, as the source knows it.
struct SourceAlbedo {
    std::function<double(UnixTime)> on; ///< empty if the source has none
    std::string basis;                  ///< for messages
};

/// From the stations' reflected light, or else from the product's field at the DEM's centre. A day without a value
/// takes that of the nearest within a week, or else `usual`.
[[nodiscard]] SourceAlbedo albedoOfSource(const std::vector<Station>& stations, const ProductPtr& product,
                                          const Dem* dem, double usual);

} // namespace firnlight
