#include "engine/io/rasters/raster_file.h"

#include "engine/core/derived_raster.h"
#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/rasters/resampling.h"
#include "engine/io/rasters/text_grids.h"

#include <fmt/format.h>
#include <gdal_priv.h>
#include <gdalwarper.h>

#include <atomic>
#include <stdexcept>

namespace firnlight {
namespace {

using Transform = std::array<double, 6>;

DatasetPtr openOrThrow(const Path& path, const std::string& part)
{
    requireExisting(path);
    DatasetPtr dataset = part.empty() ? tryOpenDataset(path, GDAL_OF_RASTER) : tryOpenPart(part, GDAL_OF_RASTER);
    if (!dataset) {
        const std::string cause = lastGdalError();
        throw BadInput("unreadable-file",
                       fmt::format("{} is not a raster that can be read{}. Give a GeoTIFF or another format that GDAL "
                                   "knows; if it is one, download or copy it again.",
                                   path.string(), cause.empty() ? "" : " (" + cause + ")"))
            .in(path);
    }
    if (dataset->GetRasterCount() == 0)
        throw BadInput("wrong-kind",
                       fmt::format("{} holds several variables, or no grid at all. Save the one that you want as a "
                                   "GeoTIFF, for instance with gdal_translate.",
                                   path.string()))
            .in(path);
    return dataset;
}

/// A band as it is stored, with the dataset behind it.
class FileBand final : public RasterSource {
public:
    FileBand(Path path, DatasetPtr dataset, const Transform& transform, Crs crs, const RasterOptions& options)
        : m_path(std::move(path)), m_dataset(std::move(dataset)), m_part(options.part), m_band(options.band),
          m_westwards(transform[1] < 0.0), m_northwards(transform[5] > 0.0)
    {
        const int width = m_dataset->GetRasterXSize(), height = m_dataset->GetRasterYSize();
        m_georef = {width,
                    height,
                    transform[0] + (m_westwards ? width * transform[1] : 0.0),
                    transform[3] + (m_northwards ? height * transform[5] : 0.0),
                    std::abs(transform[1]),
                    std::abs(transform[5]),
                    std::move(crs)};
        GDALRasterBand& band = *m_dataset->GetRasterBand(m_band);
        int hasNoData = 0;
        const double declared = band.GetNoDataValue(&hasNoData);
        m_voids = {hasNoData ? float(declared) : noData, float(options.extraNoData.value_or(noData))};
        m_scale = float(band.GetScale());
        m_offset = float(band.GetOffset());
        m_hasMask = (band.GetMaskFlags() & GMF_PER_DATASET) != 0;
        m_staysOpen = ++s_count <= mostOpenFiles;
        if (!m_staysOpen)
            m_dataset.reset();
    }
    ~FileBand() override { --s_count; }

    const Georef& georef() const override { return m_georef; }

    Grid read(const Window& window) const override
    {
        Grid values(window.width, window.height, noData);
        const Window part = window.within(m_georef.bounds());
        if (part.empty())
            return values;
        const std::lock_guard lock(m_mutex);
        if (!m_dataset)
            m_dataset = openOrThrow(m_path, m_part);
        const GdalUse gdal(*m_dataset);
        GDALRasterBand& band = *m_dataset->GetRasterBand(m_band);
        readPart(band, part, window, values);
        for (float& value : values.values())
            value = value == m_voids[0] || value == m_voids[1] || !(std::abs(value) < 1e30F)
                        ? noData
                        : value * m_scale + m_offset;
        if (m_hasMask) {
            Grid mask(window.width, window.height, 0.0F);
            readPart(*band.GetMaskBand(), part, window, mask);
            for (std::size_t i = 0; i < values.size(); ++i)
                values[i] = mask[i] > 0.0F ? values[i] : noData;
        }
        if (!m_staysOpen)
            m_dataset.reset();
        return values;
    }

private:
    /// A mosaic can have more tiles than a process may hold files open.
    static constexpr int mostOpenFiles = 200;
    static inline std::atomic<int> s_count = 0;

    void readPart(GDALRasterBand& band, const Window& part, const Window& window, Grid& values) const
    {
        const Window into = part.relativeTo(window);
        constexpr auto cell = GSpacing{sizeof(float)};
        CPLErrorReset();
        if (band.RasterIO(GF_Read, m_westwards ? m_georef.width - part.endCol() : part.col,
                          m_northwards ? m_georef.height - part.endRow() : part.row, part.width, part.height,
                          &values(into.col, into.row), part.width, part.height, GDT_Float32, cell, cell * window.width,
                          nullptr) != CE_None)
            throw BadInput("damaged-file", fmt::format("{} is cut off or damaged ({}). Download or copy it again.",
                                                       m_path.string(), lastGdalError()))
                .in(m_path);
        for (int row = into.row; m_westwards && row < into.endRow(); ++row)
            std::reverse(values.row(row) + into.col, values.row(row) + into.endCol());
        for (int top = into.row, bottom = into.endRow() - 1; m_northwards && top < bottom; ++top, --bottom)
            std::swap_ranges(values.row(top), values.row(top) + window.width, values.row(bottom));
    }

    Path m_path;
    mutable std::mutex m_mutex;
    mutable DatasetPtr m_dataset;
    std::string m_part;
    int m_band;
    bool m_westwards, m_northwards, m_hasMask = false, m_staysOpen = true;
    Georef m_georef;
    std::array<float, 2> m_voids{};
    float m_scale = 1.0F, m_offset = 0.0F;
};

Crs crsOf(GDALDataset& dataset)
{
    const OGRSpatialReference* system = dataset.GetSpatialRef();
    if (!system || !(system->IsGeographic() || system->IsProjected())) {
        // CF files often have latitudes and longitudes but no grid mapping.
        const auto items = CPLStringList(static_cast<CSLConstList>(dataset.GetMetadata()));
        for (int i = 0; i < items.size(); ++i)
            for (const char* axis : {"lon#units=degree", "longitude#units=degree"})
                if (std::string_view(items[i]).starts_with(axis))
                    return Crs::wgs84();
        return {};
    }
    char* wkt = nullptr;
    const char* const options[] = {"FORMAT=WKT2_2019", nullptr};
    system->exportToWkt(&wkt, options);
    const std::string text = wkt ? wkt : "";
    CPLFree(wkt);
    return Crs(text);
}

/// The upright grid that GDAL suggests for a rotated dataset.
Georef uprightGrid(GDALDataset& dataset, const Crs& crs)
{
    const DatasetPtr turned(GDALDataset::FromHandle(
        GDALAutoCreateWarpedVRT(&dataset, nullptr, nullptr, GRA_NearestNeighbour, 0.0, nullptr)));
    Transform t{};
    if (!turned || turned->GetGeoTransform(t.data()) != CE_None)
        return {};
    return {turned->GetRasterXSize(), turned->GetRasterYSize(), t[0], t[3], t[1], -t[5], crs};
}

RasterPtr turnedUpright(RasterPtr stored, Transform transform, const Georef& upright)
{
    Transform inverse{};
    if (GDALInvGeoTransform(transform.data(), inverse.data()) == FALSE)
        throw std::logic_error("A grid that GDAL can turn upright has cells with an area.");
    return derivedRaster(upright, [stored = std::move(stored), t = inverse, upright](const Window& window) {
        const auto storedCell = [&](double col, double row) {
            const MapPoint at = upright.toMap({window.col + col, window.row + row});
            return CellPoint{t[0] + at.x * t[1] + at.y * t[2], t[3] + at.x * t[4] + at.y * t[5]};
        };
        const Window needed =
            windowAround(std::array{storedCell(0, 0), storedCell(window.width, 0), storedCell(0, window.height),
                                    storedCell(window.width, window.height)})
                .grown(1);
        const Grid cells = stored->read(needed);
        Grid values(window.width, window.height);
        for (int row = 0; row < window.height; ++row)
            for (int col = 0; col < window.width; ++col) {
                const CellPoint at = storedCell(col + 0.5, row + 0.5);
                values(col, row) = interpolatedAt(cells, at.col - needed.col - 0.5, at.row - needed.row - 0.5);
            }
        return values;
    });
}

RasterPtr withVoidsAt(RasterPtr source, std::array<float, 2> marks)
{
    return derivedRaster(source->georef(), [source, marks](const Window& window) {
        Grid values = source->read(window);
        std::ranges::replace_if(
            values.values(), [&](float value) { return value == marks[0] || value == marks[1]; }, noData);
        return values;
    });
}

/// Runs one of the readers of text_grids.h, and adds the file to its refusal.
template <class Read>
auto fromText(const Path& path, Read read)
{
    try {
        return read();
    } catch (const BadInput& error) {
        throw BadInput(error.code(), fmt::format("{} cannot be read as a grid: {}.", path.string(), error.what()))
            .in(path);
    }
}

void describe(GDALDataset& dataset, GDALRasterBand& band, RasterFile& file)
{
    file.bands = dataset.GetRasterCount();
    file.description = band.GetDescription();
    for (CSLConstList items : {dataset.GetMetadata(), band.GetMetadata()})
        for (; items && *items; ++items)
            if (const std::string item = *items; item.find('=') != std::string::npos)
                file.metadata[item.substr(0, item.find('='))] = item.substr(item.find('=') + 1);
    const auto item = [&](const std::string& key) { return file.metadata.contains(key) ? file.metadata[key] : ""; };
    file.unit = *band.GetUnitType() ? band.GetUnitType() : item("units");
    const auto low = parseNumber(item("STATISTICS_MINIMUM")), high = parseNumber(item("STATISTICS_MAXIMUM"));
    if (low && high)
        file.storedRange = {*low * band.GetScale() + band.GetOffset(), *high * band.GetScale() + band.GetOffset()};
}

} // namespace

RasterFile openRaster(const Path& path, const RasterOptions& options)
{
    RasterFile file;
    const auto extraVoid = float(options.extraNoData.value_or(noData));
    const auto finished = [&](RasterPtr values) {
        file.values = std::move(values);
        file.values = options.clean ? options.clean(file) : file.values;
        return file;
    };
    // GDAL misplaces the points of such a file unless they come whole, and row by row.
    const std::string name = options.part.empty() ? std::filesystem::absolute(path).string() : options.part;
    const auto readXyz = [&] { return fromText(path, [&] { return readXyzGrid(name, options.crs); }); };
    requireExisting(path);
    if (const RasterPtr points = lowerCase(name).ends_with(".xyz") ? readXyz() : nullptr)
        return finished(withVoidsAt(points, {extraVoid, noData}));

    DatasetPtr dataset = openOrThrow(path, options.part);
    const GdalUse gdal(*dataset);
    const std::string driver = dataset->GetDriverName();
    if (const RasterPtr points = driver == "XYZ" && dataset->GetDescription() == name ? readXyz() : nullptr)
        return finished(withVoidsAt(points, {extraVoid, noData}));
    if (options.band < 1 || options.band > dataset->GetRasterCount())
        throw BadInput("wrong-kind", fmt::format("{} has no band {}; it has {}.", path.string(), options.band,
                                                 dataset->GetRasterCount()))
            .in(path);
    Transform transform{};
    if (dataset->GetGeoTransform(transform.data()) != CE_None)
        throw BadInput("no-crs",
                       fmt::format("{} does not say where it lies. Georeference it, or put its world file beside it.",
                                   path.string()))
            .in(path);
    const Crs own = crsOf(*dataset), crs = options.crs.isKnown() ? options.crs : own;
    const bool isTurned = transform[2] != 0.0 || transform[4] != 0.0;
    const Georef upright = isTurned ? uprightGrid(*dataset, crs) : Georef();
    if ((isTurned ? upright.bounds().empty() : !std::isnormal(transform[1] * transform[5])) ||
        !std::isfinite(transform[0] + transform[3]))
        throw BadInput(
            "damaged-file",
            fmt::format("{} has a broken georeference. Export it again, for instance with gdalwarp.", path.string()))
            .in(path);
    GDALRasterBand& band = *dataset->GetRasterBand(options.band);
    describe(*dataset, band, file);
    file.metresPerHeight = own.metresPerHeight();

    const auto readMarked = [&] {
        return readMarkedAsciiGrid(dataset->GetDescription(), band.GetXSize(), band.GetYSize());
    };
    if (std::optional<Grid> cells = driver == "AAIGrid" ? fromText(path, readMarked) : std::nullopt) {
        const Georef grid{cells->width(), cells->height(), transform[0], transform[3],
                          transform[1],   -transform[5],   crs};
        return finished(
            withVoidsAt(rasterInMemory(std::move(*cells), grid), {extraVoid, float(band.GetNoDataValue())}));
    }
    finished(std::make_shared<FileBand>(path, std::move(dataset), isTurned ? upright.gdalTransform() : transform, crs,
                                        options));
    if (isTurned)
        file.values = turnedUpright(file.values, transform, upright);
    return file;
}

RasterPtr openRasterOn(const Path& path, const Georef& grid)
{
    const RasterPtr values = openRaster(path).values;
    const Georef& own = values->georef();
    if (!own.crs.isKnown())
        throw BadInput("no-crs",
                       fmt::format("{} has no CRS. Give it one, for instance with gdal_edit.py -a_srs.", path.string()))
            .in(path);
    if (coveringWindow(grid, grid.bounds(), own, CrsTransform(grid.crs, own.crs)).within(own.bounds()).empty())
        throw BadInput("no-overlap",
                       fmt::format("{} does not overlap the DEM. Give a raster of the same area.", path.string()))
            .in(path);
    return resampled(values, grid);
}

} // namespace firnlight
