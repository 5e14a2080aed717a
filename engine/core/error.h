#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace firnlight {

/// Something that the user can put right. The message names the file, the cause and the way out.
class BadInput : public std::runtime_error {
public:
    /// @param parameter  the tool parameter at fault, without dashes, so that a dialog can flag its field
    explicit BadInput(const std::string& message, std::string parameter = {})
        : std::runtime_error(message), m_parameter(std::move(parameter))
    {
    }
    [[nodiscard]] const std::string& parameter() const noexcept { return m_parameter; }

private:
    std::string m_parameter;
};

/// Unwinds a task that the user has stopped.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("Cancelled.") {}
};

} // namespace firnlight
