#pragma once

#include <QString>

class QLabel;

namespace firnlight {

enum class Theme { System, Light, Dark };

/// Sets the style, the font and the saved theme; calling it again does nothing.
void startTheme();
[[nodiscard]] Theme savedTheme();
/// Applies it, and keeps it for the next start.
void setTheme(Theme theme);
/// 1 is the usual size.
void scaleFont(double factor);

// Labels that show their text as it is, never as HTML.

[[nodiscard]] QLabel* headingLabel(const QString& text, double scale = 1.0);
/// Faint, and wrapped.
[[nodiscard]] QLabel* noteLabel(const QString& text = {});
/// Red, and wrapped.
[[nodiscard]] QLabel* problemLabel();

} // namespace firnlight
