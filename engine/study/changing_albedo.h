#pragma once

#include "engine/io/system/files.h"
#include "engine/radiation/model/slope_light.h"

namespace firnlight {

/// Each cell's albedo at any time: linear between the dates, and held beyond them.
using ChangingAlbedo = std::function<Grid(const Window&, UnixTime)>;

/// Empty unless the file or folder holds two dates or more. A void takes the value of the other date around it.
/// @param onDem  brings a map to the DEM's grid
[[nodiscard]] ChangingAlbedo albedoSeries(const Path& path, std::function<RasterPtr(RasterPtr)> onDem,
                                          const Progress& progress);

/// From a table of `date` and `elevation`; snow lies above the line.
[[nodiscard]] ChangingAlbedo albedoOfSnowLine(const Path& table, double snow, double ice, const Dem& dem,
                                              const Progress& progress);

/// Sets the model's albedo. The light between slopes takes each day's mean over the middle of the DEM.
void useChangingAlbedo(LightModel& model, ChangingAlbedo albedo, const Dem& dem);

} // namespace firnlight
