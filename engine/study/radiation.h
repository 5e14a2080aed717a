#pragma once

#include "engine/io/products/product_file.h"
#include "engine/radiation/products/product_sky.h"
#include "engine/stations/sky/sky_errors.h"
#include "engine/study/source_albedo.h"
#include "engine/study/stations.h"

namespace firnlight {

struct RadiationSettings {
    /// A product's files, stations' with how each is read, or both. With none, the sky is clear.
    std::vector<StationInput> inputs;
    DownscaleMethod method = DownscaleMethod::AllSky;
    ProductSettings product;
    double stepSeconds = 600.0; ///< a finer station record is averaged to this
    Split split = Split::Dirindex;
    bool capsPeaks = true;
    std::optional<Interval> period; ///< that doubts are about, if it is known
};

/// An opened source of real skies: a product, stations or both. A default-made one is the clear sky.
struct Radiation {
    SkySourcePtr sky;
    DownscaleMethod method = DownscaleMethod::AllSky;
    ProductPtr product;             ///< null without one
    ProductDescription description; ///< of that product
    std::vector<Station> stations;  ///< the source stations, without the values that failed quality control

    std::vector<Gauge> gauges; ///< one for each station, if there is a DEM
    Split split = Split::Dirindex;
    bool capsPeaks = true;
    SourceAlbedo albedo;

    /// Adds stations as stored, and compares them with the product or with each other. Those that cannot serve are
    /// named and left out. Throws BadInput if that leaves no source at all.
    void addStations(std::vector<Station> more, const RadiationSettings& settings, const Dem* dem,
                     const Progress& progress);

    /// The same with only some of its parts; it is the clear sky if none is left.
    [[nodiscard]] Radiation keeping(bool keepsProduct, const std::function<bool(const Station&)>& keepsStation,
                                    double stepSeconds) const;

    [[nodiscard]] SkyErrors errors() const;

    /// The same source, downscaled another way.
    [[nodiscard]] Radiation withMethod(DownscaleMethod other, double stepSeconds) const;
    /// `model` with the split, the source's albedo, and the slope terms that the method prescribes.
    [[nodiscard]] LightModel adapt(LightModel model, const Progress& progress = {}) const;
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
inline const std::vector<std::string> productParameters{"variable", "product-units", "product-stamp",
                                                        "product-utc-offset"};

} // namespace firnlight
