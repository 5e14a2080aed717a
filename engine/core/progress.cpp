#include "engine/core/progress.h"

#include "engine/core/error.h"

#include <algorithm>
#include <atomic>
#include <mutex>

namespace firnlight {

struct Progress::State {
    Listener listener;
    std::atomic<bool> cancelled = false;
    std::mutex mutex;
    double done = 0.0;
    double reported = 0.0;
    std::string activity;
    std::vector<std::string> warnings;

    void report()
    {
        reported = done;
        if (listener.advanced)
            listener.advanced(std::min(done, 1.0), activity);
    }
};

Progress::Progress() : m_state(std::make_shared<State>()) {}

Progress::Progress(Listener listener) : Progress()
{
    m_state->listener = std::move(listener);
}

Progress Progress::part(double share, const std::string& activity) const
{
    Progress stage = *this;
    stage.m_share *= share;
    const std::lock_guard lock(m_state->mutex);
    if (!activity.empty() && activity != m_state->activity) {
        m_state->activity = activity;
        m_state->report();
    }
    return stage;
}

void Progress::advance(double fraction) const
{
    constexpr double smallestVisibleChange = 0.001;
    throwIfCancelled();
    const std::lock_guard lock(m_state->mutex);
    m_state->done += fraction * m_share;
    if (m_state->done - m_state->reported >= smallestVisibleChange)
        m_state->report();
}

void Progress::throwIfCancelled() const
{
    if (isCancelled())
        throw Cancelled();
}

void Progress::cancel() const noexcept
{
    m_state->cancelled = true;
}

bool Progress::isCancelled() const noexcept
{
    return m_state->cancelled;
}

void Progress::warn(const std::string& warning) const
{
    const std::lock_guard lock(m_state->mutex);
    if (std::ranges::find(m_state->warnings, warning) != m_state->warnings.end())
        return;
    m_state->warnings.push_back(warning);
    if (m_state->listener.warned)
        m_state->listener.warned(warning);
}

std::vector<std::string> Progress::warnings() const
{
    const std::lock_guard lock(m_state->mutex);
    return m_state->warnings;
}

} // namespace firnlight
