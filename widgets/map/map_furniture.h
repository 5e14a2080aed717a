#pragma once

#include "widgets/map/scene.h"

#include <QPainter>

// What lies on top of a map. Sizes follow the painter's font, and colours ignore the theme.
namespace firnlight {

/// The colours with labelled ticks below them, in the painter's pen colour.
void paintColourBar(QPainter& painter, const QRectF& box, const ColourScale& scale, const QString& unit);
/// A card with the title and the colour bar, in the bottom left or right corner of `area`.
void paintLegend(QPainter& painter, const QRectF& area, const Legend& legend, Qt::Alignment side = Qt::AlignRight);
/// In the top right corner of `area`.
/// @param northDeg  clockwise from the top of the picture
void paintScaleAndNorth(QPainter& painter, const QRectF& area, double metresPerPixel, double northDeg);
/// A short text on a card, at the top left or top centre of `area`.
void paintCaption(QPainter& painter, const QRectF& area, const QString& text, Qt::Alignment side = Qt::AlignLeft);
void paintMarker(QPainter& painter, QPointF position, const Marker& marker);

} // namespace firnlight
