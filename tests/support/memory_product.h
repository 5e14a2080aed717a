#pragma once

#include "engine/io/system/gdal_access.h"
#include "engine/radiation/products/product.h"

#include <functional>
#include <map>

namespace firnlight::test {

/// A synthetic product whose values come from functions.
class MemoryProduct final : public Product {
public:
    /// @param place  the centre of a cell
    using Field = std::function<double(Interval interval, GeoPoint place)>;

    /// Means over each `stepSeconds` of `span`, on a grid of longitudes and latitudes.
    MemoryProduct(Georef grid, Interval span, double stepSeconds, Field global);

    std::string name() const override { return "synthetic.nc"; }
    const Georef& georef() const override { return m_grid; }
    const std::vector<ProductStep>& steps() const override { return timeSteps; }
    bool has(Flux flux) const override { return fields.contains(flux); }
    Grid read(std::size_t step, const Window& window, Flux flux) const override;

    /// Saves the global field as CF NetCDF, and returns `path`.
    Path write(const Path& path) const;

    std::vector<ProductStep> timeSteps;
    std::map<Flux, Field> fields;

private:
    Georef m_grid;
};

/// The mean of the default clear sky on open level ground.
[[nodiscard]] double clearMeanWm2(Interval interval, GeoPoint place, double elevationM, bool directOnly = false);

} // namespace firnlight::test
