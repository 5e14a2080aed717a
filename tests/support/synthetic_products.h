#pragma once

#include "engine/core/georef.h"
#include "engine/core/time.h"
#include "engine/io/system/gdal_access.h"

#include <functional>
#include <map>
#include <variant>

// Synthetic files in the documented layouts of real products.
namespace firnlight::test {

[[nodiscard]] UnixTime utc(const std::string& isoTime);
/// `count` numbers from `first`, `step` apart.
[[nodiscard]] std::vector<double> evenly(double first, double step, int count);
/// As strftime, in UTC.
[[nodiscard]] std::string formatUtc(const char* format, UnixTime time);

enum class Stored { Byte, Short, Int, Int64, Float, Double };

struct NetcdfVariable {
    std::string name;
    Stored type = Stored::Double;
    std::vector<std::string> dimensions;
    std::vector<double> values; ///< as stored; a single one is repeated
    std::map<std::string, std::variant<std::string, double>> attributes;
    std::vector<std::size_t> chunk; ///< compressed if given
};

struct NetcdfContent {
    std::vector<std::pair<std::string, std::size_t>> dimensions;
    std::vector<NetcdfVariable> variables;
    bool classic = false;

    /// Adds a dimension with its coordinates.
    NetcdfContent& axis(const std::string& name, const std::string& unit, const std::vector<double>& values,
                        Stored type = Stored::Double);
    NetcdfContent& add(NetcdfVariable variable);
    Path write(const Path& path) const;
};

/// A Float32 GeoTIFF with no other metadata than the bands' descriptions.
Path writeBands(const Path& path, const Georef& georef, const std::vector<std::pair<std::string, Grid>>& bands);

/// One GRIB 1 message of an hour's sum as ECMWF codes it, on a grid of longitudes and latitudes.
[[nodiscard]] std::string gribMessage(int table, int parameter, UnixTime forecastStart, int endHour,
                                      const Georef& georef, const Grid& values);

/// An HDF4 file of Float32 layers, each of one or several grids. False if the HDF4 library is not at hand.
[[nodiscard]] bool writeHdf4(const Path& path, const std::vector<std::pair<std::string, std::vector<Grid>>>& layers,
                             const std::map<std::string, std::string>& attributes);

/// Packs the files, or all below the folders, under their own names.
Path writeZip(const Path& zip, const std::vector<Path>& contents);

struct SceneContent {
    Georef grid; ///< at 10 m, with even sides
    std::string sensingTime;
    double offset = -1000.0; ///< 0 writes a baseline from before 04.00
    /// The physical value of a layer (B02, AOT, SCL...) at a point; NaN for no data.
    std::function<double(const std::string& layer, MapPoint)> value;
};

/// A Sentinel-2 L2A product in JPEG 2000, with the layers that Firnlight reads.
Path writeScene(const Path& folder, const SceneContent& content);

} // namespace firnlight::test
