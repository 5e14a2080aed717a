#pragma once

#include "engine/radiation/snapshots/snapshot.h"
#include "engine/study/period.h"
#include "engine/study/radiation.h"
#include "engine/tools/options/product_options.h"
#include "engine/tools/options/station_options.h"

namespace firnlight {

/// --radiation and --method, with what a product's or a source station's files do not say.
struct RadiationOptions {
    using Methods = std::pair<DownscaleMethod, std::optional<ExtrapolationMethod>>;

    std::vector<Path> files, correcting;
    Split split = Split::Dirindex;
    bool capsPeaks = true;
    Methods method{DownscaleMethod::AllSky, std::nullopt};
    ProductOptions product;
    StationOptions station{.isSource = true};

    /// @param alsoSnapshots  makes the ways to extrapolate further choices of --method
    void declare(Declaration& declare, bool required = true, bool alsoSnapshots = false);
    [[nodiscard]] RadiationSettings settings(double stepSeconds, const Progress& progress = {}) const;
    /// As openRadiation(), and adds how the files were understood to the report.
    [[nodiscard]] Radiation open(Run& run, PeriodSettings period, const Dem& dem) const;
};

void declareUncertainty(Declaration& declare, bool& wanted);

/// The source's errors, with what they rest on told and reported.
[[nodiscard]] SkyErrors reportErrors(const Radiation& radiation, Run& run);

} // namespace firnlight
