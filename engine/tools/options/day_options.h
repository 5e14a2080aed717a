#pragma once

#include "engine/tools/options/period_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/options/snapshot_options.h"
#include "engine/tools/options/terrain_options.h"

namespace firnlight {

/// What `extrapolate` makes its days from. The window previews a day from the same.
struct DayOptions {
    TerrainOptions terrain;
    ExtrapolationOptions overpasses;
    PeriodOptions period;
    SkyOptions sky;

    void declare(Declaration& declare)
    {
        terrain.declare(declare);
        overpasses.declare(declare);
        declare(overpasses.method, extrapolationMethods(),
                {.name = "method", .help = "How the day is filled in; auto picks one and says why"});
        period.declare(declare);
        sky.declare(declare);
    }
};

} // namespace firnlight
