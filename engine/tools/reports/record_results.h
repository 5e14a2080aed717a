#pragma once

#include "engine/stations/estimates/record_estimates.h"
#include "engine/tools/framework/tool.h"

#include <array>
#include <set>

namespace firnlight {

/// The tables that `sunshine` and `split` write, one station at a time, so that memory does not grow with their number.
class RecordResults {
public:
    enum Which { Rows, Monthly, Yearly, Trends, Stations, StationScores, Pairs, TableCount };

    /// One station's share of them.
    struct Part {
        RecordEstimate result;
        std::array<Table, TableCount> tables;
        Json summary;
        Station monthlyHeldOut, monthlyMeasured; ///< of the days that have both
    };

    /// @param byDate  whether the rows are days with a date, as in daily.csv, or intervals with a time, as in split.csv
    RecordResults(Run& run, bool byDate) : m_run(run), m_byDate(byDate) {}

    /// Thread-safe.
    [[nodiscard]] Part prepare(RecordEstimate result) const;
    void append(Part part);
    /// Fills the report.
    void finish();

private:
    [[nodiscard]] std::array<Table, TableCount> emptyTables() const;

    Run& m_run;
    bool m_byDate;

    std::array<ScoreSums, 3> m_scores, m_monthlyScores;
    std::vector<Calibration> m_calibrations;
    std::set<std::string> m_models;
    Json m_summaries = Json::array();
    std::size_t m_stations = 0, m_rows = 0;
};

} // namespace firnlight
