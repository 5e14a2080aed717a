#pragma once

#include "engine/core/progress.h"
#include "engine/io/system/gdal_access.h"
#include "engine/radiation/products/product.h"

#include <vector>

namespace firnlight {

/// Which moment of its interval a value's time stamp names.
enum class StampMeaning { Start, Middle, End, Instant };

/// What the files do not say, or say wrongly. Each one that is set wins over the files.
struct ProductSettings {
    std::optional<std::string> variable;
    std::optional<std::string> unit; ///< as UDUNITS spells it: W/m2, J m-2, MJ/m2, kWh/m2...
    std::optional<StampMeaning> stamp;
    std::optional<double> utcOffsetHours;
};

/// How a product was understood, in words for people.
struct ProductDescription {
    std::string family;   ///< "ERA5-Land", "Himawari", "CF NetCDF", "GeoTIFF series"...
    std::string variable; ///< the one that holds the global irradiance, or else the only flux there is
    std::string unit;     ///< as stored
    std::string timing;   ///< "sums over the hour that ends at each stamp"
    std::size_t files = 0;
    double stepSeconds = 0.0; ///< the commonest length of a step
    std::size_t missingSteps = 0;
    /// The parameters ("variable", "product-units", "product-stamp") for which a guess was made, with a warning.
    std::vector<std::string> guessed;
};

struct ProductFile {
    ProductPtr product;
    ProductDescription description;
};

/// Opens files, folders or zips as one product; values are read later, by the window, and few files stay open.
/// A broken file in a series becomes a gap, with a warning that names it, also when that shows only in a later
/// read. Throws BadInput; its parameter is "variable", "product-units" or "product-stamp" if a setting would help.
/// The product may lack Flux::Global, as a file of direct irradiance alone does.
[[nodiscard]] ProductFile openProduct(const std::vector<Path>& paths, const ProductSettings& settings = {},
                                      const Progress& progress = {});

/// A gridded variable that the user could pick.
struct ProductVariable {
    std::string name;
    std::string longName;
    std::string unit;
    std::size_t steps = 0;
};

/// The gridded variables of a NetCDF or GRIB file, or of a folder's first, the likeliest first. Throws BadInput.
[[nodiscard]] std::vector<ProductVariable> productVariables(const Path& path);

} // namespace firnlight
