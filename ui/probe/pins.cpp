#include "ui/probe/pins.h"

#include "engine/io/results/saved_values.h"
#include "widgets/charts/figure.h"
#include "widgets/text.h"

namespace firnlight {

std::vector<Pin> pinsOf(const Document& document)
{
    std::vector<Pin> pins;
    for (const Json& pin : document.extra(pinsKey))
        if (const std::optional<GeoPoint> place = savedPlace(pin); place && pin.value("name", Json()).is_string())
            pins.push_back({qText(pin.value("name", "")), *place});
    return pins;
}

void setPins(Document& document, const std::vector<Pin>& pins, const QString& undoText, const QString& gesture)
{
    Json saved = Json::array();
    for (const Pin& pin : pins)
        saved.push_back({{"name", pin.name.toStdString()}, {"lat", pin.place.latDeg}, {"lon", pin.place.lonDeg}});
    document.setExtra(pinsKey, saved, undoText, gesture);
}

void addPin(Document& document, GeoPoint place)
{
    std::vector<Pin> pins = pinsOf(document);
    QString name;
    for (int i = 0; name.isEmpty() || std::ranges::count(pins, name, &Pin::name) > 0; ++i)
        name = i < 26 ? QString(QChar('A' + i)) : QString::number(i + 1);
    pins.push_back({name, place});
    setPins(document, pins, QObject::tr("Pin Place"));
}

void showPins(Document& document)
{
    const auto mark = [&document] {
        std::vector<Marker> markers;
        for (const Pin& pin : pinsOf(document))
            markers.push_back({.place = pin.place,
                               .label = pin.name,
                               .colour = seriesColour(static_cast<int>(markers.size())),
                               .draggable = true});
        document.overlays().setMarkers(pinsKey, std::move(markers));
    };
    QObject::connect(&document, &Document::wasReset, &document, mark);
    QObject::connect(&document, &Document::extraChanged, &document, [mark](const QString& key) {
        if (key == pinsKey)
            mark();
    });
    QObject::connect(&document.overlays(), &Overlays::markerClicked, &document,
                     [&document](const QString& set, int index) {
                         if (const std::vector<Pin> pins = pinsOf(document); set == pinsKey && index < std::ssize(pins))
                             document.overlays().pickPlace(pins[index].place);
                     });
    QObject::connect(&document.overlays(), &Overlays::markerDragged, &document,
                     [&document](const QString& set, int index, GeoPoint place, bool dropped) {
                         std::vector<Pin> pins = pinsOf(document);
                         if (set != pinsKey || index >= std::ssize(pins))
                             return;
                         pins[index].place = place;
                         setPins(document, pins, QObject::tr("Move Pin"), pinsKey);
                         if (dropped)
                             document.endGesture();
                     });
}

} // namespace firnlight
