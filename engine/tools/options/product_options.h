#pragma once

#include "engine/io/products/product_file.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --variable and the --product- flags: needed only for what a product's files do not say.
struct ProductOptions : ProductSettings {
    void declare(Declaration& declare);
};

/// The one form that a product's description has in every report.
[[nodiscard]] Json toJson(const ProductFile& file);

} // namespace firnlight
