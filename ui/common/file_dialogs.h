#pragma once

#include "engine/io/system/gdal_access.h"

#include <QString>

#include <vector>

class QWidget;

// File dialogs that start where the last one ended. Each gives nothing if the user cancels.
namespace firnlight {

[[nodiscard]] std::vector<Path> askForFiles(QWidget* parent, const QString& title, bool several);
[[nodiscard]] std::vector<Path> askForFolder(QWidget* parent, const QString& title);
/// @param suggested  a name, or a whole path; its ending is added to a name that has none
[[nodiscard]] Path askWhereToSave(QWidget* parent, const QString& title, const QString& suggested,
                                  const QString& filter);

} // namespace firnlight
