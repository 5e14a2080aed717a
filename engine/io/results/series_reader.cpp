#include "engine/io/results/series_file.h"

#include "engine/core/error.h"
#include "engine/core/text.h"

#include <fmt/format.h>
#include <netcdf.h>

namespace firnlight {
namespace {

/// Empty if there is none.
std::string textAttribute(int file, int variable, const char* name)
{
    std::size_t length = 0;
    nc_inq_attlen(file, variable, name, &length);
    std::string text(length, '\0');
    return nc_get_att_text(file, variable, name, text.data()) == NC_NOERR ? text : "";
}

} // namespace

bool SeriesReader::recognises(const Path& path)
{
    const std::lock_guard lock(netcdfMutex());
    int file = 0;
    if (nc_open(std::filesystem::absolute(path).c_str(), NC_NOWRITE, &file) != NC_NOERR)
        return false;
    const bool isOurs = !textAttribute(file, NC_GLOBAL, "firnlight_format").empty();
    nc_close(file);
    return isOurs;
}

SeriesReader::SeriesReader(Path path) : m_path(std::move(path))
{
    requireExisting(m_path);
    const std::lock_guard lock(netcdfMutex());
    check(nc_open(std::filesystem::absolute(m_path).c_str(), NC_NOWRITE, &m_file));
    try {
        readHeader();
    } catch (const BadInput&) {
        nc_close(m_file);
        throw;
    }
}

SeriesReader::~SeriesReader()
{
    const std::lock_guard lock(netcdfMutex());
    nc_close(m_file);
}

void SeriesReader::check(int status) const
{
    if (status != NC_NOERR)
        throw BadInput(
            fmt::format("{} is not a whole series of Firnlight's ({}). Give the dssr.nc of a run with --each.",
                        m_path.string(), nc_strerror(status)));
}

void SeriesReader::readHeader()
{
    int crs = 0, bounds = 0, rank = 0;
    check(nc_inq_varid(m_file, "dssr", &m_variable));
    check(nc_inq_varid(m_file, "crs", &crs));
    check(nc_inq_varid(m_file, "time_bnds", &bounds));
    check(nc_inq_varndims(m_file, m_variable, &rank));
    check(rank == 3 ? NC_NOERR : NC_EBADDIM);
    std::array<int, 3> dimensions{};
    std::array<std::size_t, 3> sizes{};
    check(nc_inq_vardimid(m_file, m_variable, dimensions.data()));
    for (std::size_t i = 0; i < sizes.size(); ++i)
        check(nc_inq_dimlen(m_file, dimensions[i], &sizes[i]));

    const std::string transformText = textAttribute(m_file, crs, "GeoTransform");
    std::vector<double> transform;
    for (const std::string_view word : split(trimmed(transformText), ' '))
        transform.push_back(parseNumber(word).value_or(NAN));
    check(transform.size() == 6 && sizes[0] > 0 ? NC_NOERR : NC_ENOTATT);
    m_georef = {int(sizes[2]),
                int(sizes[1]),
                transform[0],
                transform[3],
                transform[1],
                -transform[5],
                Crs(textAttribute(m_file, crs, "crs_wkt"))};

    std::vector<double> edges(2 * sizes[0]);
    check(nc_inq_varndims(m_file, bounds, &rank));
    check(rank == 2 ? NC_NOERR : NC_EBADDIM);
    const std::array<std::size_t, 2> start{0, 0}, count{sizes[0], 2};
    check(nc_get_vara_double(m_file, bounds, start.data(), count.data(), edges.data()));
    for (std::size_t i = 0; i < edges.size(); i += 2)
        m_intervals.push_back({edges[i], edges[i + 1]});
    m_info = {"dssr", textAttribute(m_file, m_variable, "long_name"),
              textAttribute(m_file, m_variable, "units") == "MJ m-2" ? "MJ/m2" : "W/m2",
              Interval{edges.front(), edges.back()}};
}

Grid SeriesReader::read(std::size_t index, const Window& window) const
{
    Grid values(window.width, window.height);
    const std::array<std::size_t, 3> start{index, std::size_t(window.row), std::size_t(window.col)};
    const std::array<std::size_t, 3> count{1, std::size_t(window.height), std::size_t(window.width)};
    const std::lock_guard lock(netcdfMutex());
    check(nc_get_vara_float(m_file, m_variable, start.data(), count.data(), values.row(0)));
    return values;
}

} // namespace firnlight
