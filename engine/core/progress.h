#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace firnlight {

/// A task's link to whoever started it: how far it is, its warnings, and whether to stop.
///
/// Copies share one state, and every member is thread-safe. A default-made one reports to nobody.
class Progress {
public:
    /// Called from worker threads, one call at a time.
    struct Listener {
        std::function<void(double fraction, const std::string& activity)> advanced;
        std::function<void(const std::string& warning)> warned;
    };

    Progress();
    explicit Progress(Listener listener);

    /// Hands `share` (0 to 1) of this bar to one stage, which then counts from 0 to 1 itself.
    [[nodiscard]] Progress part(double share, const std::string& activity = {}) const;
    /// Adds `fraction` of this stage to the bar. Throws Cancelled once cancel() was called.
    void advance(double fraction) const;
    void throwIfCancelled() const;

    /// Safe in a signal handler.
    void cancel() const noexcept;
    [[nodiscard]] bool isCancelled() const noexcept;

    /// Reports a whole sentence to the user; repeats are dropped.
    void warn(const std::string& warning) const;
    [[nodiscard]] std::vector<std::string> warnings() const;

private:
    struct State;
    std::shared_ptr<State> m_state;
    double m_share = 1.0;
};

} // namespace firnlight
