#include "ui/document/live_sky.h"

#include "engine/io/results/saved_values.h"
#include "engine/study/radiation.h"
#include "engine/study/sky.h"
#include "ui/document/document.h"
#include "widgets/text.h"

namespace firnlight {

LiveSky::LiveSky(Document& document) : m_document(document)
{
    connect(&m_worker, &Worker::doubted, &document.messages(), &Messages::tell);
    connect(&m_worker, &Worker::failed, this, [this](const Notice& error) {
        setSource(nullptr);
        m_document.messages().say({Message::Level::Error, "The live sun shows a clear sky. " + qText(error.text)});
    });
}

LayerId LiveSky::skyLayer() const noexcept
{
    for (const Layer& layer : m_document.layers())
        if (layer.data && layer.data->canBeSky && layer.extra.contains("is_sky"))
            return layer.id;
    return 0;
}

LightModel LiveSky::lightModel() const
{
    const Json light = m_document.extra("light");
    SkySettings settings{.linke = numberAt(light, "linke", 1.0, 8.0)};
    if (const std::optional<double> albedo = numberAt(light, "albedo", 0.0, 1.0))
        settings.albedo = NumberOrFile{*albedo};
    return settings.open(nullptr, {});
}

void LiveSky::setSource(SkySourcePtr source)
{
    if (std::exchange(m_source, source) != source)
        emit skyChanged();
}

void LiveSky::follow()
{
    const Layer* layer = m_document.layer(skyLayer());
    const Basis basis = layer ? Basis{layer->data, m_document.dem(), layer->movedStations()} : Basis{};
    const Basis before = std::exchange(m_basis, basis);
    if (before == basis)
        return;
    m_worker.cancel();
    if (!layer || basis.data->product)
        return setSource(layer ? productSky(basis.data->product, DownscaleMethod::AllSky) : nullptr);

    constexpr int dragPauseMs = 200;
    if (before.data != basis.data)
        setSource(nullptr);
    m_worker.run(
        [basis](const Progress& progress) {
            std::vector<Station> stations = basis.data->stations;
            for (Station& station : stations)
                if (basis.moved.contains(station.name))
                    station.place = basis.moved.at(station.name);
            return radiationFromStations(std::move(stations), DownscaleMethod::AllSky, RadiationSettings().stepSeconds,
                                         progress, basis.dem.get())
                .sky;
        },
        [this](SkySourcePtr sky) { setSource(std::move(sky)); }, before.data == basis.data ? dragPauseMs : 0);
}

} // namespace firnlight
