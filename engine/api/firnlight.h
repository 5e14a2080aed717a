#pragma once

#include <array>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

/// Firnlight's public interface, installed as <firnlight/firnlight.h>. It needs C++17 and nothing else.
/// What stands in `v1` keeps its meaning in later releases. Text is UTF-8, and every function is thread-safe.
namespace firnlight::v1 {

/// Something that the caller can put right. The message names the file, the cause and the way out.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The caller's progress function returned false. Nothing was written.
class Stopped : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The library's, as MAJOR.MINOR.PATCH.
[[nodiscard]] std::string version();

/// A tool's flags, without dashes, with their values as on the command line. A switch that is on is {"true"}.
using Flags = std::map<std::string, std::vector<std::string>>;

/// Runs any tool of firnlight-cli, and returns the JSON that its --json prints, warnings included.
/// @param progress  gets the share done, from 0 to 1, on any thread but one call at a time; false stops the run
/// Throws InputError or Stopped.
std::string run(const std::string& tool, const Flags& flags, const std::function<bool(double)>& progress = {});

/// A map in memory.
struct Map {
    int width = 0;
    int height = 0;
    std::vector<float> values;            ///< row by row from the top; NaN for no data
    std::string unit;                     ///< such as W/m2
    std::array<double, 6> geoTransform{}; ///< as in GDAL
    std::string crsWkt;                   ///< empty if the file names none
};

/// The first band of a result, or of any raster that GDAL reads. Throws InputError.
[[nodiscard]] Map readMap(const std::string& path);

} // namespace firnlight::v1
