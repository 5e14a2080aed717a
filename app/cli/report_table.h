#pragma once

#include "engine/io/system/files.h"

namespace firnlight {

/// A report as indented lines of names and values, for people. Scores become the rows of a table.
[[nodiscard]] std::string formatTable(const Json& report);

} // namespace firnlight
