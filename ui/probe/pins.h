#pragma once

#include "ui/document/document.h"

namespace firnlight {

/// A place that is kept in the project, to compare with others.
struct Pin {
    QString name;
    GeoPoint place;
};

inline constexpr const char* pinsKey = "pins";

/// Entries that make no sense, as in a project edited by hand, are passed over.
[[nodiscard]] std::vector<Pin> pinsOf(const Document& document);
void setPins(Document& document, const std::vector<Pin>& pins, const QString& undoText, const QString& gesture = {});
/// Names it with the first free letter.
void addPin(Document& document, GeoPoint place);
/// Keeps the pins' markers on the map from now on, and lets the user drag and pick them.
void showPins(Document& document);

} // namespace firnlight
