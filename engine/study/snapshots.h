#pragma once

#include "engine/radiation/snapshots/extrapolation.h"
#include "engine/study/terrain.h"

namespace firnlight {

struct SnapshotSettings {
    std::vector<TimedFile> files;
    std::optional<Surface> surface;

    /// The snapshots on the DEM's grid, in order of time. Those at night, or with no value over the area, are left
    /// out with a doubt that names them; if none is left, that is BadInput.
    /// @param days  if set, only snapshots of the solar days that it touches are wanted
    [[nodiscard]] Overpasses open(const StudyArea& area, std::optional<Interval> days, const Progress& progress) const;
};

struct OpenedDays {
    Extrapolation days;
    std::string reason;                 ///< for its method
    std::optional<ClearSky> fittedHaze; ///< which its model has, unless the user set the haze; see fitHaze()
};

struct ExtrapolationSettings {
    SnapshotSettings snapshots;
    std::optional<ExtrapolationMethod> method; ///< unset to have one picked
    std::vector<TimedFile> clouds, cloudDepths;
    bool cloudMasks = false;
    double cloudDepth = 10.0, cloudBaseKm = 2.0;

    /// Throws BadInput for settings that clash. It opens no file.
    void check() const;
    [[nodiscard]] bool given() const noexcept { return !snapshots.files.empty(); }
    /// Throws BadInput if no day can be made.
    /// @param period  if set, snapshots of other days are left out
    [[nodiscard]] OpenedDays open(const StudyArea& area, const LightModel& model, std::optional<Interval> period,
                                  std::size_t memoryBytes, const Progress& progress) const;
};

inline const std::vector<std::string> cloudParameters{"clouds", "cloud-masks", "cloud-depth", "cloud-depths",
                                                      "cloud-base"};

} // namespace firnlight
