#pragma once

#include "engine/core/crs.h"

#include <map>
#include <vector>

namespace firnlight {

/// A CRS in the terms of the CF conventions, appendix F.
struct CfMapping {
    std::string name; ///< empty for a projection that they lack
    std::map<std::string, std::vector<double>> numbers;
};

[[nodiscard]] CfMapping cfMappingOf(const Crs& crs);

} // namespace firnlight
