#include "app/cli/terminal.h"

#include "engine/io/system/machine.h"
#include "engine/tools/framework/notice_json.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace firnlight {
namespace {

std::string formatDuration(long seconds)
{
    if (seconds < 100)
        return fmt::format("{} s", seconds);
    return seconds < 6000 ? fmt::format("{} min", (seconds + 30) / 60)
                          : fmt::format("{:.1f} h", double(seconds) / 3600);
}

} // namespace

TerminalProgress::TerminalProgress(bool withNotes) : m_isTerminal(standardErrorIsTerminal()), m_withNotes(withNotes) {}

TerminalProgress::~TerminalProgress()
{
    clearBar();
}

Progress::Listener TerminalProgress::listener()
{
    return {[this](double fraction, const std::string& activity) { drawBar(fraction, activity); },
            [this](const Notice& notice) {
                if (notice.level == Level::Note && !m_withNotes)
                    return;
                clearBar();
                std::fputs(
                    fmt::format("{}: {}\n", notice.level == Level::Note ? "Note" : "Warning", withFlags(notice.text))
                        .c_str(),
                    stderr);
            }};
}

void TerminalProgress::clearBar()
{
    if (std::exchange(m_barShown, false))
        std::fputs("\r\033[K", stderr);
}

void TerminalProgress::drawBar(double fraction, const std::string& activity)
{
    constexpr int barWidth = 24;
    const Clock::time_point now = Clock::now();
    if (!m_isTerminal || now - m_lastDrawn < std::chrono::milliseconds(200))
        return;
    const double elapsedS = std::chrono::duration<double>(now - m_start).count();
    const std::string left =
        fraction > 0.002 ? formatDuration(std::lround(elapsedS * (1.0 - fraction) / fraction)) + " left" : "";
    std::fputs(fmt::format("\r[{:{}}] {:3.0f} %  {:.30}  {}\033[K", std::string(std::size_t(fraction * barWidth), '#'),
                           barWidth, 100.0 * fraction, activity, left)
                   .c_str(),
               stderr);
    m_lastDrawn = now;
    m_barShown = true;
}

} // namespace firnlight
