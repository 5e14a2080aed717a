#include "engine/radiation/snapshots/scene.h"

#include "engine/core/derived_raster.h"

namespace firnlight {
namespace {

/// The nearest cell of `layer` for each cell of `window` on `grid`, which is in the same CRS.
Grid readNearest(const RasterSource& layer, const Georef& grid, const Window& window)
{
    const Georef& own = layer.georef();
    const auto cellOf = [&](int col, int row) { return own.toCell(grid.toMap({col + 0.5, row + 0.5})); };
    std::vector<int> cols(window.width), rows(window.height);
    for (int col = 0; col < window.width; ++col)
        cols[col] = int(std::floor(cellOf(window.col + col, 0).col));
    for (int row = 0; row < window.height; ++row)
        rows[row] = int(std::floor(cellOf(0, window.row + row).row));
    const Grid coarse =
        layer.read({cols.front(), rows.front(), cols.back() - cols.front() + 1, rows.back() - rows.front() + 1});
    Grid values(window.width, window.height);
    for (int row = 0; row < window.height; ++row)
        for (int col = 0; col < window.width; ++col)
            values(col, row) = coarse(cols[col] - cols.front(), rows[row] - rows.front());
    return values;
}

/// Vegetation, bare ground, water, unclassified, snow.
bool showsGround(float sceneClass)
{
    return (sceneClass >= 4.0F && sceneClass <= 7.0F) || sceneClass == 11.0F;
}

RasterPtr masked(RasterPtr layer, const RasterPtr& classes)
{
    const Georef grid = layer->georef();
    return derivedRaster(grid, [grid, classes, layer = std::move(layer)](const Window& window) {
        const Grid kinds = readNearest(*classes, grid, window);
        Grid values = layer->read(window);
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = showsGround(kinds[i]) ? values[i] : noData;
        return values;
    });
}

} // namespace

ClearScene maskScene(const Scene& scene)
{
    const Georef grid = scene.reflectance[0]->georef();
    const RasterPtr albedo = derivedRaster(grid, [grid, bands = scene.reflectance](const Window& window) {
        std::array<Grid, 5> r;
        for (std::size_t band = 0; band < r.size(); ++band)
            r[band] = readNearest(*bands[band], grid, window);
        for (std::size_t i = 0; i < r[0].size(); ++i)
            r[0][i] = float(albedoLiang2001({r[0][i], r[1][i], r[2][i], r[3][i], r[4][i]}));
        return r[0];
    });
    const RasterPtr cloud = derivedRaster(scene.classes->georef(), [classes = scene.classes](const Window& window) {
        Grid values = classes->read(window);
        for (float& value : values.values())
            value = value >= 1.0F ? float(value >= 8.0F && value <= 10.0F) : noData;
        return values;
    });
    return {masked(scene.aod550, scene.classes), masked(scene.waterCm, scene.classes), masked(albedo, scene.classes),
            cloud};
}

} // namespace firnlight
