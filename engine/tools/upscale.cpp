#include "engine/networks/pixel_scores.h"
#include "engine/study/radiation.h"
#include "engine/tools/options/map_options.h"
#include "engine/tools/options/product_options.h"
#include "engine/tools/options/station_options.h"

#include <fmt/format.h>

namespace firnlight {
namespace {

/// The same whatever the run's memory, so that the sums are too.
constexpr int zoneTileSide = 1024;

ZoneSums sumByZone(const Upscaling& upscaling, const StudyArea& area, const std::optional<PixelZones>& pixels,
                   const Progress& progress)
{
    ZoneSums sums(pixels ? pixels->count() : 1, upscaling);
    for (const Window& frame : area.dem.cutByFrames(area.window))
        for (const Window& tile : frame.cut(zoneTileSide, zoneTileSide)) {
            const Progress part = progress.part(double(tile.cells()) / double(area.window.cells()));
            Array2D<int> zones = pixels ? pixels->zonesOf(tile) : Array2D<int>(tile.width, tile.height);
            Grid inside(tile.width, tile.height);
            area.maskOutside(inside, tile);
            for (std::size_t cell = 0; cell < zones.size(); ++cell)
                zones[cell] = std::isnan(inside[cell]) ? -1 : zones[cell];
            UpscaledLight(upscaling, area.dem, tile, part.part(0.3)).addTo(sums, zones, part.part(0.7));
        }
    return sums;
}

Table meansOf(const Upscaling& upscaling, const ZoneSums& sums)
{
    Table table({Table::time(), {"mean"}, {"c1"}, {"c2"}, {"c3"}});
    for (const Upscaling::Step& step : upscaling.steps()) {
        const Pattern pattern =
            step.isDark || step.stations >= Upscaling::fewestStations ? step.mean.pattern : Pattern{NAN, NAN, NAN};
        table.add({step.interval.middle(), upscaledMeanWm2(upscaling, sums, step.interval), pattern.beam, pattern.sky,
                   pattern.constant});
    }
    return table;
}

void reportPixels(const std::vector<PixelPair>& pairs, Run& run)
{
    ScoreSums sums;
    Table table({Table::time(), Table::whole("column"), Table::whole("row"), {"product"}, {"upscaled"}});
    for (const PixelPair& pair : pairs) {
        sums.add(pair.productWm2, pair.upscaledWm2);
        table.add({pair.time, pair.col, pair.row, pair.productWm2, pair.upscaledWm2});
    }
    run.add("pixels", table);
    run.report["product_scores"] = toJson(sums.scores());
}

const Choices<VariogramShape> variograms{{"exponential", VariogramShape::Exponential},
                                         {"spherical", VariogramShape::Spherical},
                                         {"gaussian", VariogramShape::Gaussian}};

class UpscaleTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declare(declare);
        declare.group("Stations");
        declare(m_stationFiles, {.name = "stations",
                                 .help = "Records of at least three stations, best on unlike slopes",
                                 .role = FileRole::Stations,
                                 .required = true});
        declare(m_sensor, Choices<SensorMount>{{"level", SensorMount::Level}, {"slope", SensorMount::Slope}},
                {.name = "sensor", .help = "How all sensors lie; by default as each station's slope and aspect say"});
        declare(m_variogram, variograms,
                {.name = "variogram", .help = "How the stations' residuals part with distance", .advanced = true});
        m_stationOptions.declare(declare);
        m_period.declare(declare);
        declare.group("Product to score");
        declare(m_productFiles, {.name = "radiation",
                                 .help = "A product whose pixels are scored against the upscaled mean",
                                 .role = FileRole::Radiation});
        m_productOptions.declare(declare);
        m_maps.declare(declare);
    }

    void check() const override { m_period.check(false); }

    void run(Run& run) override
    {
        const StudyArea area = m_terrain.open(run.progress);
        std::vector<Station> stations =
            m_stationOptions.read(m_stationFiles, run.progress, StationNeeds::Global, area.dem.georef().crs);
        for (Station& station : stations)
            station = usableRows(std::move(station), false, run.progress,
                                 m_period.ifGiven(area.dem.geometry().centre().lonDeg));
        const Interval common = commonSpan(stations);
        const Interval period = m_period.resolve(area.dem.geometry().centre().lonDeg, common);
        std::optional<PixelZones> pixels;
        if (m_productFiles.empty()) {
            run.progress.unused(productParameters, "no ‹radiation› is given");
        } else {
            const ProductFile file = openGlobalProduct(m_productFiles, m_productOptions, run.progress);
            run.report["product"] = toJson(file);
            pixels.emplace(file.product, area.dem, area.window);
        }

        UpscalingSettings settings{.stepSeconds = m_period.stepSeconds()};
        settings.variogram = m_variogram;
        settings.mount = m_sensor.value_or(SensorMount::AsStated);
        const Upscaling upscaling(area.dem, area.window, stations, period, settings,
                                  run.progress.part(0.1, "Fitting the stations"));
        const ZoneSums sums = sumByZone(upscaling, area, pixels, run.progress.part(0.4, "Finding the area's mean"));
        run.add("upscaled", meansOf(upscaling, sums));
        if (pixels)
            reportPixels(pixels->pairs(upscaling, sums, run.progress), run);

        const auto make = [&](const Window& tile, std::size_t, const Progress& progress) {
            return std::make_unique<UpscaledLight>(upscaling, area.dem, tile, progress);
        };
        run.progress = run.progress.part(0.5);
        m_maps.write(area, period, m_period,
                     {.make = make,
                      .title = "Shortwave radiation from stations",
                      .bytesPerCell = UpscaledLight::bytesPerCell,
                      .hasParts = false,
                      .coverage = fmt::format("Three stations overlap from {} to {}.", formatIsoTime(common.start),
                                              formatIsoTime(common.end))},
                     run);
        describe(upscaling, run.report);
    }

private:
    void describe(const Upscaling& upscaling, Json& report) const
    {
        const Variogram& variogram = upscaling.variogram();
        report["step_seconds"] = upscaling.steps().front().interval.seconds();
        report["variogram"] = {{"shape", nameIn(variograms, m_variogram)},
                               {"range_m", variogram.rangeM},
                               {"nugget_share", variogram.nugget / (variogram.nugget + variogram.partialSill)}};
        report["leave_one_out"] = toJson(upscaling.leftOutPooled());
        for (std::size_t i = 0; i < upscaling.names().size(); ++i)
            report["stations"].push_back(
                {{"name", upscaling.names()[i]}, {"leave_one_out", toJson(upscaling.leftOut()[i])}});
    }

    TerrainOptions m_terrain;
    std::vector<Path> m_stationFiles, m_productFiles;
    std::optional<SensorMount> m_sensor;
    VariogramShape m_variogram = VariogramShape::Exponential;
    StationOptions m_stationOptions;
    PeriodOptions m_period;
    ProductOptions m_productOptions;
    MapOptions m_maps;
};

const ToolRegistration<UpscaleTool> registration(
    {.name = "upscale",
     .title = "Upscale stations",
     .help = "Maps an area's light and its mean from a few stations, and scores a product against that mean.",
     .category = "Networks"});

} // namespace
} // namespace firnlight
