#include "engine/io/rasters/dem_file.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/rasters/dem_parts.h"
#include "engine/io/rasters/joined_terrain.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/rasters/resampling.h"
#include "engine/io/text/units.h"
#include "engine/stats/quantiles.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// Elevations in metres, with values that no land has turned into voids.
class Elevations final : public RasterSource {
public:
    Elevations(RasterPtr stored, float metresPerUnit, std::string name, Progress progress)
        : m_stored(std::move(stored)), m_metresPerUnit(metresPerUnit), m_name(std::move(name)),
          m_progress(std::move(progress))
    {
    }
    const Georef& georef() const override { return m_stored->georef(); }

    Grid read(const Window& window) const override
    {
        constexpr float lowestLandM = -500.0F, highestLandM = 9000.0F;
        Grid values = m_stored->read(window);
        int impossible = 0;
        for (float& value : values.values()) {
            const float metres = value * m_metresPerUnit;
            const bool isImpossible = (metres < lowestLandM) | (metres > highestLandM);
            impossible |= int(isImpossible);
            value = isImpossible ? noData : metres;
        }
        if (impossible)
            m_progress.doubt("impossible-values", fmt::format("{} has elevations below {} m or above {} m; they are "
                                                              "taken as voids. If it is in feet, give ‹dem-units›.",
                                                              m_name, lowestLandM, highestLandM));
        doubtFill(values, window);
        return values;
    }

private:
    /// Merging and warping fill what lies outside a survey with 0, which ends in a cliff along the file's edges.
    void doubtFill(const Grid& values, const Window& window) const
    {
        const Window all = georef().bounds(), part = window.within(all), own = part.relativeTo(window);
        std::vector<double> cliffsM;

        float fill = 0.0F;
        const auto walk = [&](int col, int row, int across, int down) {
            const float first = values(col, row);
            if (!(first <= 0.0F))
                return;
            while (own.contains(col, row) && values(col, row) == first) {
                col += across;
                row += down;
            }
            if (own.contains(col, row) && !std::isnan(values(col, row))) {
                cliffsM.push_back(values(col, row) - first);
                fill = first;
            }
        };
        for (int row = own.row; row < own.endRow() && !part.empty(); ++row) {
            if (part.col == 0)
                walk(own.col, row, 1, 0);
            if (part.endCol() == all.width)
                walk(own.endCol() - 1, row, -1, 0);
        }
        for (int col = own.col; col < own.endCol() && !part.empty(); ++col) {
            if (part.row == 0)
                walk(col, own.row, 0, 1);
            if (part.endRow() == all.height)
                walk(col, own.endRow() - 1, 0, -1);
        }
        if (cliffsM.size() < 5)
            return;
        const auto land =
            std::size_t(std::ranges::count_if(values.values(), [&](float value) { return value > fill; }));
        const double cellM =
            georef().cellHeight * (georef().crs.isGeographic() ? radians(earthRadiusM) : georef().crs.metresPerUnit());
        if (3 * land > part.cells() && quantile(cliffsM, 0.25) > std::max(20.0, 3.0 * cellM))
            m_progress.doubt(
                "undeclared-fill",
                fmt::format("{0} has cells of {1:g} along its edge, below a cliff. If they only fill what was "
                            "not surveyed, give ‹dem-nodata={1:g}›.",
                            m_name, fill / m_metresPerUnit));
    }

    RasterPtr m_stored;
    float m_metresPerUnit;
    std::string m_name;
    Progress m_progress;
};

float metresPerUnit(const RasterFile& file, const Path& path, const Progress& progress)
{
    static const std::map<std::string, float> units{{"", 1.0F},
                                                    {"m", 1.0F},
                                                    {"metre", 1.0F},
                                                    {"meter", 1.0F},
                                                    {"metres", 1.0F},
                                                    {"meters", 1.0F},
                                                    {"ft", 0.3048F},
                                                    {"foot", 0.3048F},
                                                    {"feet", 0.3048F},
                                                    {"us survey foot", 0.3048006F},
                                                    {"us-ft", 0.3048006F},
                                                    {"ftus", 0.3048006F},
                                                    {"cm", 0.01F},
                                                    {"dm", 0.1F},
                                                    {"km", 1000.0F}};
    const std::string unit = lowerCase(trimmed(file.unit));
    const auto quantity = file.metadata.find("FIRNLIGHT_QUANTITY");
    const bool isResult = quantity != file.metadata.end() && quantity->second != "elevation";
    const Crs& crs = file.values->georef().crs;
    if (unit.empty() && !isResult && crs.metresPerHeight() + file.metresPerHeight > 0.0)
        return float(crs.metresPerHeight() > 0.0 ? crs.metresPerHeight() : file.metresPerHeight);
    if (unit.empty() && !isResult && std::abs(crs.metresPerUnit() - metresPerFoot) < 1e-3) {
        progress.about(path).doubt("guessed-unit",
                                   fmt::format("{} has its positions in feet, and names no unit for its heights; they "
                                               "are read as feet too. If they are metres, give ‹dem-units=m›.",
                                               path.string()));
        return float(crs.metresPerUnit());
    }
    if (units.contains(unit) && !isResult)
        return units.at(unit);
    if (isResult || unit.starts_with("w") || unit.starts_with("j"))
        throw BadInput("wrong-kind",
                       fmt::format("{} holds {}, not elevations. Give a DEM.", path.string(),
                                   isResult ? "a result" : "values in " + file.unit),
                       "dem")
            .in(path);
    progress.about(path).doubt(
        "guessed-unit", fmt::format("{} gives its unit as \"{}\"; it is read as metres. ‹dem-units› sets another.",
                                    path.string(), file.unit));
    return 1.0F;
}

RasterPtr openTile(const Path& path, const std::string& part, const DemReading& reading, const Progress& progress)
{
    RasterOptions options{.extraNoData = reading.noData, .part = part};
    options.clean = [&](const RasterFile& stored) {
        const float factor =
            reading.metresPerUnit ? float(*reading.metresPerUnit) : metresPerUnit(stored, path, progress);
        return std::make_shared<Elevations>(stored.values, factor, path.string(), progress.about(path));
    };
    try {
        if (reading.crs)
            options.crs = Crs(*reading.crs);
    } catch (const BadInput& error) {
        throw BadInput("bad-crs", fmt::format("‹dem-crs›: {}", error.what()), "dem-crs");
    }
    const RasterFile file = openRaster(path, options);
    if (!file.values->georef().crs.isKnown())
        throw BadInput("no-crs",
                       fmt::format("{} has no CRS, so its place on Earth is unknown. Name it with ‹dem-crs›, like "
                                   "‹dem-crs=EPSG:32632›.",
                                   path.string()),
                       "dem-crs")
            .in(path);

    if (file.bands > 1)
        progress.about(path).doubt("several-bands", fmt::format("{} has {} bands; the first is read as the elevation.",
                                                                path.string(), file.bands));
    return file.values;
}

Georef atResolution(const GridGeometry& geometry, double resolutionM)
{
    Georef grid = geometry.georef();
    const GroundFrame frame = geometry.frameAtCentreOf(grid.bounds());
    const auto resize = [&](int& cells, double& cellSize, double cellM) {
        // A projection in metres keeps round cell sizes, though its scale is not exactly 1.
        const double unitsPerM = std::abs(cellSize / cellM - 1.0) < 0.03 ? 1.0 : cellSize / cellM;
        const double newSize = resolutionM * unitsPerM;
        cells = int(std::clamp(std::round(cells * cellSize / newSize), 1.0, 2e9));
        cellSize = newSize;
    };
    resize(grid.width, grid.cellWidth, frame.colStepM.length());
    resize(grid.height, grid.cellHeight, frame.rowStepM.length());
    return grid;
}

Dem checkedDem(RasterPtr elevations, const std::string& name)
{
    constexpr double mostCells = 4e9;
    const Window size = elevations->georef().bounds();
    if (double(size.cells()) > mostCells)
        throw BadInput("over-limit",
                       fmt::format("{} has {} x {} cells, and the limit is 4 x 10^9. Use a coarser ‹resolution›, or "
                                   "fewer tiles at a time. A coarse DEM around a fine one belongs in ‹surroundings›.",
                                   name, size.width, size.height),
                       "resolution");
    return Dem(std::move(elevations));
}

} // namespace

Dem openDem(const std::vector<Path>& files, const DemOptions& options, const Progress& progress)
{
    if (files.empty())
        throw BadInput("missing-setting", "No DEM was given. Name one with ‹dem›.", "dem");

    std::vector<DemTile> tiles;
    for (const Path& file : files) {
        const DemReading reading = options.own.contains(file) ? options.own.at(file) : options.forAll();
        std::vector<std::string> parts = demParts(file, reading.variable);
        parts.resize(std::max<std::size_t>(parts.size(), 1));
        for (const std::string& part : parts) {
            progress.throwIfCancelled();
            tiles.push_back({file.string() + (parts.size() > 1 ? " (" + Path(part).filename().string() + ")" : ""),
                             openTile(file, part, reading, progress)});
        }
    }
    const std::string name = files.front().string() + (files.size() > 1 ? " with its other tiles" : "");
    RasterPtr elevations;
    std::optional<GridGeometry> geometry;
    try {
        elevations = joinedTerrain(std::move(tiles), progress);
        geometry.emplace(elevations->georef());
    } catch (const BadInput& error) {
        throw BadInput(
            "bad-crs",
            fmt::format("{} seems to have the wrong CRS. {} Name the right one with ‹dem-crs›.", name, error.what()),
            "dem-crs");
    }
    if (options.resolutionM)
        elevations = resampled(elevations, atResolution(*geometry, *options.resolutionM));
    return checkedDem(elevations, name);
}

} // namespace firnlight
