#pragma once

#include "engine/study/terrain.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --dem-units and --dem-variable.
void declareHeights(Declaration& declare, std::optional<double>& metresPerUnit, std::optional<std::string>& variable);

/// --dem, --surroundings, --dem-crs, --dem-nodata, --resolution, --area and --outline.
struct TerrainOptions : TerrainSettings {
    PerFile perFile;

    /// Without --area and --outline.
    void declareDem(Declaration& declare, bool required = true);
    void declare(Declaration& declare);
    [[nodiscard]] StudyArea open(const Progress& progress) const;
};

} // namespace firnlight
