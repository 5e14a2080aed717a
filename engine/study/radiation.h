#pragma once

#include "engine/io/products/product_file.h"
#include "engine/radiation/products/product_sky.h"
#include "engine/study/stations.h"

namespace firnlight {

struct RadiationSettings {
    /// A product's files, or stations' with how each is read. With none, the sky is clear.
    std::vector<StationInput> inputs;
    DownscaleMethod method = DownscaleMethod::AllSky;
    ProductSettings product;
    double stepSeconds = 600.0; ///< a finer station record is averaged to this
};

/// An opened source of real skies: a product or stations. A default-made one is the clear sky.
struct Radiation {
    SkySourcePtr sky;
    DownscaleMethod method = DownscaleMethod::AllSky;
    ProductPtr product;             ///< null unless the source is a product
    ProductDescription description; ///< of that product
    std::vector<Station> stations;  ///< the source stations, without the values that failed quality control

    /// The same source, downscaled another way.
    [[nodiscard]] Radiation withMethod(DownscaleMethod other, double stepSeconds) const;
    /// `model` with the slope terms that the method prescribes.
    [[nodiscard]] LightModel adapt(LightModel model) const;
    /// "NAME covers START to END.", for MapModel::coverage; empty for the clear sky.
    [[nodiscard]] std::string coverage() const;
};

/// Tells of every setting that this source or method does not use, the sky's included. Throws BadInput.
/// @param dem  places x and y columns, and gives a sunshine recorder its horizon; may be null
[[nodiscard]] Radiation openRadiation(const RadiationSettings& settings, const Dem* dem, const Progress& progress = {});

/// From stations already in memory, as stored and with their flags. Days with sunshine hours but no global
/// irradiance are estimated from those. Throws BadInput if no station can be a source.
[[nodiscard]] Radiation radiationFromStations(std::vector<Station> stations,
                                              DownscaleMethod method = DownscaleMethod::AllSky,
                                              double stepSeconds = 600.0, const Progress& progress = {},
                                              const Dem* dem = nullptr);

/// As openProduct(), but it refuses one that has no global irradiance.
[[nodiscard]] ProductFile openGlobalProduct(const std::vector<Path>& files, const ProductSettings& settings,
                                            const Progress& progress);

/// The parameters that say how a product is read.
inline const std::vector<std::string> productParameters{"variable", "product-units", "product-stamp"};

} // namespace firnlight
