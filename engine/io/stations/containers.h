#pragma once

#include "engine/io/stations/station_file.h"
#include "engine/io/system/gdal_access.h"

#include <optional>
#include <vector>

// Gets at the text of a station table, whatever it is packed in.
namespace firnlight::tables {

/// Where the bytes are, as GDAL names it: the file, the inside of a gzip, or the largest member of a zip.
[[nodiscard]] std::string unpackedPath(const Path& path);
/// At most `mostBytes` from the start; nothing if there is no such file. Throws BadInput if it breaks off.
[[nodiscard]] std::optional<std::string> readBytes(const std::string& gdalPath, std::size_t mostBytes);

inline constexpr std::size_t allRows = std::numeric_limits<std::size_t>::max();

struct Sheet {
    std::string name;
    std::string text; ///< with tabs between the cells
};

/// The sheets of a workbook, or the layers of points of a vector file with lat and lon as their first columns.
/// Empty if the file is neither.
[[nodiscard]] std::vector<Sheet> readSheets(const Path& path, std::size_t mostRows);

} // namespace firnlight::tables
