#pragma once

#include "engine/core/progress.h"
#include "engine/core/time.h"
#include "engine/radiation/model/light_maps.h"

namespace firnlight {

/// A way to add up the light on one window of a DEM through time. Mapping tools differ only in this.
class WindowLight {
public:
    virtual ~WindowLight() = default;

    /// Allows each run of `days` days of `period` to use the shadows of its middle day, which is faster.
    virtual void shareShadows(Interval /*period*/, int /*days*/) {}
    /// Promises that take() will not be asked for the parts, which is faster.
    virtual void sumGlobalOnly() {}
    /// Called before the steps of each day. Returns false if that day cannot be mapped, for lack of data.
    [[nodiscard]] virtual bool beginDay(Interval day, const Progress& progress) = 0;
    /// The parts of the current day that have no data of their own.
    [[nodiscard]] virtual std::vector<Interval> bridged() const { return {}; }

    /// Adds a part of the current day, in time steps of its own choosing, each weighted by weightOf().
    virtual void add(Interval span, const Progress& progress) = 0;
    /// The sums since the last call. Without `withParts`, only `global` needs to be filled.
    [[nodiscard]] virtual LightMaps take(bool withParts, const Progress& progress) = 0;
};

} // namespace firnlight
