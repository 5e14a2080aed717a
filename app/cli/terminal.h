#pragma once

#include "engine/core/progress.h"

#include <chrono>

namespace firnlight {

/// Shows notices on standard error, and a bar with the time left if that is a terminal.
class TerminalProgress {
public:
    explicit TerminalProgress(bool withNotes);
    ~TerminalProgress();
    [[nodiscard]] Progress::Listener listener();
    void clearBar();

private:
    using Clock = std::chrono::steady_clock;
    void drawBar(double fraction, const std::string& activity);

    bool m_isTerminal, m_withNotes;
    bool m_barShown = false;
    Clock::time_point m_start = Clock::now(), m_lastDrawn = m_start;
};

} // namespace firnlight
