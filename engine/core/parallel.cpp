#include "engine/core/parallel.h"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#ifdef __SANITIZE_THREAD__
#include <future>
#endif

namespace firnlight {

void parallelFor(int count, const std::function<void(int)>& body)
{
#ifdef __SANITIZE_THREAD__
    // ThreadSanitizer cannot see how the system's oneTBB orders its threads, so it gets plain ones.
    const auto everySecond = [&](int first) {
        for (int i = first; i < count; i += 2)
            body(i);
    };
    std::future<void> odd = std::async(std::launch::async, everySecond, 1);
    everySecond(0);
    odd.get();
#else
    // Isolation keeps a waiting thread from picking up an outer task that needs a lock which it holds.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, body); });
#endif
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
