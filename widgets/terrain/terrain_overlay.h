#pragma once

#include "widgets/terrain/terrain_stage.h"

namespace firnlight {

/// What is painted flat on top of the terrain, so that it is the same as on the map and stays sharp at any size.
class TerrainOverlay {
public:
    struct Pin {
        QString set;
        int index = 0;
        Marker marker;
        CellPoint cell;
    };

    QString caption;
    std::optional<Legend> legend;
    SunPath sunPath; ///< empty to hide the sun
    SkyPoint sun;

    void setMarkers(const MarkerSets& markers, const Tracks& tracks, const GridGeometry& geometry);
    /// The nearest within a few pixels, or null.
    [[nodiscard]] const Pin* pinAt(const TerrainStage& stage, QPointF pixel) const;
    [[nodiscard]] static QRectF compassBox(QSizeF picture, const QFont& font);
    void paint(QPainter& painter, const TerrainStage& stage, bool withLegend) const;

private:
    void paintTracks(QPainter& painter, const TerrainStage& stage) const;
    void paintSun(QPainter& painter, const TerrainStage& stage) const;
    void paintHours(QPainter& painter, const TerrainStage& stage) const;

    std::vector<Pin> m_pins;
    std::vector<std::pair<Track, std::vector<CellPoint>>> m_tracks;
};

} // namespace firnlight
