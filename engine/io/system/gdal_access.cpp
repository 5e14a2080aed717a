#include "engine/io/system/gdal_access.h"

#include "engine/core/error.h"
#include "engine/core/text.h"

#include <cpl_http.h>
#include <fmt/format.h>
#include <gdal_priv.h>
#include <hdf5.h>
#include <ogr_srs_api.h>
#include <unistd.h>

#include <atomic>
#include <fstream>

namespace firnlight {
namespace {

// A local file such as a VRT can name a URL, so the ways out are closed rather than the names checked.
constexpr std::pair<const char*, const char*> ourOptions[] = {{"CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"},
                                                              {"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
                                                              {"GDAL_VRT_ENABLE_PYTHON", "NO"}};
constexpr const char* networkDrivers =
    "WMS WMTS WCS WFS OAPIF OGCAPI HTTP EEDA EEDAI DAAS PLMOSAIC PLSCENES NGW CSW "
    "STACIT STACTA Elasticsearch Carto AmigoCloud PostGISRaster PostgreSQL MySQL MSSQLSpatial ODBC OGR_OGDI GPSBabel";

std::atomic<bool> processIsOurs = false;
std::recursive_mutex netcdfMutex;
thread_local int gdalUses = 0;

CPLHTTPResult* refuseToFetch(const char*, CSLConstList, GDALProgressFunc, void*, CPLHTTPFetchWriteFunc, void*, void*)
{
    auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("Firnlight does not use the network");
    return result;
}

/// A host may have registered drivers that our own programs never load.
CSLConstList localDrivers()
{
    static const CPLStringList names = [] {
        const CPLStringList closed(CSLTokenizeString(networkDrivers));
        CPLStringList local;
        for (int i = 0; i < GDALGetDriverCount(); ++i)
            if (const char* name = GDALGetDriverShortName(GDALGetDriver(i)); closed.FindString(name) < 0)
                local.AddString(name);
        return local;
    }();
    return names.List();
}

bool isNetcdfOrHdf(const std::string& name)
{
    std::string head(4096 + 4, '\0');
    if (VSILFILE* file = VSIFOpenL(name.c_str(), "rb")) {
        static_cast<void>(VSIFReadL(head.data(), 1, head.size(), file) + VSIFCloseL(file));
    }
    // HDF5 lets a block of the user's own come first.
    const auto isHdf5At = [&](std::size_t offset) { return head.compare(offset, 4, "\x89HDF") == 0; };
    return head.starts_with("CDF") || head.starts_with("\x0e\x03\x13\x01") ||
           std::ranges::any_of(std::array<std::size_t, 5>{0, 512, 1024, 2048, 4096}, isHdf5At);
}

DatasetPtr tryOpen(const std::string& name, unsigned kinds)
{
    std::optional<NetcdfLock> lock;
    if (name.starts_with("NETCDF:") || name.starts_with("HDF") || isNetcdfOrHdf(name))
        lock.emplace();
    return DatasetPtr(GDALDataset::Open(name.c_str(), kinds | GDAL_OF_READONLY, localDrivers()));
}

/// With a final slash, GDAL would not list the folders inside.
std::string zipRoot(const Path& zip)
{
    return fmt::format("/vsizip/{{{}}}", std::filesystem::absolute(zip).string());
}

std::vector<DatasetPtr> tryOpenMembers(const Path& zip, unsigned kinds)
{
    std::vector<DatasetPtr> found;
    for (const std::string& member : zipMembers(zip)) {
        const Path ending = lowerCase(Path(member).extension().string());
        if (ending == ".ovr" || ending == ".dbf" || ending == ".shx" || member.find("__MACOSX") != std::string::npos)
            continue;
        if (DatasetPtr dataset = tryOpen(pathInZip(zip, member), kinds))
            found.push_back(std::move(dataset));
    }
    return found;
}

std::string magicOf(const Path& path)
{
    std::string magic(2, '\0');
    std::ifstream(path, std::ios::binary).read(magic.data(), 2);
    return magic;
}

} // namespace

void DatasetCloser::operator()(GDALDataset* dataset) const noexcept
{
    const GdalUse gdal(*dataset);
    GDALClose(dataset);
}

void prepareProcess()
{
    processIsOurs = true;
    H5dont_atexit(); // after a failed write, its exit handler would crash on the file that it could not close
    CPLSetErrorHandler(CPLQuietErrorHandler);
    OSRSetPROJEnableNetwork(0);
    CPLHTTPSetFetchCallback(refuseToFetch, nullptr);
    CPLSetConfigOption("GDAL_SKIP", networkDrivers);
    for (const auto& [name, value] : ourOptions)
        CPLSetConfigOption(name, value);
}

void limitGdalCache(std::size_t bytes)
{
    if (processIsOurs)
        GDALSetCacheMax64(static_cast<GIntBig>(bytes));
}

NetcdfLock::NetcdfLock()
{
    netcdfMutex.lock();
    // HDF5 prints each probe for an absent attribute, and libnetcdf silences it only on the first thread to call.
    H5Eget_auto2(H5E_DEFAULT, &m_hostsPrinter, &m_printersData);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

NetcdfLock::~NetcdfLock()
{
    H5Eset_auto2(H5E_DEFAULT, m_hostsPrinter, m_printersData);
    netcdfMutex.unlock();
}

GdalOption::GdalOption(const char* name, const char* value) : m_name(name)
{
    if (const char* before = CPLGetThreadLocalConfigOption(name, nullptr))
        m_before = before;
    CPLSetThreadLocalConfigOption(name, value);
}

GdalOption::~GdalOption()
{
    CPLSetThreadLocalConfigOption(m_name, m_before ? m_before->c_str() : nullptr);
}

GdalUse::GdalUse()
{
    if (gdalUses++ > 0)
        return;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLHTTPPushFetchCallback(refuseToFetch, nullptr);
    for (const auto& [name, value] : ourOptions)
        m_options.emplace_back(name, value);
    static std::once_flag once;
    std::call_once(once, [] {
        if (!GDALGetDriverByName("GTiff") || !GDALGetDriverByName("GPKG"))
            GDALAllRegister();
    });
}

GdalUse::GdalUse(GDALDataset& dataset) : GdalUse()
{
    const std::string_view driver = dataset.GetDriverName();
    if (driver == "netCDF" || driver.starts_with("HDF") || driver == "BAG")
        m_lock.emplace();
}

GdalUse::~GdalUse()
{
    if (--gdalUses > 0)
        return;
    CPLHTTPPopFetchCallback();
    CPLPopErrorHandler();
}

void requireExisting(const Path& path)
{
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(path, error);
    if (status.type() == std::filesystem::file_type::not_found)
        throw BadInput("not-found", fmt::format("{} does not exist. Check the name and the folder.", path.string()))
            .in(path);
    if (error || access(path.c_str(), R_OK) != 0)
        throw BadInput("unreadable-file", fmt::format("{} cannot be read: {}. Check its permissions.", path.string(),
                                                      error ? error.message() : std::generic_category().message(errno)))
            .in(path);
    if (is_directory(status))
        return;
    if (!is_regular_file(status))
        throw BadInput("unreadable-file",
                       fmt::format("{} is a pipe or a device. Save its content as a file first.", path.string()))
            .in(path);
    if (std::filesystem::file_size(path, error) == 0)
        throw BadInput("damaged-file", fmt::format("{} is empty. Download or copy it again.", path.string())).in(path);
}

DatasetPtr tryOpenDataset(const Path& path, unsigned kinds)
{
    const GdalUse gdal;
    const std::string name = std::filesystem::absolute(path).string();

    CPLErrorReset();
    if (DatasetPtr dataset = tryOpen(name, kinds))
        return dataset;
    if (magicOf(path) != "PK")
        return magicOf(path) == "\x1f\x8b" ? tryOpen("/vsigzip/" + name, kinds) : nullptr;
    if (DatasetPtr whole = tryOpen(zipRoot(path), kinds))
        return whole;
    std::vector<DatasetPtr> members = tryOpenMembers(path, kinds);
    return members.size() == 1 ? std::move(members.front()) : nullptr;
}

std::vector<DatasetPtr> tryOpenAll(const Path& path, unsigned kinds)
{
    const GdalUse gdal;
    std::vector<DatasetPtr> found = magicOf(path) == "PK" ? tryOpenMembers(path, kinds) : std::vector<DatasetPtr>();
    if (DatasetPtr whole = found.empty() ? tryOpenDataset(path, kinds) : nullptr)
        found.push_back(std::move(whole));
    return found;
}

DatasetPtr tryOpenPart(const std::string& name, unsigned kinds)
{
    const GdalUse gdal;
    CPLErrorReset();
    return tryOpen(name, kinds);
}

std::string pathInZip(const Path& zip, const std::string& member)
{
    return zipRoot(zip) + '/' + member;
}

std::vector<std::string> zipMembers(const Path& zip)
{
    const GdalUse gdal;
    const CPLStringList names(VSIReadDirRecursive(zipRoot(zip).c_str()));
    std::vector<std::string> members;
    for (int i = 0; i < names.size(); ++i)
        if (!std::string_view(names[i]).ends_with('/'))
            members.emplace_back(names[i]);
    return members;
}

std::string lastGdalError()
{
    std::string message = CPLGetLastErrorMsg();
    while (!message.empty() && (message.back() == '.' || message.back() == '\n'))
        message.pop_back();
    return message;
}

} // namespace firnlight
