#include "engine/io/products/scene_file.h"

#include "engine/core/derived_raster.h"
#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/product_paths.h"

#include <cpl_minixml.h>
#include <fmt/format.h>
#include <gdal_priv.h>

#include <mutex>

namespace firnlight {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view productXml = "MTD_MSIL2A.xml", level1Xml = "MTD_MSIL1C.xml";

bool isSceneFolder(const Path& folder)
{
    std::error_code ignored;
    return fs::exists(folder / productXml, ignored) || fs::exists(folder / level1Xml, ignored) ||
           fs::is_directory(folder / "GRANULE", ignored);
}

std::optional<Path> sceneFolder(const Path& path)
{
    std::error_code error;
    if (path.filename() == productXml || path.filename() == level1Xml)
        return fs::absolute(path).parent_path();
    if (!fs::is_directory(path, error))
        return std::nullopt;
    if (isSceneFolder(path))
        return path;
    std::optional<Path> only; // unzipping often adds a folder around it
    int count = 0;
    for (fs::directory_iterator entry(path, error); !error && entry != fs::directory_iterator(); entry.increment(error))
        if (entry->path().extension() == ".SAFE" && isSceneFolder(entry->path()) && ++count == 1)
            only = entry->path();
    return count == 1 ? only : std::nullopt;
}

/// All its files, by the paths that GDAL takes.
std::vector<std::string> filesOf(const Path& path)
{
    std::vector<std::string> files;
    if (const std::optional<Path> folder = sceneFolder(path)) {
        std::error_code error;
        for (fs::recursive_directory_iterator entry(fs::absolute(*folder), error);
             !error && entry != fs::recursive_directory_iterator(); entry.increment(error))
            files.push_back(entry->path().string());
    } else if (signatureOf(path) == Signature::Zip) {
        for (const std::string& member : zipMembers(path))
            files.push_back(pathInZip(path, member));
    }
    std::erase_if(files, [](const std::string& file) { return Path(file).filename().string().starts_with("._"); });
    std::ranges::sort(files);
    return files;
}

std::optional<std::string> fileEnding(const std::vector<std::string>& files, std::string_view ending)
{
    const auto found = std::ranges::find_if(files, [&](const std::string& file) { return file.ends_with(ending); });
    return found != files.end() ? std::optional(*found) : std::nullopt;
}

class Metadata {
public:
    Metadata(const std::string& file, const std::string& sceneName) : m_tree(CPLParseXMLFile(file.c_str()))
    {
        if (!m_tree)
            throw BadInput("damaged-file", fmt::format("{}: {} is damaged. Download the scene again.", sceneName,
                                                       Path(file).filename().string()));
        CPLStripXMLNamespace(m_tree.get(), nullptr, TRUE);
    }

    [[nodiscard]] std::string text(const char* element) const
    {
        const CPLXMLNode* node = CPLSearchXMLNode(m_tree.get(), fmt::format("={}", element).c_str());
        return node != nullptr ? std::string(trimmed(CPLGetXMLValue(node, "", ""))) : "";
    }

    /// Early products put L2A_ before the name.
    [[nodiscard]] double quantification(const std::string& layer, double usual) const
    {
        const std::string element = layer + "_QUANTIFICATION_VALUE";
        const double value = parseNumber(text(element.c_str()) + text(("L2A_" + element).c_str())).value_or(usual);
        return value > 0.0 ? value : usual;
    }

    [[nodiscard]] double offsetOfBand(int id) const
    {
        const CPLXMLNode* list = CPLSearchXMLNode(m_tree.get(), "=BOA_ADD_OFFSET_VALUES_LIST");
        for (const CPLXMLNode* node = list != nullptr ? list->psChild : nullptr; node != nullptr; node = node->psNext)
            if (node->eType == CXT_Element && parseNumber(CPLGetXMLValue(node, "band_id", "")) == id)
                return parseNumber(CPLGetXMLValue(node, "", "")).value_or(0.0);
        return 0.0;
    }

private:
    CPLXMLTreeCloser m_tree;
};

/// value = (DN + offset) / divisor; DN 0 is no data and 65535 is saturated.
RasterPtr openImage(const std::string& file, const std::string& sceneName, const Crs& tileCrs, double offset,
                    double divisor)
{
    const std::string label = fmt::format("{}: {}", sceneName, Path(file).filename().string());
    const std::array<const char*, 3> drivers{"JP2OpenJPEG", "GTiff", nullptr};
    const std::shared_ptr<GDALDataset> dataset =
        DatasetPtr(GDALDataset::Open(file.c_str(), GDAL_OF_RASTER, drivers.data()));
    std::array<double, 6> t{};
    if (!dataset || dataset->GetRasterCount() < 1 || dataset->GetGeoTransform(t.data()) != CE_None || t[1] <= 0.0 ||
        t[5] >= 0.0)
        throw BadInput("damaged-file",
                       fmt::format("{} is damaged or not georeferenced. Download the scene again.", label));
    const std::string wkt = dataset->GetProjectionRef();
    const Georef grid{dataset->GetRasterXSize(),       dataset->GetRasterYSize(), t[0], t[3], t[1], -t[5],
                      wkt.empty() ? tileCrs : Crs(wkt)};
    if (!grid.crs.isKnown())
        throw BadInput("no-crs", fmt::format("{} names no coordinate system. Download the scene again.", label));
    return derivedRaster(grid, [=, mutex = std::make_shared<std::mutex>()](const Window& window) {
        Grid values(window.width, window.height);
        const std::scoped_lock lock(*mutex);
        if (dataset->GetRasterBand(1)->RasterIO(GF_Read, window.col, window.row, window.width, window.height,
                                                values.values().data(), window.width, window.height, GDT_Float32, 0,
                                                0) != CE_None)
            throw BadInput("damaged-file",
                           fmt::format("{} is damaged ({}). Download the scene again.", label, lastGdalError()));
        for (float& value : values.values())
            value = value == 0.0F || value == 65535.0F ? noData : float((value + offset) / divisor);
        return values;
    });
}

} // namespace

bool isScene(const Path& path)
{
    if (sceneFolder(path))
        return true;
    const std::vector<std::string> files = filesOf(path);
    return fileEnding(files, productXml) || fileEnding(files, level1Xml) || fileEnding(files, "MTD_TL.xml");
}

Scene openScene(const Path& path, const Progress& progress)
{
    requireExisting(path);
    const GdalUse gdal;
    Scene scene{.name = path.string()};
    const std::vector<std::string> files = filesOf(path);
    const std::optional<std::string> productFile = fileEnding(files, productXml);
    if (!productFile && fileEnding(files, level1Xml))
        throw BadInput("wrong-kind",
                       fmt::format("{} is a Level-1C scene, which has no aerosol, water vapour or surface reflectance. "
                                   "Download its Level-2A (MSIL2A) version.",
                                   scene.name));
    if (!productFile)
        throw BadInput("damaged-file",
                       fmt::format("{} is not a whole Sentinel-2 L2A scene: it has no {}. Give the .SAFE folder or its "
                                   "zip as downloaded.",
                                   scene.name, productXml));
    const Metadata product(*productFile, scene.name);
    scene.baseline = product.text("PROCESSING_BASELINE");

    std::optional<UnixTime> time;
    Crs tileCrs;
    if (const std::optional<std::string> tileFile = fileEnding(files, "MTD_TL.xml")) {
        const Metadata tile(*tileFile, scene.name);
        time = parseIsoTime(tile.text("SENSING_TIME"));
        if (const std::string code = tile.text("HORIZONTAL_CS_CODE"); !code.empty())
            tileCrs = Crs(code);
    }
    if (!time) {
        time = parseIsoTime(product.text("PRODUCT_START_TIME"));
        progress.doubt(
            "guessed-stamp",
            fmt::format("{} has no SENSING_TIME in MTD_TL.xml, so the start of the whole pass is used, which "
                        "can be minutes early.",
                        scene.name));
    }
    if (!time)
        throw BadInput("no-time",
                       fmt::format("{} does not say when it was taken. Download the scene again.", scene.name));
    scene.time = *time;

    const auto image = [&](const char* layer, std::initializer_list<int> metres, double offset, double divisor) {
        for (const int size : metres)
            for (const char* ending : {"jp2", "tif"})
                if (const auto file = fileEnding(files, fmt::format("_{}_{}m.{}", layer, size, ending)))
                    return openImage(*file, scene.name, tileCrs, offset, divisor);
        throw BadInput("damaged-file",
                       fmt::format("{} lacks the band {} (IMG_DATA/R{}m/..._{}_{}m.jp2). Download the whole scene.",
                                   scene.name, layer, *metres.begin(), layer, *metres.begin()));
    };
    const double boa = product.quantification("BOA", 10000.0);
    scene.reflectance = {
        image("B02", {10, 20, 60}, product.offsetOfBand(1), boa),
        image("B04", {10, 20, 60}, product.offsetOfBand(3), boa), image("B08", {10}, product.offsetOfBand(7), boa),
        image("B11", {20, 60}, product.offsetOfBand(11), boa), image("B12", {20, 60}, product.offsetOfBand(12), boa)};
    // Both are retrieved at 20 m, and only enlarged for 10 m.
    scene.aod550 = image("AOT", {20, 10, 60}, 0.0, product.quantification("AOT", 1000.0));
    scene.waterCm = image("WVP", {20, 10, 60}, 0.0, product.quantification("WVP", 1000.0));
    scene.classes = image("SCL", {20, 60}, 0.0, 1.0);
    return scene;
}

} // namespace firnlight
