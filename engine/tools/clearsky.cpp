#include "engine/tools/options/map_options.h"
#include "engine/tools/options/sky_options.h"

namespace firnlight {
namespace {

class ClearSkyTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        m_terrain.declare(declare);
        m_period.declare(declare);
        m_sky.declare(declare);
        m_sky.declareAbsorbed(declare);
        m_maps.declare(declare);
    }

    void check() const override { m_period.check(true); }

    void run(Run& run) override
    {
        const StudyArea area = m_terrain.open(run.progress);
        const Interval period = m_period.resolve(area.dem.geometry().centre().lonDeg);
        const LightModel light = m_sky.open(&area.dem, run.progress);
        MapModel model = terrainMapModel(area.dem, light, nullptr, m_period.stepSeconds());
        if (m_sky.absorbs)
            addSurface(model, area.dem, light, std::nullopt, m_period.stepSeconds(), run.progress);
        model.title = "Clear-sky radiation";
        m_maps.write(area, period, m_period, model, run);
    }

private:
    TerrainOptions m_terrain;
    PeriodOptions m_period;
    SkyOptions m_sky;
    MapOptions m_maps;
};

const ToolRegistration<ClearSkyTool> registration({.name = "clearsky",
                                                   .title = "Clear-sky radiation",
                                                   .help = "Maps the radiation on every slope under a cloudless sky.",
                                                   .category = "Maps"});

} // namespace
} // namespace firnlight
