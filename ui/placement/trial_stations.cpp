#include "ui/placement/trial_stations.h"

#include "widgets/text.h"

namespace firnlight {
namespace {

/// Names both the project's entry and the set of markers.
constexpr const char* key = "trial_stations";

bool isTrial(const Json& entry)
{
    const auto isWithin = [&](const char* name, double limit) {
        return entry.contains(name) && entry[name].is_number() && std::abs(entry[name].get<double>()) <= limit;
    };
    return entry.is_object() && entry.contains("name") && entry["name"].is_string() && isWithin("lat", 90.0) &&
           isWithin("lon", 360.0);
}

} // namespace

TrialStations::TrialStations(Document& document, QObject* parent) : QObject(parent), m_document(document)
{
    connect(&document, &Document::wasReset, this, [this] { pick({}); });
    connect(&document, &Document::extraChanged, this, [this](const QString& changedKey) {
        if (changedKey == key)
            read();
    });
    connect(&document.stations(), &StationList::stationPicked, this, [this] {
        if (m_document.stations().pickedStation() && picked())
            pick({});
    });
    connect(&document.overlays(), &Overlays::markerClicked, this, [this](const QString& set, int index) {
        if (set == key && index < std::ssize(m_trials))
            pick(m_trials[std::size_t(index)].name);
    });
    connect(&document.overlays(), &Overlays::markerDragged, this,
            [this](const QString& set, int index, GeoPoint place, bool dropped) {
                if (set != key || index >= std::ssize(m_trials))
                    return;
                std::vector<Trial> trials = m_trials;
                Trial& trial = trials[std::size_t(index)];
                if (m_picked != trial.name)
                    pick(trial.name);
                trial.place = place;
                store(trials, tr("Move %1").arg(trial.name), key);
                if (dropped)
                    m_document.endGesture();
            });
}

const TrialStations::Trial* TrialStations::picked() const
{
    const auto trial = std::ranges::find(m_trials, m_picked, &Trial::name);
    return trial == m_trials.end() ? nullptr : &*trial;
}

void TrialStations::pick(const QString& name)
{
    m_picked = name;
    if (!name.isEmpty())
        m_document.stations().pickStation(0, {});
    read();
}

void TrialStations::add(GeoPoint place)
{
    QString name;
    for (int number = 1; name.isEmpty() || std::ranges::find(m_trials, name, &Trial::name) != m_trials.end(); ++number)
        name = tr("Trial %1").arg(number);
    std::vector<Trial> trials = m_trials;
    trials.push_back({name, place});
    store(trials, tr("Add %1").arg(name));
    pick(name);
}

void TrialStations::removePicked()
{
    std::vector<Trial> trials = m_trials;
    if (std::erase_if(trials, [this](const Trial& trial) { return trial.name == m_picked; }) > 0)
        store(trials, tr("Remove %1").arg(m_picked));
}

void TrialStations::read()
{
    m_trials.clear();
    std::vector<Marker> markers;
    for (const Json& entry : m_document.extra(key)) {
        if (!isTrial(entry))
            continue;
        const Trial& trial = m_trials.emplace_back(
            Trial{qText(entry["name"].get<std::string>()), {entry["lat"].get<double>(), entry["lon"].get<double>()}});
        markers.push_back({.place = trial.place,
                           .label = trial.name,
                           .colour = QColor(0, 200, 220),
                           .shape = Marker::Shape::Diamond,
                           .selected = trial.name == m_picked,
                           .draggable = true});
    }
    m_document.overlays().setMarkers(key, std::move(markers));
    emit changed();
}

void TrialStations::store(const std::vector<Trial>& trials, const QString& undoText, const QString& gesture)
{
    Json list = Json::array();
    for (const Trial& trial : trials)
        list.push_back({{"name", trial.name.toStdString()}, {"lat", trial.place.latDeg}, {"lon", trial.place.lonDeg}});
    m_document.setExtra(key, list, undoText, gesture);
}

} // namespace firnlight
