#include "ui/probe/probe_reading.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/worker.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QDockWidget>
#include <QLabel>
#include <QMainWindow>
#include <QPushButton>
#include <QTabWidget>

namespace firnlight {
namespace {

QWidget* column(std::initializer_list<std::pair<QWidget*, int>> parts)
{
    auto* page = new QWidget;
    auto* layout = new QVBoxLayout(page);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    for (const auto& [part, stretch] : parts)
        layout->addWidget(part, stretch);
    return page;
}

/// The light at the picked place through its day and year, and at the pinned places.
class ProbePanel : public QWidget {
public:
    explicit ProbePanel(Document& document) : m_document(document)
    {
        layOut();
        // Its charts say where clouds are missing; the source's warnings would come again at each click.
        connect(&m_worker, &Worker::failed, this, [this](const Notice& error) {
            const QString problem = withLabels(error.text);
            m_document.messages().say({Message::Level::Error, problem});
        });
        connect(&document.overlays(), &Overlays::placePicked, this, [this] { refresh(); });
        connect(&document, &Document::demChanged, this, [this] { refresh(); });
        connect(&document.sky(), &LiveSky::skyChanged, this, [this] { refresh(); });
        connect(&document.timeline(), &Timeline::clockChanged, this, [this] { refresh(); });
        connect(&document, &Document::wasReset, this, [this] { refresh(); });
        connect(&document, &Document::extraChanged, this, [this](const QString& key) {
            if (key == pinsKey)
                refresh();
        });
        connect(&document, &Document::wasReset, this, [this] { m_sensor->setCurrentIndex(0); });
        connect(&document.timeline(), &Timeline::timeChanged, this, [this] { followTime(); });
        connect(m_tabs, &QTabWidget::currentChanged, this, [this] { refresh(); });
        connect(m_sensor, &QComboBox::currentIndexChanged, this, [this] { refresh(); });
        connect(m_pin, &QPushButton::clicked, this,
                [this] { addPin(m_document, *m_document.overlays().pickedPlace()); });
        connect(m_unpin, &QPushButton::clicked, this, [this] { removePin(); });
        for (ChartView* view : {m_day, m_pinCurves})
            connect(view, &ChartView::picked, this, [this](double hour) { goTo(m_date, hour); });
        connect(m_year, &DayHourView::picked, this, [this](Date day, double hour) { goTo(day, hour); });
        connect(m_dailyMeans, &ChartView::picked, this, [this](UnixTime day) { goTo(Date::ofUtc(day), hour()); });
    }

protected:
    void showEvent(QShowEvent*) override { refresh(); }

private:
    enum Tab { DayTab, YearTab, PinsTab };

    void layOut()
    {
        for (const auto& [widget, name] :
             std::initializer_list<std::pair<QWidget*, const char*>>{{this, "probe"},
                                                                     {m_summary, "probe summary"},
                                                                     {m_tabs, "probe tabs"},
                                                                     {m_day, "probe day"},
                                                                     {m_dome, "probe dome"},
                                                                     {m_year, "probe year"},
                                                                     {m_pinCurves, "probe pins"},
                                                                     {m_pinTable, "pin table"},
                                                                     {m_pin, "pin"},
                                                                     {m_unpin, "unpin"}})
            widget->setObjectName(name);
        m_summary->setTextFormat(Qt::PlainText);
        m_summary->setTextInteractionFlags(Qt::TextSelectableByMouse);
        m_summary->setWordWrap(true);
        m_sensor->addItems({tr("On the slope"), tr("On a level sensor")});
        m_sensor->setAccessibleName(tr("Surface"));
        m_pin->setToolTip(tr("Keep this place, to compare it with others"));
        m_pinCurves->setPlaceholder(tr("Click a place and press Pin. Pins can be dragged on the map."));
        for (FigureView* view : std::initializer_list<FigureView*>{m_day, m_dome, m_year, m_dailyMeans})
            view->setPlaceholder({});
        m_tabs->addTab(column({{m_day, 10}, {m_dome, 11}}), tr("Day"));
        m_tabs->addTab(column({{m_year, 1}, {m_dailyMeans, 1}}), tr("Year"));
        m_tabs->addTab(column({{m_pinCurves, 3}, {m_pinTable, 2}, {m_unpin, 0}}), tr("Pins"));
        auto* row = new QHBoxLayout;
        row->addWidget(m_sensor, 1);
        row->addWidget(m_pin);
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins(6, 4, 6, 4);
        layout->addWidget(m_summary);
        layout->addLayout(row);
        layout->addWidget(m_tabs, 1);
    }

    [[nodiscard]] double hour() const
    {
        const Clock& clock = m_document.timeline().clock();
        return (m_document.timeline().time() - clock.day(clock.dateOf(m_document.timeline().time())).start) /
               secondsPerHour;
    }

    void goTo(Date day, double hour)
    {
        m_document.timeline().setTime(m_document.timeline().clock().day(day).start +
                                      std::min(std::round(hour * 60.0), 1439.0) * 60.0);
    }

    void removePin()
    {
        std::vector<Pin> pins = pinsOf(m_document);
        if (pins.empty())
            return;
        const QString name = m_pinTable->currentIndex().siblingAtColumn(0).data().toString();
        const auto chosen = std::ranges::find(pins, name, &Pin::name);
        pins.erase(chosen == pins.end() ? pins.end() - 1 : chosen);
        setPins(m_document, pins, tr("Remove Pin"));
    }

    void followTime()
    {
        if (m_document.timeline().clock().dateOf(m_document.timeline().time()) != m_date)
            refresh();
        if (isVisible())
            markTime();
    }

    void markTime()
    {
        m_day->setMarks({{.x = hour()}});
        m_pinCurves->setMarks({{.x = hour()}});
        m_dailyMeans->setMarks({{.x = m_date.midnightUtc() + 0.5 * secondsPerDay}});
        m_year->setMark(m_date, hour());
        if (const std::optional<GeoPoint> place = m_document.overlays().pickedPlace()) {
            const SunPosition sun = sunPosition(m_document.timeline().time(), *place);
            m_dome->setSun(SkyPoint{degrees(sun.azimuthRad), degrees(sun.elevationRad)});
        }
    }

    struct Reading {
        std::optional<Prober::Day> day;
        std::optional<Prober::Year> year;
        Prober::Comparison pins;
    };

    void refresh()
    {
        if (!isVisible())
            return;
        m_date = m_document.timeline().clock().dateOf(m_document.timeline().time());
        m_pin->setEnabled(m_document.overlays().pickedPlace().has_value());
        m_unpin->setEnabled(!pinsOf(m_document).empty());
        if (!m_document.dem()) {
            m_worker.cancel();
            return present({});
        }
        const int tab = m_tabs->currentIndex();
        m_worker.run(
            [prober = m_prober, setting = ProbeSetting(m_document, m_sensor->currentIndex() == 0), tab,
             place = m_document.overlays().pickedPlace(), pins = pinsOf(m_document)](const Progress& progress) {
                return Reading{.day = place ? prober->day(setting, *place, progress) : std::nullopt,
                               .year = place && tab == YearTab ? prober->year(setting, *place, progress) : std::nullopt,
                               .pins =
                                   tab == PinsTab ? prober->compare(setting, pins, progress) : Prober::Comparison{}};
            },
            [this](Reading reading) { present(std::move(reading)); });
    }

    void present(Reading reading)
    {
        const Prober::Day day = reading.day.value_or(Prober::Day{
            .summary = !m_document.dem()                     ? tr("Open an elevation model, then click a place on it.")
                       : m_document.overlays().pickedPlace() ? tr("The elevation model has no value at that place.")
                                                             : tr("Click a place on the map or the terrain.")});
        Prober::Year year = std::move(reading.year).value_or(Prober::Year{});
        m_summary->setText(day.summary);
        m_day->setChart(day.curve);
        m_dome->setDome(day.dome);
        m_year->setPicture(std::move(year.picture));
        m_dailyMeans->setChart(std::move(year.dailyMeans));
        m_pinCurves->setChart(std::move(reading.pins.curves));
        m_pinTable->setTable(std::move(reading.pins.table), tr("Pinned places"));
        markTime();
    }

    Document& m_document;
    QLabel* m_summary = new QLabel;
    QComboBox* m_sensor = new QComboBox;
    QPushButton* m_pin = new QPushButton(tr("Pin"));
    QPushButton* m_unpin = new QPushButton(tr("Remove Pin"));
    QTabWidget* m_tabs = new QTabWidget;
    ChartView *m_day = new ChartView, *m_dailyMeans = new ChartView, *m_pinCurves = new ChartView;
    SkyDomeView* m_dome = new SkyDomeView;
    DayHourView* m_year = new DayHourView;
    TableView* m_pinTable = new TableView;
    Worker m_worker{nullptr, Worker::Stale::Finish};
    std::shared_ptr<Prober> m_prober = std::make_shared<Prober>();
    Date m_date;
};

/// Whether the user has another panel open on the dock's side, which a click on the map must not cover.
bool isSideTaken(QMainWindow& window, QDockWidget* dock)
{
    return std::ranges::any_of(window.findChildren<QDockWidget*>(), [&](QDockWidget* other) {
        return other != dock && other->isVisible() && !other->isFloating() &&
               window.dockWidgetArea(other) == window.dockWidgetArea(dock);
    });
}

const Extension extension(40, [](Workspace& workspace) {
    Document& document = workspace.document();
    auto* panel = new ProbePanel(document);
    QDockWidget* dock = workspace.addPanel(QObject::tr("Probe"), panel);
    workspace.addCommand(Menu::Analyse, QObject::tr("Probe a Place"),
                         [&workspace, panel] { workspace.showPanel(panel); });
    showPins(document);
    QObject::connect(&document.overlays(), &Overlays::placePicked, panel, [&workspace, &document, panel, dock] {
        if (document.overlays().pickedPlace() && document.dem() && !isSideTaken(workspace.mainWindow(), dock))
            workspace.showPanel(panel);
    });
});

} // namespace
} // namespace firnlight
