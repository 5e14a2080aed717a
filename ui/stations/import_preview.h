#pragma once

#include "engine/io/stations/station_import.h"
#include "engine/tools/framework/declaration.h"
#include "widgets/charts/chart.h"
#include "widgets/charts/figure.h"

namespace firnlight {

/// A station file as the import dialog's settings read it.
struct ImportPreview {
    StationImport file;
    std::string problem;   ///< why it cannot be read like that
    std::string parameter; ///< the setting that would help
    /// The first station with global irradiance, or null.
    std::shared_ptr<const Station> record;
    /// The stretches of that record that can be shown: days, or years of a daily record.
    std::vector<Interval> stretches;
    std::size_t brightest = 0;

    [[nodiscard]] FigureTable table() const;
    /// One stretch against the clear sky.
    [[nodiscard]] Chart chart(std::size_t stretch) const;
};

/// For a worker thread. Of several files, the first with a record is shown.
[[nodiscard]] ImportPreview previewImport(const std::vector<Path>& files, const Arguments& options, const Crs& mapCrs,
                                          const Progress& progress);

} // namespace firnlight
