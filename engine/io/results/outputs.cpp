#include "engine/io/results/outputs.h"

#include "engine/io/results/qgis_style.h"
#include "engine/io/results/table_file.h"
#include "engine/io/system/helper_program.h"

namespace firnlight {
namespace {

class StyledGeoTiff final : public GeoTiffWriter {
public:
    StyledGeoTiff(ResultFolder& files, const Georef& georef, const MapInfo& info)
        : GeoTiffWriter(files.stage(info.quantity + ".tif"), georef, info), m_files(files), m_info(info)
    {
    }

private:
    void close(const MapStatistics& statistics) override
    {
        GeoTiffWriter::close(statistics);
        OutputFile style(m_files.stage(m_info.quantity + ".qml"));
        style.write(formatQgisStyle(m_info, statistics));
        style.close();
    }

    ResultFolder& m_files;
    MapInfo m_info;
};

class FolderOutputs final : public Outputs {
public:
    FolderOutputs(const Path& folder, bool overwrite) : m_files(folder, overwrite) {}

    std::unique_ptr<MapWriter> beginMap(const MapInfo& info, const Georef& georef) override
    {
        return std::make_unique<StyledGeoTiff>(m_files, georef, info);
    }

    void addSeries(const std::string& name, const SeriesLayout& layout, std::span<const Path> spools,
                   const Progress& progress) override
    {
        writeSeries(m_files.stage(name + ".nc"), layout, spools, progress);
    }

    void addTable(const std::string& name, const Table& rows) override
    {
        const bool isNew = !m_tables.contains(name);
        if (isNew)
            m_tables.emplace(name, m_files.stage(name + ".csv"));
        m_tables.at(name).write(formatCsv(rows, isNew));
    }

    ResultFolder& files() noexcept override { return m_files; }

    Results finish() override
    {
        for (auto& table : m_tables)
            table.second.close();
        return Results(m_files.folder());
    }

private:
    ResultFolder m_files;
    std::map<std::string, OutputFile> m_tables;
};

class GridWriter final : public MapWriter {
public:
    GridWriter(Georef georef, RasterPtr& target)
        : m_values(georef.width, georef.height, noData), m_georef(std::move(georef)), m_target(target)
    {
    }

private:
    void store(const Grid& values, int col, int row) override { m_values.paste(values, col, row); }
    void close(const MapStatistics&) override { m_target = rasterInMemory(std::move(m_values), m_georef); }

    Grid m_values;
    Georef m_georef;
    RasterPtr& m_target;
};

} // namespace

class MemoryOutputs final : public Outputs {
public:
    std::unique_ptr<MapWriter> beginMap(const MapInfo& info, const Georef& georef) override
    {
        return std::make_unique<GridWriter>(georef, (m_results.m_maps[info.quantity] = {info}).values);
    }

    void addSeries(const std::string& name, const SeriesLayout& layout, std::span<const Path> spools,
                   const Progress& progress) override
    {
        m_results.m_series[name] = seriesInMemory(layout, spools);
        progress.advance(1.0);
    }

    void addTable(const std::string& name, const Table& rows) override
    {
        if (const auto [table, isNew] = m_results.m_tables.try_emplace(name, rows); !isNew)
            table->second.append(rows);
    }

    ResultFolder& files() noexcept override { return m_files; }

    Results finish() override
    {
        m_results.m_folder = m_scratch->path();
        m_results.m_scratch = m_scratch;
        return std::move(m_results);
    }

private:
    std::shared_ptr<const TemporaryFolder> m_scratch = std::make_shared<TemporaryFolder>();
    ResultFolder m_files{m_scratch->path(), true};
    Results m_results;
};

MapStatistics Outputs::addMap(const MapInfo& info, const Georef& georef, const Grid& values)
{
    const std::unique_ptr<MapWriter> writer = beginMap(info, georef);
    writer->write(values, 0, 0);
    return writer->finish();
}

std::unique_ptr<Outputs> outputsInFolder(const Path& folder, bool overwrite)
{
    return std::make_unique<FolderOutputs>(folder, overwrite);
}

std::unique_ptr<Outputs> outputsInMemory()
{
    return std::make_unique<MemoryOutputs>();
}

} // namespace firnlight
