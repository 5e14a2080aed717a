#include "ui/files/file_sorting.h"

#include "engine/core/error.h"
#include "engine/io/rasters/dem_file.h"
#include "engine/io/rasters/joined_terrain.h"
#include "engine/tools/framework/run_record.h"

namespace firnlight {
namespace {

constexpr std::size_t mostLayersAtOnce = 60;
constexpr int otherResultRank = 2;

std::optional<LayerKind> layerKindOf(FileKind kind)
{
    static const std::map<FileKind, LayerKind> kinds{
        {FileKind::Dem, LayerKind::Dem},           {FileKind::Product, LayerKind::Product},
        {FileKind::Stations, LayerKind::Stations}, {FileKind::Outline, LayerKind::Vector},
        {FileKind::Vector, LayerKind::Vector},     {FileKind::ResultMap, LayerKind::Raster},
        {FileKind::Raster, LayerKind::Raster},     {FileKind::ResultSeries, LayerKind::Series}};
    const auto found = kinds.find(kind);
    return found == kinds.end() ? std::nullopt : std::optional(found->second);
}

/// Equal for the tiles of a DEM and for the files of a product, whose names differ in their digits only.
std::string familyOf(const Path& file)
{
    std::string name = file.filename().string();
    std::erase_if(name, [](char c) { return c >= '0' && c <= '9'; });
    return (file.parent_path() / name).string();
}

/// The other parts of a shapefile, and styles: they come along when a user selects all files.
bool isSideFile(const Path& file)
{
    static const std::set<Path> endings{".dbf", ".shx", ".prj", ".cpg", ".qpj", ".qix", ".qml", ".ovr", ".tfw"};
    return endings.contains(file.extension()) || file.string().ends_with(".aux.xml") ||
           file.filename().string().starts_with('.');
}

std::vector<Path> filesIn(const Path& folder)
{
    std::vector<Path> files;
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
        files.push_back(entry->path());
    std::ranges::sort(files);
    return files;
}

std::optional<ToolResult> resultIn(const Path& folder, const Progress& progress = {})
{
    try {
        RunRecord record = readRunRecord(folder);
        ToolResult result{std::move(record.tool),
                          std::move(record.arguments),
                          {std::move(record.report), folder, {}, Results(folder)}};
        for (const std::string& name : record.results)
            result.outcome.files.push_back(folder / name);
        return result;
    } catch (const BadInput& error) {
        progress.doubt(error.code(), error.what());
        return std::nullopt; // its maps can be shown without it
    }
}

/// Such as dem_2010.tif and dem_2020.tif, whose names differ as those of tiles do.
bool areTwoSurveys(const Path& a, const Path& b)
{
    try {
        const Dem first = openDem({a}), second = openDem({b});
        return coverSameGround(first.georef(), second.georef()) || surrounds(first, second) || surrounds(second, first);
    } catch (const BadInput&) {
        return false; // loading the layer says why
    }
}

class Sorter {
public:
    explicit Sorter(const Progress& progress) : m_progress(progress) {}

    /// @param named  by the user, and not just found in a folder
    void add(const Path& path, bool named)
    {
        m_progress.throwIfCancelled();
        if (const auto family = m_products.find(familyOf(path)); family != m_products.end())
            return sorted.layers[family->second].files.push_back(path);
        try {
            addByKind(path, named);
        } catch (const BadInput& error) {
            sorted.problems.emplace_back(error.what());
        }
    }

    SortedFiles sorted;

private:
    void addByKind(const Path& path, bool named)
    {
        std::error_code unreadable;
        const bool isFolder = std::filesystem::is_directory(path, unreadable);
        if (isFolder && named)
            for (const Path& file : filesIn(path))
                if (file.extension() == Project::extension)
                    return add(file, false);
        if (named && path.filename() == "zonal.csv" && resultIn(path.parent_path()))
            return addFolder(path.parent_path(), true);
        const FileKind kind = path.extension() == Project::extension ? FileKind::Project : kindOf(path);
        const std::optional<LayerKind> layerKind = layerKindOf(kind);
        const bool isOneLayer = layerKind && (!isFolder || kind == FileKind::Product || kind == FileKind::Vector);
        if (kind == FileKind::Project) {
            sorted.project = sorted.project.empty() ? path : sorted.project;
        } else if (kind == FileKind::Scene) {
            sorted.scenes.push_back(path);
        } else if (isOneLayer) {
            addLayer(path, *layerKind, isFolder);
        } else if (named && (isFolder || kind == FileKind::RunRecord)) {
            addFolder(isFolder ? path : path.parent_path(), kind == FileKind::RunRecord);
        } else if (named) {
            throw BadInput("damaged-file",
                           fmt::format("{} is not a kind of file that Firnlight knows, or it is damaged. Open a DEM, a "
                                       "radiation product, a station file, outlines or a project.",
                                       path.string()))
                .in(path);
        }
    }

    void addFolder(const Path& folder, bool ofResults)
    {
        const std::size_t before = sorted.layers.size();
        for (const Path& file : filesIn(folder))
            if (!isSideFile(file) && !(ofResults && file.extension() == ".csv"))
                add(file, false);
        if (std::optional<ToolResult> result = ofResults ? resultIn(folder, m_progress) : std::nullopt)
            sorted.results.push_back(std::move(*result));
        else if (sorted.layers.size() == before && sorted.project.empty() && sorted.scenes.empty())
            throw BadInput("wrong-kind",
                           fmt::format("{} holds nothing that Firnlight can show. Choose the folder of the files "
                                       "themselves.",
                                       folder.string()))
                .in(folder);
        const std::span added = std::span(sorted.layers).subspan(before);
        const auto rank = [](const ProjectLayer& layer) { return rankAmongResults(layer.files.front()); };
        const auto main = std::ranges::min_element(added, {}, rank);
        if (ofResults && main != added.end() && rank(*main) < otherResultRank)
            for (ProjectLayer& layer : added)
                layer.visible = &layer == &*main;
    }

    void addLayer(const Path& path, LayerKind kind, bool isFolder)
    {
        if (const auto tiles = m_dems.find(familyOf(path));
            kind == LayerKind::Dem && tiles != m_dems.end() &&
            !areTwoSurveys(sorted.layers[tiles->second].files.front(), path))
            return sorted.layers[tiles->second].files.push_back(path);
        if (sorted.layers.size() == mostLayersAtOnce)
            return m_progress.doubt(
                "over-limit",
                fmt::format("Only the first {} layers were opened. Open the others separately.", mostLayersAtOnce));
        if (!isFolder && (kind == LayerKind::Dem || kind == LayerKind::Product))
            (kind == LayerKind::Dem ? m_dems : m_products)[familyOf(path)] = sorted.layers.size();
        sorted.layers.push_back(
            {.kind = kind, .name = (isFolder ? path.filename() : path.stem()).string(), .files = {path}});
    }

    Progress m_progress;
    std::map<std::string, std::size_t> m_dems, m_products; ///< each family's layer
};

} // namespace

int rankAmongResults(const Path& file)
{
    if (file.stem() == "melt") // what a run of melt is for
        return file.extension() == ".nc" ? -2 : -1;
    return file.filename() == "dssr.nc" ? 0 : file.filename() == "dssr.tif" ? 1 : otherResultRank;
}

SortedFiles sortFiles(const std::vector<Path>& paths, const Progress& progress)
{
    Sorter sorter(progress);
    for (const Path& given : paths) {
        std::error_code error;
        Path path = std::filesystem::absolute(given, error).lexically_normal();
        if (!path.has_filename())
            path = path.parent_path();
        if (paths.size() == 1 || !isSideFile(path))
            sorter.add(path, true);
    }
    for (ProjectLayer& layer : sorter.sorted.layers)
        if (layer.files.size() > 1)
            layer.name += fmt::format(" and {} more", layer.files.size() - 1);
    std::ranges::stable_sort(sorter.sorted.layers, {}, &ProjectLayer::kind);
    return std::move(sorter.sorted);
}

} // namespace firnlight
