#pragma once

#include "ui/workspace/workspace.h"

#include <QWidget>

namespace firnlight {

using Texts = std::vector<std::string>;

/// The field of one parameter in a tool's dialog.
class ParameterEditor : public QWidget {
public:
    /// Empty if it is not set.
    [[nodiscard]] virtual Texts values() const = 0;
    virtual void setValues(const Texts& values) = 0;

    /// Called after each change, by the user or by setValues().
    std::function<void()> changed = [] {};
};

/// The editor that suits the parameter's kind.
[[nodiscard]] ParameterEditor* makeEditor(const Parameter& parameter, Workspace& workspace);

} // namespace firnlight
