#include "engine/radiation/reflection/photon_tracer.h"
#include "engine/tools/options/map_options.h"
#include "engine/tools/options/sky_options.h"

namespace firnlight {
namespace {

/// One instant on one tile.
class TracedLight final : public WindowLight {
public:
    TracedLight(Relief relief, const LightModel& model, TraceSettings settings)
        : m_relief(std::move(relief)), m_model(model), m_settings(settings)
    {
    }

    bool beginDay(Interval, const Progress&) override { return true; }
    void add(Interval instant, const Progress& progress) override
    {
        m_maps = tracePhotons(m_relief, m_model, instant.start, m_settings, progress);
    }
    LightMaps take(bool, const Progress&) override { return std::exchange(m_maps, {}); }

private:
    Relief m_relief;
    const LightModel& m_model;
    TraceSettings m_settings;
    LightMaps m_maps;
};

class TraceTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declare(declare);
        declare.group("Tracing");
        declare(m_instant.time, {.name = "time", .help = "The instant to map", .required = true});
        declare(m_settings.photons, {.name = "photons",
                                     .help = "Photons for each cell; four times as many halve the error, or better",
                                     .range = Range{2, 1e7}});
        declare(m_settings.seed,
                {.name = "seed", .help = "Starts the random numbers; one seed, one result", .advanced = true});
        m_sky.declare(declare);
        m_maps.declare(declare);
    }

    void run(Run& run) override
    {
        const StudyArea area = m_terrain.open(run.progress);
        const LightModel model = m_sky.open(&area.dem, run.progress);
        if (model.reflection != Reflection::None)
            run.progress.unused({"reflection"}, "the tracer follows every bounce, unless it is none");
        const auto make = [&](const Window& tile, std::size_t, const Progress& progress) {
            return std::make_unique<TracedLight>(Relief(area.dem, tile, progress), model, m_settings);
        };
        m_maps.write(area, m_instant.resolve(area.dem.geometry().centre().lonDeg), m_instant,
                     {.make = make,
                      .title = "Shortwave radiation by photon tracing",
                      .bytesPerCell = traceBytesPerCell,
                      .marginCells = Relief::nearMargin,
                      .hasError = true},
                     run);
        run.report["photons"] = m_settings.photons;
    }

private:
    TerrainOptions m_terrain;
    PeriodOptions m_instant;
    TraceSettings m_settings;
    SkyOptions m_sky;
    MapOptions m_maps;
};

const ToolRegistration<TraceTool>
    registration({.name = "trace",
                  .title = "Photon tracing",
                  .help = "Maps one instant's clear-sky light by Monte Carlo, with a standard error for each cell.",
                  .category = "Maps"});

} // namespace
} // namespace firnlight
