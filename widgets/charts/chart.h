#pragma once

#include "widgets/charts/axis.h"

#include <QColor>

namespace firnlight {

enum class SeriesStyle {
    Line,
    DashedLine,
    Area,    ///< stacked on the areas before it, which must have the same x
    Points,  ///< for up to a few thousand
    Density, ///< points counted in bins, for any number
    Bars     ///< centred on x; several series stand side by side
};

/// NaN in `y` leaves a gap. Except for points, `x` rises.
struct ChartSeries {
    QString name; ///< a series without one stays out of the legend
    SeriesStyle style = SeriesStyle::Line;
    std::vector<double> x, y;
    QColor colour;                 ///< by default the next of seriesColour(); the text's colour for a dashed line
    std::vector<double> low, high; ///< optional: a band around a line, or whiskers on bars and points
    bool onRightAxis = false;

    /// Sets `low` and `high` that far below and above each `y`.
    void widenBy(const std::vector<double>& errors);
};

/// An upright line, such as the present time; or, with `end`, a shaded stretch.
struct ChartMark {
    double x = 0.0;
    std::optional<double> end;
    QString label;
};

struct Chart {
    QString title;
    ChartAxis x, y;
    ChartAxis right; ///< for the series that ask for it
    std::vector<ChartSeries> series;
    bool oneToOne = false; ///< gives both axes the same range, and draws the 1:1 line
    std::vector<ChartMark> marks;
    QString note; ///< a few short lines in the top left corner, such as scores
};

/// Bars for the share of the values, in percent, in about `mostBins` round bins. NaN is passed over.
/// @param weights  one for each value, or none to count each once
[[nodiscard]] ChartSeries histogramOf(const std::vector<double>& values, int mostBins = 40,
                                      const std::vector<double>& weights = {});

} // namespace firnlight
