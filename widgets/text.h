#pragma once

#include <QString>

#include <filesystem>
#include <string>

// Between the engine's text and Qt's. None of these depends on the locale.
namespace firnlight {

[[nodiscard]] QString qText(std::string_view utf8);
[[nodiscard]] QString qPath(const std::filesystem::path& path);
[[nodiscard]] std::filesystem::path toPath(const QString& path);

/// A unit as people write it: "W/m2" becomes "W/m²", and "degrees" becomes "°".
[[nodiscard]] QString prettyUnit(std::string_view unit);
/// About four digits and the unit: "812.4 W/m²", "35.2°". NaN reads "no data".
[[nodiscard]] QString valueText(double value, std::string_view unit = {});
/// A user's text for a tool tip, which would otherwise be taken for HTML if it looks like it.
[[nodiscard]] QString plainToolTip(const QString& text);

} // namespace firnlight
