#include "engine/networks/pixel_scores.h"
#include "engine/stations/records/quality_control.h"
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

void writeMeans(const Path& path, const Upscaling& upscaling, const ZoneSums& sums)
{
    OutputFile file(path);
    file.write("time,mean\n");
    for (const Upscaling::Step& step : upscaling.steps())
        file.write(fmt::format("{},{}\n", formatIsoTime(step.interval.middle()),
                               csvNumber(upscaledMeanWm2(upscaling, sums, step.interval), 2)));
    file.close();
}

Scores writePairs(const Path& path, const std::vector<PixelPair>& pairs)
{
    ScoreSums sums;
    OutputFile file(path);
    file.write("time,column,row,product,upscaled\n");
    for (const PixelPair& pair : pairs) {
        sums.add(pair.productWm2, pair.upscaledWm2);
        file.write(fmt::format("{},{},{},{:.2f},{:.2f}\n", formatIsoTime(pair.time), pair.col, pair.row,
                               pair.productWm2, pair.upscaledWm2));
    }
    file.close();
    return sums.scores();
}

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
        declare(m_sensor, {.name = "sensor",
                           .help = "How all sensors lie; by default as each station's slope and aspect say",
                           .choices = {"level", "slope"}});
        declare(m_variogram, {.name = "variogram",
                              .help = "How the stations' residuals part with distance",
                              .choices = {"exponential", "spherical", "gaussian"},
                              .advanced = true});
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
        const StudyArea area = m_terrain.open(run);
        std::vector<Station> stations =
            m_stationOptions.read(m_stationFiles, run, StationNeeds::Global, area.dem.georef().crs);
        for (Station& station : stations)
            station = withoutFlagged(std::move(station));
        const Interval common = commonSpan(stations);
        const Interval period = m_period.resolve(area.dem.geometry().centre().lonDeg, common);
        std::optional<PixelZones> pixels;
        if (m_productFiles.empty())
            ProductOptions::unused(run, "no ‹radiation› is given");
        else
            pixels.emplace(m_productOptions.open(m_productFiles, run), area.dem, area.window);

        const Upscaling upscaling(area.dem, area.window, stations, period, settings(),
                                  run.progress.part(0.1, "Fitting the stations"));
        const ZoneSums sums = sumByZone(upscaling, area, pixels, run.progress.part(0.4, "Finding the area's mean"));
        writeMeans(run.stage("upscaled.csv"), upscaling, sums);
        if (pixels)
            run.report["product_scores"] =
                toJson(writePairs(run.stage("pixels.csv"), pixels->pairs(upscaling, sums, run.progress)));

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
    [[nodiscard]] UpscalingSettings settings() const
    {
        UpscalingSettings settings{.stepSeconds = m_period.stepSeconds()};
        if (m_variogram != "exponential")
            settings.variogram = m_variogram == "spherical" ? VariogramShape::Spherical : VariogramShape::Gaussian;
        if (m_sensor)
            settings.mount = m_sensor == "slope" ? SensorMount::Slope : SensorMount::Level;
        return settings;
    }

    void describe(const Upscaling& upscaling, Json& report) const
    {
        const Variogram& variogram = upscaling.variogram();
        report["step_seconds"] = upscaling.steps().front().interval.seconds();
        report["variogram"] = {{"shape", m_variogram},
                               {"range_m", variogram.rangeM},
                               {"nugget_share", variogram.nugget / (variogram.nugget + variogram.partialSill)}};
        report["leave_one_out"] = toJson(upscaling.leftOutPooled());
        for (std::size_t i = 0; i < upscaling.names().size(); ++i)
            report["stations"].push_back(
                {{"name", upscaling.names()[i]}, {"leave_one_out", toJson(upscaling.leftOut()[i])}});
    }

    TerrainOptions m_terrain;
    std::vector<Path> m_stationFiles, m_productFiles;
    std::optional<std::string> m_sensor;
    std::string m_variogram = "exponential";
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
