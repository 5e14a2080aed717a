#pragma once

#include <span>

namespace firnlight {

/// The discrete Frechet distance between two curves, by their values alone: the largest difference left when the
/// two may run at their own pace. NaN if either is empty. Eiter & Mannila (1994), report CD-TR 94/64, TU Wien.
[[nodiscard]] double frechetDistance(std::span<const double> a, std::span<const double> b);

} // namespace firnlight
