#pragma once

#include "widgets/charts/furniture.h"

namespace firnlight {

/// A quantity by the direction that slopes face. The sectors are equal, and the first is centred on north.
struct AspectRose {
    QString title;
    ChartAxis length;            ///< the title and unit of the petals' lengths
    std::vector<double> lengths; ///< not negative
    ColourKey scale;
    std::vector<double> colours; ///< optional: a second quantity for each sector, shown by `scale`
};

class AspectRoseView : public FigureView {
    Q_OBJECT
public:
    using FigureView::FigureView;
    void setRose(AspectRose rose);
    [[nodiscard]] const AspectRose& rose() const noexcept { return m_rose; }

    void draw(QPainter& painter, const QRectF& area, const Ink& ink) const override;
    [[nodiscard]] FigureTable table() const override;
    [[nodiscard]] QString title() const override { return m_rose.title; }
    [[nodiscard]] QSize exportSize() const override { return {540, 480}; }
    [[nodiscard]] bool isEmpty() const override { return m_rose.lengths.empty(); }
    [[nodiscard]] QString describe(QPointF point) const override;

private:
    struct Layout;
    [[nodiscard]] Layout layOut(const QRectF& area, const QFont& font) const;
    [[nodiscard]] double sectorDeg() const noexcept { return 360.0 / static_cast<double>(m_rose.lengths.size()); }

    AspectRose m_rose;
};

} // namespace firnlight
