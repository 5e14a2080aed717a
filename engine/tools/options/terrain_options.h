#pragma once

#include "engine/study/terrain.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --dem, --dem-crs, --dem-nodata, --resolution, --area and --outline.
struct TerrainOptions : TerrainSettings {
    PerFile perFile;

    /// Without --area and --outline.
    void declareDem(Declaration& declare, bool required = true);
    void declare(Declaration& declare);
    [[nodiscard]] StudyArea open(const Progress& progress) const;
};

} // namespace firnlight
