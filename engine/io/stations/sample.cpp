#include "engine/io/stations/sample.h"

#include "engine/core/text.h"

namespace firnlight::tables {

Sample::Sample(const Layout& layout)
{
    constexpr std::size_t stretches = 20, rowsEach = 20, firstRows = 60;
    std::size_t readTo = 0;
    for (std::size_t stretch = 0; stretch < stretches && readTo < layout.body.size(); ++stretch) {
        const std::size_t wanted = layout.body.size() / stretches * stretch;
        const std::size_t start =
            wanted <= readTo ? readTo : std::min(layout.body.find('\n', wanted), layout.body.size());
        RowReader reader(layout.body.substr(start), layout.separator);
        for (std::size_t count = stretch == 0 ? firstRows : rowsEach; count > 0 && reader.next();) {
            if (!isComment(reader.cells(), layout)) {
                m_rows.push_back(reader.cells());
                --count;
            }
        }
        readTo = layout.body.size() - reader.rest().size();
    }
}

Cells Sample::cells(std::size_t column) const
{
    Cells found;
    for (const Cells& row : m_rows)
        if (const std::string_view cell = cellAt(row, column);
            !cell.empty() && (isDigit(cell.front()) || !isMissingWord(cell)))
            found.push_back(cell);
    return found;
}

std::vector<double> Sample::numbers(std::size_t column) const
{
    std::vector<double> found;
    for (const Cells& row : m_rows) {
        const std::string_view cell = cellAt(row, column);
        if (const auto value = parseCellNumber(cell, provenMark(cell).value_or(DecimalMark::Point));
            value && !isMissingCode(*value))
            found.push_back(*value);
    }
    return found;
}

} // namespace firnlight::tables
