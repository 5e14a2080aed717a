#include "engine/io/results/netcdf_writer.h"

#include "engine/core/version.h"
#include "engine/io/results/cf_mapping.h"
#include "engine/io/system/files.h"

#include <fmt/format.h>
#include <netcdf.h>

namespace firnlight {

NetcdfWriter::NetcdfWriter(const Path& path, const Attributes& attributes) : m_file(path, NetcdfHandle::Mode::Create)
{

    describe(NC_GLOBAL, {{"Conventions", "CF-1.8"},
                         {"source", fmt::format("Firnlight {}", programVersion())},
                         {"history", "Made by Firnlight; run.json beside it has the settings"}});
    describe(NC_GLOBAL, attributes);
}

void NetcdfWriter::defineMaps(const char* name, const Georef& georef, std::span<const Interval> intervals,
                              const Window& chunk, const Attributes& attributes)
{
    if (m_dimensions.empty()) {
        const int time = timeAxis(intervals);
        const auto [y, x] = gridAxes(georef);
        gridMapping(georef);
        m_dimensions = {time, y, x};
    }
    const int first = intervals.empty() ? 1 : 0;
    m_maps = variable(name, NC_FLOAT, {m_dimensions.begin() + first, m_dimensions.end()});
    const std::array<std::size_t, 3> chunkSize{1, std::size_t(chunk.height), std::size_t(chunk.width)};
    check(nc_def_var_chunking(m_file.id(), m_maps, NC_CHUNKED, &chunkSize[first]));
    check(nc_def_var_deflate(m_file.id(), m_maps, 1, 1, 1));
    check(nc_def_var_fill(m_file.id(), m_maps, NC_FILL, &noData));
    describe(m_maps, attributes);
    describe(m_maps, {{"grid_mapping", "crs"}});
}

void NetcdfWriter::writeMap(std::size_t index, const Grid& values)
{
    const std::array<std::size_t, 3> start{index, 0, 0},
        count{1, std::size_t(values.height()), std::size_t(values.width())};
    check(nc_put_vara_float(m_file.id(), m_maps, start.data(), count.data(), values.row(0)));
}

void NetcdfWriter::addAlongTime(const char* name, std::span<const float> values, const Attributes& attributes)
{
    const int id = variable(name, NC_FLOAT, {m_dimensions.front()});
    describe(id, attributes);
    check(nc_put_var_float(m_file.id(), id, values.data()));
}

void NetcdfWriter::check(int status) const
{
    if (status != NC_NOERR)
        throwCannotWrite(m_file.path(), nc_strerror(status));
}

void NetcdfWriter::describe(int variable, const Attributes& attributes) const
{
    for (const auto& [name, text] : attributes)
        check(nc_put_att_text(m_file.id(), variable, name, text.size(), text.data()));
}

int NetcdfWriter::dimension(const char* name, std::size_t size) const
{
    int id = 0;
    check(nc_def_dim(m_file.id(), name, size, &id));
    return id;
}

int NetcdfWriter::variable(const char* name, int type, const std::vector<int>& dimensions) const
{
    int id = 0;
    check(nc_def_var(m_file.id(), name, type, int(dimensions.size()), dimensions.data(), &id));
    return id;
}

int NetcdfWriter::axis(const char* name, const std::vector<double>& values, const Attributes& attributes) const
{
    const int along = dimension(name, values.size()), id = variable(name, NC_DOUBLE, {along});
    describe(id, attributes);
    check(nc_put_var_double(m_file.id(), id, values.data()));
    return along;
}

int NetcdfWriter::timeAxis(std::span<const Interval> intervals) const
{
    std::vector<double> middles, bounds;
    for (const Interval& interval : intervals) {
        middles.push_back(interval.middle());
        bounds.insert(bounds.end(), {interval.start, interval.end});
    }
    const int time = axis("time", middles,
                          {{"standard_name", "time"},
                           {"units", "seconds since 1970-01-01 00:00:00"},
                           {"calendar", "proleptic_gregorian"},
                           {"axis", "T"},
                           {"bounds", "time_bnds"}});
    check(
        nc_put_var_double(m_file.id(), variable("time_bnds", NC_DOUBLE, {time, dimension("bnds", 2)}), bounds.data()));
    return time;
}

std::pair<int, int> NetcdfWriter::gridAxes(const Georef& georef) const
{
    std::vector<double> xs(georef.width), ys(georef.height);
    for (int col = 0; col < georef.width; ++col)
        xs[col] = georef.toMap({col + 0.5, 0.0}).x;
    for (int row = 0; row < georef.height; ++row)
        ys[row] = georef.toMap({0.0, row + 0.5}).y;
    if (georef.crs.isGeographic())
        return {axis("lat", ys, {{"standard_name", "latitude"}, {"units", "degrees_north"}, {"axis", "Y"}}),
                axis("lon", xs, {{"standard_name", "longitude"}, {"units", "degrees_east"}, {"axis", "X"}})};
    const double metres = georef.crs.metresPerUnit();
    const std::string unit = metres == 1.0 ? "m" : fmt::format("{} m", metres);
    return {axis("y", ys, {{"standard_name", "projection_y_coordinate"}, {"units", unit}, {"axis", "Y"}}),
            axis("x", xs, {{"standard_name", "projection_x_coordinate"}, {"units", unit}, {"axis", "X"}})};
}

/// CF's own attributes cannot describe every CRS; its WKT can, and GDAL, QGIS and rioxarray read that.
void NetcdfWriter::gridMapping(const Georef& georef) const
{
    const int crs = variable("crs", NC_INT, {});
    describe(crs, {{"crs_wkt", georef.crs.wkt()},
                   {"spatial_ref", georef.crs.wkt()},
                   {"GeoTransform", fmt::format("{}", fmt::join(georef.gdalTransform(), " "))}});
    const CfMapping mapping = cfMappingOf(georef.crs);
    if (!mapping.name.empty())
        describe(crs, {{"grid_mapping_name", mapping.name}});
    for (const auto& [name, values] : mapping.numbers)
        check(nc_put_att_double(m_file.id(), crs, name.c_str(), NC_DOUBLE, values.size(), values.data()));
}

} // namespace firnlight
