#pragma once

#include "engine/core/georef.h"
#include "engine/core/progress.h"

#include <memory>

namespace firnlight {

/// One band of values that may be larger than memory, read a window at a time. Thread-safe.
class RasterSource {
public:
    virtual ~RasterSource() = default;
    [[nodiscard]] virtual const Georef& georef() const = 0;
    /// Voids, and cells beyond the grid's edge, are noData. Throws BadInput if the file behind it is broken.
    [[nodiscard]] virtual Grid read(const Window& window) const = 0;
    /// For readAveraged(); a source with a shorter way than through all its cells replaces it.
    [[nodiscard]] virtual Grid readCoarse(const Window& coarseWindow, int factor, const Progress& progress) const;

    [[nodiscard]] Grid readAll() const { return read(georef().bounds()); }
};

using RasterPtr = std::shared_ptr<const RasterSource>;

[[nodiscard]] RasterPtr rasterInMemory(Grid values, Georef georef);

/// Bilinear between the valid cells around a position, which counts from the first cell's centre. It is noData in a
/// void and beyond the grid, so a void neither spreads nor blends into a value.
[[nodiscard]] float interpolatedAt(const Grid& values, double x, double y) noexcept;

/// Means over the valid cells of `factor` x `factor` blocks, read in pieces so that memory stays small.
/// @param coarseWindow  counts cells of `source.georef().coarsened(factor)`
[[nodiscard]] Grid readAveraged(const RasterSource& source, const Window& coarseWindow, int factor,
                                const Progress& progress = {});

} // namespace firnlight
