#include "engine/io/file_kind.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/name_time.h"
#include "engine/io/products/product_paths.h"
#include "engine/io/products/scene_file.h"
#include "engine/io/products/variables.h"
#include "engine/io/rasters/dem_parts.h"
#include "engine/io/results/series_file.h"
#include "engine/io/stations/station_file.h"
#include "engine/io/text/units.h"

#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <fstream>

namespace firnlight {
namespace {

namespace fs = std::filesystem;

/// Without the zero bytes of UTF-16.
std::string headOf(const Path& path)
{
    std::string head(4096, '\0');
    std::ifstream(path, std::ios::binary).read(head.data(), std::streamsize(head.size()));
    std::erase(head, '\0');
    return head;
}

bool isLength(const std::string& unit)
{
    return hasWord(unit, {"m", "metre", "meter", "metres", "meters", "ft", "foot", "feet"}) &&
           unit.find_first_of("/-*^2") == std::string::npos;
}

/// Fractions such as albedo lie within 0 to 1, as no terrain of interest does.
bool holdsFractions(GDALDataset& dataset)
{
    const int width = std::min(dataset.GetRasterXSize(), 128), height = std::min(dataset.GetRasterYSize(), 128);
    GDALRasterBand& band = *dataset.GetRasterBand(1);
    std::vector<float> values(Window{0, 0, width, height}.cells());
    if (band.RasterIO(GF_Read, (dataset.GetRasterXSize() - width) / 2, (dataset.GetRasterYSize() - height) / 2, width,
                      height, values.data(), width, height, GDT_Float32, 0, 0) != CE_None)
        return false;
    std::erase_if(values, [fill = float(band.GetNoDataValue())](float v) { return std::isnan(v) || v == fill; });
    return !values.empty() && std::ranges::min(values) >= 0.0F && std::ranges::max(values) <= 1.0F &&
           std::ranges::max(values) > 0.0F;
}

FileKind kindOfNetcdf(const std::vector<FieldInfo>& fields, const std::string& name)
{
    if (std::ranges::any_of(fields, [](const FieldInfo& f) { return f.name == "dssr" && f.hasTime; }))
        return FileKind::ResultSeries;
    const bool named = timeInName(name).has_value();
    const auto couldBeSunlight = [&](const FieldInfo& field) {
        const bool byName = meaningOf(field).flux || meaningOf(field).sunny;
        return (field.hasTime || named) && (parseLightUnit(field.unit) || (byName && field.unit != "1") ||
                                            (field.hasTime && field.unit.empty() && !hintsAtTerrain(field.name)));
    };
    if (std::ranges::any_of(fields, couldBeSunlight))
        return FileKind::Product;
    const auto isTerrain = [](const FieldInfo& f) { return hintsAtTerrain(f.name) || f.name == "Band1"; };
    if (std::ranges::any_of(fields, isTerrain) || (fields.size() == 1 && isLength(fields.front().unit)))
        return FileKind::Dem;
    // A series with no radiation is a product ordered wrongly; opening it says what it has instead.
    return fields.front().steps > 1 ? FileKind::Product : FileKind::Raster;
}

/// For a file that GDAL reads as a raster, and that is not NetCDF.
FileKind kindOfRaster(GDALDataset& dataset, const ProductPath& path)
{
    const GdalUse gdal(dataset);
    if (dataset.GetMetadataItem("FIRNLIGHT_QUANTITY") != nullptr)
        return std::string_view(dataset.GetMetadataItem("FIRNLIGHT_QUANTITY")) == "elevation" ? FileKind::Dem
                                                                                              : FileKind::ResultMap;
    if (dataset.GetRasterCount() == 0)
        return FileKind::Raster;
    GDALRasterBand& band = *dataset.GetRasterBand(1);
    const std::string name = path.name(), label = band.GetDescription();
    const char* item = band.GetMetadataItem("units");
    const std::string unit = item != nullptr ? item : band.GetUnitType();
    const bool radiant = parseLightUnit(unit) || hintsAtSunlight(label) ||
                         (!isLength(unit) && !hintsAtTerrain(name) && hintsAtSunlight(name));
    const std::optional<NameTime> time = timeInName(name);
    const bool knownName = name.find("_FLDK") != std::string::npos || name.find("MCD18") != std::string::npos;
    if (isLandsatBand(name))
        return FileKind::Raster;
    if ((time || timeInName(label)) && (radiant || knownName))
        return FileKind::Product;
    const bool picture = dataset.GetRasterCount() > 1 && band.GetRasterDataType() == GDT_Byte;
    if (radiant || picture || band.GetColorTable() != nullptr || dataset.GetRasterCount() > 2 ||
        hasWord(name, {"albedo", "alb", "aod", "aot", "cloud", "clouds", "snapshot", "mask", "hillshade", "ndvi"}))
        return FileKind::Raster;
    if (isLength(unit) || hintsAtTerrain(name))
        return FileKind::Dem;
    if (holdsFractions(dataset))
        return FileKind::Raster;
    return time && time->hasClock && !name.starts_with("SETSM") ? FileKind::Product : FileKind::Dem;
}

FileKind kindOfVector(GDALDataset& dataset)
{
    const GdalUse gdal(dataset);
    FileKind kind = FileKind::Unknown;
    for (OGRLayer* layer : dataset.GetLayers()) {
        int looked = 0;
        for (const OGRFeatureUniquePtr& feature : *layer) {
            const OGRGeometry* geometry = feature->GetGeometryRef();
            if (geometry != nullptr && geometry->getDimension() == 2)
                return FileKind::Outline;
            if (geometry != nullptr && kind != FileKind::Stations)
                kind = geometry->getDimension() == 0 ? FileKind::Stations : FileKind::Vector;
            if (++looked == 100)
                break;
        }
    }
    return kind;
}

/// Nothing unless the file is in a format of products, and has a grid.
std::optional<FileKind> kindOfGrid(const ProductPath& path)
{
    const std::string name = lowerCase(path.name());
    const Signature signature = path.member.empty() ? signatureOf(path.file) : Signature::Other;
    const bool packed = !path.member.empty() || signature == Signature::Gzip;
    if (signature == Signature::Grib || signature == Signature::Hdf4 ||
        (packed && hasWord(Path(name).extension().string(), {"grib", "grb", "hdf"})))
        return FileKind::Product;
    if (signature != Signature::Netcdf && !(packed && name.find(".nc") != std::string::npos))
        return std::nullopt;
    if (signature == Signature::Netcdf && SeriesReader::recognises(path.file))
        return FileKind::ResultSeries;
    try {
        const std::vector<FieldInfo> fields = openFields(path)->fields();
        return fields.empty() ? std::nullopt : std::optional(kindOfNetcdf(fields, path.name()));
    } catch (const BadInput&) {
        return FileKind::Product; // opening it as one names the damage
    }
}

FileKind kindOfZip(const Path& zip)
{
    const std::vector<ProductPath> members = listProductFiles({zip});
    for (std::size_t i = 0; i < std::min<std::size_t>(members.size(), 4); ++i)
        if (!members[i].member.empty() && kindOfGrid(members[i]) == FileKind::Product)
            return FileKind::Product;
    const auto isTimed = [](const ProductPath& m) { return timeInName(m.name()) && !hintsAtTerrain(m.name()); };
    return members.size() > 1 && std::ranges::all_of(members, isTimed) ? FileKind::Product : FileKind::Unknown;
}

FileKind kindOfFile(const Path& path)
{
    const std::string head = headOf(path), ending = lowerCase(path.extension().string());
    if (ending == ".firnlight" || head.find("\"firnlight-project\"") != std::string::npos)
        return FileKind::Project;
    if (head.find("\"firnlight-run\"") != std::string::npos || path.filename() == "run.json")
        return FileKind::RunRecord;
    const Signature signature = signatureOf(path);
    if (signature == Signature::Zip && kindOfZip(path) == FileKind::Product)
        return FileKind::Product;
    if (ending == ".xyz")
        return FileKind::Dem;
    const ProductPath file{path.string(), ""};
    if (const std::optional<FileKind> kind = kindOfGrid(file))
        return *kind;

    // GDAL would take some tables for grids of XYZ points, and reads all of them to find out.
    const bool table = ending == ".csv" || ending == ".txt" || ending == ".dat" || ending == ".tsv";
    if (table && head.find("cellsize") == std::string::npos && head.find("CELLSIZE") == std::string::npos &&
        looksLikeStationFile(path))
        return FileKind::Stations;
    if (const DatasetPtr raster = signature == Signature::Netcdf ? nullptr : tryOpenDataset(path, GDAL_OF_RASTER))
        return kindOfRaster(*raster, file);
    if (signature == Signature::Zip && !demParts(path).empty())
        return FileKind::Dem;
    FileKind kind = FileKind::Unknown;
    for (const DatasetPtr& vector : tryOpenAll(path, GDAL_OF_VECTOR))
        if (const FileKind own = kindOfVector(*vector); own != FileKind::Unknown && kind != FileKind::Outline)
            kind = own;
    if (kind != FileKind::Unknown)
        return kind;
    if (looksLikeStationFile(path))
        return FileKind::Stations;
    if (signature == Signature::Tiff) // damaged; opening it says so
        return timeInName(file.name()) && !hintsAtTerrain(file.name()) ? FileKind::Product : FileKind::Dem;
    return signature == Signature::Netcdf ? FileKind::Product : FileKind::Unknown;
}

FileKind kindOfFolder(const Path& folder)
{
    std::error_code error;
    if (fs::exists(folder / "run.json", error))
        return FileKind::RunRecord;
    constexpr std::size_t looked = 8;
    std::vector<ProductPath> grids = listProductFiles({folder}, looked);
    const auto timed = std::ranges::count_if(
        grids, [](const ProductPath& grid) { return timeInName(grid.name()) && !hintsAtTerrain(grid.name()); });
    if (timed > 1)
        return FileKind::Product;
    grids.resize(std::min(grids.size(), looked));
    for (const ProductPath& grid : grids)
        if (fs::file_size(grid.file, error) > 0 && !isScene(grid.file) && kindOfFile(grid.file) == FileKind::Product)
            return FileKind::Product;
    std::size_t count = 0;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator() && ++count < 64;
         entry.increment(error))
        if (entry->is_regular_file() && looksLikeStationFile(entry->path()))
            return FileKind::Stations;
    if (const DatasetPtr vector = tryOpenDataset(folder, GDAL_OF_VECTOR)) // shapefiles, or a geodatabase
        return kindOfVector(*vector);
    return tryOpenDataset(folder, GDAL_OF_RASTER) ? FileKind::Dem : FileKind::Unknown; // an Arc/Info grid
}

} // namespace

FileKind kindOf(const Path& path)
{
    requireExisting(path);
    const GdalUse gdal;
    if (isScene(path))
        return FileKind::Scene;
    return fs::is_directory(path) ? kindOfFolder(path) : kindOfFile(path);
}

const char* nameOf(FileKind kind) noexcept
{
    constexpr std::array names{"unknown", "dem",    "product", "stations", "outline", "project",
                               "map",     "series", "raster",  "vector",   "scene",   "run"};
    return names[static_cast<std::size_t>(kind)];
}

} // namespace firnlight
