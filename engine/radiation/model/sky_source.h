#pragma once

#include "engine/radiation/model/slope_light.h"

namespace firnlight {

/// The SkyState of each cell of a small window, in rows of `stride` values.
struct SkyPatch {
    static constexpr int stride = 64;
    using Plane = std::array<float, std::size_t{stride} * stride>;

    alignas(64) Plane index;
    alignas(64) Plane beamIndex;       ///< read only if hasBeamIndex; else the hourly anchored split applies
    alignas(64) Plane extraDiffuseWm2; ///< read only if hasExtraDiffuse
    bool hasBeamIndex = false;
    bool hasExtraDiffuse = false;
    bool scalesSlopeLight = false; ///< as in SkyState; `beamIndex` then equals `index`
};

/// The state of the sky over one window of a DEM, a day at a time.
class SkyField {
public:
    virtual ~SkyField() = default;

    /// Makes the states of `span`, which lasts a day at most, ready; earlier ones may be dropped.
    /// Returns false if the source has too long a gap there. Short gaps are bridged and reported.
    [[nodiscard]] virtual bool load(Interval span, const Progress& progress) = 0;
    /// The parts of the loaded span whose state is bridged, and not measured.
    [[nodiscard]] virtual std::vector<Interval> bridged() const { return {}; }

    /// Within the loaded span, times with equal keys have equal states, so one patch serves them all.
    [[nodiscard]] virtual long stateKey(UnixTime time) const = 0;
    /// Thread-safe. `cells` lies in the field's window, on the DEM's grid, and has sides of at most SkyPatch::stride.
    /// The index is noData for cells that the source does not cover.
    virtual void fill(UnixTime time, const Window& cells, SkyPatch& patch) const = 0;

    /// The state of one cell of the DEM.
    [[nodiscard]] SkyState at(UnixTime time, int col, int row) const;
};

/// What tells how the real sky differs from the clear one: a product, stations or snapshots.
class SkySource {
public:
    virtual ~SkySource() = default;

    /// For messages: the files that it comes from.
    [[nodiscard]] virtual std::string name() const = 0;
    [[nodiscard]] virtual Interval span() const = 0;
    /// The times inside `span`, in order, at which the state jumps. No time step straddles one.
    [[nodiscard]] virtual std::vector<UnixTime> changes(Interval span) const = 0;
    /// The source, the DEM and the model must outlive the field. Its states must not depend on `window`.
    /// @param stepSeconds  the run's longest time step, for means of the clear sky over the source's intervals
    [[nodiscard]] virtual std::unique_ptr<SkyField> over(const Dem& dem, const Window& window, const LightModel& model,
                                                         double stepSeconds, const Progress& progress) const = 0;
};

using SkySourcePtr = std::shared_ptr<const SkySource>;

/// The most daylight that a gap in a source may hold and still be bridged.
inline constexpr double longestBridgedGapS = 3.0 * secondsPerHour;

} // namespace firnlight
