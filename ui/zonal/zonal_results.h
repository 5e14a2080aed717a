#pragma once

#include "engine/core/table.h"
#include "widgets/charts/chart.h"
#include "widgets/charts/figure.h"

#include <cmath>

namespace firnlight {

/// The table of a zonal run.
struct ZonalResults {
    struct Row {
        QString outline;
        double bandM = NAN;  ///< NaN without bands
        UnixTime time = NAN; ///< NaN for a single map
        double mean = NAN, min = NAN, max = NAN;
    };

    FigureTable table;
    std::vector<Row> rows; ///< in the table's order
    QString unit;
    bool hasUncertainty = false; ///< each row's `min` and `max` are then one standard deviation from its mean
};

[[nodiscard]] ZonalResults zonalResultsOf(const Table& zones, const QString& unit);

/// For a series, the row's outline through time; for bands, that outline by elevation; else the outlines side by side.
[[nodiscard]] Chart zonalChart(const ZonalResults& results, std::size_t row);

} // namespace firnlight
