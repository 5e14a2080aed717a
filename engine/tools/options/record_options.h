#pragma once

#include "engine/stations/estimates/record_estimates.h"
#include "engine/tools/options/station_options.h"

namespace firnlight {

/// What `sunshine` and `split` share: the files, their options, --calibrate and --coefficients, and the run itself.
struct RecordOptions {
    using Estimator = std::function<RecordEstimate(const Station&, const CoefficientChoice&, const Progress&)>;

    std::vector<Path> files;
    bool calibrate = false;
    std::optional<Path> coefficients;
    StationOptions stations{.reading = {.useVisibility = true}};

    void declareFiles(Declaration& declare, const std::string& help);
    void declareRest(Declaration& declare);
    void check() const;

    /// Reads a few files at a time, estimates their stations on all threads, and writes the tables and the report.
    /// @param needs  Sunshine for `sunshine`, Global for `split`
    void run(Run& run, StationNeeds needs, const Crs& demCrs, const Estimator& estimate) const;
};

} // namespace firnlight
