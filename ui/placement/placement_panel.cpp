#include "ui/placement/placement_panel.h"

#include "engine/stations/records/record_means.h"
#include "ui/placement/trial_stations.h"
#include "widgets/charts/chart_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QPushButton>
#include <QScrollBar>
#include <QSplitter>
#include <QTabWidget>
#include <QTextBrowser>

namespace firnlight {

PlacementPanel::PlacementPanel(Workspace& workspace)
    : m_workspace(workspace), m_document(workspace.document()), m_trials(new TrialStations(m_document, this)),
      m_worker(new Worker(this, Worker::Stale::Finish)), m_stations(new QComboBox), m_undoMove(new QPushButton),
      m_position(new QLabel), m_correctClock(new QCheckBox), m_dome(new SkyDomeView), m_skyline(new ChartView),
      m_findings(new QTextBrowser), m_tabs(new QTabWidget), m_days{new DayHourView, new DayHourView, new DayHourView},
      m_day(new ChartView)
{
    setObjectName("placement");
    layOut();
    m_document.messages().reportFor(*m_worker);
    connect(&m_document.stations(), &StationList::stationsChanged, this, &PlacementPanel::study);
    connect(&m_document.stations(), &StationList::stationPicked, this, &PlacementPanel::study);
    connect(&m_document, &Document::demChanged, this, &PlacementPanel::study);
    connect(&m_document.sky(), &LiveSky::skyChanged, this, &PlacementPanel::study);
    connect(&m_document.stations(), &StationList::stationPicked, this, [this] {
        if (m_document.stations().pickedStation())
            m_workspace.showPanel(this);
    });
    connect(m_trials, &TrialStations::changed, this, [this] {
        if (m_trials->picked() && !isVisible())
            m_workspace.showPanel(this);
        study();
    });
    connect(&m_document.timeline(), &Timeline::timeChanged, this, &PlacementPanel::followTime);
    connect(&m_document.timeline(), &Timeline::clockChanged, this, &PlacementPanel::drawFigures);
    connect(m_stations, &QComboBox::activated, this, &PlacementPanel::choose);
    connect(m_correctClock, &QCheckBox::clicked, this, &PlacementPanel::study);
    connect(m_tabs, &QTabWidget::currentChanged, this, &PlacementPanel::drawFigures);
    connect(m_undoMove, &QPushButton::clicked, this, [this] {
        if (const LayerStation* picked = m_document.stations().pickedStation())
            m_document.stations().moveStation(picked->layer, std::string(picked->station->name), std::nullopt);
        else
            m_trials->removePicked();
        m_document.endGesture();
    });
    for (DayHourView* view : m_days)
        connect(view, &DayHourView::picked, this, [this](Date day, double hour) {
            if (m_placement)
                m_document.timeline().setTime(solarDay(day, m_placement->place.lonDeg).start + hour * secondsPerHour);
        });
    connect(m_day, &ChartView::picked, this, [this](double hour) {
        m_document.timeline().setTime(m_document.timeline().clock().day(m_drawnDay).start + hour * secondsPerHour);
    });
}

void PlacementPanel::layOut()
{
    m_stations->setPlaceholderText(tr("Pick a station"));
    m_stations->setAccessibleName(tr("Station"));
    m_stations->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    auto* trial = new QPushButton(tr("Add Trial"));
    trial->setToolTip(tr("Drop a trial station on the map, and drag it to find a good site"));
    connect(trial, &QPushButton::clicked, this, &PlacementPanel::askForTrial);
    m_undoMove->setObjectName("moveBack");
    m_position->setObjectName("position");
    m_position->setTextFormat(Qt::PlainText);
    m_position->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_position->setWordWrap(true);
    m_correctClock->setText(tr("Correct the clock in the pictures"));
    m_correctClock->setChecked(true);
    m_correctClock->hide();
    m_findings->setFrameShape(QFrame::NoFrame);
    m_findings->setAccessibleName(tr("Findings"));
    m_dome->setPlaceholder(tr("Click a station on the map, or add a trial station."));

    const std::array titles{tr("Measured"), tr("Modelled"), tr("Difference")};
    for (std::size_t i = 0; i < m_days.size(); ++i)
        m_tabs->addTab(m_days[i], titles[i]);
    m_tabs->addTab(m_day, tr("One Day"));
    m_tabs->setDocumentMode(true);

    auto* sky = new QTabWidget;
    sky->setObjectName("sky");
    sky->setDocumentMode(true);
    sky->addTab(m_dome, tr("Sky Dome"));
    sky->addTab(m_skyline, tr("Skyline"));
    m_tabs->setObjectName("days");
    auto* top = new QHBoxLayout;
    top->addWidget(m_stations, 1);
    top->addWidget(m_undoMove);
    top->addWidget(trial);
    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->addWidget(m_findings);
    splitter->addWidget(sky);
    splitter->addWidget(m_tabs);
    splitter->setSizes({2150, 3700, 2450});
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(4, 4, 4, 4);
    layout->setSpacing(3);
    layout->addLayout(top);
    layout->addWidget(m_position);
    layout->addWidget(splitter, 1);
    layout->addWidget(m_correctClock);
}

QSize PlacementPanel::sizeHint() const
{
    return {30 * fontMetrics().height(), 50 * fontMetrics().height()};
}

void PlacementPanel::open()
{
    m_wantsClearDay = true;
    m_workspace.setView(View::Both);
    m_workspace.showPanel(this);
    const std::vector<LayerStation>& stations = m_document.stations().all();
    const auto placed = std::ranges::find_if(stations, [](const LayerStation& each) { return each.place.has_value(); });
    if (!m_document.stations().pickedStation() && !m_trials->picked() && placed != stations.end())
        choose(int(placed - stations.begin()));
}

void PlacementPanel::askForTrial()
{
    m_workspace.askForPlace(tr("Click where the trial station should stand."),
                            [this](GeoPoint place) { m_trials->add(place); });
}

void PlacementPanel::showEvent(QShowEvent* event)
{
    QWidget::showEvent(event);
    study();
}

void PlacementPanel::listStations()
{
    QStringList names;
    int current = -1;
    for (const LayerStation& each : m_document.stations().all()) {
        current = &each == m_document.stations().pickedStation() ? int(names.size()) : current;
        names << qText(each.station->name);
    }
    for (const TrialStations::Trial& trial : m_trials->all()) {
        current = &trial == m_trials->picked() ? int(names.size()) : current;
        names << trial.name;
    }
    m_stations->clear();
    m_stations->addItems(names);
    m_stations->setCurrentIndex(current);
    const LayerStation* picked = m_document.stations().pickedStation();
    m_undoMove->setText(picked ? tr("Move Back") : tr("Remove"));
    m_undoMove->setVisible(picked ? picked->moved : m_trials->picked() != nullptr);
}

void PlacementPanel::choose(int index)
{
    const auto at = std::size_t(index), stationCount = m_document.stations().all().size();
    std::optional<GeoPoint> place;
    if (at < stationCount) {
        const LayerStation chosen = m_document.stations().all()[at];
        m_document.stations().pickStation(chosen.layer, chosen.station->name);
        place = chosen.place;
    } else if (at - stationCount < m_trials->all().size()) {
        const TrialStations::Trial chosen = m_trials->all()[at - stationCount];
        m_trials->pick(chosen.name);
        place = chosen.place;
    }
    if (!place)
        return;
    // About 3 km each way: near enough to drag, and wide enough to hold the ridges.
    const double latDeg = 0.027, lonDeg = latDeg / std::max(std::cos(radians(place->latDeg)), 0.02);
    m_workspace.zoomTo({{std::max(place->latDeg - latDeg, -90.0), place->lonDeg - lonDeg},
                        {std::min(place->latDeg + latDeg, 90.0), place->lonDeg + lonDeg}});
}

void PlacementPanel::study()
{
    if (!isVisible())
        return;
    listStations();
    PlacementRequest request{.dem = m_document.dem(),
                             .model = m_document.sky().lightModel(),
                             .now = m_document.timeline().time(),
                             .correctClock = m_correctClock->isChecked()};
    const LayerStation* picked = m_document.stations().pickedStation();
    if (picked && picked->place) {
        request.station = picked->station;
        request.place = *picked->place;
    } else if (const TrialStations::Trial* trial = m_trials->picked()) {
        request.station = std::make_shared<const Station>(Station{.name = trial->name.toStdString()});
        request.place = trial->place;
    } else {
        m_worker->cancel();
        m_placement.reset();
        m_position->setText(picked ? tr("This station has no position. Give it one in its layer's Import Settings.")
                                   : QString());
        m_findings->clear();
        m_correctClock->hide();
        drawFigures();
        return;
    }
    m_worker->run([study = m_study, request](const Progress& progress) { return study->of(request, progress); },
                  [this](Placement placement) { present(std::move(placement)); });
}

void PlacementPanel::present(Placement placement)
{
    m_placement = std::move(placement);
    const GeoPoint place = m_placement->place;
    QString position = QString("%1, %2").arg(place.latDeg, 0, 'f', 5).arg(place.lonDeg, 0, 'f', 5);
    if (const auto& site = m_placement->site)
        position += tr(" · %1 m · slope %2° %3")
                        .arg(site->elevationM, 0, 'f', 0)
                        .arg(degrees(site->ground.slopeRad), 0, 'f', 0)
                        .arg(compassPoint(degrees(site->ground.aspectRad)));
    if (const LayerStation* picked = m_document.stations().pickedStation();
        picked && picked->moved && picked->station->place)
        position += tr(" · moved %1 m").arg(distanceM(*picked->station->place, place), 0, 'f', 0);
    m_position->setText(position);

    const int scrolled = m_findings->verticalScrollBar()->value();
    m_findings->setHtml(findingsHtml(m_placement->findings));
    m_findings->verticalScrollBar()->setValue(scrolled);
    m_correctClock->setVisible(m_placement->record->clockIsOff);
    for (const DayHourKind kind : {DayHourKind::Measured, DayHourKind::Difference})
        m_tabs->setTabEnabled(int(kind), !m_placement->record->measured.empty());
    if (std::exchange(m_wantsClearDay, false))
        goToRecord();
    drawFigures();
}

void PlacementPanel::goToRecord()
{
    const std::vector<Date>& clear = m_placement->record->inspection.clearDays;
    if (!clear.empty() && !recordSpan(m_placement->record->station).contains(m_document.timeline().time()))
        m_document.timeline().setTime(solarDay(clear[clear.size() / 2], m_placement->place.lonDeg).start +
                                      10.0 * secondsPerHour);
}

void PlacementPanel::drawFigures()
{
    m_drawnDay = m_document.timeline().clock().dateOf(m_document.timeline().time());
    m_dome->setDome(m_placement ? placementDome(*m_placement, m_drawnDay) : SkyDome{});
    m_skyline->setChart(m_placement ? placementSkyline(*m_placement, m_drawnDay) : Chart{});
    if (const auto tab = std::size_t(m_tabs->currentIndex()); tab < m_days.size())
        m_days[tab]->setPicture(m_placement ? placementDays(*m_placement, DayHourKind(tab)) : DayHourPicture{});
    else
        m_day->setChart(m_placement ? placementDay(*m_placement, m_drawnDay, m_document.timeline().clock()) : Chart{});
    followTime();
}

void PlacementPanel::followTime()
{
    if (!m_placement || !isVisible())
        return;
    const UnixTime now = m_document.timeline().time();
    if (m_document.timeline().clock().dateOf(now) != m_drawnDay) {
        drawFigures();
        return;
    }
    const GeoPoint place = m_placement->place;
    const SunPosition sun = sunPosition(now, place);
    m_dome->setSun(SkyPoint{degrees(sun.azimuthRad), degrees(sun.elevationRad)});
    const Date solar = solarDate(now, place.lonDeg);
    for (DayHourView* view : m_days)
        view->setMark(solar, (now - solarDay(solar, place.lonDeg).start) / secondsPerHour);
    m_day->setMarks({{.x = (now - m_document.timeline().clock().day(m_drawnDay).start) / secondsPerHour}});
}

namespace {

const Extension extension(40, [](Workspace& workspace) {
    auto* panel = new PlacementPanel(workspace);
    workspace.addPanel(QObject::tr("Placement"), panel);
    workspace.addCommand(Menu::Analyse, QObject::tr("Station &Placement"), [panel] { panel->open(); });
    workspace.addCommand(Menu::Analyse, QObject::tr("Add &Trial Station"), [panel] { panel->askForTrial(); });
});

} // namespace
} // namespace firnlight
