#pragma once

#include <QString>

namespace firnlight {

/// A file or folder below share/firnlight, such as "docs" or "lessons", in the build folder or the installation.
[[nodiscard]] QString sharedFile(const QString& name);

} // namespace firnlight
