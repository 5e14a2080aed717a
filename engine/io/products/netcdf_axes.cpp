#include "engine/io/products/netcdf_axes.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/time_axis.h"

#include <fmt/format.h>
#include <gdal.h>
#include <netcdf.h>

namespace firnlight {
namespace {

enum class Role { Other, Longitude, Latitude, X, Y, Time };

Role roleOf(const NetcdfHandle& file, int variable)
{
    const std::string unit = lowerCase(file.text(variable, "units")), name = lowerCase(file.name(variable));
    const std::string standard = file.text(variable, "standard_name"), axis = file.text(variable, "axis");
    const bool inDegrees = unit.starts_with("degree");
    if (isTimeUnit(unit))
        return Role::Time;
    if (standard == "longitude" || name == "lon" || name == "longitude" || name == "long" ||
        (inDegrees && (unit.ends_with("east") || unit.ends_with("_e"))))
        return Role::Longitude;
    if (standard == "latitude" || name == "lat" || name == "latitude" ||
        (inDegrees && (unit.ends_with("north") || unit.ends_with("_n"))))
        return Role::Latitude;
    if (standard == "projection_x_coordinate" || standard == "grid_longitude" || axis == "X" || name == "x")
        return Role::X;
    if (standard == "projection_y_coordinate" || standard == "grid_latitude" || axis == "Y" || name == "y")
        return Role::Y;
    return Role::Other;
}

/// The variable that runs along this dimension alone and has a role; its namesake comes first.
std::optional<int> coordinateOf(const NetcdfHandle& file, int dimension)
{
    const auto fits = [&](int variable) {
        return file.dimensions(variable) == std::vector{dimension} && file.isNumeric(variable) &&
               roleOf(file, variable) != Role::Other;
    };
    if (const std::optional<int> namesake = file.find(file.dimensionName(dimension)); namesake && fits(*namesake))
        return namesake;
    for (int variable = 0; variable < file.variableCount(); ++variable)
        if (fits(variable))
            return variable;
    return std::nullopt;
}

/// A forecast's valid times win over its starts; a file of one step may have a time without a dimension.
void findOtherTimes(const NetcdfHandle& file, NetcdfAxes& axes)
{
    const auto placeOf = [&](int dimension) {
        const auto found = std::ranges::find(axes.dimensions, dimension);
        return found == axes.dimensions.end() ? -1 : int(found - axes.dimensions.begin());
    };
    for (const char* name : {"valid_time", "time", "t"}) {
        const std::optional<int> variable = file.find(name);
        if (!variable || !file.isNumeric(*variable) || roleOf(file, *variable) != Role::Time)
            continue;
        const std::vector<int> own = file.dimensions(*variable);
        const bool single = own.empty() || (own.size() == 1 && file.length(own[0]) == 1);
        if (!own.empty() && own.size() <= 2 && placeOf(own.front()) >= 0 && placeOf(own.back()) >= 0) {
            axes.time = placeOf(own.front());
            axes.lead = own.size() == 2 ? placeOf(own.back()) : -1;
        } else if (!single || axes.time >= 0) {
            continue;
        }
        axes.timeVariable = *variable;
        return;
    }
}

/// Evenly spaced cell centres; the spacing is 0 if nothing tells it.
struct Axis {
    double low = 0.0, spacing = 0.0;
    int count = 1;
    bool falling = false;
};

Axis readAxis(const NetcdfHandle& file, int variable)
{
    std::vector<double> centres = file.values(variable);
    if (centres.empty())
        throw BadInput("unknown-layout", fmt::format("its axis {} is empty", file.name(variable)));
    if (roleOf(file, variable) == Role::Longitude)
        for (std::size_t i = 1; i < centres.size(); ++i)
            if (std::abs(centres[i] - centres[i - 1]) > 180.0)
                centres[i] = wrapLongitude(centres[i], centres[i - 1]);
    Axis axis{.low = std::min(centres.front(), centres.back()), .count = int(centres.size())};
    if (axis.count == 1) {
        if (const std::optional<int> bounds = file.find(file.text(variable, "bounds")))
            if (const std::vector<double> edges = file.values(*bounds); edges.size() == 2)
                axis.spacing = std::abs(edges[1] - edges[0]);
        return axis;
    }
    const double step = (centres.back() - centres.front()) / (axis.count - 1);
    constexpr double tolerance = 0.1; // of a cell; lets Gaussian latitudes pass
    for (int i = 0; i < axis.count; ++i)
        if (!(std::abs(centres[i] - centres.front() - i * step) < tolerance * std::abs(step)))
            throw BadInput("unknown-layout",
                           fmt::format("its axis {} is not evenly spaced; bring it to a regular grid first, as with "
                                       "cdo remapbil",
                                       file.name(variable)));
    axis.spacing = std::abs(step);
    axis.falling = step < 0.0;
    return axis;
}

Crs geostationaryCrs(const NetcdfHandle& file, int mapping)
{
    const bool sweepsX = file.text(mapping, "sweep_angle_axis") == "x" || file.text(mapping, "fixed_angle_axis") == "y";
    return Crs(fmt::format("+proj=geos +h={} +lon_0={} +sweep={} +a={} +b={} +units=m +no_defs",
                           file.number(mapping, "perspective_point_height", 35786023.0),
                           file.number(mapping, "longitude_of_projection_origin", 0.0), sweepsX ? "x" : "y",
                           file.number(mapping, "semi_major_axis", 6378137.0),
                           file.number(mapping, "semi_minor_axis", 6356752.31414)));
}

Crs crsFromGdal(const NetcdfHandle& file, int variable)
{
    const GdalUse gdal;
    const std::string source = fmt::format("NETCDF:\"{}\":{}", file.path().string(), file.name(variable));
    const std::unique_ptr<void, void (*)(void*)> dataset(GDALOpen(source.c_str(), GA_ReadOnly),
                                                         [](void* open) { GDALClose(open); });
    const std::string wkt = dataset ? GDALGetProjectionRef(dataset.get()) : "";
    return wkt.empty() ? Crs() : Crs(wkt);
}

Crs projectionOf(const NetcdfHandle& file, int variable, std::optional<int> mapping)
{
    if (!mapping)
        return {};
    if (file.text(*mapping, "grid_mapping_name") == "geostationary")
        return geostationaryCrs(file, *mapping);
    for (const char* attribute : {"crs_wkt", "spatial_ref", "proj4", "proj4_params", "epsg_code"})
        if (const std::string definition = file.text(*mapping, attribute); !definition.empty())
            return Crs(definition);
    return crsFromGdal(file, variable);
}

/// From the axis's unit to that of the CRS.
double unitScale(const NetcdfHandle& file, int axis, std::optional<int> mapping)
{
    const std::string unit = lowerCase(file.text(axis, "units"));
    if (unit.starts_with("rad") && mapping) // scan angles
        return file.number(*mapping, "perspective_point_height", 1.0);
    return unit == "km" || unit.starts_with("kilomet") ? 1000.0 : 1.0;
}

/// ISO 8601 durations of one part, such as PT30M, P1D or P1M; 0 for any other.
double durationSeconds(const std::string& text)
{
    const bool withinDay = text.starts_with("PT");
    const std::size_t start = withinDay ? 2 : 1;
    if (text.size() < start + 2 || text.front() != 'P')
        return 0.0;
    const double count = parseNumber(text.substr(start, text.size() - start - 1)).value_or(0.0);
    switch (text.back()) {
    case 'H':
        return count * secondsPerHour;
    case 'D':
        return count * secondsPerDay;
    case 'M':
        return count * (withinDay ? 60.0 : 30.0 * secondsPerDay);
    default:
        return 0.0;
    }
}

std::vector<UnixTime> timesOf(const NetcdfHandle& file, int variable, int axis)
{
    const std::string unit = file.text(axis, "units"), calendar = file.text(axis, "calendar");
    const std::vector<double> stored = file.values(variable);
    std::vector<UnixTime> times = decodeTimes(stored, unit, calendar);
    if (file.type(variable) != NC_FLOAT || stored.empty())
        return times;
    // Single precision cannot hold such large numbers to the second.
    const auto last = float(stored.back());
    const std::vector<UnixTime> pair = decodeTimes({last, std::nextafter(last, 2.0F * last)}, unit, calendar);
    const double blur = std::abs(pair[1] - pair[0]), grain = blur > 30.0 ? 300.0 : 60.0;
    for (UnixTime& time : times)
        time = blur >= 1.0 ? grain * std::round(time / grain) : time;
    return times;
}

} // namespace

std::optional<NetcdfAxes> findAxes(const NetcdfHandle& file, int variable)
{
    NetcdfAxes axes{.dimensions = file.dimensions(variable)};
    if (axes.dimensions.size() < 2 || !file.isNumeric(variable))
        return std::nullopt;
    for (int place = 0; place < int(axes.dimensions.size()); ++place) {
        const std::optional<int> coordinate = coordinateOf(file, axes.dimensions[place]);
        const Role role = coordinate ? roleOf(file, *coordinate) : Role::Other;
        if (role == Role::Longitude || role == Role::X)
            std::tie(axes.x, axes.xVariable) = std::pair(place, coordinate.value_or(-1));
        else if (role == Role::Latitude || role == Role::Y)
            std::tie(axes.y, axes.yVariable) = std::pair(place, coordinate.value_or(-1));
        else if (role == Role::Time)
            std::tie(axes.time, axes.timeVariable) = std::pair(place, coordinate.value_or(-1));
    }
    if (axes.x < 0 || axes.y < 0)
        return std::nullopt;
    findOtherTimes(file, axes);
    return axes;
}

NetcdfGrid readGrid(const NetcdfHandle& file, int variable, const NetcdfAxes& axes, const Crs* crs)
{
    const Axis x = readAxis(file, axes.xVariable), y = readAxis(file, axes.yVariable);
    std::optional<int> mapping = file.find(file.text(variable, "grid_mapping"));
    for (const char* usual : {"goes_imager_projection", "spatial_ref", "crs"})
        mapping = mapping ? mapping : file.find(usual);

    NetcdfGrid grid{.southFirst = y.count > 1 && !y.falling, .eastFirst = x.falling};
    grid.hasSpacing = x.spacing > 0.0 || y.spacing > 0.0;
    // A single row or column takes the other's spacing, and a single point that of ERA5.
    const double fallback = grid.hasSpacing ? std::max(x.spacing, y.spacing) : 0.25;
    const double dx = x.spacing > 0.0 ? x.spacing : fallback, dy = y.spacing > 0.0 ? y.spacing : fallback;
    const double scale = unitScale(file, axes.xVariable, mapping);
    grid.georef = {x.count,    y.count, scale * (x.low - 0.5 * dx), scale * (y.low + (y.count - 0.5) * dy), scale * dx,
                   scale * dy, Crs()};
    if (crs != nullptr)
        grid.georef.crs = *crs;
    else if (roleOf(file, axes.xVariable) == Role::Longitude)
        grid.georef.crs = Crs::wgs84();
    else
        grid.georef.crs = projectionOf(file, variable, mapping);

    Georef& georef = grid.georef;
    if (georef.crs.isGeographic() && std::abs((georef.width - 1) * georef.cellWidth - 360.0) < 0.01 && !x.falling)
        --georef.width; // the first meridian once more
    return grid;
}

void readTimes(const NetcdfHandle& file, const NetcdfAxes& axes, FieldLayout& layout)
{
    layout.statedStepSeconds = durationSeconds(file.text(NetcdfHandle::global, "time_coverage_resolution"));
    if (axes.timeVariable < 0)
        return;
    layout.stamps = timesOf(file, axes.timeVariable, axes.timeVariable);
    std::optional<int> bounds = file.find(file.text(axes.timeVariable, "bounds"));
    for (const char* usual : {"time_bnds", "time_bounds"})
        bounds = bounds ? bounds : file.find(usual);
    const std::vector<UnixTime> edges = bounds ? timesOf(file, *bounds, axes.timeVariable) : std::vector<UnixTime>{};
    if (edges.size() == 2 * layout.stamps.size())
        for (std::size_t i = 0; i < edges.size(); i += 2)
            layout.bounds.push_back({std::min(edges[i], edges[i + 1]), std::max(edges[i], edges[i + 1])});
}

} // namespace firnlight
