#pragma once

#include "engine/io/products/product_file.h"
#include "engine/io/products/product_paths.h"
#include "engine/io/products/time_axis.h"
#include "engine/io/text/units.h"

#include <map>

namespace firnlight {

/// Whose conventions a file follows.
enum class Family { Generic, Rasters, Era5, Himawari, Modis, CmSaf, MeteoSwiss, Goes, Ceres };

/// What a file's name or header says of its steps.
enum class Cadence { Unstated, Instants, Hours, Days, Months, Years };

/// How one variable is stored in one file, or in several that are alike.
struct Storage {
    FieldInfo field;
    FieldLayout layout; ///< without its stamps and bounds, which are in the entries
    LightUnit unit;
    bool unitIsGuessed = false;
    Family family = Family::Generic;
    Cadence cadence = Cadence::Unstated;
    bool datesOnly = false; ///< the stamps come from names that have no time of day
};

/// One stored step.
struct Entry {
    UnixTime stamp = 0.0;
    Interval bounds; ///< an instant if the file has none
    std::uint32_t file = 0, storage = 0, step = 0;
};

/// Every stored step of a product's files.
struct Catalogue {
    std::string name;
    std::vector<ProductPath> files;
    std::vector<Storage> storages;
    /// Never empty; each list is in order of time, and has several entries with one stamp where there are tiles.
    std::map<Flux, std::vector<Entry>> entries;
    std::vector<std::string> guessed;

    /// Global, where there is any.
    [[nodiscard]] Flux mainFlux() const { return entries.begin()->first; }
    [[nodiscard]] const Storage& mainStorage() const { return storages[entries.begin()->second.front().storage]; }
};

/// Reads the files' headers. Of a series with the time in its names, only the first is opened. Throws BadInput.
[[nodiscard]] Catalogue readCatalogue(const std::vector<Path>& paths, const ProductSettings& settings,
                                      const Progress& progress);

/// The warning for a file of a series that cannot be read.
[[nodiscard]] std::string brokenFileWarning(const ProductPath& path, const std::string& cause);

} // namespace firnlight
