#pragma once

#include "engine/core/progress.h"
#include "engine/core/time.h"
#include "engine/io/system/gdal_access.h"

#include <vector>

namespace firnlight {

/// A result whose columns are `station`, `time` and numbers, such as series.csv and pairs.csv.
struct PointTable {
    struct Rows {
        std::string station;
        std::vector<UnixTime> times;
        std::vector<std::vector<double>> values; ///< for each column; NaN for an empty cell
    };

    std::vector<std::string> columns; ///< of the numbers
    std::vector<Rows> stations;

    /// Throws BadInput if there is no such column.
    [[nodiscard]] std::size_t column(const std::string& name) const;
};

/// Reads what Firnlight wrote, for showing it. Throws BadInput.
[[nodiscard]] PointTable readPointTable(const Path& path, const Progress& progress = {});

} // namespace firnlight
