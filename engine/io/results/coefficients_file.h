#pragma once

#include "engine/io/system/gdal_access.h"
#include "engine/stations/estimates/calibration.h"

namespace firnlight {

inline constexpr int coefficientsFormatVersion = 1;
inline constexpr const char* coefficientsFileName = "coefficients.json";

void writeCoefficients(const Path& path, const std::vector<Calibration>& calibrations);
/// At least one, each of a known model and with its number of coefficients. Throws BadInput.
[[nodiscard]] std::vector<Calibration> readCoefficients(const Path& fileOrFolder);

} // namespace firnlight
