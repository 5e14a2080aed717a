#pragma once

#include <QSlider>

#include <vector>

namespace firnlight {

/// A slider whose handle is the sun and whose track is the sky through one day.
class DaySlider : public QSlider {
public:
    struct Tick {
        int value = 0;
        QString label;
    };

    explicit DaySlider(QWidget* parent = nullptr);

    /// @param sunElevationsDeg  evenly spaced from end to end; with none the track is plain
    void setScale(std::vector<double> sunElevationsDeg, std::vector<Tick> ticks);

    [[nodiscard]] QSize sizeHint() const override;
    [[nodiscard]] QSize minimumSizeHint() const override { return sizeHint(); }

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    [[nodiscard]] QRectF track() const;
    [[nodiscard]] double xOf(int position) const;

    std::vector<double> m_sunElevationsDeg;
    std::vector<Tick> m_ticks;
};

} // namespace firnlight
