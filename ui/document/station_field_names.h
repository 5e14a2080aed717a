#pragma once

#include <QString>

#include <string_view>

namespace firnlight {

/// A message about a station file, with the import dialog's fields in place of the flags that it names.
[[nodiscard]] QString withFieldNames(std::string_view message);

} // namespace firnlight
