#pragma once

#include "engine/io/stations/layout.h"
#include "engine/io/stations/station_file.h"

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

} // namespace firnlight::tables
