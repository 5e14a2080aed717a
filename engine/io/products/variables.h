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

/// Whether a name has a word such as swr, ghi or radiation.
[[nodiscard]] bool hintsAtSunlight(std::string_view name);
/// Whether one of the words, in lower case, stands in the name between characters that are not letters.
[[nodiscard]] bool hasWord(std::string_view name, std::initializer_list<std::string_view> words);

/// Orders the fields from the likeliest global irradiance to the least likely.
void sortByLikelihood(std::vector<FieldInfo>& fields);

} // namespace firnlight
