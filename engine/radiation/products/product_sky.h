#pragma once

#include "engine/radiation/model/sky_source.h"
#include "engine/radiation/products/product.h"

namespace firnlight {

enum class DownscaleMethod {
    AllSky, ///< a smooth clear-sky index that keeps each coarse cell's mean, split by cloudiness
    Paper,  ///< Zhang & Chen (2022): one factor for each coarse cell, and the clear sky's direct share
};

/// The sky that a product describes. The product needs Flux::Global.
[[nodiscard]] SkySourcePtr productSky(ProductPtr product, DownscaleMethod method);

/// `model` with the slope terms that Zhang & Chen (2022) use: isotropic diffuse, Viso and no reflection.
[[nodiscard]] LightModel asInPaper(LightModel model);

} // namespace firnlight
