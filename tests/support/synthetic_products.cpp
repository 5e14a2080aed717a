#include "tests/support/synthetic_products.h"

#include <cpl_conv.h>
#include <dlfcn.h>
#include <fmt/format.h>
#include <gdal.h>
#include <netcdf.h>

#include <ctime>
#include <fstream>

namespace firnlight::test {
namespace {

void check(int status)
{
    if (status != NC_NOERR)
        throw std::runtime_error(nc_strerror(status));
}

void define(int file, const NetcdfVariable& variable)
{
    constexpr std::array types{NC_BYTE, NC_SHORT, NC_INT, NC_INT64, NC_FLOAT, NC_DOUBLE};
    const nc_type type = types[static_cast<std::size_t>(variable.type)];
    std::vector<int> dimensions(variable.dimensions.size());
    for (std::size_t i = 0; i < dimensions.size(); ++i)
        check(nc_inq_dimid(file, variable.dimensions[i].c_str(), &dimensions[i]));
    int id = 0;
    check(nc_def_var(file, variable.name.c_str(), type, int(dimensions.size()), dimensions.data(), &id));
    if (!variable.chunk.empty()) {
        check(nc_def_var_chunking(file, id, NC_CHUNKED, variable.chunk.data()));
        check(nc_def_var_deflate(file, id, 1, 1, 1));
    }
    for (const auto& [name, value] : variable.attributes) {
        const bool likeValues = name == "_FillValue" || name == "missing_value";
        if (const auto* text = std::get_if<std::string>(&value))
            check(nc_put_att_text(file, id, name.c_str(), text->size(), text->c_str()));
        else
            check(
                nc_put_att_double(file, id, name.c_str(), likeValues ? type : NC_DOUBLE, 1, &std::get<double>(value)));
    }
}

GDALDatasetH create(const char* driver, const Path& path, const Georef& georef, int bands, GDALDataType type)
{
    const GdalUse gdal;
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName(driver), path.c_str(), georef.width, georef.height, bands, type, nullptr);
    std::array<double, 6> transform = georef.gdalTransform();
    GDALSetGeoTransform(dataset, transform.data());
    GDALSetProjection(dataset, georef.crs.wkt().c_str());
    return dataset;
}

void writeBand(GDALDatasetH dataset, int band, Grid values)
{
    if (GDALRasterIO(GDALGetRasterBand(dataset, band), GF_Write, 0, 0, values.width(), values.height(),
                     values.values().data(), values.width(), values.height(), GDT_Float32, 0, 0) != CE_None)
        throw std::runtime_error(lastGdalError());
}

/// Big-endian, with the sign in the first bit.
std::string gribNumber(long value, int bytes)
{
    const unsigned long bits = std::labs(value) | (value < 0 ? 1UL << (8U * bytes - 1U) : 0UL);
    std::string text;
    for (int i = bytes - 1; i >= 0; --i)
        text += char(bits >> (8U * i) & 0xFFU);
    return text;
}

std::string gribBytes(std::initializer_list<int> values)
{
    std::string text;
    for (const int value : values)
        text += char(value);
    return text;
}

template <class... Arguments>
int hdf4(const char* function, Arguments... arguments)
{
    return reinterpret_cast<int (*)(Arguments...)>(dlsym(RTLD_DEFAULT, function))(arguments...);
}

void writeSceneImage(const Path& path, const std::string& layer, int factor, const SceneContent& content)
{
    const Georef grid = content.grid.coarsened(factor);
    const bool reflectance = layer.front() == 'B';
    const double scale = reflectance ? 10000.0 : (layer == "SCL" ? 1.0 : 1000.0);
    Grid numbers(grid.width, grid.height);
    for (int row = 0; row < grid.height; ++row)
        for (int col = 0; col < grid.width; ++col) {
            const double value = content.value(layer, grid.toMap({col + 0.5, row + 0.5}));
            numbers(col, row) =
                std::isnan(value) ? 0.0F : float(std::round(value * scale) - (reflectance ? content.offset : 0.0));
        }
    GDALDatasetH plain = create("MEM", "", grid, 1, layer == "SCL" ? GDT_Byte : GDT_UInt16);
    writeBand(plain, 1, numbers);
    std::filesystem::create_directories(path.parent_path());
    const std::array<const char*, 3> lossless{"REVERSIBLE=YES", "QUALITY=100", nullptr};
    GDALClose(
        GDALCreateCopy(GDALGetDriverByName("JP2OpenJPEG"), path.c_str(), plain, 0, lossless.data(), nullptr, nullptr));
    GDALClose(plain);
}

} // namespace

UnixTime utc(const std::string& isoTime)
{
    return parseIsoTime(isoTime).value_or(NAN);
}

std::vector<double> evenly(double first, double step, int count)
{
    std::vector<double> values(count);
    for (int i = 0; i < count; ++i)
        values[i] = first + i * step;
    return values;
}

std::string formatUtc(const char* format, UnixTime time)
{
    const auto seconds = std::time_t(time);
    std::tm parts{};
    std::array<char, 256> text{};
    return {text.data(), std::strftime(text.data(), text.size(), format, gmtime_r(&seconds, &parts))};
}

NetcdfContent& NetcdfContent::axis(const std::string& name, const std::string& unit, const std::vector<double>& values,
                                   Stored type)
{
    dimensions.emplace_back(name, values.size());
    return add({name, type, {name}, values, {{"units", unit}}});
}

NetcdfContent& NetcdfContent::add(NetcdfVariable variable)
{
    variables.push_back(std::move(variable));
    return *this;
}

Path NetcdfContent::write(const Path& path) const
{
    std::filesystem::create_directories(path.parent_path());
    int file = 0, id = 0;
    check(nc_create(path.c_str(), classic ? NC_64BIT_OFFSET : NC_NETCDF4, &file));
    for (const auto& [name, length] : dimensions)
        check(nc_def_dim(file, name.c_str(), length, &id));
    for (const NetcdfVariable& variable : variables)
        define(file, variable);
    check(nc_enddef(file));
    for (const NetcdfVariable& variable : variables) {
        std::size_t size = 1;
        for (const auto& [name, length] : dimensions)
            size *= std::ranges::count(variable.dimensions, name) > 0 ? length : 1;
        std::vector<double> values = variable.values;
        values.resize(size, values.empty() ? 0.0 : values.back());
        check(nc_inq_varid(file, variable.name.c_str(), &id));
        check(nc_put_var_double(file, id, values.data()));
    }
    check(nc_close(file));
    return path;
}

Path writeBands(const Path& path, const Georef& georef, const std::vector<std::pair<std::string, Grid>>& bands)
{
    std::filesystem::create_directories(path.parent_path());
    GDALDatasetH dataset = create("GTiff", path, georef, int(bands.size()), GDT_Float32);
    for (int i = 0; i < int(bands.size()); ++i) {
        writeBand(dataset, i + 1, bands[i].second);
        GDALSetDescription(GDALGetRasterBand(dataset, i + 1), bands[i].first.c_str());
    }
    GDALClose(dataset);
    return path;
}

std::string gribMessage(int table, int parameter, UnixTime forecastStart, int endHour, const Georef& georef,
                        const Grid& values)
{
    const Date date = Date::ofUtc(forecastStart);
    const int hour = int((forecastStart - date.midnightUtc()) / secondsPerHour);
    const std::string product =
        gribNumber(28, 3) +
        gribBytes({table,      98,       145,  255, 128, parameter,   1,       0, 0, date.year % 100,
                   date.month, date.day, hour, 0,   1,   endHour - 1, endHour, 4, 0, 0,
                   0,          21,       0,    0,   0});
    const auto milli = [](double degrees, int bytes) { return gribNumber(std::lround(1000.0 * degrees), bytes); };
    const MapPoint first = georef.toMap({0.5, 0.5}), last = georef.toMap({georef.width - 0.5, georef.height - 0.5});
    const std::string grid = gribNumber(32, 3) + gribBytes({0, 255, 0}) + gribNumber(georef.width, 2) +
                             gribNumber(georef.height, 2) + milli(first.y, 3) + milli(first.x, 3) + gribBytes({128}) +
                             milli(last.y, 3) + milli(last.x, 3) + milli(georef.cellWidth, 2) +
                             milli(georef.cellHeight, 2) + gribBytes({0, 0, 0, 0, 0});
    // Sixteen bits in steps of 2^6 above a reference of 0, and one byte of padding.
    std::string data = gribNumber(long(12 + 2 * values.size()), 3) + gribBytes({8, 0, 6, 0, 0, 0, 0, 16});
    for (const float value : values.values())
        data += gribNumber(std::lround(value / 64.0), 2);
    const std::string body = product + grid + data + '\0' + "7777";
    return "GRIB" + gribNumber(long(8 + body.size()), 3) + '\1' + body;
}

// GDAL has loaded the HDF4 library, but cannot write named layers with it.
bool writeHdf4(const Path& path, const std::vector<std::pair<std::string, std::vector<Grid>>>& layers,
               const std::map<std::string, std::string>& attributes)
{
    constexpr int createNew = 4, charType = 4, floatType = 5;
    if (dlsym(RTLD_DEFAULT, "SDstart") == nullptr)
        return false;
    const int file = hdf4("SDstart", path.c_str(), createNew);
    for (const auto& [name, text] : attributes)
        hdf4("SDsetattr", file, name.c_str(), charType, int(text.size()), text.c_str());
    for (const auto& [name, grids] : layers) {
        std::vector<int> sizes{grids.front().height(), grids.front().width()}, start(3, 0);
        if (grids.size() > 1)
            sizes.insert(sizes.begin(), int(grids.size()));
        std::vector<float> values;
        for (const Grid& grid : grids)
            values.insert(values.end(), grid.values().begin(), grid.values().end());
        const int layer = hdf4("SDcreate", file, name.c_str(), floatType, int(sizes.size()), sizes.data());
        hdf4("SDwritedata", layer, start.data(), static_cast<int*>(nullptr), sizes.data(), values.data());
        hdf4("SDendaccess", layer);
    }
    return hdf4("SDend", file) == 0;
}

Path writeZip(const Path& zip, const std::vector<Path>& contents)
{
    const GdalUse gdal;
    const auto pack = [&](const Path& file, const Path& base) {
        const std::string target = fmt::format("/vsizip/{{{}}}/{}", zip.string(), relative(file, base).string());
        if (is_regular_file(file) && CPLCopyFile(target.c_str(), file.c_str()) != 0)
            throw std::runtime_error(lastGdalError());
    };
    for (const Path& content : contents) {
        pack(content, content.parent_path());
        if (is_directory(content))
            for (const auto& entry : std::filesystem::recursive_directory_iterator(content))
                pack(entry.path(), content.parent_path());
    }
    return zip;
}

Path writeScene(const Path& folder, const SceneContent& content)
{
    const Path granule = folder / "GRANULE/L2A_T32TNS_A000001_SYNTHETIC";
    for (const char* layer : {"B02", "B04", "B08"})
        writeSceneImage(granule / fmt::format("IMG_DATA/R10m/T32TNS_{}_10m.jp2", layer), layer, 1, content);
    for (const char* layer : {"B11", "B12", "AOT", "WVP", "SCL"})
        writeSceneImage(granule / fmt::format("IMG_DATA/R20m/T32TNS_{}_20m.jp2", layer), layer, 2, content);
    std::string offsets;
    for (int band = 0; content.offset != 0.0 && band < 13; ++band)
        offsets += fmt::format(R"(<BOA_ADD_OFFSET band_id="{}">{}</BOA_ADD_OFFSET>)", band, content.offset);
    std::ofstream(folder / "MTD_MSIL2A.xml") << fmt::format(
        R"(<?xml version="1.0" encoding="UTF-8"?>
<n1:Level-2A_User_Product xmlns:n1="urn:synthetic"><n1:General_Info>
<Product_Info><PRODUCT_START_TIME>{}</PRODUCT_START_TIME><PROCESSING_BASELINE>{}</PROCESSING_BASELINE></Product_Info>
<Product_Image_Characteristics><QUANTIFICATION_VALUES_LIST>
<BOA_QUANTIFICATION_VALUE unit="none">10000</BOA_QUANTIFICATION_VALUE>
<AOT_QUANTIFICATION_VALUE unit="none">1000.0</AOT_QUANTIFICATION_VALUE>
<WVP_QUANTIFICATION_VALUE unit="cm">1000.0</WVP_QUANTIFICATION_VALUE></QUANTIFICATION_VALUES_LIST>{}
</Product_Image_Characteristics></n1:General_Info></n1:Level-2A_User_Product>)",
        formatIsoTime(utc(content.sensingTime) - 420.0), offsets.empty() ? "02.14" : "05.00",
        offsets.empty() ? "" : "<BOA_ADD_OFFSET_VALUES_LIST>" + offsets + "</BOA_ADD_OFFSET_VALUES_LIST>");
    std::ofstream(granule / "MTD_TL.xml") << fmt::format(
        R"(<?xml version="1.0" encoding="UTF-8"?>
<n1:Level-2A_Tile_ID xmlns:n1="urn:synthetic"><n1:General_Info>
<SENSING_TIME metadataLevel="Standard">{}</SENSING_TIME></n1:General_Info></n1:Level-2A_Tile_ID>)",
        content.sensingTime);
    return folder;
}

} // namespace firnlight::test
