#pragma once

#include "engine/io/stations/station_import.h"
#include "engine/io/stations/vocabulary.h"
#include "engine/io/text/cells.h"
#include "engine/io/text/named_clock.h"

#include <functional>

// Every format is reduced to a Layout, and one reader takes the rows from there.
namespace firnlight::tables {

/// A table's headings and rows, and what the file says about them.
struct Layout {
    std::string format;
    char separator = ',';
    std::vector<std::string> headings;
    std::vector<std::string> units;       ///< by column; may be shorter
    std::vector<double> factors, offsets; ///< likewise: value = stored * factor + offset
    std::string_view body;
    std::shared_ptr<const std::string> rewrittenBody; ///< holds `body` where it is not part of the file's text
    std::size_t firstLine = 1;
    std::string_view commentMarks = "#";

    Station site; ///< name and position, if the header has them
    std::optional<MapPoint> mapPoint;
    std::string crs;                ///< of x and y
    std::vector<Station> positions; ///< of a file with several stations
    const Service* service = nullptr;
    std::optional<double> utcOffsetHours;
    std::optional<NamedClock> clock; ///< counts where there is no offset
    std::optional<Stamp> stamp;
    std::optional<double> stampToMiddleSeconds;
    std::optional<double> missing;
    std::optional<DateOrder> dateOrder;
    bool typicalYear = false;   ///< its months come from different years
    bool standardUnits = false; ///< W/m² unless a unit is written
};

/// One file being read: what the user said about it, and where findings go.
struct Input {
    std::string fileName;
    StationSettings settings;
    const Progress& progress;
    StationImport& result;
    /// Positions from the files beside this one, for a station that has none.
    std::function<const std::vector<Station>&(const Station&)> neighbours;

    void tell(Level level, const std::string& topic, const std::string& text) const;
    void note(const std::string& topic, const std::string& text) const { tell(Level::Note, topic, text); }

    void doubt(const std::string& topic, const std::string& text) const { tell(Level::Doubt, topic, text); }
    /// @param option  the one that would help
    [[noreturn]] void refuse(const std::string& text, const std::string& option = {}) const;
};

/// SMET, NEAD, TOA5, SURFRAD, SOLRAD, TMY3, EPW or BSRN; nothing for any other text.
[[nodiscard]] std::optional<Layout> knownLayout(std::string_view text, const Input& input);
/// Any other table: finds its separator, its headings and their units, and a position written above them.
[[nodiscard]] Layout delimitedLayout(std::string_view text, const Input& input);
/// The separator that cuts the last lines of `text` into the most numbers and dates.
[[nodiscard]] char likelySeparator(std::string_view text);

/// The stations of decoded text.
[[nodiscard]] std::vector<Station> readTable(std::string_view text, Input input);
enum class TableKind { Other, Positions, Record };
/// What decoded text, which may be cut short, is the beginning of.
[[nodiscard]] TableKind kindOfTable(std::string_view text);
/// Decodes, and reports a guessed encoding.
[[nodiscard]] std::string decodedText(std::string bytes, const Input& input);

} // namespace firnlight::tables
