#include "engine/io/products/netcdf_axes.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/time_axis.h"
#include "engine/io/text/units.h"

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
    if (standard == "longitude" || name == "lon" || name == "longitude" || name == "long" || name == "xlong" ||
        (inDegrees && (unit.ends_with("east") || unit.ends_with("_e"))))
        return Role::Longitude;
    if (standard == "latitude" || name == "lat" || name == "xlat" || name == "latitude" ||
        (inDegrees && (unit.ends_with("north") || unit.ends_with("_n"))))
        return Role::Latitude;
    if (standard == "projection_x_coordinate" || standard == "grid_longitude" || axis == "X" || name == "x" ||
        name == "rlon")
        return Role::X;
    if (standard == "projection_y_coordinate" || standard == "grid_latitude" || axis == "Y" || name == "y" ||
        name == "rlat")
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

std::optional<int> mappingOf(const NetcdfHandle& file, int variable)
{
    std::optional<int> mapping = file.find(file.text(variable, "grid_mapping"));
    for (const char* usual : {"goes_imager_projection", "spatial_ref", "crs", "rotated_pole"})
        mapping = mapping ? mapping : file.find(usual);
    return mapping;
}

Crs projectionOf(const NetcdfHandle& file, int variable, std::optional<int> mapping)
{
    if (!mapping)
        return {};
    if (file.text(*mapping, "grid_mapping_name") == "geostationary")
        return geostationaryCrs(file, *mapping);
    if (file.text(*mapping, "grid_mapping_name") == "rotated_latitude_longitude")
        return Crs::rotatedPole(file.number(*mapping, "grid_north_pole_latitude", 90.0),
                                file.number(*mapping, "grid_north_pole_longitude", 180.0),
                                file.number(*mapping, "north_pole_grid_longitude", 0.0));
    for (const char* attribute : {"crs_wkt", "spatial_ref", "proj4", "proj4_params", "epsg_code"})
        if (const std::string definition = file.text(*mapping, attribute); !definition.empty())
            return Crs(definition);
    return crsFromGdal(file, variable);
}

/// From the axis's unit to that of the CRS.
double unitScale(const NetcdfHandle& file, int axis, std::optional<int> mapping, const Crs& crs)
{
    const std::string unit = lowerCase(file.text(axis, "units"));
    if (unit.starts_with("rad") && mapping) // scan angles
        return file.number(*mapping, "perspective_point_height", 1.0);
    const std::optional<UnitConversion> metres =
        crs.isGeographic() || unit.empty() ? std::nullopt : unitConversion(unit, "m");
    return metres ? metres->scale / crs.metresPerUnit() : 1.0;
}

/// The cone or the polar plane of a weather model, as WRF and cfgrib describe it.
std::vector<Crs> modelProjections(const NetcdfHandle& file, int variable)
{
    std::vector<Crs> found;
    const auto own = [&](const char* name) { return file.number(variable, name, NAN); };
    const auto wrf = [&](const char* name) { return file.number(NetcdfHandle::global, name, NAN); };
    for (const auto& [first, second, lonDeg] :
         {std::array{wrf("TRUELAT1"), wrf("TRUELAT2"), wrf("STAND_LON")},
          {own("GRIB_Latin1InDegrees"), own("GRIB_Latin2InDegrees"), own("GRIB_LoVInDegrees")}}) {
        if (!(std::abs(first) > 0.1 && std::abs(first) < 90.0 && std::abs(second) < 90.0 && first * second > 0.0) ||
            std::isnan(lonDeg))
            continue;
        found.emplace_back(
            fmt::format("+proj=lcc +lat_0={0} +lat_1={0} +lat_2={1} +lon_0={2} +R=6370000", first, second, lonDeg));
        found.emplace_back(
            fmt::format("+proj=stere +lat_0={} +lon_0={} +R=6370000", std::copysign(90.0, first), lonDeg));
    }
    return found;
}

NetcdfGrid readCurvedGrid(const NetcdfHandle& file, int variable, const NetcdfAxes& axes)
{
    Array2D<MapPoint> lonLats(int(file.length(axes.dimensions[axes.x])), int(file.length(axes.dimensions[axes.y])));
    for (const auto& [coordinate, part] : {std::pair{axes.xVariable, &MapPoint::x}, {axes.yVariable, &MapPoint::y}}) {
        std::vector<std::size_t> start(file.dimensions(coordinate).size(), 0),
            count(start.size(), 1); // WRF repeats them at each time
        count[count.size() - 2] = lonLats.height();
        count.back() = lonLats.width();
        std::vector<double> values(lonLats.size());
        NetcdfHandle::check(nc_get_vara_double(file.id(), coordinate, start.data(), count.data(), values.data()));
        const double scale = file.number(coordinate, "scale_factor", 1.0),
                     offset = file.number(coordinate, "add_offset", 0.0);
        for (std::size_t i = 0; i < values.size(); ++i)
            lonLats[i].*part = values[i] * scale + offset;
    }
    const Georef stored{lonLats.width(), lonLats.height()};
    const auto curved = std::make_shared<CurvedGrid>(std::move(lonLats));
    std::vector<Crs> candidates = modelProjections(file, variable);
    candidates.push_back(Crs::wgs84());
    for (const Crs& crs : candidates)
        if (const std::optional<Georef> grid = curved->regularIn(crs))
            return {{grid->width, grid->height, grid->left + std::min(0.0, grid->width * grid->cellWidth),
                     grid->top - std::min(0.0, grid->height * grid->cellHeight), std::abs(grid->cellWidth),
                     std::abs(grid->cellHeight), crs},
                    grid->cellHeight < 0.0,
                    grid->cellWidth < 0.0};
    return {.georef = stored, .curved = curved};
}

/// The latitude and longitude of a single point, or of each cell, where the axes do not place the grid.
void findOtherPlaces(const NetcdfHandle& file, int variable, NetcdfAxes& axes)
{
    const std::vector<int>& own = axes.dimensions;
    const auto find = [&](Role role, bool isPoint) -> std::optional<int> {
        for (int other = 0; other < file.variableCount(); ++other) {
            const std::vector<int> along = file.dimensions(other);
            const bool fits = isPoint ? along.empty() || (along.size() == 1 && file.length(along[0]) == 1)
                                      : along.size() >= 2 && own.size() >= 2 &&
                                            std::equal(along.end() - 2, along.end(), own.end() - 2);
            if (fits && other != variable && file.isNumeric(other) && roleOf(file, other) == role)
                return other;
        }
        return std::nullopt;
    };
    const auto isLong = [&](int dimension) {
        return file.length(dimension) > 1 && file.dimensionName(dimension) != "expver";
    };
    const bool isPoint = axes.time >= 0 && std::ranges::count_if(own, isLong) == (isLong(own[axes.time]) ? 1 : 0);
    const std::optional<int> lon = find(Role::Longitude, isPoint), lat = find(Role::Latitude, isPoint);
    if (!lon || !lat || roleOf(file, variable) != Role::Other)
        return;
    axes.xVariable = *lon;
    axes.yVariable = *lat;
    axes.isCurved = !isPoint;
    axes.x = isPoint ? -1 : int(own.size()) - 1;
    axes.y = isPoint ? -1 : int(own.size()) - 2;
}

/// WRF writes its times as text, such as 2020-07-15_04:00:00.
std::vector<UnixTime> writtenTimes(const NetcdfHandle& file, int variable)
{
    const std::vector<int> along = file.dimensions(variable);
    const std::size_t count = file.length(along[0]), length = file.length(along[1]);
    std::string text(count * length, '\0');
    NetcdfHandle::check(nc_get_var_text(file.id(), variable, text.data()));
    std::ranges::replace(text, '_', 'T');
    std::vector<UnixTime> times;
    for (std::size_t i = 0; i < count; ++i)
        times.push_back(parseIsoTime(text.substr(i * length, std::min<std::size_t>(length, 19))).value_or(NAN));
    return times;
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
    if (axes.dimensions.empty() || !file.isNumeric(variable))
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
    const bool isPlaced =
        axes.x >= 0 && axes.y >= 0 && (roleOf(file, axes.xVariable) == Role::Longitude || mappingOf(file, variable));
    if (!isPlaced)
        findOtherPlaces(file, variable, axes);
    if (axes.xVariable < 0 || axes.yVariable < 0)
        return std::nullopt;
    findOtherTimes(file, axes);
    if (const std::optional<int> text = file.find("Times"); text && file.type(*text) == NC_CHAR &&
                                                            file.dimensions(*text).size() == 2 &&
                                                            file.dimensions(*text)[0] == axes.dimensions[0])
        std::tie(axes.time, axes.timeVariable) = std::pair(0, *text);
    return axes;
}

NetcdfGrid readGrid(const NetcdfHandle& file, int variable, const NetcdfAxes& axes, const Crs* crs)
{
    if (axes.isCurved)
        return readCurvedGrid(file, variable, axes);
    const Axis x = readAxis(file, axes.xVariable), y = readAxis(file, axes.yVariable);
    const std::optional<int> mapping = mappingOf(file, variable);

    NetcdfGrid grid{.southFirst = y.count > 1 && !y.falling, .eastFirst = x.falling};
    grid.hasSpacing = x.spacing > 0.0 || y.spacing > 0.0;
    // A single row or column takes the other's spacing, and a single point that of ERA5.
    const double fallback = grid.hasSpacing ? std::max(x.spacing, y.spacing) : 0.25;
    const double dx = x.spacing > 0.0 ? x.spacing : fallback, dy = y.spacing > 0.0 ? y.spacing : fallback;
    const Crs system = crs != nullptr                                    ? *crs
                       : roleOf(file, axes.xVariable) == Role::Longitude ? Crs::wgs84()
                                                                         : projectionOf(file, variable, mapping);
    const double scale = unitScale(file, axes.xVariable, mapping, system);
    grid.georef = {x.count,    y.count, scale * (x.low - 0.5 * dx), scale * (y.low + (y.count - 0.5) * dy), scale * dx,
                   scale * dy, system};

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
    if (file.type(axes.timeVariable) == NC_CHAR) {
        layout.stamps = writtenTimes(file, axes.timeVariable);
        return;
    }
    layout.stamps = timesOf(file, axes.timeVariable, axes.timeVariable);
    std::optional<int> bounds = file.find(file.text(axes.timeVariable, "bounds"));
    for (const char* usual : {"time_bnds", "time_bounds"})
        bounds = bounds ? bounds : file.find(usual);
    const std::vector<UnixTime> edges = bounds ? timesOf(file, *bounds, axes.timeVariable) : std::vector<UnixTime>{};
    if (edges.size() == 2 * layout.stamps.size())
        for (std::size_t i = 0; i < edges.size(); i += 2)
            layout.bounds.push_back({std::min(edges[i], edges[i + 1]), std::max(edges[i], edges[i + 1])});
    if (lowerCase(file.text(axes.timeVariable, "calendar")) == "360_day")
        layout.remark += "Its 360 days a year are spread evenly over the real ones. ";
    // The last hours of a model's day must not take in a real day that its calendar lacks.
    for (Interval& step : layout.bounds)
        if (const double usual = layout.bounds.front().seconds();
            usual < secondsPerDay && step.seconds() == usual + secondsPerDay)
            step.end -= secondsPerDay;
}

} // namespace firnlight
