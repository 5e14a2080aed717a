#include "ui/map/time_bar.h"

#include "engine/sun/daylight.h"
#include "engine/sun/position.h"
#include "ui/common/theme.h"
#include "ui/document/layer_facts.h"
#include "widgets/day_slider.h"
#include "widgets/icons.h"
#include "widgets/text.h"

#include <QDateEdit>

namespace firnlight {
namespace {

constexpr double playedSecondsPerSecond = secondsPerHour;
constexpr int millisecondsPerStep = 250;

QToolButton* iconButton(const QString& icon, const QString& name)
{
    auto* button = new QToolButton;
    button->setIcon(themedIcon(icon));
    button->setAutoRaise(true);
    button->setToolTip(name);
    button->setAccessibleName(name);
    return button;
}

QComboBox* namedBox(const QString& name, const QString& tip)
{
    auto* box = new QComboBox;
    box->setAccessibleName(name);
    box->setToolTip(tip);
    return box;
}

/// The step that holds the time, or else the last one before it, or else the first.
int nearestStep(const Product& product, UnixTime time)
{
    const auto& steps = product.steps();
    const auto after =
        std::ranges::upper_bound(steps, time, {}, [](const ProductStep& step) { return step.interval.start; });
    return std::max(0, static_cast<int>(after - steps.begin()) - 1);
}

} // namespace

TimeBar::TimeBar(Document& document)
    : m_document(document), m_play(iconButton("play", "Play")), m_live(iconButton("sun", "Live sun")),
      m_slider(new DaySlider), m_hour(headingLabel("00:00")), m_sun(noteLabel()), m_date(new QDateEdit),
      m_clock(namedBox("Clock", "The clock that all times are shown in")),
      m_part(namedBox("Part of the light", "The part of the light that the live sun shows")),
      m_sky(namedBox("Sky", "Where the live sun's clouds come from"))
{
    setObjectName("time bar");
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(8, 8, 8, 6);
    layout->setSpacing(2);
    layout->addLayout(buildSliderRow());
    layout->addLayout(buildSunRow());
    connectInputs();
    connect(&document.timeline(), &Timeline::timeChanged, this, &TimeBar::refreshTime);
    connect(&document.timeline(), &Timeline::clockChanged, this, &TimeBar::refreshTime);
    connect(&document, &Document::layersChanged, this, &TimeBar::refreshTime);
    connect(&document, &Document::layersChanged, this, &TimeBar::refreshSun);
    // A time that a lesson or a click on a chart has chosen must not run away.
    connect(&document.timeline(), &Timeline::timeChanged, this, [this] {
        if (isPlaying() && !m_document.timeline().isDraggingTime())
            setPlaying(false);
    });
    connect(&document, &Document::wasReset, this, [this] { setPlaying(false); });
    refreshTime();
    refreshSun();
}

QLayout* TimeBar::buildSliderRow()
{
    m_slider->setAccessibleName("Time");
    m_play->setAutoRaise(false);
    m_play->setIconSize(QSize(3, 3) * fontMetrics().height() / 2);
    m_hour->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    m_hour->setObjectName("hour");
    m_clock->addItem("solar time");
    m_clock->addItem("UTC");
    std::vector<double> offsets{-9.5, -3.5, 3.5, 4.5, 5.5, 5.75, 6.5, 9.5, 10.5, 12.75};
    for (int hours = -12; hours <= 14; ++hours)
        if (hours != 0)
            offsets.push_back(hours);
    std::ranges::sort(offsets);
    for (const double hours : offsets)
        m_clock->addItem(Clock{Clock::Kind::Offset, hours}.name(), hours);

    auto* row = new QHBoxLayout;
    row->setSpacing(6);
    row->addWidget(m_play, 0, Qt::AlignTop);
    row->addWidget(m_slider, 1);
    auto* readout = new QHBoxLayout;
    readout->addWidget(m_hour);
    readout->addWidget(m_clock);
    row->addLayout(readout);
    row->setAlignment(readout, Qt::AlignTop);
    return row;
}

QLayout* TimeBar::buildSunRow()
{
    m_date->setAccessibleName("Date");
    m_date->setDisplayFormat("yyyy-MM-dd");
    m_date->setLocale(QLocale::c());
    m_date->setTimeSpec(Qt::UTC);
    m_date->setDateRange({1800, 1, 1}, {2200, 12, 31});
    m_date->setCalendarPopup(true);
    m_date->setKeyboardTracking(false);
    m_live->setText("Live sun");
    m_live->setToolTip("Lights the terrain for this date and time");
    m_live->setCheckable(true);
    m_live->setAutoRaise(false);
    m_live->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    for (const auto& [label, part] : {std::pair("All light", "dssr"), std::pair("Direct", "direct"),
                                      std::pair("Diffuse", "diffuse"), std::pair("Reflected", "reflected")})
        m_part->addItem(label, part);
    m_sky->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    m_sky->setMinimumWidth(6 * fontMetrics().height());
    m_sun->setWordWrap(false);
    m_sun->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    m_sun->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);

    auto* row = new QHBoxLayout;
    row->setSpacing(4);
    for (const int days : {-1, 1}) {
        QToolButton* button = days < 0 ? iconButton("previous", "Day before") : iconButton("next", "Day after");
        button->setAutoRepeat(true);
        connect(button, &QToolButton::clicked, this, [this, days] { m_date->setDate(m_date->date().addDays(days)); });
        row->addWidget(button);
    }
    row->insertWidget(1, m_date);
    row->addSpacing(8);
    for (QWidget* part : std::initializer_list<QWidget*>{m_live, m_part, m_sky})
        row->addWidget(part);
    row->addWidget(m_sun, 1);
    return row;
}

void TimeBar::connectInputs()
{
    connect(m_slider, &QSlider::valueChanged, this, &TimeBar::slide);
    connect(m_slider, &QSlider::sliderPressed, this, [this] { setPlaying(false); });
    connect(m_slider, &QSlider::sliderReleased, this,
            [this] { m_document.timeline().setTime(m_document.timeline().time()); });
    connect(m_date, &QDateEdit::dateChanged, this, [this](QDate date) {
        const Clock& clock = m_document.timeline().clock();
        const double shift = clock.day({date.year(), date.month(), date.day()}).start -
                             clock.day(clock.dateOf(m_document.timeline().time())).start;
        m_document.timeline().setTime(m_document.timeline().time() + shift, isPlaying());
        makeTimeVisible();
    });
    connect(m_clock, &QComboBox::activated, this, [this](int index) {
        m_document.timeline().setClock(static_cast<Clock::Kind>(std::min(index, 2)),
                                       m_clock->itemData(index).toDouble());
    });
    connect(m_play, &QToolButton::clicked, this, [this] { setPlaying(!isPlaying()); });
    connect(&m_timer, &QTimer::timeout, this, &TimeBar::advance);
    connect(m_live, &QToolButton::clicked, this, [this](bool on) { m_document.showLiveSun(on); });
    connect(m_part, &QComboBox::activated, this,
            [this](int index) { m_document.showLiveSun(true, m_part->itemData(index).toString().toStdString()); });
    connect(m_sky, &QComboBox::activated, this, [this](int index) {
        m_document.setSkyLayer(m_sky->itemData(index).toInt());
        if (const Layer* sky = m_document.layer(m_document.sky().skyLayer());
            sky && !sky->data->period->contains(m_document.timeline().time())) {
            const Interval span = *sky->data->period;
            const double days = std::ceil((span.start - m_document.timeline().time()) / secondsPerDay);
            const UnixTime sameHour = m_document.timeline().time() + days * secondsPerDay;
            m_document.timeline().setTime(span.contains(sameHour) ? sameHour : span.middle());
        }
        m_document.showLiveSun(true);
    });
}

ProductPtr TimeBar::shownProduct() const
{
    const Layer* top = topRaster(m_document);
    return top != nullptr ? top->data->product : nullptr;
}

ProductPtr TimeBar::slowProduct() const
{
    const ProductPtr product = shownProduct();
    if (!product || product->steps().size() < 2)
        return nullptr;
    const auto& steps = product->steps();
    return steps[steps.size() / 2].interval.seconds() > 0.8 * secondsPerDay ? product : nullptr;
}

void TimeBar::makeTimeVisible()
{
    const Layer* top = topRaster(m_document);
    if (m_document.dem() && (top == nullptr || !top->followsTime()) && !m_swiping)
        m_document.showLiveSun(true);
}

void TimeBar::slide(int value)
{
    const Clock& clock = m_document.timeline().clock();
    const ProductPtr slow = slowProduct();
    m_document.timeline().setTime(slow ? slow->steps().at(value).interval.middle()
                                       : clock.day(clock.dateOf(m_document.timeline().time())).start + 60.0 * value,
                                  m_slider->isSliderDown());
    makeTimeVisible();
}

void TimeBar::refreshScale()
{
    const Clock& clock = m_document.timeline().clock();
    const ProductPtr slow = slowProduct();
    const std::shared_ptr<const Dem> dem = m_document.dem();
    const Interval day = clock.day(clock.dateOf(m_document.timeline().time()));
    if (const decltype(m_scaleOf) wanted{day, slow.get(), dem.get()}; std::exchange(m_scaleOf, wanted) == wanted)
        return;
    std::vector<double> elevationsDeg;
    std::vector<DaySlider::Tick> ticks;
    const int last = slow ? static_cast<int>(slow->steps().size()) - 1 : 24 * 60 - 1;
    for (int i = 0; i <= (slow ? 12 : 8); ++i) {
        const int value = slow ? last * i / 12 : 180 * i;
        ticks.push_back({value, slow ? qText(formatIsoDate(clock.dateOf(slow->steps()[value].interval.middle())))
                                     : QString::asprintf("%02d:00", 3 * i)});
    }
    for (int i = 0; dem && !slow && i <= 96; ++i)
        elevationsDeg.push_back(degrees(sunPosition(day.start + 900.0 * i, dem->geometry().centre()).elevationRad));
    m_slider->setRange(0, last);
    m_slider->setSingleStep(slow ? 1 : 10);
    m_slider->setPageStep(slow ? 7 : 60);
    m_slider->setScale(std::move(elevationsDeg), std::move(ticks));
}

void TimeBar::refreshTime()
{
    const QSignalBlocker quietSlider(m_slider), quietDate(m_date);
    const Clock& clock = m_document.timeline().clock();
    const UnixTime time = m_document.timeline().time();
    const Date date = clock.dateOf(time);
    refreshScale();
    const ProductPtr slow = slowProduct();
    m_slider->setValue(slow ? nearestStep(*slow, time) : qRound((time - clock.day(date).start) / 60.0));
    m_slider->setAccessibleDescription(clock.text(time));
    if (const QDate shown(date.year, date.month, date.day); m_date->date() != shown)
        m_date->setDate(shown);
    m_hour->setMinimumWidth(m_hour->fontMetrics().horizontalAdvance("000:00"));
    m_hour->setText(clock.hourText(time));
    if (clock.kind == Clock::Kind::Offset && m_clock->findText(clock.name()) < 0)
        m_clock->addItem(clock.name(), clock.offsetHours);
    m_clock->setCurrentText(clock.name());

    QString sunText;
    if (const auto dem = m_document.dem()) {
        const SunPosition sun = sunPosition(time, dem->geometry().centre());
        sunText = sun.elevationRad < 0.0 ? "Sun is down"
                                         : QString("Sun %1° high, azimuth %2°")
                                               .arg(qRound(degrees(sun.elevationRad)))
                                               .arg(qRound(degrees(sun.azimuthRad)) % 360);
    }
    if (m_sun->fontMetrics().horizontalAdvance(sunText) > m_sun->width() && isVisible())
        sunText = sunText.section(',', 0, 0);
    m_sun->setText(sunText);
}

void TimeBar::refreshSun()
{
    const Layer* sun = m_document.firstLayer(LayerKind::LiveSun);
    m_live->setChecked(sun != nullptr && sun->visible);
    m_part->setCurrentIndex(sun == nullptr ? 0 : std::max(0, m_part->findData(qText(sun->option("part")))));
    m_sky->clear();
    m_sky->addItem("Clear sky", 0);
    for (const Layer& layer : m_document.layers())
        if (layer.data && layer.data->canBeSky)
            m_sky->addItem(themedIcon(iconNameOf(layer.kind)),
                           fontMetrics().elidedText(qText(layer.name), Qt::ElideRight, 10 * fontMetrics().height()),
                           layer.id);
    m_sky->setCurrentIndex(m_sky->findData(m_document.sky().skyLayer()));
    for (QWidget* part : std::initializer_list<QWidget*>{m_live, m_part, m_sky})
        part->setEnabled(m_document.dem() != nullptr);
}

Interval TimeBar::brightHours() const
{
    const Clock& clock = m_document.timeline().clock();
    const std::shared_ptr<const Dem> dem = m_document.dem();
    if (!dem)
        return clock.day(clock.dateOf(m_document.timeline().time()));
    const GeoPoint centre = dem->geometry().centre();
    const Daylight light = daylightOn(solarDate(m_document.timeline().time(), centre.lonDeg), centre);
    return {std::max(light.day.start, light.sunrise.value_or(light.day.start) - 900.0),
            std::min(light.day.end - 1.0, light.sunset.value_or(light.day.end) + 900.0)};
}

void TimeBar::setPlaying(bool playing)
{
    if (playing) {
        makeTimeVisible();
        m_sinceFrame.start();
        m_timer.start(33);
    } else if (isPlaying()) {
        m_timer.stop();
        m_document.timeline().setTime(std::round(m_document.timeline().time()));
    }
    m_play->setIcon(themedIcon(playing ? "pause" : "play"));
    m_play->setToolTip(playing ? "Pause" : "Play");
}

void TimeBar::advance()
{
    const UnixTime now = m_document.timeline().time();
    if (const ProductPtr product = shownProduct()) {
        if (m_sinceFrame.elapsed() < millisecondsPerStep)
            return;
        m_sinceFrame.start();
        const std::size_t next = product->span().contains(now) ? nearestStep(*product, now) + 1 : 0;
        return m_document.timeline().setTime(product->steps()[next % product->steps().size()].interval.middle(), true);
    }
    const Interval hours = brightHours();
    const UnixTime next =
        now + playedSecondsPerSecond * std::min(0.2, static_cast<double>(m_sinceFrame.restart()) / 1000.0);
    m_document.timeline().setTime(hours.contains(next) ? next : hours.start, true);
}

std::vector<UnixTime> TimeBar::animationTimes() const
{
    std::vector<UnixTime> times;
    const Interval hours = brightHours();
    if (const ProductPtr product = shownProduct()) {
        const bool whole = slowProduct() != nullptr;
        for (const ProductStep& step : product->steps())
            if (whole || hours.overlapSeconds(step.interval) > 0.0)
                times.push_back(step.interval.middle());
        return times;
    }
    const double offset = m_document.timeline().clock().offsetSeconds();
    const UnixTime first = 600.0 * std::ceil((hours.start + offset) / 600.0) - offset;
    for (int i = 0; first + 600.0 * i < hours.end; ++i)
        times.push_back(first + 600.0 * i);
    return times;
}

} // namespace firnlight
