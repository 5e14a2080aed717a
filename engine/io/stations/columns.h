#pragma once

#include "engine/io/stations/layout.h"

#include <array>

namespace firnlight::tables {

/// Rows from the start of a table and from all along it, since its first hours may be night or empty.
class Sample {
public:
    explicit Sample(const Layout& layout);
    [[nodiscard]] const std::vector<Cells>& rows() const noexcept { return m_rows; }
    /// The cells of one column that are not missing.
    [[nodiscard]] Cells cells(std::size_t column) const;
    [[nodiscard]] std::vector<double> numbers(std::size_t column) const;

private:
    std::vector<Cells> m_rows;
};

[[nodiscard]] inline bool isComment(const Cells& row, const Layout& layout) noexcept
{
    return !row.front().empty() && layout.commentMarks.find(row.front().front()) != std::string_view::npos &&
           !isSpreadsheetError(row.front());
}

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
