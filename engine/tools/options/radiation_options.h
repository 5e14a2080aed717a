#pragma once

#include "engine/radiation/products/product_sky.h"
#include "engine/tools/options/product_options.h"
#include "engine/tools/options/station_options.h"

namespace firnlight {

/// An opened source of real skies: a product or stations. A default-made one is the clear sky.
struct Radiation {
    SkySourcePtr sky;
    DownscaleMethod method = DownscaleMethod::AllSky;
    ProductPtr product;            ///< null unless the source is a product
    std::vector<Station> stations; ///< the source stations, without the values that failed quality control

    /// The same source, downscaled another way.
    [[nodiscard]] Radiation withMethod(DownscaleMethod other, double stepSeconds) const;
    /// `model` with the slope terms that the method prescribes.
    [[nodiscard]] LightModel adapt(LightModel model) const;
    /// "NAME covers START to END.", for MapModel::coverage; empty for the clear sky.
    [[nodiscard]] std::string coverage() const;
};

/// --radiation and --method, with what a product's or a source station's files do not say.
struct RadiationOptions {
    std::vector<Path> files;
    std::string method = "all-sky";
    ProductOptions product;
    StationOptions station;

    /// @param moreMethods  further choices of --method that the tool handles itself; open() takes them as all-sky
    void declare(Declaration& declare, bool required = true, const std::vector<std::string>& moreMethods = {});
    /// Opens the files, adds how they were understood to the report, and warns of every flag that this source or
    /// method does not use, --diffuse, --reflection and --albedo included. With no files it gives the clear sky.
    /// @param stepSeconds  the run's time step; a finer station record is averaged to it
    [[nodiscard]] Radiation open(Run& run, double stepSeconds, const Dem& dem) const;
};

/// The same outside a tool, as for the window's live sun. Throws BadInput.
[[nodiscard]] Radiation openRadiation(const std::vector<Path>& files, DownscaleMethod method = DownscaleMethod::AllSky,
                                      const ProductSettings& product = {}, const StationSettings& station = {},
                                      const Progress& progress = {});

/// From stations already in memory, as stored and with their flags. Days with sunshine hours but no global
/// irradiance are estimated from those. Throws BadInput if no station can be a source.
/// @param dem  gives a sunshine recorder its horizon; may be null
[[nodiscard]] Radiation radiationFromStations(std::vector<Station> stations,
                                              DownscaleMethod method = DownscaleMethod::AllSky,
                                              double stepSeconds = 600.0, const Progress& progress = {},
                                              const Dem* dem = nullptr);

} // namespace firnlight
