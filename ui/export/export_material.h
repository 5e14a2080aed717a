#pragma once

#include "ui/document/document.h"

// The export tool has no Qt, so it starts this program without a screen, and asks for the project as the window
// shows it. That keeps colours, ranges and the live sun the same everywhere.
namespace firnlight {

/// Writes material.json and the files that it names. The document must have settled. Throws BadInput.
/// @param format  "qgis", "layout" or "report"
void writeExportMaterial(const Document& document, const std::string& format, const Path& folder);

/// The layers for firnlight-qgis, top first. What QGIS cannot read as it is gets a copy in `folder`.
[[nodiscard]] Json qgisLayers(const Document& document, const Path& folder);
/// The report's maps and charts, as files in `folder`. Validation runs in its subfolders get scatter plots.
[[nodiscard]] Json reportFigures(const Document& document, const Path& folder);

/// Points around what an exported map of that layer shows: the layer if it is a result, else the terrain.
[[nodiscard]] std::vector<MapPoint> exportExtent(const Document& document, const Layer* layer);

} // namespace firnlight
