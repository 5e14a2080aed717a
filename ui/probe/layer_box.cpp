#include "ui/probe/layer_box.h"

#include "engine/core/quantity.h"
#include "widgets/text.h"

namespace firnlight {

LayerBox::LayerBox(Document& document, std::function<void()> changed)
    : m_document(document), m_changed(std::move(changed))
{
    setAccessibleName(tr("Layer"));
    setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
    setMinimumContentsLength(18);
    connect(&document, &Document::layersChanged, this, [this] { refill(); });
    connect(&document, &Document::sceneChanged, this, [this] { tellIfChanged(); });
    connect(this, &QComboBox::currentIndexChanged, this, [this] {
        m_chosen = currentData().toInt();
        tellIfChanged();
    });
}

LayerValues LayerBox::values() const
{
    const Layer* layer = m_document.layer(currentData().toInt());
    if (!layer || !layer->data)
        return {};
    return {m_document.valuesOf(layer->id), qText(layer->name), qText(layer->data->unit), layer->colourScale(),
            quantityNamed(layer->data->quantity).style.cyclic};
}

void LayerBox::refill()
{
    {
        const QSignalBlocker quiet(this);
        clear();
        LayerId topVisible = 0;
        for (const Layer& layer : m_document.layers())
            if (layer.isGridded() && layer.data) {
                addItem(qText(layer.name), layer.id);
                topVisible = topVisible == 0 && layer.visible ? layer.id : topVisible;
            }
        setCurrentIndex(std::max(0, findData(findData(m_chosen) >= 0 ? m_chosen : topVisible)));
    }
    tellIfChanged();
}

void LayerBox::tellIfChanged()
{
    const LayerValues now = isVisible() ? values() : LayerValues{};
    const LayerValues before = std::exchange(m_told, now);
    if (now.raster != before.raster || now.name != before.name || now.scale != before.scale)
        m_changed();
}

} // namespace firnlight
