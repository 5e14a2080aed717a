#pragma once

#include <functional>

namespace firnlight {

/// Calls `body(0)` to `body(count - 1)` on the run's threads, in any order, and passes on the first exception.
/// Results must not depend on that order: let each call write its own slot, and reduce afterwards.
void parallelFor(int count, const std::function<void(int)>& body);

/// Runs `task` with at most `threads` threads for its parallel loops; 0 means all cores.
void withThreads(int threads, const std::function<void()>& task);

/// How many threads a parallel loop would use here.
[[nodiscard]] int threadCount();

} // namespace firnlight
