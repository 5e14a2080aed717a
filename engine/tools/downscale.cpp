#include "engine/study/uncertainty.h"
#include "engine/tools/options/map_options.h"
#include "engine/tools/options/radiation_options.h"
#include "engine/tools/options/sky_options.h"

namespace firnlight {
namespace {

class DownscaleTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declare(declare);
        m_radiation.declare(declare);
        m_period.declare(declare);
        m_sky.declare(declare);
        m_sky.declareAbsorbed(declare);
        declareUncertainty(declare, m_uncertainty);
        m_maps.declare(declare);
    }

    void check() const override { m_period.check(false); }

    void run(Run& run) override
    {
        const StudyArea area = m_terrain.open(run.progress);
        const Radiation radiation = m_radiation.open(run, m_period, area.dem);
        const Interval period = m_period.resolve(area.dem.geometry().centre().lonDeg, radiation.sky->span());
        const LightModel light = radiation.adapt(m_sky.open(&area.dem, run.progress), run.progress);
        MapModel model = terrainMapModel(area.dem, light, radiation.sky, m_period.stepSeconds());
        if (m_sky.absorbs)
            addSurface(model, area.dem, light, std::nullopt, m_period.stepSeconds(), run.progress);
        if (m_uncertainty)
            addUncertainty(model, area.dem, light.clearSky, reportErrors(radiation, run));
        m_maps.write(area, period, m_period, model, run);
    }

private:
    TerrainOptions m_terrain;
    RadiationOptions m_radiation;
    PeriodOptions m_period;
    SkyOptions m_sky;
    MapOptions m_maps;
    bool m_uncertainty = false;
};

const ToolRegistration<DownscaleTool>
    registration({.name = "downscale",
                  .title = "Downscale radiation",
                  .help = "Brings a coarse radiation product, or a station's record, to every slope of a DEM.",
                  .category = "Maps"});

} // namespace
} // namespace firnlight
