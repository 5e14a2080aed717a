#include "ui/map/swipe.h"

#include "ui/document/layer_facts.h"
#include "widgets/icons.h"
#include "widgets/map/sampling.h"
#include "widgets/text.h"

namespace firnlight {
namespace {

/// The product's cells under the map, each the mean of its values over the period.
PyramidPtr meanOver(const ProductPtr& product, const Georef& map, Interval period, const Progress& progress)
{
    const Georef& grid = product->georef();
    Window window = coveringWindow(map, map.bounds(), grid, transformBetween(map.crs, grid.crs)).grown(1);
    if (!product->circlesTheGlobe())
        window = window.within(grid.bounds());
    if (window.empty())
        return nullptr;
    Array2D<double> sums(window.width, window.height), seconds(window.width, window.height);
    for (std::size_t step = 0; step < product->steps().size(); ++step) {
        const double weight = product->steps()[step].interval.overlapSeconds(period);
        if (weight == 0.0)
            continue;
        progress.throwIfCancelled();
        const Grid values = stepRaster(product, step)->read(window);
        for (std::size_t i = 0; i < values.size(); ++i)
            if (!std::isnan(values[i])) {
                sums[i] += weight * values[i];
                seconds[i] += weight;
            }
    }
    // A product that leaves out its nights would give a mean that is far too high.
    Grid mean(window.width, window.height, noData);
    bool any = false;
    for (std::size_t i = 0; i < mean.size(); ++i)
        if (seconds[i] > 0.95 * period.seconds()) {
            mean[i] = static_cast<float>(sums[i] / seconds[i]);
            any = true;
        }
    return any ? std::make_shared<Pyramid>(std::move(mean), grid.cropped(window)) : nullptr;
}

bool isMeanOfPeriod(const Layer& layer)
{
    const LayerData& data = *layer.data;
    return layer.kind == LayerKind::Raster && data.unit == "W/m2" && data.period && !data.period->isInstant();
}

void useRange(Scene& scene, LayerId id, ValueRange range)
{
    for (SceneLayer& layer : scene.layers)
        if (layer.id == id && !scene.legends.empty())
            layer.scale.range = scene.legends.front().scale.range = range;
}

} // namespace

Swipe::Swipe(Document& document) : m_document(document)
{
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(8, 4, 4, 4);
    for (std::size_t side = 0; side < 2; ++side) {
        QComboBox* box = m_boxes[side] = new QComboBox;
        box->setAccessibleName(side == 0 ? "Left layer" : "Right layer");
        box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        connect(box, &QComboBox::activated, this, [this, side, box] {
            std::array<LayerId, 2> sides = m_sides;
            sides[side] = box->currentData().toInt();
            setLayers(sides[0], sides[1]);
        });
        layout->addWidget(new QLabel(side == 0 ? "Left" : "Right"));
        layout->addWidget(box, 1);
    }
    auto* close = new QToolButton;
    close->setIcon(themedIcon("close"));
    close->setAutoRaise(true);
    close->setAccessibleName("End swipe");
    layout->addWidget(close);
    hide();
    connect(close, &QToolButton::clicked, this, [this] { setLayers(0, 0); });
    connect(&document, &Document::layersChanged, this, &Swipe::refresh);
    document.messages().reportFor(m_worker);
}

void Swipe::setLayers(LayerId left, LayerId right)
{
    const bool valid = m_document.layer(left) != nullptr && m_document.layer(right) != nullptr;
    m_sides = {valid ? left : 0, valid ? right : 0};
    const Layer* sun = m_document.firstLayer(LayerKind::LiveSun);
    if (sun != nullptr && !sun->visible && std::ranges::count(m_sides, sun->id) > 0)
        m_document.showLiveSun(true);
    setVisible(valid);
    refresh();
    changed();
}

bool Swipe::start()
{
    std::vector<const Layer*> rasters;
    for (const Layer& layer : m_document.layers())
        if (layer.isGridded() && layer.data)
            rasters.push_back(&layer);
    if (rasters.size() < 2)
        return false;
    std::ranges::stable_sort(rasters, {},
                             [](const Layer* layer) { return !layer->visible || layer->kind == LayerKind::Product; });
    const auto quantityDiffers = [first = rasters.front()](const Layer* layer) {
        return layer->data->quantity != first->data->quantity;
    };
    std::ranges::stable_sort(rasters, {}, quantityDiffers);
    const auto product = std::find_if(rasters.begin() + 1, rasters.end(),
                                      [](const Layer* layer) { return layer->kind == LayerKind::Product; });
    setLayers((product != rasters.end() ? *product : rasters[1])->id, rasters.front()->id);
    return true;
}

void Swipe::refresh()
{
    if (!isOn())
        return;
    if (m_document.layer(m_sides[0]) == nullptr || m_document.layer(m_sides[1]) == nullptr)
        return setLayers(0, 0);
    for (std::size_t side = 0; side < 2; ++side) {
        QComboBox& box = *m_boxes[side];
        box.clear();
        for (const Layer& layer : m_document.layers())
            if (layer.isGridded())
                box.addItem(themedIcon(iconNameOf(layer.kind)), qText(layer.name), layer.id);
        box.setCurrentIndex(box.findData(m_sides[side]));
    }
}

void Swipe::showMean(Scene& scene, const Layer& product, const Layer& map)
{
    const Interval period = *map.data->period;
    if (const std::pair wanted(product.data, map.data); std::exchange(m_meanOf, wanted) != wanted) {
        m_mean = nullptr;
        m_worker.run(
            [wanted, period](const Progress& progress) {
                return meanOver(wanted.first->product, wanted.second->raster->georef(), period, progress);
            },
            [this](PyramidPtr mean) {
                m_mean = std::move(mean);
                changed();
            });
    }
    if (!m_mean)
        return;
    // The product is the top raster, unless it has no step at this time.
    std::erase_if(scene.layers, [&](const SceneLayer& layer) { return layer.id == product.id; });
    const auto above =
        std::ranges::find_if(scene.layers, [](const SceneLayer& layer) { return layer.shapes || layer.contours; });
    scene.layers.insert(above, {.id = product.id,
                                .opacity = product.style.opacity,
                                .values = m_mean,
                                .scale = product.colourScale(),
                                .relief = product.style.relief,
                                .showCells = true});
    scene.legends.front().note = "Mean, " + m_document.timeline().clock().text(period);
}

std::optional<std::pair<PyramidPtr, Interval>> Swipe::meanShownFor(LayerId id) const
{
    const Layer *own = m_document.layer(id), *other = m_document.layer(m_sides[m_sides[0] == id ? 1 : 0]);
    if (!m_mean || !own || !other || std::ranges::count(m_sides, id) == 0 ||
        m_meanOf != std::pair(own->data, other->data))
        return std::nullopt;
    return std::pair(m_mean, *other->data->period);
}

std::array<Scene, 2> Swipe::scenes()
{
    std::array<Scene, 2> scenes{m_document.scene(m_sides[0]), m_document.scene(m_sides[1])};
    for (std::size_t side = 0; side < 2; ++side) {
        const Layer *own = m_document.layer(m_sides[side]), *other = m_document.layer(m_sides[1 - side]);
        if (own == nullptr || other == nullptr || !own->data || !other->data || scenes[side].legends.empty())
            break;
        const bool wantsMean = own->kind == LayerKind::Product && isMeanOfPeriod(*other);
        if (wantsMean)
            showMean(scenes[side], *own, *other);
        if (own->style.range || own->data->unit != other->data->unit || own->data->quantity != other->data->quantity)
            continue;
        const ValueRange mine = own->colourScale().range, theirs = other->colourScale().range;
        if (other->style.range || (wantsMean && m_mean))
            useRange(scenes[side], own->id, theirs);
        else if (!wantsMean && !(other->kind == LayerKind::Product && isMeanOfPeriod(*own)))
            useRange(scenes[side], own->id, {std::min(mine.low, theirs.low), std::max(mine.high, theirs.high)});
    }
    return scenes;
}

} // namespace firnlight
