#include "engine/io/rasters/resampling.h"

#include "engine/core/error.h"
#include "engine/io/system/gdal_access.h"

#include <fmt/format.h>
#include <gdal_priv.h>
#include <gdalwarper.h>

namespace firnlight {
namespace {

/// A GDAL view of `values`, which stay ours.
DatasetPtr asDataset(Grid& values, const Georef& georef, bool withCrs)
{
    DatasetPtr dataset(GetGDALDriverManager()->GetDriverByName("MEM")->Create("", values.width(), values.height(), 0,
                                                                              GDT_Float32, nullptr));
    CPLStringList options;
    options.AddString(fmt::format("DATAPOINTER={}", fmt::ptr(values.row(0))).c_str());
    dataset->AddBand(GDT_Float32, options.List());
    dataset->GetRasterBand(1)->SetNoDataValue(NAN);
    dataset->SetGeoTransform(georef.gdalTransform().data());
    if (withCrs)
        dataset->SetProjection(georef.crs.wkt().c_str());
    return dataset;
}

class Resampled final : public RasterSource {
public:
    Resampled(RasterPtr source, Georef grid, Resampling method)
        : m_source(std::move(source)), m_georef(std::move(grid)),
          m_aligned(alignedWindow(m_source->georef(), m_georef)),
          m_sameCrs(m_georef.crs.sameAs(m_source->georef().crs)),
          m_toSource(m_georef.crs, m_sameCrs ? m_georef.crs : m_source->georef().crs)
    {
        const GdalUse gdal;
        const auto sourceCell = [&](double dCol, double dRow) {
            return m_source->georef().toCell(
                m_toSource(m_georef.toMap({0.5 * m_georef.width + dCol, 0.5 * m_georef.height + dRow})));
        };
        const CellPoint o = sourceCell(0, 0), a = sourceCell(1, 0), b = sourceCell(0, 1);
        const double cellsPerCell = std::abs((a.col - o.col) * (b.row - o.row) - (a.row - o.row) * (b.col - o.col));
        const bool coarser = cellsPerCell > 1.1;
        m_algorithm = method == Resampling::Nearest ? GRA_NearestNeighbour : coarser ? GRA_Average : GRA_Bilinear;
        constexpr double pieceSideOnSource = 2048.0;
        m_pieceSide = int(std::ceil(pieceSideOnSource / (coarser ? std::sqrt(cellsPerCell) : 1.0)));
    }

    const Georef& georef() const override { return m_georef; }

    Grid read(const Window& window) const override
    {
        const Window part = window.within(m_georef.bounds());
        if (m_aligned && part == window)
            return m_source->read(window.relativeTo(*m_aligned));
        Grid values(window.width, window.height, noData);
        for (const Window& piece : part.cut(m_pieceSide, m_pieceSide))
            values.paste(m_aligned ? m_source->read(piece.relativeTo(*m_aligned)) : warp(piece), piece.col - window.col,
                         piece.row - window.row);
        return values;
    }

private:
    Grid warp(const Window& piece) const
    {
        const Georef& own = m_source->georef();
        const Window needed = coveringWindow(m_georef, piece, own, m_toSource).grown(3).within(own.bounds());
        Grid values(piece.width, piece.height, noData);
        if (needed.empty())
            return values;
        Grid sourceValues = m_source->read(needed);
        Georef from = own.cropped(needed), onto = m_georef.cropped(piece);
        if (m_sameCrs && own.crs.isGeographic())
            onto.left = wrapLongitude(onto.left, from.left);
        const DatasetPtr input = asDataset(sourceValues, from, !m_sameCrs),
                         output = asDataset(values, onto, !m_sameCrs);
        GDALWarpOptions* options = GDALCreateWarpOptions();
        // Left to itself, GDAL widens the bilinear kernel by a scale that depends on the piece.
        options->papszWarpOptions = CSLAddString(CSLAddString(nullptr, "XSCALE=1"), "YSCALE=1");
        constexpr double toleranceCells = 0.01;
        const CPLErr status = GDALReprojectImage(input.get(), nullptr, output.get(), nullptr, m_algorithm, 0.0,
                                                 toleranceCells, nullptr, nullptr, options);
        GDALDestroyWarpOptions(options);
        if (status != CE_None)
            throw BadInput("bad-crs",
                           fmt::format("A raster in {} cannot be brought to {}: {}. Reproject it with gdalwarp first.",
                                       own.crs.name(), m_georef.crs.name(), lastGdalError()));
        return values;
    }

    RasterPtr m_source;
    Georef m_georef;
    std::optional<Window> m_aligned;
    bool m_sameCrs;
    CrsTransform m_toSource;
    GDALResampleAlg m_algorithm = GRA_Bilinear;
    int m_pieceSide = 1;
};

class Mosaic final : public RasterSource {
public:
    explicit Mosaic(const std::vector<RasterPtr>& tiles)
    {
        const Georef& first = tiles.front()->georef();
        std::vector<CellPoint> corners;
        for (const RasterPtr& tile : tiles) {
            const Georef& own = tile->georef();
            const std::optional<Window> aligned = alignedWindow(own, first);
            const Window at =
                aligned ? *aligned : coveringWindow(own, own.bounds(), first, CrsTransform(own.crs, first.crs));
            if (at.empty())
                throw BadInput("bad-crs",
                               fmt::format("A tile in {} lies outside the reach of {}. Give tiles of one region.",
                                           own.crs.name(), first.crs.name()));
            m_tiles.push_back({aligned ? tile : resampled(tile, first.cropped(at)), at});
            corners.insert(corners.end(),
                           {{double(at.col), double(at.row)}, {double(at.endCol()), double(at.endRow())}});
        }
        const Window whole = windowAround(corners);
        m_georef = first.cropped(whole);
        for (Tile& tile : m_tiles)
            tile.at = tile.at.relativeTo(whole);
    }

    const Georef& georef() const override { return m_georef; }

    Grid read(const Window& window) const override
    {
        Grid values(window.width, window.height, noData);
        for (const Tile& tile : m_tiles) {
            const Window part = window.within(tile.at), into = part.relativeTo(window);
            if (part.empty())
                continue;
            const Grid piece = tile.values->read(part.relativeTo(tile.at));
            for (int row = 0; row < part.height; ++row)
                for (int col = 0; col < part.width; ++col)
                    if (float& value = values(into.col + col, into.row + row); std::isnan(value))
                        value = piece(col, row);
        }
        return values;
    }

private:
    struct Tile {
        RasterPtr values;
        Window at;
    };
    std::vector<Tile> m_tiles;
    Georef m_georef;
};

} // namespace

std::optional<Window> alignedWindow(const Georef& inner, const Georef& outer)
{
    const CellPoint corner = outer.toCell({inner.left, inner.top});
    if (!(std::abs(corner.col) + std::abs(corner.row) < 1e9))
        return std::nullopt;
    const Window window{int(std::lround(corner.col)), int(std::lround(corner.row)), inner.width, inner.height};
    Georef there = outer.cropped(window);
    there.left = there.crs.isGeographic() ? wrapLongitude(there.left, inner.left) : there.left;
    return there.sameGridAs(inner) ? std::optional(window) : std::nullopt;
}

RasterPtr resampled(RasterPtr source, const Georef& grid, Resampling method)
{
    return source->georef().sameGridAs(grid) ? source : std::make_shared<Resampled>(std::move(source), grid, method);
}

RasterPtr mosaic(std::vector<RasterPtr> tiles)
{
    return tiles.size() == 1 ? std::move(tiles.front()) : std::make_shared<Mosaic>(tiles);
}

} // namespace firnlight
