#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/products/field_file.h"
#include "engine/io/products/grib_messages.h"
#include "engine/io/products/name_time.h"
#include "engine/io/products/product_paths.h"
#include "engine/io/text/units.h"

#include <cpl_conv.h>
#include <fmt/format.h>
#include <gdal_priv.h>

#include <map>

namespace firnlight {
namespace {

/// A variable is one band for each of its steps.
struct Layer {
    std::string subdataset; ///< empty for a band of the file itself
    int band = 1;
    std::optional<UnixTime> stamp;
    GribHeader grib;
};

struct Variable {
    FieldInfo info;
    std::vector<Layer> layers;
    bool southFirst = false;
};

std::string itemOf(GDALMajorObject& object, std::initializer_list<const char*> keys)
{
    for (const char* key : keys)
        if (const char* value = object.GetMetadataItem(key))
            return std::string(trimmed(value));
    return {};
}

/// The hour of an MCD18A1 layer such as GMT_0300_DSR.
std::optional<double> modisHour(std::string_view name)
{
    const std::size_t at = name.find("GMT_");
    return at != std::string_view::npos && name.substr(at).size() == 12 && name.ends_with("00_DSR")
               ? parseNumber(name.substr(at + 4, 2))
               : std::nullopt;
}

/// The standard MODIS tile that a name such as MCD18A1.A2020197.h25v05.061 gives.
std::optional<Georef> modisTile(const std::string& name, int width, int height)
{
    constexpr double tileM = 1111950.5197665233;
    for (std::size_t at = name.find('h'); at != std::string::npos && at + 6 <= name.size();
         at = name.find('h', at + 1)) {
        const std::optional<double> h = parseNumber(name.substr(at + 1, 2)), v = parseNumber(name.substr(at + 4, 2));
        if (name[at + 3] != 'v' || !h || !v)
            continue;
        static const Crs sinusoidal("+proj=sinu +R=6371007.181 +units=m +no_defs");
        return Georef{width,         height,         (*h - 18.0) * tileM, (9.0 - *v) * tileM,
                      tileM / width, tileM / height, sinusoidal};
    }
    return std::nullopt;
}

/// The statistic and the window of a message of GRIB 2, which end its template.
GribHeader grib2Header(GDALRasterBand& band)
{
    const std::string kind = itemOf(band, {"GRIB_PDS_PDTN"}),
                      values = itemOf(band, {"GRIB_PDS_TEMPLATE_ASSEMBLED_VALUES"});
    const std::vector<std::string_view> words = split(values, ' ');
    if ((kind != "8" && kind != "11") || words.size() < 8)
        return {};
    const auto fromEnd = [&](std::size_t place) { return parseNumber(words[words.size() - place]).value_or(-1.0); };
    return {.isMean = fromEnd(6) == 0.0,
            .isSum = fromEnd(6) == 1.0,
            .windowSeconds = fromEnd(8) == 1.0 ? fromEnd(3) * gribUnitSeconds(int(fromEnd(4))) : 0.0};
}

/// GDAL has no names for some of ECMWF's parameters, and may give them no unit, or that of a rate for a sum.
FieldInfo gribInfo(GDALRasterBand& band, const GribHeader& header)
{
    static const std::map<std::pair<int, int>, FieldInfo> ecmwfs{{{128, 169}, {"ssrd", "", "", "J m-2"}},
                                                                 {{228, 21}, {"fdir", "", "", "J m-2"}},
                                                                 {{235, 35}, {"msdwswrf", "", "", "W m-2"}},
                                                                 {{235, 58}, {"msdrswrf", "", "", "W m-2"}},
                                                                 {{128, 243}, {"fal", "", "", "1"}}};
    if (const auto known = ecmwfs.find({header.table, header.parameter}); known != ecmwfs.end())
        return known->second;
    FieldInfo info{lowerCase(itemOf(band, {"GRIB_ELEMENT"})), itemOf(band, {"GRIB_COMMENT"}), "",
                   itemOf(band, {"GRIB_UNIT"})};
    if (itemOf(band, {"GRIB_IDS"}).starts_with("CENTER=98") && info.name == "dswrf")
        info.name = header.isMean ? "avg_sdswrf" : "ssrd";
    if (info.name == "ssrd" || (header.isSum && parseLightUnit(info.unit)))
        info.unit = "J m-2";
    return info;
}

class GdalFields final : public FieldFile {
public:
    explicit GdalFields(const Path& path) : m_name(path.filename().string()), m_nameTime(timeInName(m_name))
    {
        // Listing a folder of thousands at each opening would cost more than the reading.
        const CPLConfigOptionSetter noListing("GDAL_DISABLE_READDIR_ON_OPEN", "TRUE", false);
        // GDAL prints to the standard output about any padding after the last message.
        if (signatureOf(path) == Signature::Grib)
            m_grib = scanGrib(path);
        m_dataset = tryOpenDataset(m_grib.bytes == 0 ? path
                                                     : Path(fmt::format("/vsisubfile/0_{},{}", m_grib.bytes,
                                                                        std::filesystem::absolute(path).string())),
                                   GDAL_OF_RASTER);
        if (!m_dataset)
            throw BadInput("damaged-file", "it is damaged, or is no NetCDF, GRIB, HDF4 or GeoTIFF file");
        const GdalUse gdal(*m_dataset);
        m_driver = m_dataset->GetDriverName();
        if (m_dataset->GetRasterCount() == 0)
            listSubdatasets();
        for (int band = 1; band <= m_dataset->GetRasterCount(); ++band)
            listBand(band);
    }

    std::vector<FieldInfo> fields() override
    {
        std::vector<FieldInfo> found;
        found.reserve(m_variables.size());
        for (const Variable& variable : m_variables)
            found.push_back(variable.info);
        return found;
    }

    FieldLayout layout(const std::string& field, const Crs* crs) override
    {
        const GdalUse gdal(*m_dataset);
        Variable& variable = find(field);
        FieldLayout layout{.georef = georefOf(variable, crs)};
        for (const Layer& layer : variable.layers)
            if (variable.info.hasTime && layer.stamp) {
                layout.stamps.push_back(*layer.stamp);
                layout.bounds.push_back({*layer.stamp - layer.grib.windowSeconds, *layer.stamp});
            }
        if (const GribHeader& last = variable.layers.back().grib; m_driver == "GRIB")
            layout.cellMethods = last.isMean ? "avg" : last.isSum ? "accum" : "instant";
        const std::optional<UnixTime> start = parseIsoTime(itemOf(*m_dataset, {"FIRNLIGHT_START"}));
        const std::optional<UnixTime> end = parseIsoTime(itemOf(*m_dataset, {"FIRNLIGHT_END"}));
        if (start && end && variable.layers.size() == 1) {
            layout.stamps = {*start};
            layout.bounds = {{*start, *end}};
            layout.cellMethods = *start == *end ? "time: point" : "time: mean";
        }
        return layout;
    }

    Grid read(const std::string& field, std::size_t step, const Window& window) override
    {
        const GdalUse gdal(*m_dataset);
        const Variable& variable = find(field);
        GDALRasterBand* band = step < variable.layers.size()
                                   ? datasetOf(variable.layers[step]).GetRasterBand(variable.layers[step].band)
                                   : nullptr;
        if (band == nullptr)
            throw BadInput("damaged-file", fmt::format("it lacks a layer of {}", field));
        Grid values(window.width, window.height);
        const int row = variable.southFirst ? band->GetYSize() - window.endRow() : window.row;
        if (band->RasterIO(GF_Read, window.col, row, window.width, window.height, values.values().data(), window.width,
                           window.height, GDT_Float32, 0, 0) != CE_None)
            throw BadInput("damaged-file", fmt::format("it is damaged or cut short ({})", lastGdalError()));
        for (int r = 0; variable.southFirst && r < window.height / 2; ++r)
            std::swap_ranges(values.row(r), values.row(r) + window.width, values.row(window.height - 1 - r));
        unpack(*band, variable.layers[step].grib.factor, values);
        return values;
    }

private:
    void unpack(GDALRasterBand& band, double factor, Grid& values) const
    {
        int hasFill = 0;
        const double fill = band.GetNoDataValue(&hasFill);
        double scale = band.GetScale(), offset = band.GetOffset();
        // gdal_translate and rioxarray can leave a NetCDF file's packing as plain items of an integer band.
        if (scale == 1.0 && offset == 0.0 && GDALDataTypeIsInteger(band.GetRasterDataType()) != 0) {
            scale = parseNumber(itemOf(band, {"scale_factor"})).value_or(1.0);
            offset = parseNumber(itemOf(band, {"add_offset"})).value_or(0.0);
        }
        const auto missing = float(parseNumber(itemOf(band, {"missing_value", "_FillValue"})).value_or(NAN));
        for (float& value : values.values()) {
            const bool isFill = (hasFill != 0 && value == float(fill)) || value == missing || (m_modis && value < 0.0F);
            value = isFill ? noData : float(factor * (value * scale + offset));
        }
    }

    Variable& find(const std::string& field)
    {
        const auto found = std::ranges::find(m_variables, field, [](const Variable& v) { return v.info.name; });
        if (found != m_variables.end())
            return *found;
        if (m_variables.size() == 1 && m_dataset->GetRasterCount() == 1) // files of one series, labelled differently
            return m_variables.front();
        throw BadInput("unknown-layout", fmt::format("it has no layer {}", field));
    }

    void add(FieldInfo info, Layer layer)
    {
        if (const std::optional<double> hour = modisHour(info.name)) {
            m_modis = true;
            info = {"GMT_hhmm_DSR", "Downward shortwave radiation every three hours", "", "W/m2"};
            if (!layer.stamp && m_nameTime)
                layer.stamp = m_nameTime->time;
            if (layer.stamp)
                layer.stamp = Date::ofUtc(*layer.stamp).midnightUtc() + *hour * secondsPerHour;
        }
        auto found = std::ranges::find(m_variables, info.name, [](const Variable& v) { return v.info.name; });
        if (found == m_variables.end()) {
            info.hasTime = true;
            found = m_variables.insert(found, {std::move(info), {}});
        }
        found->info.hasTime = found->info.hasTime && layer.stamp;
        found->layers.push_back(std::move(layer));
        found->info.steps = found->layers.size();
    }

    void listBand(int number)
    {
        GDALRasterBand& band = *m_dataset->GetRasterBand(number);
        if (m_driver == "GRIB") {
            const std::string time = itemOf(band, {"GRIB_VALID_TIME"});
            const GribHeader header = std::ssize(m_grib.headers) == m_dataset->GetRasterCount()
                                          ? m_grib.headers[number - 1]
                                          : grib2Header(band);
            add(gribInfo(band, header), {"", number, parseNumber(time.substr(0, time.find(' '))), header});
            return;
        }
        FieldInfo info{band.GetDescription(), itemOf(band, {"long_name"}), itemOf(band, {"standard_name"}),
                       band.GetUnitType()};
        if (info.unit.empty())
            info.unit = itemOf(band, {"units", "unit"});
        if (info.unit.empty())
            info.unit = itemOf(*m_dataset, {"units", "unit"});
        Layer layer{"", number, {}};
        if (const std::optional<NameTime> time = timeInName(info.name); time && m_dataset->GetRasterCount() > 1) {
            layer.stamp = time->time;
            info.name = time->pattern.substr(std::min(time->pattern.find_first_not_of("_- Z"), time->pattern.size()));
        }
        if (const std::string own = itemOf(*m_dataset, {"FIRNLIGHT_QUANTITY"}); !own.empty())
            info.name = own;
        if (info.name.empty())
            info.name = itemOf(band, {"NETCDF_VARNAME"});
        if (info.name.empty())
            info.name = fmt::format("band{}", layer.stamp ? 1 : number);
        add(std::move(info), std::move(layer));
    }

    void listSubdatasets()
    {
        std::vector<UnixTime> overpasses;
        std::string stamps = itemOf(*m_dataset, {"Orbit_time_stamp"});
        std::ranges::replace_if(
            stamps, [](char c) { return c < '0' || c > '9'; }, ' ');
        for (const std::string_view word : split(stamps, ' '))
            if (const std::optional<UnixTime> time = parseOrdinalTime(word))
                overpasses.push_back(*time);

        char** items = m_dataset->GetMetadata("SUBDATASETS");
        for (int number = 1;; ++number) {
            const char* source = CSLFetchNameValue(items, fmt::format("SUBDATASET_{}_NAME", number).c_str());
            const char* description = CSLFetchNameValue(items, fmt::format("SUBDATASET_{}_DESC", number).c_str());
            if (source == nullptr || description == nullptr)
                return;
            // "[1200x1200] GMT_0000_DSR GRID (32-bit floating-point)"
            const std::vector<std::string_view> words = split(description, ' ');
            const std::string name(words.size() > 1 ? words[1] : words[0]);
            if (overpasses.empty() || (name != "DSR" && name != "Direct" && name != "Diffuse")) {
                add({name, "", "", ""}, {source, 1, {}});
                continue;
            }
            m_modis = true;
            for (std::size_t i = 0; i < overpasses.size(); ++i)
                add({name, "At each overpass", "", "W/m2"}, {source, int(i) + 1, overpasses[i]});
        }
    }

    GDALDataset& datasetOf(const Layer& layer)
    {
        if (layer.subdataset.empty())
            return *m_dataset;
        DatasetPtr& open = m_subdatasets[layer.subdataset];
        if (!open)
            open.reset(GDALDataset::Open(layer.subdataset.c_str(), GDAL_OF_RASTER));
        if (!open)
            throw BadInput("damaged-file", fmt::format("a layer of it is damaged ({})", lastGdalError()));
        return *open;
    }

    Georef georefOf(Variable& variable, const Crs* crs)
    {
        GDALDataset& dataset = datasetOf(variable.layers.front());
        const int width = dataset.GetRasterXSize(), height = dataset.GetRasterYSize();
        std::array<double, 6> t{};
        const bool placed =
            dataset.GetGeoTransform(t.data()) == CE_None && t != std::array{0.0, 1.0, 0.0, 0.0, 0.0, 1.0};
        // GDAL can put HDF-EOS's sinusoidal grid on an ellipsoid, kilometres off; the tile's number is sure.
        if (m_driver.starts_with("HDF4") || !placed)
            if (const std::optional<Georef> tile = modisTile(m_name, width, height))
                return *tile;
        if (!placed || t[2] != 0.0 || t[4] != 0.0 || !(t[1] > 0.0) || !(std::abs(t[5]) > 0.0))
            throw BadInput("no-crs", "it is not georeferenced on an upright grid; gdalwarp can put it on one");
        variable.southFirst = t[5] > 0.0;
        Georef georef{width, height, t[0], t[3] + std::max(0.0, t[5] * height), t[1], std::abs(t[5]), Crs()};
        if (crs != nullptr) {
            georef.crs = *crs;
        } else if (const std::string wkt = dataset.GetProjectionRef(); !wkt.empty()) {
            georef.crs = Crs(wkt);
            if (m_driver == "GRIB" && georef.crs.isGeographic()) // on the model's sphere, but meant as WGS 84
                georef.crs = Crs::wgs84();
        }
        return georef;
    }

    std::string m_name, m_driver;
    std::optional<NameTime> m_nameTime;
    GribMessages m_grib;
    DatasetPtr m_dataset;
    std::map<std::string, DatasetPtr> m_subdatasets;
    std::vector<Variable> m_variables;
    bool m_modis = false; ///< its fill, -1, is not always declared
};

} // namespace

std::unique_ptr<FieldFile> openGdalFields(const Path& path)
{
    const GdalUse gdal;
    return std::make_unique<GdalFields>(path);
}

} // namespace firnlight
