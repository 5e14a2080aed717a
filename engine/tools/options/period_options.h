#pragma once

#include "engine/study/period.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {

/// --time, --date, --from, --to, --step, --average and --each.
struct PeriodOptions : PeriodSettings {
    /// Up to --step.
    void declareSpan(Declaration& declare);
    void declareAverage(Declaration& declare);
    /// All of them.
    void declare(Declaration& declare);
};

} // namespace firnlight
