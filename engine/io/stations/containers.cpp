#include "engine/io/stations/containers.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/system/files.h"
#include "engine/io/text/cells.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/format.h>
#include <gdal_priv.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <atomic>
#include <regex>

namespace firnlight::tables {
namespace {

using FilePtr = std::unique_ptr<VSILFILE, int (*)(VSILFILE*)>;

/// GDAL cuts the time off an XLSX cell unless its format shows "hh", which "h:mm" does not. This is a copy of a
/// workbook in memory, in which every format of dates does.
class WorkbookWithTimes {
public:
    explicit WorkbookWithTimes(const Path& path)
    {
        constexpr std::string_view styles = "xl/styles.xml";
        constexpr std::size_t mostBytes = 1'000'000'000;
        const std::string file = std::filesystem::absolute(path).string(), archive = "/vsizip/{" + file + "}/";
        const std::string formats = readBytes(archive + std::string(styles), mostBytes).value_or("");
        std::string bytes = readBytes(file, mostBytes).value_or("");
        // A member of a zip cannot be replaced, but it can be renamed and another added.
        for (std::size_t at = bytes.find(styles); at != bytes.npos; at = bytes.find(styles, at))
            bytes[at] = '_';
        write(m_name, bytes);
        const std::regex builtInDate(R"(numFmtId="1[4-7]")"), ownDate(R"(formatCode="(?=[^"]{0,99}(dd|DD|yy|YY)))");
        write(fmt::format("/vsizip/{{{}}}/{}", m_name, styles),
              std::regex_replace(std::regex_replace(formats, builtInDate, R"(numFmtId="22")"), ownDate, "$&hh "));
    }
    ~WorkbookWithTimes() { VSIUnlink(m_name.c_str()); }
    WorkbookWithTimes(const WorkbookWithTimes&) = delete;
    WorkbookWithTimes& operator=(const WorkbookWithTimes&) = delete;

    [[nodiscard]] DatasetPtr open() const { return DatasetPtr(GDALDataset::Open(m_name.c_str(), GDAL_OF_VECTOR)); }

private:
    static void write(const std::string& name, std::string_view bytes)
    {
        if (const FilePtr file(VSIFOpenL(name.c_str(), "wb"), VSIFCloseL); file)
            VSIFWriteL(bytes.data(), 1, bytes.size(), file.get());
    }

    static inline std::atomic<int> made = 0;
    std::string m_name = fmt::format("/vsimem/workbook{}.xlsx", made++);
};

/// GDAL would put each date four years and a day early.
void requireDaysFrom1900(const Path& xlsx)
{
    const std::string settings =
        readBytes("/vsizip/{" + std::filesystem::absolute(xlsx).string() + "}/xl/workbook.xml", 65536).value_or("");
    if (settings.find("date1904=\"1\"") != settings.npos || settings.find("date1904=\"true\"") != settings.npos)
        throw BadInput("unreadable-file",
                       xlsx.filename().string() + " counts its dates from 1904, which cannot be read. Save it as CSV.");
}

std::string tabCell(std::string text)
{
    std::ranges::replace_if(
        text, [](char c) { return c == '\t' || c == '\n' || c == '\r'; }, ' ');
    return (text.find('"') == text.npos ? text : csvText(text)) + '\t';
}

std::optional<CrsTransform> transformOf(OGRLayerH layer)
{
    char* wkt = nullptr;
    if (OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer);
        !system || OSRExportToWkt(system, &wkt) != OGRERR_NONE)
        return std::nullopt;
    const std::unique_ptr<char, void (*)(void*)> owner(wkt, VSIFree);
    return CrsTransform(Crs(wkt), Crs::wgs84());
}

/// The point of a feature that is one, or a collection of one.
OGRGeometryH pointOf(OGRFeatureH feature)
{
    OGRGeometryH shape = OGR_F_GetGeometryRef(feature);
    if (shape && wkbFlatten(OGR_G_GetGeometryType(shape)) == wkbMultiPoint && OGR_G_GetGeometryCount(shape) == 1)
        shape = OGR_G_GetGeometryRef(shape, 0);
    return shape && wkbFlatten(OGR_G_GetGeometryType(shape)) == wkbPoint && !OGR_G_IsEmpty(shape) ? shape : nullptr;
}

std::string layerText(OGRLayerH layer, bool isSheet, std::size_t mostRows)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    const int fieldCount = OGR_FD_GetFieldCount(fields);
    const auto transform = isSheet ? std::nullopt : transformOf(layer);
    std::string text;
    using Feature = std::unique_ptr<void, void (*)(OGRFeatureH)>;
    for (; mostRows > 0; --mostRows) {
        const Feature feature(OGR_L_GetNextFeature(layer), OGR_F_Destroy);
        if (!feature)
            break;
        OGRGeometryH point = isSheet ? nullptr : pointOf(feature.get());
        if (!isSheet && !point)
            continue;
        if (point) {
            const MapPoint stored{OGR_G_GetX(point, 0), OGR_G_GetY(point, 0)},
                at = transform ? (*transform)(stored) : stored;
            text += fmt::format("{:.8f}\t{:.8f}\t", at.y, at.x);
        }
        for (int field = 0; field < fieldCount; ++field)
            text += tabCell(OGR_F_GetFieldAsString(feature.get(), field));
        text += point && OGR_G_GetZ(point, 0) != 0.0 ? fmt::format("{:.2f}\n", OGR_G_GetZ(point, 0)) : "\n";
    }
    if (isSheet || text.empty())
        return text;
    std::string headings = transform ? "lat\tlon\t" : "y\tx\t";
    for (int field = 0; field < fieldCount; ++field) {
        const std::string name = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, field));
        headings += tabCell(isOneOf(lowerCase(name), "lat lon x y") ? "stored " + name : name);
    }
    return headings + "z\n" + text;
}

} // namespace

std::optional<std::string> readBytes(const std::string& gdalPath, std::size_t mostBytes)
{
    const FilePtr file(VSIFOpenL(gdalPath.c_str(), "rb"), VSIFCloseL);
    if (!file)
        return std::nullopt;
    std::string bytes;
    std::error_code error;
    const std::size_t size = std::filesystem::file_size(gdalPath, error);
    CPLErrorReset();
    for (std::size_t chunk = error ? 1 << 20 : size + 1; bytes.size() < mostBytes; chunk = 1 << 20) {
        const std::size_t before = bytes.size(), wanted = std::min(chunk, mostBytes - before);
        bytes.resize(before + wanted);
        bytes.resize(before + VSIFReadL(bytes.data() + before, 1, wanted, file.get()));
        if (bytes.size() < before + wanted)
            break;
    }
    if (CPLGetLastErrorType() == CE_Failure)
        throw BadInput("damaged-file",
                       fmt::format("{} is damaged or cut short, and cannot be unpacked. Copy or download it again.",
                                   Path(gdalPath).filename().string()));
    return bytes;
}

std::string unpackedPath(const Path& path)
{
    const std::string file = std::filesystem::absolute(path).string(), magic = readBytes(file, 4).value_or("");
    if (magic.starts_with("\x1F\x8B"))
        return "/vsigzip/" + file;
    if (magic != "PK\x03\x04")
        return file;
    const std::string archive = "/vsizip/{" + file + "}/";
    const CPLStringList members(VSIReadDirRecursive(archive.c_str()));
    std::string largest = file;
    vsi_l_offset largestSize = 0;
    for (int i = 0; i < members.size(); ++i) {
        const std::string name = lowerCase(members[i]);
        if (name == "mimetype" || name.starts_with("xl/") || name.ends_with(".shp") || name.ends_with(".kml"))
            return file; // GDAL opens these whole
        VSIStatBufL status;
        const bool isTable = isOneOf(Path(name).extension().string(), ".txt .csv .dat .smet .epw .tab .tsv");
        if (isTable && !name.starts_with("metadaten") && VSIStatL((archive + members[i]).c_str(), &status) == 0 &&
            static_cast<vsi_l_offset>(status.st_size) > largestSize) {
            largest = archive + members[i];
            largestSize = static_cast<vsi_l_offset>(status.st_size);
        }
    }
    return largest;
}

std::vector<Sheet> readSheets(const Path& path, std::size_t mostRows)
{
    // A sheet is taken cell by cell, so that titles and rows of units are found as in a text file.
    const GdalOption options[] = {{"OGR_XLSX_HEADERS", "DISABLE"},   {"OGR_ODS_HEADERS", "DISABLE"},
                                  {"OGR_XLS_HEADERS", "DISABLE"},    {"OGR_XLSX_FIELD_TYPES", "STRING"},
                                  {"OGR_ODS_FIELD_TYPES", "STRING"}, {"OGR_XLS_FIELD_TYPES", "STRING"}};
    std::optional<WorkbookWithTimes> workbook;
    DatasetPtr dataset = tryOpenDataset(path, GDAL_OF_VECTOR);
    const std::string driver = dataset ? dataset->GetDriverName() : "";
    if (driver == "XLSX" && mostRows == allRows) {
        requireDaysFrom1900(path);
        dataset = workbook.emplace(path).open();
    }
    std::vector<Sheet> sheets;
    if (!dataset)
        return sheets;
    GDALDatasetH handle = dataset.get();
    for (int i = 0; i < GDALDatasetGetLayerCount(handle); ++i) {
        OGRLayerH layer = GDALDatasetGetLayer(handle, i);
        const std::string name = OGR_L_GetName(layer);
        if (driver == "GPX" && name != "waypoints")
            continue;
        if (std::string text = layerText(layer, isOneOf(driver, "XLSX XLS ODS"), mostRows); !text.empty())
            sheets.push_back({name, std::move(text)});
    }
    return sheets;
}

} // namespace firnlight::tables
