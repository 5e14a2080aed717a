#pragma once

#include "engine/radiation/model/sky_source.h"
#include "engine/radiation/model/window_light.h"
#include "engine/terrain/slope.h"

namespace firnlight {

struct TerrainLightOptions {
    double stepSeconds = 600.0;
    /// Memory for keeping the shadows that days share; with less they are cast again, to the same result.
    std::size_t shadowCacheBytes = 0;
};

/// The fast path: a clear or real sky's light on the slopes of one window, with moving shadows.
/// Making one reads the terrain and finds its sky view; each time step is then cheap. Not thread-safe.
class TerrainLight final : public WindowLight {
public:
    /// @param window  within one frame of the DEM; see Dem::cutByFrames()
    /// @param sky     null for a clear sky
    TerrainLight(const Dem& dem, const Window& window, const LightModel& model, SkySourcePtr sky,
                 const TerrainLightOptions& options = {}, const Progress& progress = {});
    ~TerrainLight() override;

    void shareShadows(Interval period, int days) override;
    void sumGlobalOnly() override;
    [[nodiscard]] bool beginDay(Interval day, const Progress& progress) override;
    [[nodiscard]] std::vector<Interval> bridged() const override;
    void add(Interval span, const Progress& progress) override;
    [[nodiscard]] LightMaps take(bool withParts, const Progress& progress) override;

    /// These three cover relief().window(), which with reflection from neighbours is larger than the window.
    [[nodiscard]] const Relief& relief() const noexcept;
    [[nodiscard]] const Normals& normals() const noexcept;
    [[nodiscard]] const Grid& skyView() const noexcept;
    /// On the same cells; empty unless the sky is Perez's.
    [[nodiscard]] const Grid& horizonBand() const noexcept;

private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace firnlight
