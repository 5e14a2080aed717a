#include "engine/tools/options/siting_options.h"

namespace firnlight {

void SitingOptions::declare(Declaration& declare)
{
    terrain.declare(declare);
    period.declareSpan(declare);
    declare.group("Network");
    declare(count, {.name = "count",
                    .label = "Stations",
                    .help = "How many stations the network has, those of ‹keep› included",
                    .range = Range{1, 100}});
    declare(network.maxSlopeDeg, {.name = "max-slope",
                                  .label = "Steepest slope",
                                  .help = "The steepest ground that takes a station",
                                  .unit = "degrees",
                                  .range = Range{0, 90}});
    declare(network.exclude, {.name = "exclude",
                              .help = "Outlines of ground that takes no station, such as forest, lakes or crevasses",
                              .role = FileRole::Outline});
    declare(network.clearanceM, {.name = "clearance",
                                 .help = "The distance to keep from excluded ground; for trees, ten times their height",
                                 .unit = "m",
                                 .range = Range{0, 10000},
                                 .advanced = true});
    declare(keep, {.name = "keep", .help = "Stations that stand already and stay", .role = FileRole::Stations});
    declare(search.method, sitingMethods,
            {.name = "method", .help = "How sites are chosen; random and kmeans are those of Yan et al. (2020)"});
    declare(search.seed,
            {.name = "seed", .help = "Starts the random numbers; another seed gives another good network"});
    declare(network.sensorErrorPercent,
            {.name = "sensor-error",
             .help = "How far each sensor's calibration is off, for the scores called noisy",
             .unit = "%",
             .range = Range{0, 50},
             .advanced = true});
    declare(search.effort, {.name = "effort",
                            .help = "How long to search, as a multiple of the usual work",
                            .range = Range{0.001, 10000},
                            .advanced = true});
    declare(search.goodEnoughRmse, {.name = "good-enough",
                                    .help = "Stops the search at this RMSE of the map; the paper stops at 45",
                                    .unit = "W/m2",
                                    .range = Range{0, 1000},
                                    .advanced = true});
    keepOptions.declare(declare);
    sky.declare(declare);
}

NetworkStudy SitingOptions::open(std::size_t memoryBytes, const Progress& progress)
{
    network.keep = keepOptions.inputs(keep, progress);
    return openNetworkStudy(terrain.open(progress.part(0.0)), period, sky, network, memoryBytes, progress);
}

} // namespace firnlight
