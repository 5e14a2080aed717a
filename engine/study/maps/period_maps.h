#pragma once

#include "engine/study/maps/map_model.h"
#include "engine/study/period.h"
#include "engine/study/terrain.h"
#include "engine/study/work.h"

namespace firnlight {

struct MapSettings {
    bool components = false;
    std::optional<std::string> shard; ///< "I/N"
    bool resume = false;
    std::optional<int> shadowDays;
};

/// Of the main map.
struct MapSummary {
    MapInfo info;
    MapStatistics statistics;
    int daysLeftOut = 0;
    double resumedShare = 0.0;
};

/// Maps `period` tile by tile within the work's memory, and hands the maps and the series to its outputs.
MapSummary mapPeriod(const StudyArea& area, Interval period, const PeriodSettings& averaging, const MapModel& model,
                     const MapSettings& settings, const Work& work);

} // namespace firnlight
