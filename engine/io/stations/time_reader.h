#pragma once

#include "engine/io/stations/columns.h"

namespace firnlight::tables {

struct RowTime {
    double seconds = 0.0;                ///< since 1970 on the file's own clock
    std::optional<double> offsetSeconds; ///< of that clock, where the row says
    bool hasClock = false;
    bool monthOnly = false;
};

/// Puts each row's time together from its columns.
class TimeReader {
public:
    /// Settles day against month, and what plain numbers count. Throws BadInput if the table cannot tell.
    TimeReader(const Layout& layout, const Columns& columns, const Sample& sample, const Input& input);

    /// A row with a time of day and no date is on the date of the row read before it.
    [[nodiscard]] std::optional<RowTime> read(const Cells& row);
    /// The row's end, where it has a column for that.
    [[nodiscard]] std::optional<RowTime> readEnd(const Cells& row) const;

private:
    /// Numbers that count days or seconds.
    struct Count {
        double unitSeconds = 1.0;
        double atUnixEpoch = 0.0;
        bool isUtc = false;
    };
    enum class HourForm { Hours, HourMinute, HourMinuteSecond, ShareOfDay };

    void studyCounts(double typical, const Input& input);
    void studyStamps(const Layout& layout, const Sample& sample, const Input& input);
    [[nodiscard]] std::optional<RowTime> fromStamp(const Column& column, const Cells& row) const;
    [[nodiscard]] std::optional<RowTime> fromParts(const Cells& row) const;
    [[nodiscard]] bool addTimeOfDay(const Cells& row, RowTime& time) const;

    const Columns& m_columns;
    DateOrder m_order = DateOrder::DayFirst;
    std::optional<Count> m_count;
    bool m_datesAreNumbers = false; // 20,210,503: a spreadsheet has formatted YYYYMMDD
    HourForm m_hourForm = HourForm::Hours;
    std::optional<RowTime> m_lastDate;
};

} // namespace firnlight::tables
