#include "engine/core/parallel.h"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace firnlight {

void parallelFor(int count, const std::function<void(int)>& body)
{
    // Isolation keeps a waiting thread from picking up an outer task that needs a lock which it holds.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, body); });
}

void withThreads(int threads, const std::function<void()>& task)
{
    const int cores = tbb::info::default_concurrency();
    tbb::task_arena(threads > 0 ? std::min(threads, cores) : cores).execute(task);
}

int threadCount()
{
    return tbb::this_task_arena::max_concurrency();
}

} // namespace firnlight
