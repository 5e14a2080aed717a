#pragma once

#include "engine/core/georef.h"
#include "engine/core/time.h"

#include <memory>
#include <optional>

namespace firnlight {

/// What a product's field holds: light in W/m2, or the share of it that the ground reflects.
enum class Flux { Global, DirectHorizontal, DirectNormal, Diffuse, Albedo };

struct ProductStep {
    Interval interval;
    /// Set where the value is that of one instant, which then stands for the interval.
    std::optional<UnixTime> instant;
};

/// A coarse radiation product, whatever files it comes from. Thread-safe.
class Product {
public:
    virtual ~Product() = default;

    /// For messages: its file or folder.
    [[nodiscard]] virtual std::string name() const = 0;
    [[nodiscard]] virtual const Georef& georef() const = 0;
    /// In order of time, never empty, without overlaps; gaps are allowed.
    [[nodiscard]] virtual const std::vector<ProductStep>& steps() const = 0;
    [[nodiscard]] virtual bool has(Flux flux) const = 0;
    /// One step's values. Missing values and cells beyond the edge are noData, except that the columns of a
    /// grid around the whole globe wrap. Throws BadInput, naming the file, if it cannot be read.
    [[nodiscard]] virtual Grid read(std::size_t step, const Window& window, Flux flux) const = 0;

    [[nodiscard]] Interval span() const { return {steps().front().interval.start, steps().back().interval.end}; }
    [[nodiscard]] bool circlesTheGlobe() const
    {
        const Georef& grid = georef();
        return grid.crs.isGeographic() && std::abs(grid.width * grid.cellWidth - 360.0) < 0.5 * grid.cellWidth;
    }
};

using ProductPtr = std::shared_ptr<const Product>;

} // namespace firnlight
