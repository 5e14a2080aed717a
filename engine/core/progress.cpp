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
    std::vector<Notice> notices;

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

void Progress::tell(Notice notice) const
{
    if (notice.parameter.empty())
        notice.parameter = firstParameterIn(notice.text);
    if (m_change)
        m_change(notice);
    if (notice.text.empty())
        return;
    const std::lock_guard lock(m_state->mutex);
    if (std::ranges::find(m_state->notices, notice.text, &Notice::text) != m_state->notices.end())
        return;
    m_state->notices.push_back(notice);
    if (m_state->listener.noticed)
        m_state->listener.noticed(notice);
}

void Progress::unused(const std::vector<std::string>& parameters, const std::string& reason) const
{
    for (const std::string& name : parameters) {
        Notice notice{Level::Doubt, "no-effect", placeholderOf(name) + " has no effect: " + reason + ".", name};
        Notice asTold = notice;
        if (m_change)
            m_change(asTold);
        if (m_given && m_given->contains(asTold.parameter))
            tell(std::move(notice));
    }
}

std::vector<Notice> Progress::notices() const
{
    const std::lock_guard lock(m_state->mutex);
    return m_state->notices;
}

Progress Progress::changing(std::function<void(Notice&)> change) const
{
    Progress stage = *this;
    stage.m_change = [first = std::move(change), then = m_change](Notice& notice) {
        first(notice);
        if (then)
            then(notice);
    };
    return stage;
}

Progress Progress::about(const std::string& file) const
{
    return changing([file](Notice& notice) { notice.file = notice.file.empty() ? file : notice.file; });
}

Progress Progress::withGiven(std::set<std::string> parameters) const
{
    Progress stage = *this;
    stage.m_given = std::make_shared<const std::set<std::string>>(std::move(parameters));
    return stage;
}

} // namespace firnlight
