#pragma once

#include "engine/core/georef.h"
#include "engine/core/time.h"
#include "engine/io/system/gdal_access.h"

namespace firnlight {

inline constexpr const char* shortwaveStandardName = "surface_downwelling_shortwave_flux_in_air";

/// Writes a CF NetCDF file with one variable of maps through time. Any failure throws BadInput.
class NetcdfWriter {
public:
    using Attributes = std::vector<std::pair<const char*, std::string>>;

    NetcdfWriter(Path path, const Attributes& attributes);
    ~NetcdfWriter();
    NetcdfWriter(const NetcdfWriter&) = delete;
    NetcdfWriter& operator=(const NetcdfWriter&) = delete;

    /// Adds the variable with its axes, time bounds and CRS. It is stored in shuffled, deflated chunks of one time.
    void defineMaps(const char* name, const Georef& georef, std::span<const Interval> intervals, const Window& chunk,
                    const Attributes& attributes);
    void writeMap(std::size_t index, const Grid& values);
    void close();

private:
    void check(int status) const;
    void describe(int variable, const Attributes& attributes) const;
    [[nodiscard]] int dimension(const char* name, std::size_t size) const;
    [[nodiscard]] int variable(const char* name, int type, const std::vector<int>& dimensions) const;
    [[nodiscard]] int axis(const char* name, const std::vector<double>& values, const Attributes& attributes) const;
    [[nodiscard]] int timeAxis(std::span<const Interval> intervals) const;
    [[nodiscard]] std::pair<int, int> gridAxes(const Georef& georef) const;
    void gridMapping(const Georef& georef) const;

    std::unique_lock<std::recursive_mutex> m_lock;
    Path m_path;
    int m_file = -1, m_maps = -1;
};

} // namespace firnlight
