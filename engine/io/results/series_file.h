#pragma once

#include "engine/core/progress.h"
#include "engine/io/results/geotiff.h"
#include "engine/io/system/files.h"

// A series of maps as CF NetCDF: the variable `dssr` on (time, y, x), with time bounds.
namespace firnlight {

/// Compressed pieces of a series, appended to a plain file in constant memory. Unlike a NetCDF file, it
/// survives a killed run, so a resumed one can go on with it.
class SeriesSpool {
public:
    /// @param seriesSize  the series' whole grid
    /// @param keepBytes   of an earlier file of this name
    SeriesSpool(const Path& path, const Window& seriesSize, std::uintmax_t keepBytes = 0);
    /// Adds a part of map number `index`, with its corner at that column and row of the series' grid.
    void add(std::size_t index, const Grid& values, int col, int row);
    /// All of them are on the disk.
    [[nodiscard]] std::uintmax_t bytes() const noexcept { return m_bytes; }

private:
    Window m_seriesSize;
    std::uintmax_t m_bytes;
    OutputFile m_file;
};

/// Joins spools into one NetCDF file; what none of them holds is nodata. A full disk throws BadInput.
void writeSeries(const Path& path, const Georef& georef, const MapInfo& info, std::span<const Interval> intervals,
                 std::span<const Path> spools, const Progress& progress = {});

/// Reads what writeSeries() wrote. Thread-safe.
class SeriesReader {
public:
    /// Throws BadInput if the file is no such series.
    explicit SeriesReader(Path path);
    ~SeriesReader();
    SeriesReader(const SeriesReader&) = delete;
    SeriesReader& operator=(const SeriesReader&) = delete;
    [[nodiscard]] static bool recognises(const Path& path);

    [[nodiscard]] const Georef& georef() const noexcept { return m_georef; }
    [[nodiscard]] const MapInfo& info() const noexcept { return m_info; }
    [[nodiscard]] const std::vector<Interval>& intervals() const noexcept { return m_intervals; }
    /// `window` must lie within the grid.
    [[nodiscard]] Grid read(std::size_t index, const Window& window) const;

private:
    void readHeader();
    void check(int status) const;

    Path m_path;
    int m_file = -1, m_variable = -1;
    Georef m_georef;
    MapInfo m_info;
    std::vector<Interval> m_intervals;
};

} // namespace firnlight
