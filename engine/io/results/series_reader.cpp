#include "engine/io/results/series_file.h"

#include "engine/core/error.h"
#include "engine/core/text.h"

#include <fmt/format.h>
#include <netcdf.h>

namespace firnlight {

bool SeriesReader::recognises(const Path& path)
{
    try {
        const NetcdfLock lock;
        return !NetcdfHandle(path).text(NetcdfHandle::global, "firnlight_format").empty();
    } catch (const BadInput&) {
        return false;
    }
}

SeriesReader::SeriesReader(Path path) : m_path(std::move(path))
{
    requireExisting(m_path);
    try {
        const NetcdfLock lock;
        m_file.emplace(m_path);
        readHeader();
    } catch (const BadInput& error) {
        refuse(error.what());
    }
}

void SeriesReader::refuse(const std::string& cause) const
{
    throw BadInput("damaged-file",
                   fmt::format("{} is not a whole series of Firnlight's: {}. Give the dssr.nc of a run with ‹each›.",
                               m_path.string(), cause))
        .in(m_path);
}

void SeriesReader::readHeader()
{
    const NetcdfHandle& file = *m_file;
    const auto require = [](bool holds, const char* what) {
        if (!holds)
            throw BadInput("damaged-file", fmt::format("it lacks {}", what));
    };
    const std::optional<int> crs = file.find("crs"), bounds = file.find("time_bnds");
    require(crs && bounds, "its CRS or its time bounds");
    for (int variable = 0; variable < file.variableCount(); ++variable)
        if (file.dimensions(variable).size() == 3)
            m_variables.push_back(variable);
    require(!m_variables.empty(), "maps");
    const std::vector<int> axes = file.dimensions(m_variables.front());
    std::erase_if(m_variables, [&](int variable) { return file.dimensions(variable) != axes; });
    for (int variable = 0; variable < file.variableCount(); ++variable)
        if (file.dimensions(variable) == std::vector{axes[1], axes[2]} &&
            !file.text(variable, "grid_mapping").empty()) {
            m_variables.push_back(variable);
            ++m_layout.fixedMaps;
        }

    const std::string transformText = file.text(*crs, "GeoTransform");
    std::vector<double> transform;
    for (const std::string_view word : split(transformText, ' '))
        transform.push_back(parseNumber(word).value_or(NAN));
    require(transform.size() == 6, "its place");
    m_layout.georef = {int(file.length(axes[2])),
                       int(file.length(axes[1])),
                       transform[0],
                       transform[3],
                       transform[1],
                       -transform[5],
                       Crs(file.text(*crs, "crs_wkt"))};

    const std::vector<double> edges = file.values(*bounds);
    require(!edges.empty() && edges.size() == 2 * file.length(axes[0]), "its times");
    for (std::size_t i = 0; i < edges.size(); i += 2)
        m_layout.intervals.push_back({edges[i], edges[i + 1]});
    if (const std::optional<int> coverage = file.find("coverage"))
        for (const double share : file.values(*coverage))
            m_layout.coverage.push_back(float(share));
    for (const int variable : m_variables) {
        std::string unit = file.text(variable, "units");
        if (unit.ends_with(" m-2"))
            unit.replace(unit.size() - 4, 4, "/m2");
        const std::string title = file.text(variable, "long_name");
        m_layout.variables.push_back(
            {file.name(variable), title, unit, Interval{edges.front(), edges.back()}, storedAverage(title, unit)});
    }
}

Grid SeriesReader::readOf(std::size_t variable, std::size_t index, const Window& window) const
{
    Grid values(window.width, window.height);
    const std::array<std::size_t, 3> start{index, std::size_t(window.row), std::size_t(window.col)};
    const std::array<std::size_t, 3> count{1, std::size_t(window.height), std::size_t(window.width)};
    const std::size_t first = m_layout.isFixed(variable) ? 1 : 0;
    const NetcdfLock lock;
    if (const int status =
            nc_get_vara_float(m_file->id(), m_variables.at(variable), &start[first], &count[first], values.row(0));
        status != NC_NOERR)
        refuse(nc_strerror(status));
    return values;
}

} // namespace firnlight
