#pragma once

#include "engine/io/results/project_file.h"
#include "engine/radiation/model/sky_source.h"
#include "engine/radiation/products/product.h"
#include "engine/stations/records/station.h"
#include "widgets/map/scene.h"

namespace firnlight {

/// Names a layer for as long as its project is open, also across undo; 0 is none.
using LayerId = int;

/// What a layer's files hold. It never changes, so a worker may keep the pointer.
struct LayerData {
    std::optional<Dem> dem;
    PyramidPtr raster;                    ///< of a DEM or a raster
    PyramidPtr green, blue;               ///< of a picture
    ProductPtr product;                   ///< of a product or a series
    bool canBeSky = false;                ///< it holds the light of a real sky
    std::shared_ptr<const Shapes> shapes; ///< in the map's CRS
    std::vector<Station> stations;        ///< as stored, with their flags

    std::string quantity; ///< see quantityNamed()
    std::string title;
    std::string unit;
    std::optional<Interval> period;
    ValueRange automaticRange;
    std::string description; ///< how the files were understood
    Path runRecord;          ///< the run.json that made it, if any
};

using LayerDataPtr = std::shared_ptr<const LayerData>;

struct Layer : ProjectLayer {
    LayerId id = 0;
    LayerDataPtr data; ///< null while it loads, or if it cannot
    QString problem;   ///< why it cannot

    [[nodiscard]] bool isLoading() const noexcept { return !data && problem.isEmpty(); }
    [[nodiscard]] bool isGridded() const noexcept { return kind != LayerKind::Vector && kind != LayerKind::Stations; }
    [[nodiscard]] bool followsTime() const noexcept
    {
        return kind == LayerKind::Product || kind == LayerKind::Series || kind == LayerKind::LiveSun;
    }
    /// The first value of one of `options`.
    [[nodiscard]] std::string option(const std::string& key, const std::string& fallback = {}) const;
    [[nodiscard]] ColourScale colourScale() const;
    /// Of its shapes or stations.
    [[nodiscard]] QColor colour() const;
};

/// Reads a layer's files; for worker threads. Throws BadInput or Cancelled.
/// @param mapCrs  for shapes and stations
[[nodiscard]] LayerDataPtr loadLayer(const ProjectLayer& layer, const Crs& mapCrs, const Progress& progress = {});

/// The step that holds `time`, if any.
[[nodiscard]] std::optional<std::size_t> stepAt(const Product& product, UnixTime time);
/// One step's global irradiance, or else its only flux; read when asked for.
[[nodiscard]] RasterPtr stepRaster(ProductPtr product, std::size_t step);

} // namespace firnlight
