#include "engine/io/system/gdal_access.h"

#include "engine/core/error.h"

#include <cpl_http.h>
#include <fmt/format.h>
#include <gdal_priv.h>
#include <hdf5.h>
#include <ogr_srs_api.h>
#include <unistd.h>

#include <fstream>

namespace firnlight {
namespace {

/// A local file such as a VRT can name a URL, so the ways out are closed rather than the names checked.
void closeNetwork()
{
    OSRSetPROJEnableNetwork(0);
    CPLHTTPSetFetchCallback(
        [](const char*, CSLConstList, GDALProgressFunc, void*, CPLHTTPFetchWriteFunc, void*, void*) {
            auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
            result->nStatus = 1;
            result->pszErrBuf = CPLStrdup("Firnlight does not use the network");
            return result;
        },
        nullptr);
    CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
    CPLSetConfigOption("GDAL_VRT_ENABLE_PYTHON", "NO");
    CPLSetConfigOption("GDAL_SKIP", "WMS WMTS WCS WFS OAPIF OGCAPI HTTP EEDA EEDAI DAAS PLMOSAIC PLSCENES NGW CSW "
                                    "STACIT STACTA Elasticsearch Carto AmigoCloud PostGISRaster PostgreSQL MySQL "
                                    "MSSQLSpatial ODBC OGR_OGDI GPSBabel");
}

DatasetPtr tryOpen(const std::string& name, unsigned kinds)
{
    return DatasetPtr(GDALDataset::Open(name.c_str(), kinds | GDAL_OF_READONLY));
}

DatasetPtr tryOpenOnlyMember(const std::string& archive, unsigned kinds)
{
    if (DatasetPtr whole = tryOpen(archive, kinds))
        return whole;
    DatasetPtr found;
    const CPLStringList members(VSIReadDirRecursive(archive.c_str()));
    for (int i = 0; i < members.size(); ++i) {
        const Path ending = Path(members[i]).extension();
        if (ending == ".ovr" || ending == ".dbf" || ending == ".shx" || std::string_view(members[i]).ends_with('/'))
            continue;
        DatasetPtr member = tryOpen(archive + "/" + members[i], kinds);
        if (member && found)
            return nullptr;
        if (member)
            found = std::move(member);
    }
    return found;
}

} // namespace

void DatasetCloser::operator()(GDALDataset* dataset) const noexcept
{
    const auto lock = lockIfNetcdf(*dataset);
    GDALClose(dataset);
}

void startGdal()
{
    static std::once_flag once;
    std::call_once(once, [] {
        CPLSetErrorHandler(CPLQuietErrorHandler);
        CPLSetConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");
        closeNetwork();
        GDALAllRegister();
    });
}

void limitGdalCache(std::size_t bytes)
{
    GDALSetCacheMax64(static_cast<GIntBig>(bytes));
}

std::recursive_mutex& netcdfMutex()
{
    // HDF5 prints each probe for an absent attribute, and libnetcdf silences it only on the first thread to call.
    [[maybe_unused]] thread_local const herr_t silenced = H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    static std::recursive_mutex mutex;
    return mutex;
}

std::unique_lock<std::recursive_mutex> lockIfNetcdf(GDALDataset& dataset)
{
    const std::string_view driver = dataset.GetDriverName();
    if (driver == "netCDF" || driver.starts_with("HDF") || driver == "BAG")
        return std::unique_lock(netcdfMutex());
    return {};
}

void requireExisting(const Path& path)
{
    std::error_code error;
    const std::filesystem::file_status status = std::filesystem::status(path, error);
    if (status.type() == std::filesystem::file_type::not_found)
        throw BadInput(fmt::format("{} does not exist. Check the name and the folder.", path.string()));
    if (error || access(path.c_str(), R_OK) != 0)
        throw BadInput(fmt::format("{} cannot be read: {}. Check its permissions.", path.string(),
                                   error ? error.message() : std::generic_category().message(errno)));
    if (is_directory(status))
        return;
    if (!is_regular_file(status))
        throw BadInput(fmt::format("{} is a pipe or a device. Save its content as a file first.", path.string()));
    if (std::filesystem::file_size(path, error) == 0)
        throw BadInput(fmt::format("{} is empty. Download or copy it again.", path.string()));
}

DatasetPtr tryOpenDataset(const Path& path, unsigned kinds)
{
    startGdal();
    const std::string name = std::filesystem::absolute(path).string();
    const std::lock_guard lock(netcdfMutex());
    CPLErrorReset();
    if (DatasetPtr dataset = tryOpen(name, kinds))
        return dataset;
    std::string magic(2, '\0');
    std::ifstream(path, std::ios::binary).read(magic.data(), 2);
    if (magic == "PK")
        return tryOpenOnlyMember("/vsizip/{" + name + "}", kinds);
    return magic == "\x1f\x8b" ? tryOpen("/vsigzip/" + name, kinds) : nullptr;
}

std::string lastGdalError()
{
    std::string message = CPLGetLastErrorMsg();
    while (!message.empty() && (message.back() == '.' || message.back() == '\n'))
        message.pop_back();
    return message;
}

} // namespace firnlight
