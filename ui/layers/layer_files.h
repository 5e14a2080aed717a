#pragma once

#include "ui/document/document.h"

class QWidget;

namespace firnlight {

class Worker;

/// Asks where the layer's file is now. Other missing layers that moved with it are found too.
void findMovedFile(QWidget& window, Document& document, LayerId id);

/// Asks for a name, and writes the layer as it is at the current time: GeoTIFF, GeoPackage or plain station CSV.
void exportLayer(QWidget& window, Document& document, LayerId id, Worker& worker);

} // namespace firnlight
