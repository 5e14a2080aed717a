#include "ui/map/live_sun.h"

#include "engine/radiation/maps/terrain_light.h"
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
        if (m_setting != request.setting)
            prepare(request.setting, model, progress);
        const Window& window = request.setting.window;
        const Interval instant{request.time, request.time};
        Grid values;
        for (const auto& [frame, lamp] : m_frames) {
            if (!lamp->beginDay(instant, progress))
                continue;
            lamp->add(instant, progress);
            LightMaps maps = lamp->take(request.part != "dssr", progress);
            Grid& part = request.part == "direct"      ? maps.direct
                         : request.part == "diffuse"   ? maps.diffuse
                         : request.part == "reflected" ? maps.reflected
                                                       : maps.global;
            if (frame == window) {
                values = std::move(part);
                break;
            }
            if (values.empty())
                values = Grid(window.width, window.height, noData);
            values.paste(part, frame.col - window.col, frame.row - window.row);
        }
        if (values.empty())
            values = Grid(window.width, window.height, noData);
        return std::make_shared<Pyramid>(std::move(values), m_dem->georef().cropped(window));
    }

    /// A cancelled frame may have left its sums half made.
    PyramidPtr lightOrForget(const Request& request, const LightModel& model, const Progress& progress)
    {
        try {
            return light(request, model, progress);
        } catch (...) {
            m_setting.reset();
            throw;
        }
    }

private:
    void prepare(const Setting& setting, const LightModel& model, const Progress& progress)
    {
        m_frames.clear();
        m_model = model;
        m_dem.emplace(levelOf(setting.terrain, setting.factor));
        for (const Window& frame : m_dem->cutByFrames(setting.window))
            m_frames.emplace_back(frame, std::make_unique<TerrainLight>(*m_dem, frame, m_model, setting.sky,
                                                                        TerrainLightOptions{}, progress));
        m_setting = setting;
    }

    std::optional<Setting> m_setting;
    std::optional<Dem> m_dem;
    LightModel m_model;
    std::vector<std::pair<Window, std::unique_ptr<TerrainLight>>> m_frames;
};

LiveSun::LiveSun(Document& document) : m_document(document)
{
    for (const auto signal : {&Document::timeChanged, &Document::layersChanged, &Document::skyChanged})
        connect(&document, signal, this, &LiveSun::update);
    // Bridged gaps are not worth a warning at each move of the hand.
    for (Worker* worker : {&m_quick, &m_fine})
        connect(worker, &Worker::failed, this, [this](const QString& problem) {
            m_document.say({Message::Level::Error, "The live sun cannot shine: " + problem});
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

    const LightModel model = m_document.lightModel();
    const Window all = dem->data->raster->georef().bounds();
    const int factor = Pyramid::factorFor(all, mostQuickCells);
    const Request request{{dem->data->raster, skyAt(m_document, m_document.time()), model.clearSky.linke,
                           model.albedo.number, factor, all.coarsened(factor)},
                          m_document.time(),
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
                 model](const Progress& progress) { return lamp->lightOrForget(request, model, progress); },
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
    if (!m_shown || m_shown != m_asked || m_document.isDraggingTime())
        return;
    const std::optional<Setting> setting = finerSetting();
    if (!setting)
        return;
    const Request request{*setting, m_shown->time, m_shown->part};
    if (std::exchange(m_refined, request) == request)
        return;
    m_fine.run([lamp = m_fineLamp, request, model = m_document.lightModel()](
                   const Progress& progress) { return lamp->lightOrForget(request, model, progress); },
               [this, request](const PyramidPtr& light) {
                   const Setting& used = request.setting;
                   const bool isWhole = used.window == used.terrain->georef().bounds().coarsened(used.factor);
                   m_document.setLiveLight(isWhole ? light : m_whole, isWhole ? nullptr : light, request.time);
               },
               150);
}

} // namespace firnlight
