#pragma once

#include "widgets/map/scene.h"

#include <QImage>

namespace firnlight {

/// Draws scenes, and keeps each layer's picture, so that a new time step redraws only what it changes.
/// For worker threads, one at a time.
class MapRenderer {
public:
    /// One pixel for each cell of `view`, which is in the scene's CRS; transparent where no layer has a value.
    /// The format is ARGB32_Premultiplied. Throws BadInput or Cancelled.
    /// @param lineScale  pixels for each unit of line width
    [[nodiscard]] QImage render(const Scene& scene, const Georef& view, double lineScale = 1.0,
                                const Progress& progress = {});

private:
    const Grid& shadeOf(const PyramidPtr& terrain, const Progress& progress);
    QImage draw(const SceneLayer& layer, const Scene& scene, const Progress& progress);

    Georef m_view;
    double m_lineScale = 0.0;
    PyramidPtr m_terrain;
    Grid m_shade;
    std::vector<std::pair<SceneLayer, QImage>> m_pictures;
};

/// The same ground as `grid` in `width` x `height` cells: the view for a picture to drape on a DEM.
[[nodiscard]] Georef stretchedTo(const Georef& grid, int width, int height);

} // namespace firnlight
