#pragma once

#include "engine/core/earth.h"
#include "engine/core/time.h"
#include "widgets/charts/furniture.h"

namespace firnlight {

struct SkyPoint {
    double azimuthDeg = 0.0;
    double elevationDeg = 0.0;
    double value = 0.0; ///< of a measurement
};

struct Skyline {
    QString name;
    std::vector<float> elevationsRad; ///< as in Horizon: evenly spaced, clockwise from north
    QColor colour;
};

struct SunPath {
    QString name;
    std::vector<SkyPoint> points;
    QColor colour;
    bool showsHours = false; ///< the points must then cut 24 hours evenly, both ends included
};

/// The sky over one place, with the zenith in the middle and the level horizon at the rim.
struct SkyDome {
    QString title;
    std::vector<Skyline> skylines; ///< the first is filled; the others are lines to compare with it
    std::vector<SunPath> paths;
    std::vector<SkyPoint> measurements; ///< coloured by `scale`; those in one degree of sky are averaged
    ColourKey scale;
};

/// The sun's way through the 24 hours from `start`, every five minutes.
[[nodiscard]] SunPath sunPathFrom(UnixTime start, GeoPoint place);
/// The same for one local mean solar day, named by its date.
[[nodiscard]] SunPath sunPathOn(Date date, GeoPoint place);
/// The paths of the two solstices and the March equinox.
[[nodiscard]] std::vector<SunPath> seasonalSunPaths(int year, GeoPoint place);

class SkyDomeView : public FigureView {
    Q_OBJECT
public:
    using FigureView::FigureView;
    void setDome(SkyDome dome);
    [[nodiscard]] const SkyDome& dome() const noexcept { return m_dome; }
    /// Shows the sun's disc, hollow when it is behind the first skyline.
    void setSun(std::optional<SkyPoint> sun);

    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;
    [[nodiscard]] FigureTable table() const override;
    [[nodiscard]] QString title() const override { return m_dome.title; }
    [[nodiscard]] QSize exportSize() const override { return {560, 560}; }
    [[nodiscard]] bool isEmpty() const override { return m_dome.skylines.empty() && m_dome.paths.empty(); }
    [[nodiscard]] QString describe(QPointF point) const override;

private:
    struct Layout;
    [[nodiscard]] Layout layOut(const QRectF& area, const QFont& font) const;

    SkyDome m_dome;
    std::vector<SkyPoint> m_averaged;
    std::optional<SkyPoint> m_sun;
};

} // namespace firnlight
