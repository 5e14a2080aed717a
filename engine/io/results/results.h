#pragma once

#include "engine/core/raster_source.h"
#include "engine/core/table.h"
#include "engine/io/results/series_file.h"

namespace firnlight {

class TemporaryFolder;

struct ResultMap {
    MapInfo info;
    RasterPtr values;
};

/// What a run made, as checked values, whether it lies in a folder or in memory. Names have no ending: "dssr".
/// A result that is missing or damaged throws BadInput, which names its file.
class Results {
public:
    Results() = default;
    explicit Results(Path folder) : m_folder(std::move(folder)) {}

    /// Where the results that are not in memory lie.
    [[nodiscard]] const Path& folder() const noexcept { return m_folder; }
    [[nodiscard]] bool hasTable(const std::string& name) const;

    [[nodiscard]] ResultMap map(const std::string& name) const;
    [[nodiscard]] std::shared_ptr<const MapSeries> series(const std::string& name) const;
    [[nodiscard]] Table table(const std::string& name, const Progress& progress = {}) const;

private:
    friend class MemoryOutputs;

    Path m_folder;
    std::shared_ptr<const TemporaryFolder> m_scratch;
    std::map<std::string, ResultMap> m_maps;
    std::map<std::string, std::shared_ptr<const MapSeries>> m_series;
    std::map<std::string, Table> m_tables;
};

} // namespace firnlight
