#pragma once

#include "ui/document/document.h"

#include <QElapsedTimer>
#include <QTimer>
#include <QWidget>

class QComboBox;
class QDateEdit;
class QLabel;
class QToolButton;

namespace firnlight {

class DaySlider;

/// The date, the time slider with Play, and the live sun's switches. The slider spans one day, or a whole series
/// if the top layer has one map for each day or month.
class TimeBar : public QWidget {
public:
    explicit TimeBar(Document& document);

    void setPlaying(bool playing);
    [[nodiscard]] bool isPlaying() const { return m_timer.isActive(); }
    /// Moving the time would otherwise change nothing that can be seen.
    void makeTimeVisible();
    /// While two layers are compared, the live sun is never put on top unasked.
    void setSwiping(bool swiping) noexcept { m_swiping = swiping; }
    /// Times for an animation: the daylight of the day shown, or the steps of the series shown.
    [[nodiscard]] std::vector<UnixTime> animationTimes() const;

private:
    QLayout* buildSliderRow();
    QLayout* buildSunRow();
    void connectInputs();
    void refreshTime();
    void refreshScale();
    void refreshSun();
    void slide(int value);
    void advance();
    /// The product or series on top, if any.
    [[nodiscard]] ProductPtr shownProduct() const;
    /// The same, if its steps are days or longer.
    [[nodiscard]] ProductPtr slowProduct() const;
    /// From a little before sunrise to a little after sunset.
    [[nodiscard]] Interval brightHours() const;

    Document& m_document;
    QToolButton *m_play, *m_live;
    DaySlider* m_slider;
    QLabel *m_hour, *m_sun;
    QDateEdit* m_date;
    QComboBox *m_clock, *m_part, *m_sky;
    bool m_swiping = false;
    QTimer m_timer;
    QElapsedTimer m_sinceFrame;
    std::tuple<Interval, const void*, const void*> m_scaleOf; ///< the day, product and DEM that the slider shows
};

} // namespace firnlight
