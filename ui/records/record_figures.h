#pragma once

#include "engine/io/results/results.h"
#include "engine/stations/records/station.h"
#include "widgets/charts/chart.h"

namespace firnlight {

/// The results of `sunshine` or `split`, read back for their charts.
struct RecordFigures {
    std::vector<Station> monthly;
    std::map<std::string, Table> pairs; ///< by station

    /// For a worker thread. Tables of hundreds of stations are left to other programs.
    [[nodiscard]] static RecordFigures read(const Results& results, const Progress& progress);

    // `quantity` is global, direct or diffuse. A chart is empty where the results have nothing for it.

    /// Yearly means with their trend; monthly means if there are too few years.
    [[nodiscard]] Chart record(const std::string& station, const std::string& quantity) const;
    [[nodiscard]] Chart anomalies(const std::string& station, const std::string& quantity) const;
    [[nodiscard]] Chart scatter(const std::string& station, const std::string& quantity) const;
};

} // namespace firnlight
