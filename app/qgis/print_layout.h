#pragma once

#include <QString>

class QgsPrintLayout;
class QgsProject;
class QgsReferencedRectangle;

namespace firnlight {

/// Adds an A4 page with the project's title, its visible layers, a legend, a scale bar, a north arrow and a graticule.
/// The project owns the result.
/// @param note  a line below the title
QgsPrintLayout* addPrintLayout(QgsProject& project, const QgsReferencedRectangle& extent, const QString& note);

/// Returns false if the file cannot be written.
[[nodiscard]] bool exportPdf(QgsPrintLayout& layout, const QString& file);

/// The custom property of a layer that is to stay out of the legend.
inline constexpr const char* withoutLegendKey = "firnlight/withoutLegend";

} // namespace firnlight
