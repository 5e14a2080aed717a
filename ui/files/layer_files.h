#pragma once

#include "ui/document/document.h"

class QWidget;

namespace firnlight {

class Worker;

/// Lets `write` make the file under its own name in a hidden folder, and moves it into place once it is whole.
/// For worker threads. Throws BadInput.
void writeWhole(const Path& file, const std::function<void(const Path&)>& write);

/// Asks where the layer's file is now. Other missing layers that moved with it are found too.
void findMovedFile(QWidget& window, Document& document, LayerId id);

/// Asks for a name, and writes the layer as it is at the current time: GeoTIFF, GeoPackage or plain station CSV.
/// @param shown  values and their period, if the map shows these in place of the layer's own
void exportLayer(QWidget& window, Document& document, LayerId id, Worker& worker,
                 const std::optional<std::pair<PyramidPtr, Interval>>& shown);

} // namespace firnlight
