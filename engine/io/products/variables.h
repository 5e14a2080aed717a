#pragma once

#include "engine/io/products/field_file.h"
#include "engine/radiation/products/product.h"

namespace firnlight {

/// What a variable's names say that it holds.
struct Meaning {
    std::optional<Flux> flux; ///< set if it is surely that
    /// Set if it is surely something else: "net shortwave radiation".
    std::string otherwise;
    /// Whether its names at least hint at sunlight.
    bool sunny = false;
};

[[nodiscard]] Meaning meaningOf(const FieldInfo& field);

/// Whether it is the ground's albedo through time.
[[nodiscard]] bool isAlbedo(const FieldInfo& field);

/// By a file's name, such as LC08_L1TP_194027_20200715_B4.TIF.
[[nodiscard]] bool isLandsatBand(std::string_view name);

/// Whether a name has a word such as swr, ghi or radiation.
[[nodiscard]] bool hintsAtSunlight(std::string_view name);

/// Orders the fields from the likeliest global irradiance to the least likely.
void sortByLikelihood(std::vector<FieldInfo>& fields);

} // namespace firnlight
