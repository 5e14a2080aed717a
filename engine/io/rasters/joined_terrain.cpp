#include "engine/io/rasters/joined_terrain.h"

#include "engine/core/derived_raster.h"
#include "engine/core/grid_geometry.h"
#include "engine/io/rasters/resampling.h"
#include "engine/terrain/dem.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace firnlight {
namespace {

bool isVoid(float value)
{
    return std::isnan(value);
}

/// Gives each cell the difference of the nearest one that has any, with its distance in cells.
void spreadNearest(Grid& difference, Grid& distance)
{
    for (const int way : {1, -1})
        for (int row = way > 0 ? 0 : difference.height() - 1; row >= 0 && row < difference.height(); row += way)
            for (int col = way > 0 ? 0 : difference.width() - 1; col >= 0 && col < difference.width(); col += way)
                for (const auto& [back, up] : {std::pair{1, 0}, {1, 1}, {0, 1}, {-1, 1}}) {
                    const int c = col - way * back, r = row - way * up;
                    if (!difference.bounds().contains(c, r))
                        continue;
                    if (const float through = distance(c, r) + (back * up == 0 ? 1.0F : 1.4142F);
                        through < distance(col, row)) {
                        distance(col, row) = through;
                        difference(col, row) = difference(c, r);
                    }
                }
}

/// `fine` where it has a value, and else `coarse`, which takes on their difference near it. Both lie on one grid.
Grid readFinerFirst(const RasterSource& fine, const RasterSource& coarse, int reachCells, const Window& window)
{
    Grid values = fine.read(window);
    if (std::ranges::none_of(values.values(), isVoid))
        return values;
    const Window around = window.grown(reachCells);
    Grid difference = fine.read(around);
    if (std::ranges::all_of(difference.values(), isVoid))
        return coarse.read(window);
    const Grid under = coarse.read(around);
    Grid distance(around.width, around.height);
    for (std::size_t i = 0; i < under.size(); ++i)
        distance[i] = isVoid(difference[i] -= under[i]) ? INFINITY : 0.0F;
    spreadNearest(difference, distance);
    for (int row = 0; row < window.height; ++row)
        for (int col = 0; col < window.width; ++col) {
            const int c = col + reachCells, r = row + reachCells;
            const float share = 1.0F - distance(c, r) / float(reachCells);
            if (isVoid(values(col, row)))
                values(col, row) = under(c, r) + (share > 0.0F ? share * difference(c, r) : 0.0F);
        }
    return values;
}

/// Two surveys mostly differ by tens of metres, which a ramp of some hundred hides.
int rampCells(const Georef& fine, const Georef& coarse)
{
    return int(std::clamp(6.0 * cellSizeM(coarse) / cellSizeM(fine), 8.0, 96.0));
}

class Surrounded final : public RasterSource {
public:
    Surrounded(const RasterPtr& dem, RasterPtr surroundings, Georef grid, Window own)
        : m_georef(std::move(grid)), m_own(own), m_dem(resampled(dem, m_georef)),
          m_surroundings(std::move(surroundings)), m_around(resampled(m_surroundings, m_georef)),
          m_rampCells(rampCells(dem->georef(), m_surroundings->georef()))
    {
    }

    const Georef& georef() const override { return m_georef; }
    Grid read(const Window& window) const override { return readFinerFirst(*m_dem, *m_around, m_rampCells, window); }

    /// Far from a fine DEM, the surroundings never pass through its small cells.
    Grid readCoarse(const Window& coarseWindow, int factor, const Progress& progress) const override
    {
        const Window own = m_own.coarsened(factor).within(coarseWindow);
        Grid values = own == coarseWindow ? Grid(own.width, own.height)
                                          : resampled(m_surroundings, m_georef.coarsened(factor))->read(coarseWindow);
        if (!own.empty())
            values.paste(RasterSource::readCoarse(own, factor, progress), own.col - coarseWindow.col,
                         own.row - coarseWindow.row);
        return values;
    }

private:
    Georef m_georef;
    Window m_own;
    RasterPtr m_dem, m_surroundings, m_around;
    int m_rampCells;
};

Window windowOn(const Georef& grid, const Georef& other)
{
    return coveringWindow(other, other.bounds(), grid, CrsTransform(other.crs, grid.crs));
}

} // namespace

double cellSizeM(const Georef& grid)
{
    return GridGeometry(grid.cropped({grid.width / 2, grid.height / 2, 1, 1})).cellSizeM();
}

bool coverSameGround(const Georef& a, const Georef& b)
{
    const Window theirs = windowOn(a, b);
    return double(theirs.within(a.bounds()).cells()) > 0.9 * double(std::max(theirs.cells(), a.bounds().cells()));
}

RasterPtr joinedTerrain(std::vector<DemTile> tiles, const Progress& progress)
{
    if (tiles.size() == 1)
        return tiles.front().elevationsM;
    // Tiles of one lattice are joined first, so that resampling meets no seams between them.
    struct Survey {
        std::vector<DemTile> tiles;
        double cellM;
    };
    std::vector<Survey> surveys;
    for (DemTile& tile : tiles) {
        const Georef& grid = tile.elevationsM->georef();
        auto survey = std::ranges::find_if(surveys, [&](const Survey& s) {
            return alignedWindow(grid, s.tiles[0].elevationsM->georef()).has_value();
        });
        if (survey == surveys.end())
            survey = surveys.insert(survey, {{}, cellSizeM(grid)});
        survey->tiles.push_back(std::move(tile));
    }
    // Cells of one size in two projections, or at two latitudes, differ a little on the ground.
    for (auto survey = surveys.begin(); survey != surveys.end(); ++survey) {
        const double finestM = std::ranges::min_element(survey, surveys.end(), {}, &Survey::cellM)->cellM;
        const auto finest =
            std::find_if(survey, surveys.end(), [&](const Survey& s) { return s.cellM < 1.1 * finestM; });
        std::rotate(survey, finest, finest + 1);
    }

    std::vector<const DemTile*> all;
    std::vector<RasterPtr> layers;
    for (const Survey& survey : surveys) {
        std::vector<RasterPtr> parts;
        for (const DemTile& tile : survey.tiles) {
            const auto isTwin = [&](const DemTile* other) {
                return coverSameGround(other->elevationsM->georef(), tile.elevationsM->georef());
            };
            if (const auto twin = std::ranges::find_if(
                    all.begin(), all.begin() + std::min<std::ptrdiff_t>(std::ssize(all), 8), isTwin);
                twin - all.begin() < std::min<std::ptrdiff_t>(std::ssize(all), 8))
                progress.doubt(
                    "two-surveys",
                    fmt::format(
                        "{} and {} cover the same ground, so they are two surveys and not tiles. The first is used, "
                        "and the second only in its voids. Give one of them to ‹dem›.",
                        (*twin)->name, tile.name));
            all.push_back(&tile);
            parts.push_back(tile.elevationsM);
        }
        layers.push_back(mosaic(std::move(parts)));
    }
    const Georef grid = mosaic(layers)->georef();
    RasterPtr joined = resampled(layers.front(), grid);
    for (std::size_t i = 1; i < layers.size(); ++i)
        joined = derivedRaster(grid, [joined, coarse = resampled(layers[i], grid),
                                      ramp = rampCells(grid, layers[i]->georef())](const Window& window) {
            return readFinerFirst(*joined, *coarse, ramp, window);
        });
    if (surveys.back().cellM > 1.1 * surveys.front().cellM)
        progress.note(
            "finer-dem",
            fmt::format(
                "The DEMs differ in cell size. The finest one's, {:.3g} m, is used, and it wins where they overlap.",
                surveys.front().cellM));
    return joined;
}

bool surrounds(const Dem& outer, const Dem& inner)
{
    const Window own = windowOn(outer.georef(), inner.georef());
    return !own.empty() && own.within(outer.bounds()) == own && 2 * own.cells() < outer.bounds().cells() &&
           outer.geometry().cellSizeM() > 0.9 * inner.geometry().cellSizeM();
}

SurroundedTerrain surrounded(const RasterPtr& dem, const RasterPtr& surroundings)
{
    const Georef& grid = dem->georef();
    const GroundFrame ground = GridGeometry(grid).frameAtCentreOf(grid.bounds());
    const Window theirs = windowOn(grid, surroundings->georef());
    const auto margin = [](int before, int after, const Vec3& stepM) {
        return int(std::clamp(double(std::max(before, after)), 0.0, std::min(shadingReachM / stepM.length(), 1e6)));
    };
    int rows = margin(-theirs.row, theirs.endRow() - grid.height, ground.rowStepM);
    int cols = margin(-theirs.col, theirs.endCol() - grid.width, ground.colStepM);
    if (grid.crs.isGeographic()) {
        rows = std::min(rows,
                        int(std::max(0.0, std::min(90.0 - grid.top, 90.0 + grid.top - grid.height * grid.cellHeight) /
                                              grid.cellHeight)));
        cols = std::min(cols, int(std::max(0.0, (180.0 / grid.cellWidth - 0.5 * grid.width))));
    }
    const Window own{cols, rows, grid.width, grid.height};
    return {std::make_shared<Surrounded>(
                dem, surroundings, grid.cropped({-cols, -rows, grid.width + 2 * cols, grid.height + 2 * rows}), own),
            own};
}

} // namespace firnlight
