#pragma once

#include "engine/radiation/model/sky_source.h"

namespace firnlight {

/// The clear sky on an unshaded level surface at each cell of a window of a DEM. Thread-safe.
class LevelClearSky {
public:
    struct Patch {
        SkyPatch::Plane directWm2, globalWm2; ///< noData in voids
        double mu = 0.0;                      ///< of the patch's middle
    };

    LevelClearSky(const Dem& dem, const Window& window, const LightModel& model);

    /// `cells` lies in the window, and has sides of at most SkyPatch::stride.
    void fill(UnixTime time, const Window& cells, Patch& patch) const;
    /// Over the whole window.
    [[nodiscard]] Grid globalWm2(UnixTime time) const;

private:
    Dem m_dem;
    Window m_window;
    ClearSky m_clearSky;
    Grid m_elevationsM, m_aod550, m_waterCm;
};

} // namespace firnlight
