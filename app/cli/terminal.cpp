#include "app/cli/terminal.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

namespace firnlight {
namespace {

std::string formatDuration(long seconds)
{
    if (seconds < 100)
        return fmt::format("{} s", seconds);
    return seconds < 6000 ? fmt::format("{} min", (seconds + 30) / 60)
                          : fmt::format("{:.1f} h", double(seconds) / 3600);
}

std::string formatValue(const Json& value)
{
    if (value.is_string())
        return value.get<std::string>();
    if (value.is_null() || (value.is_number() && !std::isfinite(value.get<double>())))
        return "none";
    return value.is_number_float() ? fmt::format("{:.7g}", value.get<double>()) : value.dump();
}

void appendLines(std::string& text, const Json& object, std::size_t indent)
{
    constexpr std::size_t longestList = 20;
    std::size_t width = 0;
    for (const auto& item : object.items())
        width = std::max(width, item.key().size());
    for (const auto& item : object.items()) {
        const Json& value = item.value();
        if (item.key() == "warnings" || (value.is_structured() && value.empty()))
            continue;
        const Json list = value.is_array() ? value : Json::array({value});
        for (std::size_t i = 0; i < std::min(list.size(), longestList); ++i) {
            if (list[i].is_object()) {
                text += fmt::format("{:{}}{}\n", "", indent, item.key());
                appendLines(text, list[i], indent + 2);
            } else {
                text +=
                    fmt::format("{:{}}{:{}}  {}\n", "", indent, i == 0 ? item.key() : "", width, formatValue(list[i]));
            }
        }
        if (list.size() > longestList)
            text += fmt::format("{:{}}and {} more; --json gives all\n", "", indent, list.size() - longestList);
    }
}

} // namespace

TerminalProgress::TerminalProgress() : m_isTerminal(isatty(STDERR_FILENO) != 0) {}

TerminalProgress::~TerminalProgress()
{
    clearBar();
}

Progress::Listener TerminalProgress::listener()
{
    return {[this](double fraction, const std::string& activity) { drawBar(fraction, activity); },
            [this](const std::string& warning) {
                clearBar();
                std::fputs(fmt::format("Warning: {}\n", warning).c_str(), stderr);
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

std::string formatTable(const Json& report)
{
    std::string text;
    appendLines(text, report, 0);
    return text;
}

} // namespace firnlight
