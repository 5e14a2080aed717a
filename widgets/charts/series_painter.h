#pragma once

#include "widgets/charts/chart.h"
#include "widgets/charts/furniture.h"

// How each style of series is drawn within a frame; ChartView decides what goes where.
namespace firnlight {

/// With its band, if it has one.
void drawLine(QPainter& painter, const PlotFrame& frame, const ChartSeries& series, const QColor& colour);
/// Fills the space between two curves.
void drawBand(QPainter& painter, const PlotFrame& frame, const std::vector<double>& x, const std::vector<double>& low,
              const std::vector<double>& high, const QColor& colour);
/// The line of least squares, with its equation.
void drawFittedLine(QPainter& painter, const PlotFrame& frame, const ChartSeries& series, const Ink& ink);
void drawPoints(QPainter& painter, const PlotFrame& frame, const ChartSeries& series, QColor colour);
/// Returns the scale of the counts.
ColourKey drawDensity(QPainter& painter, const PlotFrame& frame, const ChartSeries& series);
/// The series takes the place `slot` of `slotCount` at each x.
void drawBars(QPainter& painter, const PlotFrame& frame, const ChartSeries& series, double width, int slot,
              int slotCount, const Ink& ink);

} // namespace firnlight
