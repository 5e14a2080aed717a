#pragma once

#include "engine/io/products/stored_series.h"

namespace firnlight {

/// How a step's value comes from the stored ones.
struct StepSource {
    UnixTime stamp = 0.0;
    std::optional<UnixTime> minusStamp; ///< the earlier value that a running sum or mean is counted from
    double sumSeconds = 0.0;            ///< what a stored energy is divided by
    double minusSeconds = 0.0;          ///< the window of that earlier value, if it is a mean

    [[nodiscard]] double wm2(double stored, double earlier, bool isEnergy) const noexcept
    {
        return isEnergy ? (stored - earlier) / sumSeconds : stored + (stored - earlier) * minusSeconds / sumSeconds;
    }
};

/// What a product's stamps mean.
struct Timing {
    std::vector<ProductStep> steps;
    std::vector<StepSource> sources;
    std::string family, words;
    LightUnit unit; ///< of the main variable, which may not be the one that it is labelled with
    bool daylightOnly = false;
    std::vector<std::string> guessed; ///< the parameters that would settle a guess
    double stepSeconds = 0.0;         ///< the commonest length
};

/// Reads the stamps and the unit as the user, the file and its producer say, and tests that against the sun.
/// Throws BadInput if files of different kinds are mixed, or if that reading fails and no other clearly wins.
[[nodiscard]] Timing workOutTiming(const StoredSeries& series, const ProductSettings& settings,
                                   const Progress& progress);

} // namespace firnlight
