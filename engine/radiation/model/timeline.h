#pragma once

#include "engine/core/time.h"

#include <span>
#include <vector>

namespace firnlight {

/// Cuts `span` at `edges` (in order), and each piece into equal steps of at most `stepSeconds`.
/// The sun is evaluated at the middle of each. An instant gives itself.
[[nodiscard]] std::vector<Interval> timeSteps(Interval span, double stepSeconds, std::span<const UnixTime> edges = {});

/// Pieces of exactly `seconds` from the start of `span`; the last may be shorter. An instant gives itself.
[[nodiscard]] std::vector<Interval> regularPieces(Interval span, double seconds);

/// What a step counts in a sum over time: its seconds, or 1 for an instant.
[[nodiscard]] constexpr double weightOf(Interval step) noexcept
{
    return step.isInstant() ? 1.0 : step.seconds();
}

} // namespace firnlight
