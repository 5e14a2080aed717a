#pragma once

#include "engine/core/colour_map.h"
#include "engine/core/outline.h"
#include "engine/io/vectors/shape_file.h"
#include "widgets/map/pyramid.h"

#include <QColor>
#include <QString>

// What a map shows, as plain values that any thread may draw.
namespace firnlight {

struct ColourScale {
    const ColourMap* map = &colourMap("viridis");
    bool reversed = false;
    ValueRange range;

    bool operator==(const ColourScale&) const = default;
    /// @param share  0 at the range's low end, 1 at its high end
    [[nodiscard]] QRgb atShare(double share) const noexcept
    {
        const Rgb colour = map->at(reversed ? 1.0 - share : share);
        return qRgb(colour.red, colour.green, colour.blue);
    }
};

struct Legend {
    QString title;
    QString note; ///< such as the period
    QString unit;
    ColourScale scale;
};

/// One layer: a raster if it has `values`, else shapes.
struct SceneLayer {
    int id = 0;
    double opacity = 1.0;

    PyramidPtr values;      ///< in any CRS
    PyramidPtr detail;      ///< optional: finer values for a part of it
    PyramidPtr green, blue; ///< for a picture, whose `values` are its red, from 0 to 255
    ColourScale scale;
    double relief = 0.0;    ///< how strongly the terrain's hillshade shows, 0 to 1
    bool isTerrain = false; ///< lit by its own hillshade
    bool contours = false;
    bool showCells = false; ///< draws the edges of large cells, and never blends them

    std::shared_ptr<const Shapes> shapes; ///< in the scene's CRS
    QColor colour;

    bool operator==(const SceneLayer&) const = default;
};

struct Scene {
    Crs crs;
    PyramidPtr terrain;             ///< for the hillshade; may be null
    std::vector<SceneLayer> layers; ///< the last draws on top
    std::vector<Legend> legends;    ///< of the rasters that can be seen, the top one first
};

/// A point drawn over the map and the terrain.
struct Marker {
    enum class Shape { Dot, Triangle, Diamond, Cross };

    GeoPoint place;
    QString label;
    QColor colour = Qt::white;
    Shape shape = Shape::Dot;
    bool selected = false;
    bool draggable = false;

    bool operator==(const Marker&) const = default;
};

/// A line drawn over the map and the terrain.
struct Track {
    std::vector<GeoPoint> places;
    QColor colour = Qt::white;
    bool dashed = false;

    bool operator==(const Track&) const = default;
};

/// Each panel keeps its own under a name of its choice.
using MarkerSets = std::map<QString, std::vector<Marker>>;
using Tracks = std::map<QString, Track>;

} // namespace firnlight
