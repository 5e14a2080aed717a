#pragma once

#include "engine/study/sky.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --clear-sky, --linke, --aod, --water, --albedo, --diffuse and --reflection.
struct SkyOptions : SkySettings {
    void declare(Declaration& declare);
    void declareAbsorbed(Declaration& declare);
};

} // namespace firnlight
