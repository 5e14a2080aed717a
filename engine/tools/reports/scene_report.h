#pragma once

#include "engine/study/scene.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

[[nodiscard]] inline Json toJson(const SceneOnDem& scene)
{
    return {{"time", formatIsoTime(scene.time)},
            {"baseline", scene.baseline},
            {"sun_elevation", scene.sunElevationDeg},
            {"cloud_percent", 100.0 * scene.cloudyShare},
            {"filled_percent", 100.0 * scene.filledShare}};
}

} // namespace firnlight
