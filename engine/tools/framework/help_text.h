#pragma once

#include "engine/tools/framework/declaration.h"

namespace firnlight {

/// What stands for the value in a usage line: FILE, LAT,LON[,ELEVATION], esra|yang. Empty for a flag.
[[nodiscard]] std::string placeholder(const Parameter& parameter);
/// The help, followed by the range, the unit and the default.
[[nodiscard]] std::string helpLine(const Parameter& parameter);

} // namespace firnlight
