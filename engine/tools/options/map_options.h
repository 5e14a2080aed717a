#pragma once

#include "engine/study/maps/period_maps.h"
#include "engine/tools/options/period_options.h"
#include "engine/tools/options/terrain_options.h"

namespace firnlight {

/// --components, --shadow-days, --shard and --resume: what every tool that maps radiation has.
struct MapOptions : MapSettings {
    void declare(Declaration& declare);
    /// As mapPeriod(), and adds the period and the map's statistics to the report.
    void write(const StudyArea& area, Interval period, const PeriodSettings& averaging, const MapModel& model,
               Run& run) const;
};

void declareShard(Declaration& declare, std::optional<std::string>& text);

/// Adds what a run's report says of this map, if anything.
void reportMap(const MapInfo& info, const MapStatistics& statistics, Run& run);

} // namespace firnlight
