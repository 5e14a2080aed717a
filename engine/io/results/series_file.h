#pragma once

#include "engine/core/progress.h"
#include "engine/io/results/geotiff.h"
#include "engine/io/system/files.h"
#include "engine/io/system/netcdf_handle.h"

// A series of maps as CF NetCDF: variables such as `dssr` on (time, y, x), with time bounds.
namespace firnlight {

/// What a series holds: a map of each variable for each interval.
struct SeriesLayout {
    Georef georef;
    std::vector<Interval> intervals;
    std::vector<MapInfo> variables;
    std::vector<float> coverage; ///< the share of each interval's daylight that had data; empty if it is not known
    std::size_t fixedMaps = 0;   ///< the last so many variables have one map for all times

    [[nodiscard]] bool isFixed(std::size_t variable) const noexcept { return variable + fixedMaps >= variables.size(); }

    /// Takes in that of another part of the grid: the least counts, unless a part has no data at all.
    void coverWith(const std::vector<float>& part);
};

/// A series in a file or in memory. Thread-safe.
class MapSeries {
public:
    virtual ~MapSeries() = default;

    [[nodiscard]] const SeriesLayout& layout() const noexcept { return m_layout; }
    [[nodiscard]] const Georef& georef() const noexcept { return m_layout.georef; }
    [[nodiscard]] const std::vector<Interval>& intervals() const noexcept { return m_layout.intervals; }
    /// Of the first variable.
    [[nodiscard]] const MapInfo& info() const noexcept { return m_layout.variables.front(); }
    /// `window` must lie within the grid.
    [[nodiscard]] Grid read(std::size_t index, const Window& window) const { return readOf(0, index, window); }
    [[nodiscard]] virtual Grid readOf(std::size_t variable, std::size_t index, const Window& window) const = 0;

protected:
    SeriesLayout m_layout;
};

/// Compressed pieces of a series, appended to a plain file in constant memory. Unlike a NetCDF file, it
/// survives a killed run, so a resumed one can go on with it.
class SeriesSpool {
public:
    /// @param seriesSize  the series' whole grid
    /// @param keepBytes   of an earlier file of this name
    SeriesSpool(const Path& path, const Window& seriesSize, std::uintmax_t keepBytes = 0);
    /// Adds a part of map number `index`, with its corner at that column and row of the series' grid.
    void add(std::size_t index, const Grid& values, int col, int row, std::size_t variable = 0);
    /// All of them are on the disk.
    [[nodiscard]] std::uintmax_t bytes() const noexcept { return m_bytes; }

private:
    Window m_seriesSize;
    std::uintmax_t m_bytes;
    OutputFile m_file;
};

/// Joins spools into one NetCDF file; what none of them holds is nodata. A full disk throws BadInput.
void writeSeries(const Path& path, const SeriesLayout& layout, std::span<const Path> spools,
                 const Progress& progress = {});
/// The same in memory.
[[nodiscard]] std::shared_ptr<const MapSeries> seriesInMemory(const SeriesLayout& layout, std::span<const Path> spools);

/// Reads what writeSeries() wrote.
class SeriesReader final : public MapSeries {
public:
    /// Throws BadInput if the file is no such series.
    explicit SeriesReader(Path path);

    [[nodiscard]] static bool recognises(const Path& path);
    [[nodiscard]] Grid readOf(std::size_t variable, std::size_t index, const Window& window) const override;

private:
    void readHeader();
    [[noreturn]] void refuse(const std::string& cause) const;

    Path m_path;
    std::optional<NetcdfHandle> m_file;
    std::vector<int> m_variables;
};

} // namespace firnlight
