#pragma once

#include "engine/core/progress.h"
#include "engine/io/system/gdal_access.h"

#include <cstdint>

namespace firnlight {

/// Enough to tell whether an input has changed.
struct FileStamp {
    Path path;
    std::uintmax_t bytes = 0;
    std::string checksum; ///< "xxh3:HEX", or "xxh3-sampled:HEX" for an input of over 256 MB
    std::string state;    ///< stateOf() before it was read; never stored
};

/// The other files that a reader of this one opens: the tiles of a VRT, a world file, a projection, a header.
[[nodiscard]] std::vector<Path> companionsOf(const Path& path);

/// Quick: equal as long as no file of the input has been written to, added or taken away.
[[nodiscard]] std::string stateOf(const Path& path);

/// For a file, or for all files below a folder but hidden ones and results. Throws BadInput if it cannot be read.
[[nodiscard]] FileStamp stampOf(const Path& path, const Progress& progress = {});
[[nodiscard]] std::string checksumOf(std::string_view bytes);

} // namespace firnlight
