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
};

/// For a file, or for all files below a folder. Throws BadInput if it cannot be read.
[[nodiscard]] FileStamp stampOf(const Path& path, const Progress& progress = {});
[[nodiscard]] std::string checksumOf(std::string_view bytes);

} // namespace firnlight
