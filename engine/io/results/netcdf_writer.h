#pragma once

#include "engine/core/georef.h"
#include "engine/core/time.h"
#include "engine/io/system/netcdf_handle.h"

namespace firnlight {

/// Writes a CF NetCDF file with maps through time. Any failure throws BadInput.
class NetcdfWriter {
public:
    using Attributes = std::vector<std::pair<const char*, std::string>>;

    NetcdfWriter(const Path& path, const Attributes& attributes);

    /// Adds a variable, and with the first one its axes, time bounds and CRS. It is stored in shuffled, deflated chunks
    /// of one time. A later one with no intervals is a single map.
    void defineMaps(const char* name, const Georef& georef, std::span<const Interval> intervals, const Window& chunk,
                    const Attributes& attributes);
    /// A value for each time of the maps.
    void addAlongTime(const char* name, std::span<const float> values, const Attributes& attributes);
    /// Of the variable that was defined last.
    void writeMap(std::size_t index, const Grid& values);
    void close() { m_file.close(); }

private:
    void check(int status) const;
    void describe(int variable, const Attributes& attributes) const;
    [[nodiscard]] int dimension(const char* name, std::size_t size) const;
    [[nodiscard]] int variable(const char* name, int type, const std::vector<int>& dimensions) const;
    [[nodiscard]] int axis(const char* name, const std::vector<double>& values, const Attributes& attributes) const;
    [[nodiscard]] int timeAxis(std::span<const Interval> intervals) const;
    [[nodiscard]] std::pair<int, int> gridAxes(const Georef& georef) const;
    void gridMapping(const Georef& georef) const;

    NetcdfLock m_lock;
    NetcdfHandle m_file;
    std::vector<int> m_dimensions;
    int m_maps = -1;
};

} // namespace firnlight
