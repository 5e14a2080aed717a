#pragma once

#include "engine/stations/estimates/sunshine_model.h"

namespace firnlight::test {

/// Synthetic daily sunshine, temperature and humidity for whole years.
[[nodiscard]] Station sunshineRecord(std::string name, GeoPoint place, int firstYear, int years, unsigned seed);

/// Adds the global and diffuse radiation that the model gives with these coefficients.
[[nodiscard]] Station withMeasurements(Station record, const SunshineCoefficients& truth);

} // namespace firnlight::test
