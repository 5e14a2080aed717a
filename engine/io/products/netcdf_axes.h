#pragma once

#include "engine/io/products/curved_grid.h"
#include "engine/io/products/field_file.h"
#include "engine/io/system/netcdf_handle.h"

namespace firnlight {

/// What a NetCDF variable's dimensions mean. Each is given by its place among them; -1 if there is none.
struct NetcdfAxes {
    std::vector<int> dimensions;
    int x = -1, y = -1;
    int time = -1;
    int lead = -1; ///< the steps of a forecast, which count on within each time
    /// The variables that hold the coordinates; -1 if there is none.
    int xVariable = -1, yVariable = -1, timeVariable = -1;
    bool isCurved = false; ///< the first two are the longitude and latitude of each cell
};

/// Nothing unless the variable lies on a grid, or is a series at one point.
[[nodiscard]] std::optional<NetcdfAxes> findAxes(const NetcdfHandle& file, int variable);

struct NetcdfGrid {
    Georef georef;
    bool southFirst = false, eastFirst = false;
    bool hasSpacing = true;
    /// For a grid that is regular in no known CRS. `georef` then has only the size of the stored cells.
    std::shared_ptr<CurvedGrid> curved;
};

/// Throws BadInput if the cells are uneven or the projection is unknown.
[[nodiscard]] NetcdfGrid readGrid(const NetcdfHandle& file, int variable, const NetcdfAxes& axes, const Crs* crs);
/// Fills in the stamps, their bounds and the stated step.
void readTimes(const NetcdfHandle& file, const NetcdfAxes& axes, FieldLayout& layout);

} // namespace firnlight
