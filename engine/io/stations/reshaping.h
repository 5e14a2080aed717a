#pragma once

#include "engine/io/stations/layout.h"

// Tables of unusual shapes become ordinary ones. Their lines keep their numbers.
namespace firnlight::tables {

/// A spreadsheet that expected another separator saves each whole row as one cell in quotes. Null for other text.
[[nodiscard]] std::shared_ptr<const std::string> unwrappedRows(std::string_view text);
/// Cuts spans of time, such as 10:00-11:00, to their starts.
void keepStartsOfSpans(Layout& layout);
/// Takes the unit out of cells such as 712 W/m², and gives it to their column.
void moveUnitsToHeadings(Layout& layout);
/// Of a table with a row for each time and quantity, keeps the rows of global irradiance, or else of sunshine.
void keepOneQuantity(Layout& layout, const Input& input);

} // namespace firnlight::tables
