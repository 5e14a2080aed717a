#pragma once

#include "engine/io/products/product_file.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --variable, --product-units and --product-stamp: needed only for what a product's files do not say.
struct ProductOptions {
    std::optional<std::string> variable, units, stamp;

    void declare(Declaration& declare);
    [[nodiscard]] ProductSettings settings() const;
    /// Opens a product to downscale, and adds how it was understood to the report, under "product".
    /// Throws BadInput if it has no global irradiance.
    [[nodiscard]] ProductPtr open(const std::vector<Path>& paths, Run& run) const;
    /// Warns of each of these flags that was given, as when the source is a station.
    static void unused(const Run& run, const std::string& reason);
};

/// The one form that a product's description has in every report.
[[nodiscard]] Json toJson(const ProductFile& file);

} // namespace firnlight
