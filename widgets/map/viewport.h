#pragma once

#include "engine/core/georef.h"

#include <QRectF>

#include <optional>

namespace firnlight {

/// Which part of the map fills a rectangle of logical pixels. Degrees are drawn so that the ground keeps its shape.
class Viewport {
public:
    Viewport() = default;
    explicit Viewport(const Crs& crs);

    [[nodiscard]] bool isValid() const noexcept { return m_toLonLat && m_pixelHeight > 0.0 && !m_size.isEmpty(); }
    [[nodiscard]] const Crs& crs() const noexcept { return m_crs; }
    [[nodiscard]] QSizeF size() const noexcept { return m_size; }
    [[nodiscard]] QRectF rect() const noexcept { return {QPointF(), m_size}; }
    void resize(QSizeF size) noexcept { m_size = size; }

    /// Shows all of the points, with `margin` times their extent to spare. One point is only centred.
    void fit(std::span<const MapPoint> points, double margin);
    void pan(QPointF pixels) noexcept;
    /// Magnifies by `factor`, and keeps the ground under `anchor` where it is.
    void zoom(double factor, QPointF anchor) noexcept;

    [[nodiscard]] MapPoint toMap(QPointF pixel) const noexcept;
    [[nodiscard]] QPointF toPixel(MapPoint point) const noexcept;
    /// NaN where the CRS does not reach.
    [[nodiscard]] GeoPoint placeAt(QPointF pixel) const;
    [[nodiscard]] MapPoint toMap(GeoPoint place) const;
    [[nodiscard]] QPointF toPixel(GeoPoint place) const { return toPixel(toMap(place)); }

    /// The grid of device pixels.
    [[nodiscard]] Georef georef(double pixelRatio) const;
    /// On the ground, in the middle.
    [[nodiscard]] double metresPerPixel() const;
    /// True north in the middle, clockwise from the top.
    [[nodiscard]] double northDeg() const;

private:
    [[nodiscard]] double pixelWidth() const noexcept;

    Crs m_crs;
    std::optional<CrsTransform> m_toLonLat, m_fromLonLat;
    MapPoint m_centre;
    double m_pixelHeight = 0.0; ///< in the CRS's units
    double m_stretch = 1.0;     ///< pixel width over height
    QSizeF m_size;
};

/// The four corners and points along the edges.
[[nodiscard]] std::vector<MapPoint> borderOf(const Georef& grid);

} // namespace firnlight
