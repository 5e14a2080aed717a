#pragma once

#include "engine/radiation/maps/terrain_light.h"

namespace firnlight {

/// The light on a window that fits in memory, one instant after another. All its grids cover that window.
/// Not thread-safe, and of no further use once it has thrown.
class InstantLight {
public:
    /// @param sky  null for a clear sky
    InstantLight(Dem dem, const Window& window, LightModel model, const SkySourcePtr& sky,
                 const Progress& progress = {});
    InstantLight(const InstantLight&) = delete;
    InstantLight& operator=(const InstantLight&) = delete;

    /// W/m2; noData where the sky's source has a long gap.
    [[nodiscard]] LightMaps at(UnixTime time, bool withParts, const Progress& progress = {});
    [[nodiscard]] Grid skyView() const;
    /// The cosine of the sun's angle to each slope, whatever shades it; 0 for one that faces away.
    [[nodiscard]] Grid incidence(UnixTime time) const;

private:
    [[nodiscard]] Grid mapped(const std::function<float(const TerrainLight&, int col, int row)>& valueAt) const;

    Dem m_dem;
    Window m_window;
    LightModel m_model;
    std::vector<std::pair<Window, std::unique_ptr<TerrainLight>>> m_frames;
};

} // namespace firnlight
