#pragma once

#include "engine/study/sensors.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --sensor and --sensor-height.
struct SensorOptions : SensorSettings {
    void declareHeight(Declaration& declare);
    void declare(Declaration& declare);
};

} // namespace firnlight
