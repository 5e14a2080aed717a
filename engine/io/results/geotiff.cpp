#include "engine/io/results/geotiff.h"

#include "engine/core/error.h"
#include "engine/core/parallel.h"
#include "engine/core/text.h"
#include "engine/core/version.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/system/files.h"

#include <fmt/format.h>
#include <gdal_priv.h>

namespace firnlight {
namespace {

constexpr int formatVersion = 1;

/// Catches failures on GDAL's compression threads too, which the calling thread's last error does not show.
bool isReadBack(const Path& path)
{
    const DatasetPtr dataset = tryOpenDataset(path, GDAL_OF_RASTER);
    if (!dataset || !dataset->GetRasterBand(1)->GetMetadataItem("STATISTICS_VALID_PERCENT"))
        return false;
    GDALRasterBand& band = *dataset->GetRasterBand(1);
    const auto fileBytes = double(std::filesystem::file_size(path));
    int side = 0;
    band.GetBlockSize(&side, &side);
    const auto item = [&](const char* what, const Window& block) {
        const char* text = band.GetMetadataItem(
            fmt::format("BLOCK_{}_{}_{}", what, block.col / side, block.row / side).c_str(), "TIFF");
        return parseNumber(text ? text : "").value_or(INFINITY);
    };
    return std::ranges::all_of(
        Window{0, 0, band.GetXSize(), band.GetYSize()}.cut(side, side),
        [&](const Window& block) { return item("OFFSET", block) + item("SIZE", block) <= fileBytes; });
}

} // namespace

Average storedAverage(std::string_view title, std::string_view unit) noexcept
{
    return unit == "MJ/m2"                     ? Average::Total
           : title.ends_with(", daytime mean") ? Average::Daytime
                                               : Average::WholePeriod;
}

std::optional<MapInfo> readMapInfo(const Path& path)
{
    RasterFile file = openRaster(path);
    if (!file.metadata.contains("FIRNLIGHT_QUANTITY"))
        return std::nullopt;
    MapInfo info{file.metadata["FIRNLIGHT_QUANTITY"],
                 file.description,
                 file.unit,
                 {},
                 storedAverage(file.description, file.unit)};
    const auto start = parseIsoTime(file.metadata["FIRNLIGHT_START"]),
               end = parseIsoTime(file.metadata["FIRNLIGHT_END"]);
    if (start && end)
        info.period = Interval{*start, *end};
    return info;
}

GeoTiffWriter::GeoTiffWriter(Path path, const Georef& georef, const MapInfo& info) : m_path(std::move(path))
{
    const GdalUse gdal;
    CPLErrorReset();
    CPLStringList options;
    for (const char* option : {"TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1", "PREDICTOR=3", "BIGTIFF=IF_SAFER"})
        options.AddString(option);
    options.SetNameValue("NUM_THREADS", std::to_string(threadCount()).c_str());
    m_dataset.reset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
        m_path.c_str(), georef.width, georef.height, 1, GDT_Float32, options.List()));
    if (!m_dataset)
        throwCannotWrite(m_path, lastGdalError());
    m_dataset->SetGeoTransform(georef.gdalTransform().data());
    m_dataset->SetProjection(georef.crs.wkt().c_str());
    m_dataset->SetMetadataItem("TIFFTAG_SOFTWARE", fmt::format("Firnlight {}", programVersion()).c_str());
    m_dataset->SetMetadataItem("FIRNLIGHT_FORMAT", std::to_string(formatVersion).c_str());
    m_dataset->SetMetadataItem("FIRNLIGHT_QUANTITY", info.quantity.c_str());
    if (info.period) {
        m_dataset->SetMetadataItem("FIRNLIGHT_START", formatIsoTime(info.period->start).c_str());
        m_dataset->SetMetadataItem("FIRNLIGHT_END", formatIsoTime(info.period->end).c_str());
    }
    GDALRasterBand& band = *m_dataset->GetRasterBand(1);
    band.SetNoDataValue(NAN);
    band.SetDescription(info.title.c_str());
    band.SetUnitType(info.unit.c_str());
}

void MapWriter::write(const Grid& values, int col, int row)
{
    double low = INFINITY, high = -INFINITY;
    for (const double value : values.values()) {
        if (std::isnan(value))
            continue;
        ++m_statistics.cells;
        low = std::min(low, value);
        high = std::max(high, value);
        m_sum += value;
        m_squares += value * value;
    }
    if (low <= high) {
        m_statistics.min = std::fmin(m_statistics.min, low);
        m_statistics.max = std::fmax(m_statistics.max, high);
    }
    store(values, col, row);
}

MapStatistics MapWriter::finish()
{
    if (const auto count = double(m_statistics.cells); count > 0) {
        m_statistics.mean = m_sum / count;
        m_statistics.standardDeviation =
            std::sqrt(std::max(0.0, m_squares / count - m_statistics.mean * m_statistics.mean));
    }
    close(m_statistics);
    return m_statistics;
}

void GeoTiffWriter::store(const Grid& values, int col, int row)
{
    const GdalUse gdal;
    CPLErrorReset();
    GDALRasterBand& band = *m_dataset->GetRasterBand(1);
    // GDAL takes the same pointer for reading and writing, and leaves the values alone.
    auto* data = const_cast<float*>(values.row(0));
    if (band.RasterIO(GF_Write, col, row, values.width(), values.height(), data, values.width(), values.height(),
                      GDT_Float32, 0, 0, nullptr) != CE_None ||
        band.FlushCache(false) != CE_None)
        throwCannotWrite(m_path, lastGdalError());
}

void GeoTiffWriter::close(const MapStatistics& statistics)
{
    const GdalUse gdal;
    GDALRasterBand& band = *m_dataset->GetRasterBand(1);
    const auto count = double(statistics.cells);
    if (count > 0)
        band.SetStatistics(statistics.min, statistics.max, statistics.mean, statistics.standardDeviation);
    band.SetMetadataItem("STATISTICS_VALID_PERCENT",
                         fmt::format("{:.4g}", 100.0 * count / band.GetXSize() / band.GetYSize()).c_str());
    CPLErrorReset();
    m_dataset.reset();
    const std::string cause = CPLGetLastErrorType() == CE_Failure ? lastGdalError() : "";
    if (!cause.empty() || !isReadBack(m_path))
        throwCannotWrite(m_path, cause.empty() ? "it came out incomplete" : cause);
}

MapStatistics writeGeoTiff(const Path& path, const Grid& values, const Georef& georef, const MapInfo& info)
{
    GeoTiffWriter writer(path, georef, info);
    writer.write(values, 0, 0);
    return writer.finish();
}

} // namespace firnlight
