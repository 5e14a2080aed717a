#include "ui/map/live_sun.h"

#include "engine/radiation/maps/instant_light.h"
#include "ui/document/layer_facts.h"

namespace firnlight {
namespace {

constexpr std::size_t mostQuickCells = 1'300'000;
constexpr std::size_t mostFineCells = 5'000'000;

} // namespace

/// The prepared terrain of one setting. Only its worker touches it.
class LiveSun::Lamp {
public:
    PyramidPtr light(const Request& request, const LightModel& model, const Progress& progress)
    {
        // Until this frame is done there is no setting, as a cancelled one leaves its sums half made.
        const Setting& setting = request.setting;
        if (std::exchange(m_setting, std::nullopt) != setting) {
            const Dem dem(levelOf(setting.terrain, setting.factor));
            m_georef = dem.georef().cropped(setting.window);
            m_light.emplace(dem, setting.window, model, setting.sky, progress);
        }
        LightMaps maps = m_light->at(request.time, request.part != "dssr", progress);
        m_setting = setting;
        Grid& part = request.part == "direct"      ? maps.direct
                     : request.part == "diffuse"   ? maps.diffuse
                     : request.part == "reflected" ? maps.reflected
                                                   : maps.global;
        return std::make_shared<Pyramid>(std::move(part), m_georef);
    }

private:
    std::optional<Setting> m_setting;
    Georef m_georef;
    std::optional<InstantLight> m_light;
};

LiveSun::LiveSun(Document& document) : m_document(document)
{
    connect(&document.timeline(), &Timeline::timeChanged, this, &LiveSun::update);
    connect(&document, &Document::layersChanged, this, &LiveSun::update);
    connect(&document.sky(), &LiveSky::skyChanged, this, &LiveSun::update);
    // Bridged gaps are not worth a warning at each move of the hand.
    for (Worker* worker : {&m_quick, &m_fine})
        connect(worker, &Worker::failed, this, [this](const Notice& error) {
            const QString problem = withLabels(error.text);
            m_document.messages().say({Message::Level::Error, "The live sun cannot shine: " + problem});
        });
}

void LiveSun::setView(std::array<MapPoint, 2> corners)
{
    m_view = corners;
    refine();
}

void LiveSun::update()
{
    const Layer* sun = m_document.firstLayer(LayerKind::LiveSun);
    const Layer* dem = m_document.demLayer();
    const bool shining = sun != nullptr && sun->visible && dem != nullptr;
    if (m_asked && (!shining || m_asked->setting.terrain != dem->data->raster)) {
        m_quick.cancel();
        m_fine.cancel();
        m_asked = m_shown = m_refined = std::nullopt;
        m_quickLamp = m_fineLamp = nullptr;
        m_document.setLiveLight(m_whole = nullptr, nullptr, 0.0);
    }
    if (!shining)
        return;

    const LightModel model = m_document.sky().lightModel();
    const Window all = dem->data->raster->georef().bounds();
    const int factor = Pyramid::factorFor(all, mostQuickCells);
    const Request request{{dem->data->raster, skyAt(m_document, m_document.timeline().time()), model.clearSky.linke,
                           model.albedo.number, factor, all.coarsened(factor)},
                          m_document.timeline().time(),
                          sun->data->quantity};
    if (m_asked == request)
        return refine();
    m_asked = request;
    m_fine.cancel();
    m_refined.reset();
    if (!m_quickLamp) {
        m_quickLamp = std::make_shared<Lamp>();
        m_fineLamp = std::make_shared<Lamp>();
    }
    m_quick.run([lamp = m_quickLamp, request,
                 model](const Progress& progress) { return lamp->light(request, model, progress); },
                [this, request](PyramidPtr light) {
                    m_shown = request;
                    m_whole = std::move(light);
                    m_document.setLiveLight(m_whole, nullptr, request.time);
                    refine();
                });
}

std::optional<LiveSun::Setting> LiveSun::finerSetting() const
{
    Setting setting = m_shown->setting;
    const Georef& grid = setting.terrain->georef();
    Window seen = grid.bounds();
    if (m_view && seen.cells() > mostFineCells) {
        const auto inside = [&](MapPoint corner) {
            const CellPoint cell = grid.toCell(corner);
            return CellPoint{std::clamp<double>(cell.col, 0.0, grid.width),
                             std::clamp<double>(cell.row, 0.0, grid.height)};
        };
        // In whole blocks, so that a small pan can keep the prepared terrain.
        const Window blocks = windowAround(std::array{inside((*m_view)[0]), inside((*m_view)[1])}).coarsened(256);
        seen = Window{blocks.col * 256, blocks.row * 256, blocks.width * 256, blocks.height * 256}.within(seen);
    }
    const int factor = Pyramid::factorFor(seen, mostFineCells);
    if (seen.empty() || factor >= setting.factor)
        return std::nullopt;
    setting.factor = factor;
    setting.window = seen.coarsened(factor);
    return setting;
}

void LiveSun::refine()
{
    if (!m_shown || m_shown != m_asked || m_document.timeline().isDraggingTime())
        return;
    const std::optional<Setting> setting = finerSetting();
    if (!setting)
        return;
    const Request request{*setting, m_shown->time, m_shown->part};
    if (std::exchange(m_refined, request) == request)
        return;
    m_fine.run([lamp = m_fineLamp, request, model = m_document.sky().lightModel()](
                   const Progress& progress) { return lamp->light(request, model, progress); },
               [this, request](const PyramidPtr& light) {
                   const Setting& used = request.setting;
                   const bool isWhole = used.window == used.terrain->georef().bounds().coarsened(used.factor);
                   m_document.setLiveLight(isWhole ? light : m_whole, isWhole ? nullptr : light, request.time);
               },
               150);
}

} // namespace firnlight
