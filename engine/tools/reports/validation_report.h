#pragma once

#include "engine/stations/sky/validation.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// One station against every method.
struct StationPairs {
    std::string name;
    std::vector<Pair> intervals, days;
};

/// Adds the scores to the report, pooled and for each station, and with --out writes pairs.csv and daily.csv.
/// @param methods  the names of each pair's estimates
void reportValidation(const std::vector<StationPairs>& stations, const std::vector<std::string>& methods, Run& run);

} // namespace firnlight
