#pragma once

#include "engine/core/progress.h"
#include "engine/core/table.h"
#include "engine/io/system/files.h"

namespace firnlight {

[[nodiscard]] std::string formatCsv(const Table& table, bool withHeadings = true);

/// Reads what formatCsv() wrote, also after a spreadsheet has saved it. Throws BadInput.
[[nodiscard]] Table readTable(const Path& path, const Progress& progress = {});

} // namespace firnlight
