#include "engine/study/maps/map_set.h"
#include "engine/study/maps/tile_plan.h"
#include "engine/tools/options/map_options.h"
#include "engine/tools/options/sky_options.h"
#include "engine/tools/reports/scene_report.h"

namespace firnlight {
namespace {

class SnapshotTool final : public Tool {
public:
    SnapshotTool() { m_sky.clearSky = ClearSkyModel::Yang; }

    void declare(Declaration& declare) override
    {
        m_terrain.declare(declare);
        declare.group("Scene");
        declare(m_scene, {.name = "scene",
                          .label = "Sentinel-2 scene",
                          .help = "A Sentinel-2 L2A folder or zip; its albedo, aerosol and water replace the defaults",
                          .role = FileRole::Scene,
                          .required = true});
        declare(m_maskClouds, {.name = "mask-clouds",
                               .help = "Leave cloudy cells as nodata, rather than give them the clear sky's light"});
        m_sky.declare(declare);
        m_maps.declare(declare);
    }

    void run(Run& run) override
    {
        const StudyArea area = m_terrain.open(run.progress);
        const SceneOnDem scene = openSceneOn(m_scene, area, run.memoryBytes, run.progress);
        run.report["scene"] = toJson(scene);
        writeLayers(scene, area, run);
        MapModel model = terrainMapModel(area.dem, lightUnder(scene, m_sky, area.dem, run.progress), nullptr, 600.0);
        model.title = "Radiation at the overpass";
        if (m_maskClouds)
            model.make = [make = model.make, scene](const Window& tile, std::size_t spare, const Progress& progress) {
                return std::make_unique<Masked>(make(tile, spare, progress), scene.cloud->read(tile));
            };
        m_maps.write(area, {scene.time, scene.time}, {}, model, run);
    }

private:
    class Masked final : public WindowLight {
    public:
        Masked(std::unique_ptr<WindowLight> light, Grid cloud) : m_light(std::move(light)), m_cloud(std::move(cloud)) {}
        bool beginDay(Interval day, const Progress& progress) override { return m_light->beginDay(day, progress); }
        void add(Interval span, const Progress& progress) override { m_light->add(span, progress); }
        LightMaps take(bool withParts, const Progress& progress) override
        {
            LightMaps maps = m_light->take(withParts, progress);
            for (Grid* map : maps.all())
                for (std::size_t i = 0; i < map->size(); ++i)
                    (*map)[i] = m_cloud[i] < 0.5F ? (*map)[i] : noData;
            return maps;
        }

    private:
        std::unique_ptr<WindowLight> m_light;
        Grid m_cloud;
    };

    void writeLayers(const SceneOnDem& scene, const StudyArea& area, const Run& run) const
    {
        const Interval instant{scene.time, scene.time};
        const Window window = rowsOf(area, m_maps.shard);
        std::vector<MapInfo> infos{MapInfo::of("albedo", instant), MapInfo::of("clouds", instant)};
        if (m_maps.components)
            infos.insert(infos.end(), {MapInfo::of("aod", instant), MapInfo::of("water", instant)});
        const std::array layers{scene.albedo, scene.cloud, scene.aod550, scene.waterCm};
        MapSet files(infos, area.dem.georef(), window, run);
        for (const Window& piece : window.cut(1024, 1024)) {
            run.progress.throwIfCancelled();
            const Grid elevationsM = area.dem.read(piece);
            for (std::size_t layer = 0; layer < infos.size(); ++layer) {
                Grid values = layers[layer]->read(piece);
                for (std::size_t i = 0; i < values.size(); ++i)
                    values[i] = std::isnan(elevationsM[i]) ? noData : values[i];
                area.maskOutside(values, piece);
                files.write(layer, values, piece);
            }
        }
        files.finish();
    }

    TerrainOptions m_terrain;
    Path m_scene;
    bool m_maskClouds = false;
    SkyOptions m_sky;
    MapOptions m_maps;
};

const ToolRegistration<SnapshotTool>
    registration({.name = "snapshot",
                  .title = "Sentinel-2 snapshot",
                  .help = "Maps radiation and albedo at a Sentinel-2 overpass, from the scene's own air and ground.",
                  .category = "Satellites"});

} // namespace
} // namespace firnlight
