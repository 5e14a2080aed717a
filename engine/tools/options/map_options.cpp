#include "engine/tools/options/map_options.h"

namespace firnlight {

void MapOptions::declare(Declaration& declare)
{
    declare.group("Output");
    declare(components, {.name = "components",
                         .help = "Also map direct, diffuse, reflected and level radiation, and sunshine hours"});
    declare.group("Computer");
    declare(shadowDays,
            {.name = "shadow-days",
             .help = "Days that share the shadows of their middle day; by default 3 for a month, 5 for longer, else 1",
             .range = Range{1, 15},
             .advanced = true});
    declareShard(declare, shard);
    declare(resume,
            {.name = "resume",
             .help = "Refuse to start afresh if the folder holds another interrupted run; the same one always goes on",
             .advanced = true});
}

void MapOptions::write(const StudyArea& area, Interval period, const PeriodSettings& averaging, const MapModel& model,
                       Run& run) const
{
    const MapSummary summary = mapPeriod(area, period, averaging, model, *this, run);
    reportMap(summary.info, summary.statistics, run);
    run.report["days_left_out"] = summary.daysLeftOut;
    if (summary.resumedShare > 0.0)
        run.report["resumed_percent"] = 100.0 * summary.resumedShare;
}

void declareShard(Declaration& declare, std::optional<std::string>& text)
{
    declare(text, {.name = "shard",
                   .help = "Do only part I of N, written I/N; the merge tool joins the parts",
                   .advanced = true});
}

void reportMap(const MapInfo& info, const MapStatistics& statistics, Run& run)
{
    if (info.quantity == "slope")
        run.report.update({{"cells", statistics.cells}, {"mean_slope", statistics.mean}});
    if (info.quantity == "sky_view")
        run.report["mean_sky_view"] = statistics.mean;
    if (info.quantity == "lit")
        run.report["lit_percent"] = 100.0 * statistics.mean;
    if (info.quantity != "dssr")
        return;
    if (info.period)
        run.report.update({{"start", formatIsoTime(info.period->start)}, {"end", formatIsoTime(info.period->end)}});
    run.report.update({{"unit", info.unit},
                       {"cells", statistics.cells},
                       {"mean", statistics.mean},
                       {"min", statistics.min},
                       {"max", statistics.max}});
}

} // namespace firnlight
