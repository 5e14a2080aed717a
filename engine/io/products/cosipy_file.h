#pragma once

#include "engine/core/time.h"
#include "engine/io/system/files.h"

#include <functional>
#include <span>

namespace firnlight {

/// The axes of an input file of the glacier model COSIPY, in the file's order.
struct CosipyAxes {
    std::vector<UnixTime> stamps; ///< as written, on whatever clock
    std::vector<double> latsDeg, lonsDeg;
    std::vector<bool> isGlacier; ///< by rows
};

/// Throws BadInput unless the file has G on (time, lat, lon).
[[nodiscard]] CosipyAxes readCosipyAxes(const Path& path);

/// Copies the file, and lets `change` alter each step of its G.
void copyCosipyFile(const Path& from, const Path& to,
                    const std::function<void(std::size_t step, std::span<double> wm2)>& change);

} // namespace firnlight
