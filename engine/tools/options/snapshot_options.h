#pragma once

#include "engine/radiation/snapshots/extrapolation.h"
#include "engine/tools/options/terrain_options.h"

namespace firnlight {

/// --snapshot and --surface.
struct SnapshotOptions {
    std::vector<TimedFile> files;
    std::optional<std::string> surface;

    void declare(Declaration& declare, bool required);
    /// The snapshots on the DEM's grid, in order of time. Those at night, or with no value over the area, are left
    /// out with a warning that names them; if none is left, that is BadInput.
    /// @param days  if set, only snapshots of the solar days that it touches are wanted
    [[nodiscard]] Overpasses open(const StudyArea& area, std::optional<Interval> days, const Run& run) const;
};

/// Those, with --clouds and what describes the clouds. The tool declares --method itself, from methods().
struct ExtrapolationOptions {
    SnapshotOptions snapshots;
    std::vector<TimedFile> clouds, cloudDepths;
    bool cloudMasks = false;
    double cloudDepth = 10.0, cloudBaseKm = 2.0;

    /// auto, terrain, sinusoid, fitted, clouds
    [[nodiscard]] static std::vector<std::string> methods();

    void declare(Declaration& declare, bool required = true);
    /// For Tool::check().
    void check(const std::string& method) const;
    [[nodiscard]] bool given() const noexcept { return !snapshots.files.empty(); }

    /// Picks the method if it is none of the named ones, and adds the choice, its reason and the snapshots used to
    /// the report, under "extrapolation". Throws BadInput if no day can be made.
    /// Unless the user set the haze, the result's model() has that of the snapshots; see fitHaze().
    /// @param period  if set, snapshots of other days are left out
    [[nodiscard]] Extrapolation open(const StudyArea& area, const LightModel& model, const std::string& method,
                                     std::optional<Interval> period, Run& run) const;
    /// For a run with no snapshot: warns of each of these flags that was given.
    static void unused(const Run& run, const std::string& reason);
};

/// The share of the area's cells for which `counts` holds, of those where the DEM and the outlines have one.
/// A large area is sampled in strips.
[[nodiscard]] double shareOfArea(const StudyArea& area, const RasterSource& raster,
                                 const std::function<bool(float)>& counts, const Progress& progress);

} // namespace firnlight
