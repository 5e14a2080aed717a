#include "engine/core/text.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/rasters/resampling.h"
#include "engine/io/text/units.h"
#include "engine/io/vectors/outline_file.h"
#include "engine/stats/terrain_scores.h"
#include "engine/study/maps/map_set.h"
#include "engine/terrain/slope.h"
#include "engine/tools/framework/run_record.h"
#include "engine/tools/options/terrain_options.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

struct Map {
    Path file;
    RasterFile raster;
    std::optional<Interval> period;
    Average average;

    [[nodiscard]] const Georef& grid() const { return raster.values->georef(); }
};

Map openMap(const Path& given, const char* parameter, const Progress& progress)
{
    const Path file = is_directory(given) && exists(given / "dssr.tif") ? given / "dssr.tif" : given;
    const MapInfo info = readMapInfo(file).value_or(MapInfo{});
    Map map{file, openRaster(file), info.period, info.average};
    if (!map.grid().crs.isKnown())
        throw BadInput("no-crs",
                       fmt::format("{} names no coordinate system. Add one, as with gdal_edit -a_srs.", file.string()),
                       parameter)
            .in(file);
    if (map.raster.bands > 1)
        progress.about(file).doubt("several-bands", fmt::format("{} has {} bands or steps; only the first is compared.",
                                                                file.string(), map.raster.bands));
    return map;
}

/// A month of solar days and the same month in UTC may count as one period, but two overpasses may not.
bool nearlyEqual(Interval a, Interval b)
{
    return std::abs(a.start - b.start) + std::abs(a.end - b.end) <=
           std::clamp(0.02 * a.seconds(), 60.0, 0.5 * secondsPerDay);
}

void checkComparable(const Map& a, const Map& b, const Progress& progress)
{
    const std::string &unitA = a.raster.unit, &unitB = b.raster.unit;
    const std::optional<LightUnit> first = parseLightUnit(unitA), second = parseLightUnit(unitB);
    const std::string units = fmt::format("{} is in {} and {} in {}", a.file.string(), unitA, b.file.string(), unitB);
    if (first && second && first != second)
        throw BadInput("unknown-unit", units + ". Make both with the same ‹average›, or convert one.", "b");
    if (!unitA.empty() && !unitB.empty() && unitA != unitB && !(first && second))
        progress.doubt("guessed-unit", units + "; their numbers are compared as they are.");
    if (a.period && b.period && !nearlyEqual(*a.period, *b.period))
        progress.doubt("different-periods", fmt::format("The maps are of different times: {} to {}, and {} to {}.",
                                                        formatIsoTime(a.period->start), formatIsoTime(a.period->end),
                                                        formatIsoTime(b.period->start), formatIsoTime(b.period->end)));
    if ((a.average == Average::Daytime) != (b.average == Average::Daytime) && a.period && b.period)
        progress.doubt(
            "different-periods",
            "One map is a mean from sunrise to sunset and the other is not. Make both with the same ‹average›.");
}

/// The DEM that a map was made from, by the run record beside it.
std::optional<Dem> demBehind(const Map& map)
{
    try {
        const Arguments arguments = readRunRecord(map.file.parent_path() / RunRecord::fileName).arguments;
        TerrainOptions terrain = optionsFrom<TerrainOptions>(arguments);
        terrain.dem.resolutionM = std::nullopt;
        terrain.area = std::nullopt;
        terrain.outline = std::nullopt;
        if (map.period)
            return terrain.open({}).dem;
    } catch (const BadInput&) {
        return std::nullopt; // no record, or the DEM has moved
    }
    return std::nullopt;
}

/// The cells of `grid` that `map` can cover.
Window reachOf(const Map& map, const Georef& grid)
{
    // From the smaller extent to the larger: a whole globe does not fit a map projection.
    const Window seen = coveringWindow(grid, grid.bounds(), map.grid(), CrsTransform(grid.crs, map.grid().crs));
    const Window shared = seen.within(map.grid().bounds());
    if (shared.empty() || shared == seen)
        return shared.empty() ? Window{} : grid.bounds();
    return coveringWindow(map.grid(), shared, grid, CrsTransform(map.grid().crs, grid.crs)).within(grid.bounds());
}

/// What is gathered from the pairs, piece by piece.
struct Tally {
    ScoreSums all;
    TerrainScores byTerrain;
    double sumA = 0.0, sumB = 0.0;
    /// Every `stride`th pair; the stride doubles whenever there are too many.
    std::vector<std::array<double, 4>> sample;
    std::size_t count = 0, stride = 1;

    void add(MapPoint place, float a, float b)
    {
        constexpr std::size_t mostSampled = 50000;
        all.add(a, b);
        sumA += a;
        sumB += b;
        if (count++ % stride != 0)
            return;
        sample.push_back({place.x, place.y, a, b});
        if (sample.size() < mostSampled)
            return;
        for (std::size_t i = 0; i < mostSampled / 2; ++i)
            sample[i] = sample[2 * i];
        sample.resize(mostSampled / 2);
        stride *= 2;
    }
};

void addRow(Table& table, const char* by, const ClassScores& row)
{
    const Scores& s = row.scores;
    table.add({by, std::isdigit(row.name.back()) != 0 ? "" : row.name, row.from, row.to, s.n, s.mbe, s.mbePercent,
               s.mae, s.rmse, s.rmsePercent, s.r2});
}

enum class CommonGrid { Coarser, A, B, Dem };

class CompareTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare(m_a, {.name = "a",
                      .label = "Map",
                      .help = "The map to score",
                      .role = FileRole::Raster,
                      .required = true,
                      .positional = true});
        declare(m_b, {.name = "b",
                      .label = "Reference",
                      .help = "The map that it is scored against",
                      .role = FileRole::Raster,
                      .required = true,
                      .positional = true});
        declare(m_outline,
                {.name = "outline", .help = "Compare only the cells inside these polygons", .role = FileRole::Outline});
        declare(
            m_grid,
            Choices<CommonGrid>{
                {"coarser", CommonGrid::Coarser}, {"a", CommonGrid::A}, {"b", CommonGrid::B}, {"dem", CommonGrid::Dem}},
            {.name = "grid",
             .help = "Where the maps are compared; by default on ‹dem›'s grid, or else on the coarser one",
             .advanced = true});
        m_terrain.declareDem(declare, false);
        declare(m_bandM, {.name = "bands",
                          .label = "Elevation bands",
                          .help = "Height of each elevation band",
                          .unit = "m",
                          .range = Range{10, 5000},
                          .advanced = true});
    }

    void check() const override
    {
        if (m_grid == CommonGrid::Dem && m_terrain.files.empty())
            throw BadInput("missing-setting", "‹grid=dem› needs a DEM. Give one with ‹dem›.", "dem");
    }

    void run(Run& run) override
    {
        const Map a = openMap(m_a, "a", run.progress), b = openMap(m_b, "b", run.progress);
        checkComparable(a, b, run.progress);
        std::optional<Dem> dem = m_terrain.files.empty() ? demBehind(a) : m_terrain.open(run.progress).dem;
        dem = dem ? dem : demBehind(b);
        if (m_terrain.files.empty())
            run.progress.unused({"dem-crs", "dem-nodata", "resolution"}, "there is no ‹dem›");
        if (!dem)
            run.progress.unused({"bands"}, "there is no DEM");
        if (!dem && run.outputs != nullptr)
            run.progress.doubt(
                "no-dem", "There are no scores by slope, aspect and elevation without a DEM. Give one with ‹dem›.");

        const Georef grid = gridFor(a, b, dem);
        StudyArea area{
            Dem(resampled(dem ? dem->source() : a.raster.values, grid)), reachOf(a, grid).within(reachOf(b, grid)), {}};
        if (m_outline) {
            area.outlines = readOutlines(*m_outline, grid.crs, run.progress);
            area.window = area.window.within(windowAround(area.outlines, grid));
        }
        const Tally tally = comparePieces(a, b, area, dem.has_value(), run);
        report(tally, a, grid, dem.has_value(), run);
    }

private:
    [[nodiscard]] Georef gridFor(const Map& a, const Map& b, const std::optional<Dem>& dem) const
    {
        const CommonGrid choice = m_grid.value_or(m_terrain.files.empty() ? CommonGrid::Coarser : CommonGrid::Dem);
        if (choice == CommonGrid::Dem && dem)
            return dem->georef();
        const auto cellM = [](const Map& map) { return GridGeometry(map.grid()).cellSizeM(); };
        return choice == CommonGrid::B || (choice == CommonGrid::Coarser && cellM(b) > 1.05 * cellM(a)) ? b.grid()
                                                                                                        : a.grid();
    }

    Tally comparePieces(const Map& a, const Map& b, const StudyArea& area, bool hasTerrain, const Run& run) const
    {
        const Georef& grid = area.dem.georef();
        const RasterPtr first = resampled(a.raster.values, grid), second = resampled(b.raster.values, grid);
        std::optional<MapSet> files;
        const std::string title = fmt::format("{} minus {}", labelOf(a, b), labelOf(b, a));
        if (run.outputs != nullptr && !area.window.empty())
            files.emplace(std::vector<MapInfo>{{"difference", title,
                                                a.raster.unit.empty() ? b.raster.unit : a.raster.unit, a.period}},
                          grid, area.window, run);
        Tally tally{.byTerrain = TerrainScores(m_bandM)};
        const std::vector<Window> pieces = area.window.cut(1024, 1024);
        for (const Window& piece : pieces) {
            Grid values = first->read(piece);
            area.maskOutside(values, piece);
            const Grid reference = second->read(piece), elevationsM = hasTerrain ? area.dem.read(piece) : Grid();
            const SlopeMaps ground = hasTerrain ? slopeAndAspect(Relief(area.dem, piece)) : SlopeMaps{};
            for (int row = 0; row < piece.height; ++row)
                for (int col = 0; col < piece.width; ++col) {
                    const float x = values(col, row), y = reference(col, row);
                    values(col, row) = std::isfinite(x - y) ? x - y : noData;
                    if (!std::isfinite(x - y))
                        continue;
                    tally.add(grid.toMap({piece.col + col + 0.5, piece.row + row + 0.5}), x, y);
                    if (hasTerrain)
                        tally.byTerrain.add(x, y, ground.slopeDeg(col, row), ground.aspectDeg(col, row),
                                            elevationsM(col, row));
                }
            if (files)
                files->write(0, values, piece);
            run.progress.advance(1.0 / double(pieces.size()));
        }
        if (tally.count == 0)
            throw BadInput("no-overlap",
                           fmt::format("{} and {} have no cell with values in common{}. Give maps of one place.",
                                       a.file.string(), b.file.string(), m_outline ? " inside the outline" : ""),
                           "b")
                .in(a.file);
        if (files)
            files->finish();
        return tally;
    }

    /// Results are all called dssr.tif, and only their folders tell them apart.
    static std::string labelOf(const Map& map, const Map& other)
    {
        return (map.file.filename() == other.file.filename() ? map.file.parent_path().filename() : map.file.stem())
            .string();
    }

    static void report(const Tally& tally, const Map& a, const Georef& grid, bool hasTerrain, Run& run)
    {
        const Scores scores = tally.all.scores();
        run.report.update(toJson(scores));
        run.report.update({{"mean_a", tally.sumA / double(tally.count)},
                           {"mean_b", tally.sumB / double(tally.count)},
                           {"unit", a.raster.unit},
                           {"cell_size_m", GridGeometry(grid).cellSizeM()}});
        std::vector columns{Table::text("by"), Table::text("class"), Table::decimals("from", 1),
                            Table::decimals("to", 1), Table::whole("n")};
        for (const char* name : {"mbe", "mbe_percent", "mae", "rmse", "rmse_percent", "r2"})
            columns.push_back(Table::decimals(name, 4));
        Table table(std::move(columns));
        addRow(table, "all", {"all", NAN, NAN, scores});
        for (const auto& [by, classes] : {std::pair{"slope", tally.byTerrain.bySlope()},
                                          {"aspect", tally.byTerrain.byAspect()},
                                          {"elevation", tally.byTerrain.byElevation()}})
            for (const ClassScores& row : hasTerrain ? classes : std::vector<ClassScores>{}) {
                Json item{{"class", row.name}, {"from", row.from}, {"to", row.to}};
                item.update(toJson(row.scores));
                run.report[fmt::format("by_{}", by)].push_back(item);
                addRow(table, by, row);
            }
        run.add("scores", table);
        Table pairs({Table::digits("x", 10), Table::digits("y", 10), Table::digits("a", 6), Table::digits("b", 6)});
        for (const auto& [x, y, first, second] : tally.sample)
            pairs.add({x, y, first, second});
        run.add("pairs", pairs);
    }

    Path m_a, m_b;
    std::optional<Path> m_outline;
    std::optional<CommonGrid> m_grid;
    TerrainOptions m_terrain;
    double m_bandM = 200.0;
};

const ToolRegistration<CompareTool>
    registration({.name = "compare",
                  .title = "Compare two maps",
                  .help = "Scores one map against another, overall and by slope, aspect and elevation.",
                  .category = "Satellites",
                  .writes = Writes::Optionally});

} // namespace
} // namespace firnlight
