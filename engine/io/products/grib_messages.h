#pragma once

#include "engine/io/system/gdal_access.h"

#include <cstdint>
#include <vector>

namespace firnlight {

/// What GDAL does not tell of a message of GRIB 1.
struct GribHeader {
    int table = 0, parameter = 0;
    bool isMean = false, isSum = false;
    double windowSeconds = 0.0; ///< of that mean or sum, which ends at the valid time
    /// To multiply GDAL's values by. ECMWF stores a constant field without the decimal scale that GDAL takes off.
    double factor = 1.0;
};

struct GribMessages {
    std::vector<GribHeader> headers; ///< one for each message, if all are of edition 1
    std::uintmax_t bytes = 0;        ///< up to the end of the last; 0 if they cannot be followed
};

/// Throws BadInput, with the cause alone, if the last message is cut short.
[[nodiscard]] GribMessages scanGrib(const Path& path);

/// @param unit  a code of the WMO's table of time units; 0 for one that has no fixed length
[[nodiscard]] double gribUnitSeconds(int unit) noexcept;

} // namespace firnlight
