#pragma once

#include "engine/core/colour_map.h"
#include "engine/io/results/geotiff.h"

namespace firnlight {

/// The text of a QGIS style file (.qml) that colours a raster's first band as Firnlight does.
[[nodiscard]] std::string formatQgisStyle(const ColourMap& colours, bool reversed, ValueRange range,
                                          std::string_view unit);

/// The same for a result map. QGIS applies it by itself if it lies beside the map under the same name.
[[nodiscard]] std::string formatQgisStyle(const MapInfo& info, const MapStatistics& statistics);

/// A user's text as text in XML or HTML, between tags or in a quoted attribute.
[[nodiscard]] std::string markupText(std::string_view text);

} // namespace firnlight
