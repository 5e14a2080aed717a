#pragma once

#include "engine/io/stations/columns.h"

namespace firnlight::tables {

/// A table whose columns are being given their roles; what the steps of findColumns share.
struct ColumnPicker {
    const Layout& layout;
    const Sample& sample;
    const Input& input;
    Columns found;

    [[nodiscard]] std::size_t width() const { return layout.headings.size(); }
    [[nodiscard]] bool isTaken(std::size_t column) const;
    /// For messages: the heading, or else the column's number.
    [[nodiscard]] std::string label(std::size_t column) const;
    [[nodiscard]] std::string labels(const std::vector<std::size_t>& columns) const;
    [[nodiscard]] std::string unitOf(std::size_t column) const;

    void take(Role role, std::size_t column);
    /// Takes the free column whose heading suits the role best, if the role has none yet.
    void takeBest(Role role);
    /// Whether the cells and the unit bear out a role that the heading only hints at.
    [[nodiscard]] bool fitsGuess(Role role, std::size_t column) const;
};

[[nodiscard]] std::string_view roleName(Role role);

/// Takes the columns that hold the date and the time, whole or in parts.
void findTimeColumns(ColumnPicker& table);
/// Takes a column of time zones, unless the times or the user name the zone.
void findZoneColumn(ColumnPicker& table);
/// 1,234 and 1.234 follow the other numbers of their column, or else of the table.
void settleDecimalMarks(ColumnPicker& table);

} // namespace firnlight::tables
