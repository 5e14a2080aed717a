#include "engine/tools/options/period_options.h"

namespace firnlight {

void PeriodOptions::declareSpan(Declaration& declare)
{
    declare.group("Period");
    declare(date, {.name = "date", .help = "One local solar day, like 2020-06-21"});
    declare(from, {.name = "from", .help = "First day, or the time at which the period starts"});
    declare(to, {.name = "to", .help = "Last day, or the time at which the period ends"});
    declare(time, {.name = "time", .help = "One instant, like 2020-06-21T12:00Z"});
    declare(
        clock,
        {.name = "clock",
         .help = "Whose days the dates are, and whose whole hours a series follows: solar, utc, or hours ahead of UTC",
         .advanced = true});
    declare(stepMinutes, {.name = "step",
                          .label = "Time step",
                          .help = "Longest time between two positions of the sun",
                          .unit = "min",
                          .range = Range{0.1, 180},
                          .advanced = true});
}

void PeriodOptions::declareAverage(Declaration& declare)
{
    declare.group("Period");
    declare(average,
            Choices<Average>{{"24h", Average::WholePeriod}, {"daytime", Average::Daytime}, {"total", Average::Total}},
            {.name = "average",
             .help = "The mean over the whole period, the mean from sunrise to sunset, or the total in MJ/m2"});
}

void PeriodOptions::declare(Declaration& declare)
{
    declareSpan(declare);
    declareAverage(declare);
    declare(each,
            Choices<SeriesStep>{{"step", SeriesStep::Step},
                                {"hour", SeriesStep::Hour},
                                {"day", SeriesStep::Day},
                                {"month", SeriesStep::Month}},
            {.name = "each", .label = "Series of each", .help = "Also write a map for each of these, in dssr.nc"});
}

} // namespace firnlight
