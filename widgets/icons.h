#pragma once

#include <QIcon>

namespace firnlight {

/// resources/icons/NAME.svg, with `currentColor` in the theme's text colour.
[[nodiscard]] QIcon themedIcon(const QString& name);

} // namespace firnlight
