#pragma once

#include "ui/document/document.h"

// What views want to know about layers.
namespace firnlight {

/// The highest raster that is shown, or null.
[[nodiscard]] const Layer* topRaster(const Document& document);
/// The document's sky if it covers that time; else null, for a clear one.
[[nodiscard]] SkySourcePtr skyAt(const Document& document, UnixTime time);
/// A raster layer's period, or its step at that time, in words; may be empty.
[[nodiscard]] QString timeNote(const Document& document, const Layer& layer, UnixTime time);
/// Points around the layer, in the map's CRS.
[[nodiscard]] std::vector<MapPoint> extentOf(const Document& document, const Layer& layer);
[[nodiscard]] QString iconNameOf(LayerKind kind);

/// It may read the file, so it is for worker threads.
[[nodiscard]] float valueAtPlace(const Pyramid& values, GeoPoint place);
/// The first outline that holds the point, or null.
[[nodiscard]] const Outline* outlineAt(const Shapes& shapes, MapPoint point);
/// Along the outline's longest ring.
[[nodiscard]] std::vector<GeoPoint> placesAround(const Outline& outline, const Crs& crs);
/// "46.80312° N, 9.83561° E".
[[nodiscard]] QString placeText(GeoPoint place);

} // namespace firnlight
