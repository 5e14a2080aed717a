#include "engine/study/terrain.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/rasters/joined_terrain.h"
#include "engine/io/rasters/resampling.h"
#include "engine/io/vectors/outline_file.h"
#include "engine/terrain/edge_of_terrain.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

Window windowOf(const Area& area, const Dem& dem)
{
    const double widthDeg = area.eastDeg - area.westDeg + (area.eastDeg < area.westDeg ? 360.0 : 0.0);
    // Far from the DEM its projection may not hold, so the box is divided finely and cut to the DEM's surroundings.
    constexpr int parts = 1000000;
    const Georef box{
        parts,       parts, area.westDeg, area.northDeg, widthDeg / parts, (area.northDeg - area.southDeg) / parts,
        Crs::wgs84()};
    const Georef& grid = dem.georef();
    const Window reach =
        coveringWindow(grid, grid.bounds().grown(2), box, CrsTransform(grid.crs, box.crs)).within(box.bounds());
    return reach.empty() ? reach : coveringWindow(box, reach, grid, CrsTransform(box.crs, grid.crs));
}

StudyArea withSurroundings(const Dem& dem, const TerrainSettings& settings, const Progress& progress)
{
    if (settings.surroundings.empty())
        return {dem, dem.bounds()};
    const Path& first = settings.surroundings.front();
    const auto asOwnSetting = [](const Notice& notice) {
        Notice own = notice;
        if (notice.parameter.starts_with("dem-"))
            own.text += " For the surroundings, give that through ‹per-file›.";
        own.parameter = notice.parameter.starts_with("dem-") ? "per-file" : "surroundings";
        return own;
    };
    RasterPtr around;
    try {
        around = openDem(settings.surroundings, {.own = settings.dem.own}, progress.changing([=](Notice& notice) {
                     notice = asOwnSetting(notice);
                 })).source();
    } catch (const BadInput& error) {
        throw BadInput(asOwnSetting(error.notice()));
    }
    const Georef &grid = dem.georef(), &theirs = around->georef();
    if (coveringWindow(grid, grid.bounds().grown(2), theirs, CrsTransform(grid.crs, theirs.crs))
            .within(theirs.bounds())
            .empty())
        throw BadInput(
            "no-overlap",
            fmt::format("{} does not reach the DEM. Give ‹surroundings› that lie around it.", first.string()),
            "surroundings")
            .in(first);
    const auto [all, own] = surrounded(dem.source(), around);
    return {Dem(all), own, {}, resampled(dem.source(), all->georef())};
}

std::string whereIs(const Dem& dem)
{
    const GeoPoint centre = dem.geometry().centre();
    return fmt::format("the DEM, which lies around latitude {:.3f}, longitude {:.3f}", centre.latDeg, centre.lonDeg);
}

} // namespace

void StudyArea::maskOutside(Grid& values, const Window& cells) const
{
    const Grid own = surveyed && !values.empty() ? surveyed->read(cells) : Grid();
    for (std::size_t i = 0; i < own.size(); ++i)
        values[i] = std::isnan(own[i]) ? noData : values[i];
    if (outlines.empty() || values.empty())
        return;
    const Array2D<std::uint8_t> inside = maskInside(outlines, dem.georef(), cells);
    for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = inside[i] ? values[i] : noData;
}

StudyArea openTerrain(const TerrainSettings& settings, const Progress& progress)
{
    const auto& [files, dem, area, outline, surroundings] = settings;
    StudyArea study = withSurroundings(openDem(files, dem, progress), settings, progress);
    const Dem& opened = study.dem;
    if (area) {
        study.window = study.window.within(windowOf(*area, opened));
        if (study.window.empty())
            throw BadInput("no-overlap",
                           fmt::format("‹area› misses {} ({}). Write it as WEST,SOUTH,EAST,NORTH in degrees.",
                                       whereIs(opened), files.front().string()),
                           "area");
    }
    if (outline) {
        study.outlines = readOutlines(*outline, opened.georef().crs, progress);
        const auto isEmpty = [&](const Outline& one) {
            return cellsInside(one, opened.georef(), study.window).empty();
        };
        const auto tiny = std::ranges::count_if(study.outlines, [&](const Outline& one) {
            const Window around = windowAround({&one, 1}, opened.georef());
            return !around.empty() && around.within(study.window) == around && isEmpty(one);
        });
        const std::string tooSmall =
            fmt::format("{} in {} smaller than a cell, or too narrow to hold the centre of one. A finer ‹resolution› "
                        "would give it some.",
                        counted(tiny, "outline"), outline->string() + (tiny == 1 ? " is" : " are"));
        std::erase_if(study.outlines, isEmpty);
        if (tiny > 0 && study.outlines.empty())
            throw BadInput("small-outline", tooSmall, "resolution").in(*outline);
        if (tiny > 0)
            progress.about(*outline).doubt("small-outline", tooSmall);
        study.window = study.window.within(windowAround(study.outlines, opened.georef()));
        if (study.window.empty())
            throw BadInput("no-overlap",
                           fmt::format("No outline of {} holds a cell of {}{}. Give outlines of that area.",
                                       outline->string(), area ? "‹area› on " : "", whereIs(opened)),
                           "outline");
    }
    return study;
}

void doubtNearEdge(const Dem& dem, const Window& cells, const std::string& what, const Progress& progress)
{
    constexpr double mostShare = 1.0 / 3.0;
    if (const double share = shareOfOpenEnds(dem, cells, progress.part(0.0)); share > mostShare)
        progress.doubt(
            "near-edge",
            fmt::format("Seen from {}, the DEM ends so near in {:.0f} % of the directions that mountains beyond it "
                        "could cast shadows. Add ‹surroundings›.",
                        what, 100.0 * share));
}

double shareOfArea(const StudyArea& area, const RasterSource& raster, const std::function<bool(float)>& counts,
                   const Progress& progress)
{
    constexpr std::size_t mostPieces = 64;
    const std::vector<Window> pieces = area.window.cut(512, 512);
    std::size_t cells = 0, counted = 0;
    const std::size_t every = pieces.size() / mostPieces + 1;
    // The pieces passed over are looked at too, rather than say that there is nothing.
    for (std::size_t first = 0; first < every && counted == 0; ++first)
        for (std::size_t i = first; i < pieces.size(); i += every) {
            progress.throwIfCancelled();
            Grid elevations = area.dem.read(pieces[i]);
            area.maskOutside(elevations, pieces[i]);
            const Grid values = raster.read(pieces[i]);
            for (std::size_t cell = 0; cell < values.size(); ++cell) {
                cells += !std::isnan(elevations[cell]) ? 1 : 0;
                counted += !std::isnan(elevations[cell]) && counts(values[cell]) ? 1 : 0;
            }
        }
    return cells == 0 ? 0.0 : double(counted) / double(cells);
}

} // namespace firnlight
