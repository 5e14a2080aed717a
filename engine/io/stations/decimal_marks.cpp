// Tells a decimal comma from a decimal point, column by column.
#include "engine/io/stations/column_picker.h"

#include <fmt/format.h>

namespace firnlight::tables {

void settleDecimalMarks(ColumnPicker& table)
{
    const auto commaLead = [&](std::size_t column) {
        int lead = 0;
        for (const std::string_view cell : table.sample.cells(column))
            if (const auto mark = provenMark(cell))
                lead += mark == DecimalMark::Comma ? 1 : -1;
        return lead;
    };
    std::optional<int> tableLead;
    for (std::size_t role = 0; role < allRoles; ++role) {
        auto& column = table.found.byRole[role];
        if (!column || role == index(Role::Id) || role == index(Role::Name))
            continue;
        const Cells cells = table.sample.cells(column->index);
        const auto marked = std::ranges::find_if(cells, [](std::string_view cell) {
            return cell.find_first_of(".,") != cell.npos && parseCellNumber(cell);
        });
        int lead = commaLead(column->index);
        if (lead == 0 && !tableLead && (marked != cells.end() || role == 0)) {
            tableLead = 0;
            for (std::size_t i = 0; i < table.width(); ++i)
                *tableLead += commaLead(i);
        }
        lead = lead != 0 ? lead : tableLead.value_or(0);
        const bool unproven = lead == 0 && marked != cells.end() && marked->find(',') != marked->npos;
        column->mark = table.input.settings.decimalMark.value_or(
            lead > 0 || (unproven && table.layout.separator != ',') ? DecimalMark::Comma : DecimalMark::Point);
        if (unproven && !table.input.settings.decimalMark && role != index(Role::Lat) && role != index(Role::Lon))
            table.input.doubt("Numbers",
                              fmt::format("{} in column {} was read as {}. If that is wrong, give ‹decimal› {}.",
                                          quotedCell(*marked), column->heading, *parseCellNumber(*marked, column->mark),
                                          column->mark == DecimalMark::Comma ? "point" : "comma"));
    }
}

} // namespace firnlight::tables
