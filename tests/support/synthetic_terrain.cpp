#include "tests/support/synthetic_terrain.h"

#include <fmt/format.h>
#include <gdal_priv.h>

#include <random>

namespace firnlight::test {

Georef localGrid(GeoPoint centre, int width, int height, double cellM)
{
    const Crs crs(fmt::format("+proj=tmerc +lat_0={} +lon_0={} +datum=WGS84", centre.latDeg, centre.lonDeg));
    return {width, height, -0.5 * width * cellM, 0.5 * height * cellM, cellM, cellM, crs};
}

Georef lonLatGrid(GeoPoint centre, int width, int height, double cellDeg)
{
    return {
        width,   height,      centre.lonDeg - 0.5 * width * cellDeg, centre.latDeg + 0.5 * height * cellDeg, cellDeg,
        cellDeg, Crs::wgs84()};
}

Grid sampled(const Georef& grid, const Shape& shape)
{
    const GridGeometry geometry(grid);
    const GroundFrame frame = geometry.frameAtCentreOf(grid.bounds());
    const LocalAxes axes(geometry.centre());
    Grid values(grid.width, grid.height);
    for (int row = 0; row < grid.height; ++row)
        for (int col = 0; col < grid.width; ++col) {
            const Vec3 offsetM =
                frame.colStepM * (col + 0.5 - 0.5 * grid.width) + frame.rowStepM * (row + 0.5 - 0.5 * grid.height);
            values(col, row) = float(shape(offsetM.dot(axes.east), offsetM.dot(axes.north)));
        }
    return values;
}

Dem demOf(const Georef& grid, const Shape& shape)
{
    return demOf(grid, sampled(grid, shape));
}

Dem demOf(const Georef& grid, Grid elevationsM)
{
    return Dem(rasterInMemory(std::move(elevationsM), grid));
}

Shape mountains(unsigned seed)
{
    struct Wave {
        double east, north, phase, heightM;
    };
    std::mt19937 random(seed);
    const auto turn = [&] { return 2.0 * pi * double(random()) / double(std::mt19937::max()); };
    std::vector<Wave> waves;
    for (double lengthM = 9000.0; lengthM > 300.0; lengthM *= 0.7) {
        const double direction = turn(), perM = 2.0 * pi / lengthM;
        waves.push_back({perM * std::sin(direction), perM * std::cos(direction), turn(), 0.2 / perM});
    }
    return [waves](double eastM, double northM) {
        double elevationM = 2000.0;
        for (const Wave& wave : waves)
            elevationM += wave.heightM * std::sin(wave.east * eastM + wave.north * northM + wave.phase);
        return elevationM;
    };
}

Path writePlainTiff(const Path& path, const Grid& values, const Georef& grid, std::optional<double> noDataValue)
{
    const GdalUse gdal;
    const DatasetPtr file(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
        path.c_str(), grid.width, grid.height, 1, GDT_Float32, nullptr));
    if (!file)
        throw std::runtime_error(lastGdalError());
    file->SetGeoTransform(grid.gdalTransform().data());
    file->SetProjection(grid.crs.wkt().c_str());
    if (noDataValue)
        file->GetRasterBand(1)->SetNoDataValue(*noDataValue);
    Grid copy = values;
    if (file->GetRasterBand(1)->RasterIO(GF_Write, 0, 0, grid.width, grid.height, copy.row(0), grid.width, grid.height,
                                         GDT_Float32, 0, 0, nullptr) != CE_None)
        throw std::runtime_error(lastGdalError());
    return path;
}

double rmsDifference(const Grid& a, const Grid& b)
{
    if (a.bounds() != b.bounds())
        return NAN;
    double squares = 0.0, count = 0.0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        if (std::isnan(a[i]) && std::isnan(b[i]))
            continue;
        squares += std::pow(double(a[i]) - b[i], 2);
        ++count;
    }
    return std::sqrt(squares / count);
}

double meanOf(const Grid& values)
{
    double sum = 0.0, count = 0.0;
    for (const float value : values.values())
        if (!std::isnan(value)) {
            sum += value;
            ++count;
        }
    return sum / count;
}

} // namespace firnlight::test
