#pragma once

#include "engine/radiation/snapshots/day_curves.h"
#include "engine/radiation/snapshots/level_clear_sky.h"

namespace firnlight {

/// A quantity known on a window at some times: linear between them, and held before the first and after the last.
class Keyframes {
public:
    Keyframes() = default;
    /// A cell's voids are bridged from its other times.
    Keyframes(std::vector<UnixTime> times, std::vector<Grid> grids);

    [[nodiscard]] bool empty() const noexcept { return m_times.empty(); }
    /// `cells` counts from the window's corner.
    void fill(UnixTime time, const Window& cells, SkyPatch::Plane& values) const;

private:
    std::vector<UnixTime> m_times;
    std::vector<Grid> m_grids;
};

/// One solar day over one window of a DEM. Every method is a shape through time, scaled to pass through each
/// overpass, with the scales joined linearly: eq. 6 of Zhou et al. (2018). Thread-safe.
class ExtrapolatedDay {
public:
    /// @param known  the day's snapshots for the two sinusoids; else their ratios to the clear sky
    ExtrapolatedDay(const Dem& dem, const Window& window, const LightModel& model, const Overpasses& overpasses,
                    Date date, std::span<const Snapshot> known);

    /// Irradiance for the two sinusoids; else the ratio to the clear sky. `cells` is as for SkyField::fill().
    void fill(UnixTime time, const Window& cells, SkyPatch::Plane& values) const;

private:
    void findSunlitSpans(const Dem& dem, Date date);
    void fitSinusoids(const std::vector<UnixTime>& times, const std::vector<Grid>& values);
    void loadClouds(const CloudRecord& clouds, Interval day);
    [[nodiscard]] Interval sunlitAt(int col, int row) const noexcept;
    void fillShape(UnixTime time, const Window& cells, SkyPatch::Plane& shape) const;
    void fillFitted(UnixTime time, const Window& cells, SkyPatch::Plane& shape) const;
    void fillCloudIndex(UnixTime time, const Window& cells, SkyPatch::Plane& shape) const;
    [[nodiscard]] float scaleFor(float value, float shape) const noexcept;

    Window m_window;
    ExtrapolationMethod m_method;

    UnixTime m_noon = 0.0;
    Keyframes m_scales;

    Window m_lattice;
    CellPoint m_lastCorner; ///< of the DEM, where the lattice ends early
    Array2D<Interval> m_sunlit;
    Array2D<FittedSinusoid> m_fits;
    Keyframes m_regionShare, m_skyShare, m_depth;
    double m_usualDepth = 0.0;
    Grid m_albedo;
    std::optional<LevelClearSky> m_clear;
};

} // namespace firnlight
