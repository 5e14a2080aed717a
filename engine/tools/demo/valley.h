#pragma once

#include "engine/core/outline.h"

namespace firnlight {

/// A synthetic Alpine valley, 19 by 15 km, the same at every call.
struct DemoValley {
    Georef georef;
    Grid elevationsM;
    Outline glacier;
    /// Where the four stations stand.
    CellPoint onGlacier, onSummit, onValleyFloor, inGully;
};

[[nodiscard]] DemoValley makeDemoValley();

} // namespace firnlight
