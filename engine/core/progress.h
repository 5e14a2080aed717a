#pragma once

#include "engine/core/notice.h"

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace firnlight {

/// A task's link to whoever started it: how far it is, its notices, and whether to stop.
///
/// Copies share one state, and every member is thread-safe. A default-made one reports to nobody.
class Progress {
public:
    /// Called from worker threads, one call at a time.
    struct Listener {
        std::function<void(double fraction, const std::string& activity)> advanced;
        std::function<void(const Notice&)> noticed;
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

    /// Tells the user, once. With no parameter, a notice gets the first one that its text names.
    void tell(Notice notice) const;
    void note(std::string code, std::string text) const { tell({Level::Note, std::move(code), std::move(text)}); }
    void doubt(std::string code, std::string text) const { tell({Level::Doubt, std::move(code), std::move(text)}); }
    /// Says that these parameters have no effect. Only those that the user set are told; see withGiven().
    void unused(const std::vector<std::string>& parameters, const std::string& reason) const;
    [[nodiscard]] std::vector<Notice> notices() const;

    /// The same stage, whose notices pass through `change` first. One whose text it clears is dropped.
    [[nodiscard]] Progress changing(std::function<void(Notice&)> change) const;
    /// The same stage, whose notices are about this file.
    [[nodiscard]] Progress about(const std::string& file) const;
    /// The same stage, for a task in which the user set these parameters.
    [[nodiscard]] Progress withGiven(std::set<std::string> parameters) const;

private:
    struct State;
    std::shared_ptr<State> m_state;
    double m_share = 1.0;
    std::function<void(Notice&)> m_change;
    std::shared_ptr<const std::set<std::string>> m_given;
};

} // namespace firnlight
