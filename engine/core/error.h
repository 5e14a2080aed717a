#pragma once

#include "engine/core/notice.h"

#include <stdexcept>
#include <string>
#include <utility>

namespace firnlight {

/// Something that the user can put right. Its text names the file, the cause and the way out.
/// what() still holds the placeholders, so it can go into another notice; a front end spells them.
class BadInput : public std::runtime_error {
public:
    explicit BadInput(Notice notice) : std::runtime_error(notice.text), m_notice(std::move(notice)) {}
    /// @param parameter  the one at fault, so that a dialog can flag its field
    BadInput(std::string code, std::string text, std::string parameter = {})
        : BadInput(Notice{Level::Error, std::move(code), std::move(text), std::move(parameter)})
    {
    }

    /// The same, with the file at fault, unless it has one.
    [[nodiscard]] BadInput in(const std::string& file) const
    {
        Notice placed = m_notice;
        placed.file = placed.file.empty() ? file : placed.file;
        return BadInput(std::move(placed));
    }

    [[nodiscard]] const Notice& notice() const noexcept { return m_notice; }
    [[nodiscard]] const std::string& code() const noexcept { return m_notice.code; }
    [[nodiscard]] const std::string& parameter() const noexcept { return m_notice.parameter; }

private:
    Notice m_notice;
};

/// Unwinds a task that the user has stopped.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("Cancelled.") {}
};

} // namespace firnlight
