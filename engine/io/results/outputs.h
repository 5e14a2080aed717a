#pragma once

#include "engine/io/results/result_folder.h"
#include "engine/io/results/results.h"

namespace firnlight {

/// Where a run's results go. Names have no ending. Any failure, a full disk above all, throws BadInput.
class Outputs {
public:
    virtual ~Outputs() = default;

    /// The map is named after its quantity. The writer must be finished, and must not outlive this.
    [[nodiscard]] virtual std::unique_ptr<MapWriter> beginMap(const MapInfo& info, const Georef& georef) = 0;
    virtual void addSeries(const std::string& name, const SeriesLayout& layout, std::span<const Path> spools,
                           const Progress& progress) = 0;
    /// A later call with the same name adds rows, so that a long table need never be held whole.
    virtual void addTable(const std::string& name, const Table& rows) = 0;
    /// For checkpoints, and for results that are files by nature, such as a PDF.
    [[nodiscard]] virtual ResultFolder& files() noexcept = 0;
    /// Ends the writing. What it returns can be read once files() are committed.
    [[nodiscard]] virtual Results finish() = 0;

    MapStatistics addMap(const MapInfo& info, const Georef& georef, const Grid& values);
};

/// GeoTIFFs with their QGIS styles, NetCDF and CSV; see ResultFolder.
[[nodiscard]] std::unique_ptr<Outputs> outputsInFolder(const Path& folder, bool overwrite);
/// Keeps maps, series and tables as values. Any other file lies in a temporary folder that lives as long as they do.
[[nodiscard]] std::unique_ptr<Outputs> outputsInMemory();

} // namespace firnlight
