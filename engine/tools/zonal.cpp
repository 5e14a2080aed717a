#include "engine/core/text.h"
#include "engine/io/rasters/raster_file.h"
#include "engine/io/rasters/resampling.h"
#include "engine/io/results/series_file.h"
#include "engine/io/vectors/outline_file.h"
#include "engine/stats/zones.h"
#include "engine/tools/options/terrain_options.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// One map, or a series of them.
struct Maps {
    std::optional<SeriesReader> series;
    RasterFile single;

    Maps(const Path& path, const std::optional<std::string>& crs, const Progress& progress)
    {
        if (SeriesReader::recognises(path)) {
            series.emplace(path);
            return;
        }
        single = openRaster(path);
        if (!single.values->georef().crs.isKnown() && crs)
            single = openRaster(path, {.crs = Crs(*crs)});
        if (!single.values->georef().crs.isKnown())
            throw BadInput(
                "no-crs",
                fmt::format("{} has no CRS. Name it with ‹dem-crs›, like ‹dem-crs=EPSG:32632›.", path.string()),
                "dem-crs")
                .in(path);
        if (single.bands > 1)
            progress.about(path).doubt("several-bands",
                                       fmt::format("{} has {} bands; the first is used.", path.string(), single.bands));
    }
    [[nodiscard]] const Georef& georef() const { return series ? series->georef() : single.values->georef(); }
    [[nodiscard]] std::size_t count() const { return series ? series->intervals().size() : 1; }
    [[nodiscard]] Grid read(std::size_t index, const Window& window) const
    {
        return series ? series->read(index, window) : single.values->read(window);
    }
};

class ZonalTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare(m_raster, {.name = "raster",
                           .label = "Map",
                           .help = "A map, or a series such as dssr.nc",
                           .role = FileRole::Raster,
                           .required = true,
                           .positional = true});
        declare(m_outline, {.name = "outline",
                            .label = "Outlines",
                            .help = "The polygons to average over",
                            .role = FileRole::Outline,
                            .required = true});
        declare(m_bandM, {.name = "bands",
                          .label = "Elevation bands",
                          .help = "Cut each outline into bands of this height, named by their lower edge",
                          .unit = "m",
                          .range = Range{1, 10000}});
        declare(m_uncertainty,
                {.name = "uncertainty", .help = "Add the uncertainty of each mean, from a run that mapped it"});
        m_terrain.declareDem(declare, false);
    }

    void check() const override
    {
        if (m_bandM && m_terrain.files.empty())
            throw BadInput("missing-setting", "‹bands› needs elevations. Add ‹dem›.", "dem");
    }

    void run(Run& run) override
    {
        const Maps maps(m_raster, m_terrain.dem.crs, run.progress);
        const std::vector<Outline> outlines = readOutlines(m_outline, maps.georef().crs, run.progress);
        const RasterPtr elevationsM =
            m_bandM ? resampled(m_terrain.open(run.progress).dem.source(), maps.georef()) : nullptr;
        if (!m_bandM)
            run.progress.unused({"dem", "dem-nodata", "resolution"}, "there are no ‹bands›");
        const Zones zones(outlines, GridGeometry(maps.georef()), elevationsM.get(), m_bandM.value_or(1.0),
                          run.progress);
        if (m_bandM && std::ranges::any_of(zones.zones(), [](const Zone& zone) { return !zone.bandFromM; }))
            run.progress.doubt("no-elevation",
                               "The DEM has no elevation for some outlines or cells; their rows have an empty band.");

        const std::size_t empty = writeTable(maps, outlines, zones, run);
        if (empty == outlines.size())
            throw BadInput(
                "no-overlap",
                fmt::format("No outline of {} holds the centre of a cell of {} with a value: they lie elsewhere, or "
                            "are smaller than a cell. Give outlines of that area, or a finer map.",
                            m_outline.string(), m_raster.string()),
                "outline");
        if (empty > 0)
            run.progress.doubt("partial-cover",
                               fmt::format("No cell with a value has its centre in {} of {}; their count is 0. They "
                                           "lie outside the map, or are smaller than a cell.",
                                           empty, counted(outlines.size(), "outline")));
        run.report = {{"outlines", outlines.size()},
                      {"rows", zones.zones().size() * maps.count()},
                      {"unit", maps.series ? maps.series->info().unit : maps.single.unit}};
    }

private:
    /// Returns how many outlines never had a value.
    std::size_t writeTable(const Maps& maps, const std::vector<Outline>& outlines, const Zones& zones,
                           const Run& run) const
    {
        std::optional<Maps> errors;
        if (m_uncertainty) {
            const Path file = m_raster.parent_path() / Path("uncertainty").replace_extension(m_raster.extension());
            if (!std::filesystem::exists(file) || m_raster.stem() != "dssr" ||
                !errors.emplace(file, std::nullopt, run.progress).georef().sameGridAs(maps.georef()) ||
                errors->count() != maps.count())
                throw BadInput(
                    "missing-setting",
                    fmt::format("{} has no uncertainty beside it. Make it with ‹tool=downscale› and ‹uncertainty›.",
                                m_raster.string()),
                    "uncertainty")
                    .in(m_raster);
        }
        std::vector columns{Table::text("outline")};
        if (m_bandM)
            columns.push_back(Table::digits("band", 7));
        if (maps.series)
            columns.push_back(Table::time());
        columns.push_back(Table::whole("count"));
        for (const char* name : {"area_km2", "mean", "min", "max"})
            columns.push_back(Table::digits(name, 7));
        if (errors)
            columns.push_back(Table::digits("uncertainty", 4));
        const bool hasLabels = std::ranges::any_of(outlines, [](const Outline& one) { return !one.label.empty(); });
        if (hasLabels)
            columns.push_back(Table::text("name"));
        std::vector<bool> hasValues(outlines.size());
        for (std::size_t index = 0; index < maps.count(); ++index) {
            Table table(columns);
            const std::vector<ZoneStatistics> rows =
                zones.measure([&](const Window& window) { return maps.read(index, window); },
                              run.progress.part(1.0 / double(maps.count()), "Averaging"));
            // The cells of one glacier share their sky, so their errors do not average out.
            const std::vector<ZoneStatistics> errorRows =
                errors ? zones.measure([&](const Window& window) { return errors->read(index, window); }) : rows;
            for (std::size_t i = 0; i < rows.size(); ++i) {
                const Zone& zone = zones.zones()[i];
                const ZoneStatistics& row = rows[i];
                hasValues[zone.outline] = hasValues[zone.outline] || row.count > 0;
                std::vector<Table::Cell> cells{outlines[zone.outline].name};
                if (m_bandM)
                    cells.emplace_back(zone.bandFromM.value_or(NAN));
                if (maps.series)
                    cells.emplace_back(maps.series->intervals()[index].middle());
                cells.insert(cells.end(), {row.count, row.areaKm2, row.mean, row.min, row.max});
                if (errors)
                    cells.emplace_back(errorRows[i].mean);
                if (hasLabels)
                    cells.emplace_back(outlines[zone.outline].label);
                table.add(cells);
            }
            run.add("zonal", table);
        }
        return std::size_t(std::ranges::count(hasValues, false));
    }

    Path m_raster, m_outline;
    std::optional<double> m_bandM;
    bool m_uncertainty = false;
    TerrainOptions m_terrain;
};

const ToolRegistration<ZonalTool>
    registration({.name = "zonal",
                  .title = "Means by outline and elevation",
                  .help = "Averages a map or a series over each outline, and over its elevation bands.",
                  .category = "Maps"});

} // namespace
} // namespace firnlight
