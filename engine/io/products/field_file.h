#pragma once

#include "engine/core/georef.h"
#include "engine/core/time.h"
#include "engine/io/system/gdal_access.h"

#include <optional>
#include <vector>

// Gridded variables as files store them, before any product's conventions apply.
namespace firnlight {

struct FieldInfo {
    std::string name, longName, standardName, unit;
    std::size_t steps = 1;
    bool hasTime = false; ///< inside the file
};

struct FieldLayout {
    Georef georef;
    std::vector<UnixTime> stamps; ///< one for each step; empty if the file has no time
    std::vector<Interval> bounds; ///< one for each step, or empty
    std::string cellMethods;      ///< CF's, or GRIB's step type
    double statedStepSeconds = 0.0;
    std::string remark;     ///< how its grid or its calendar was changed, as a sentence
    int members = 1;        ///< of an ensemble; reading gives their mean
    bool hasSpacing = true; ///< false for a single point, whose cell size is made up
};

/// One open file. Not thread-safe. Every member throws BadInput with the cause alone, without the file's name.
class FieldFile {
public:
    virtual ~FieldFile() = default;
    [[nodiscard]] virtual std::vector<FieldInfo> fields() = 0;
    /// @param crs  null, or the CRS if it is known already: reading it is the slow part
    [[nodiscard]] virtual FieldLayout layout(const std::string& field, const Crs* crs) = 0;
    /// Unpacked, with rows from north to south. `window` lies inside the grid, whose layout() was asked for.
    [[nodiscard]] virtual Grid read(const std::string& field, std::size_t step, const Window& window) = 0;
};

[[nodiscard]] std::unique_ptr<FieldFile> openNetcdfFields(const Path& path);
/// GRIB, HDF4, GeoTIFF and every other raster of GDAL's.
[[nodiscard]] std::unique_ptr<FieldFile> openGdalFields(const Path& path);

} // namespace firnlight
