#pragma once

#include "engine/io/stations/sample.h"

#include <array>

namespace firnlight::tables {

struct Column {
    std::size_t index = 0;
    std::string heading; ///< for messages
    std::string unit;    ///< as written; empty if there is none
    DecimalMark mark = DecimalMark::Point;
    double factor = 1.0, offset = 0.0;

    /// Nothing if the cell is no number.
    [[nodiscard]] std::optional<double> stored(const Cells& row) const
    {
        return parseCellNumber(cellAt(row, index), mark);
    }
};

/// Which column plays which role.
struct Columns {
    std::array<std::optional<Column>, allRoles> byRole;
    std::vector<Meaning> meanings; ///< of every heading

    [[nodiscard]] const std::optional<Column>& operator[](Role role) const { return byRole[index(role)]; }
    [[nodiscard]] std::optional<Column>& operator[](Role role) { return byRole[index(role)]; }
    [[nodiscard]] bool hasLight() const;
    [[nodiscard]] bool hasPositions() const;
    [[nodiscard]] bool hasTimes() const;
};

/// Finds the roles from the headings, the cells and the user's settings, and reports them.
/// With `hasLight()` the table is a record; without, a list of positions.
[[nodiscard]] Columns findColumns(const Layout& layout, const Sample& sample, const Input& input);

} // namespace firnlight::tables
