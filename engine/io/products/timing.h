#pragma once

#include "engine/io/products/stored_series.h"

namespace firnlight {

/// How a step's value comes from the stored ones.
struct StepSource {
    UnixTime stamp = 0.0;
    std::optional<UnixTime> minusStamp; ///< the earlier total that a running sum is counted from
    double sumSeconds = 0.0;            ///< what a stored energy is divided by
};

/// What a product's stamps mean.
struct Timing {
    std::vector<ProductStep> steps;
    std::vector<StepSource> sources;
    std::string family, words;
    bool guessed = false;
    double stepSeconds = 0.0; ///< the commonest length
};

/// By the user's word, the time bounds or the producer's conventions, in that order; else by a guess, with a warning.
/// Throws BadInput if files of different kinds are mixed.
[[nodiscard]] Timing workOutTiming(const StoredSeries& series, std::optional<StampMeaning> stamp,
                                   const Progress& progress);

} // namespace firnlight
