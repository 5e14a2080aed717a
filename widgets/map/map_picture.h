#pragma once

#include "widgets/map/map_renderer.h"
#include "widgets/map/viewport.h"

#include <QPainter>

// A whole map, the same on the screen and in an exported picture.
namespace firnlight {

struct MapContent {
    Scene scene;
    std::optional<Scene> leftScene; ///< shown to the left of a swipe divider
    double divider = 0.5;           ///< as a share of the width
    MarkerSets markers;
    Tracks tracks;
};

/// The layers as drawn for one viewport.
struct MapFrame {
    Georef view;
    QImage image, leftImage;
    std::optional<Legend> legend, leftLegend;
    double contourIntervalM = 0.0;
};

/// Keeps what one frame can lend to the next. For worker threads, one at a time.
class FrameRenderer {
public:
    [[nodiscard]] MapFrame render(const MapContent& content, const Georef& view, double pixelRatio,
                                  const Progress& progress);

private:
    MapRenderer m_main, m_left;
};

/// Paints the frame, shifted and scaled if it was drawn for another viewport, then markers, legends and the scale.
void paintMap(QPainter& painter, const Viewport& viewport, const MapFrame& frame, const MapContent& content);

/// The map on white, `pixelRatio` times as large as the viewport. For worker threads.
[[nodiscard]] QImage mapPicture(FrameRenderer& renderer, const MapContent& content, const Viewport& viewport,
                                double pixelRatio, const QFont& font, const Progress& progress);

} // namespace firnlight
