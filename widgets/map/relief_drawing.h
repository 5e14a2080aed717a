#pragma once

#include "widgets/map/scene.h"

#include <QImage>

namespace firnlight {

/// For each pixel of the view, how much more light from the north-west the ground gets than level ground does:
/// from -1 to about 0.4, and noData where there is no terrain.
[[nodiscard]] Grid hillshade(const Pyramid& terrain, const Georef& view, const Progress& progress);

/// The height between contours that leaves them apart at this zoom.
[[nodiscard]] double contourIntervalM(const SceneLayer& layer, const Georef& view, double lineScale);
/// Smooth lines from an elevation for each pixel; every fifth is heavier.
[[nodiscard]] QImage drawContours(const Grid& elevationsM, double intervalM, double lineScale);

} // namespace firnlight
