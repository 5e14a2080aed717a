#include "ui/probe/probe_reading.h"

#include "ui/document/layer_facts.h"
#include "widgets/text.h"

namespace firnlight {
namespace {

const ChartAxis irradianceAxis{.title = "Irradiance", .unit = "W/m2", .min = 0.0};

ChartSeries curveOf(const DayLight& day, const std::function<double(const SlopeLight&)>& part, ChartSeries series)
{
    for (int step = 0; step < DayLight::steps; ++step) {
        series.x.push_back(DayLight::hourOf(step));
        series.y.push_back(part(day.light[step]));
    }
    return series;
}

Chart dayChart(const ProbeSetting& setting, bool underRealSky)
{
    const QString sky = underRealSky ? setting.skyName : QObject::tr("clear sky");
    return {.title = qText(formatIsoDate(setting.date)) + ", " + sky,
            .x = {.title = "Time", .unit = setting.clock.name(), .kind = AxisKind::HourOfDay, .min = 0.0, .max = 24.0},
            .y = irradianceAxis,
            .note = setting.sky && !underRealSky ? QObject::tr("No cloud data here on this day") : QString()};
}

ChartSeries dailyMeansOf(const Grid& year, Date firstDay, ChartSeries series)
{
    for (int day = 0; day < year.width(); ++day) {
        double sum = 0.0;
        for (int row = 0; row < year.height(); ++row)
            sum += year(day, row);
        series.x.push_back(firstDay.plusDays(day).midnightUtc() + 0.5 * secondsPerDay);
        series.y.push_back(sum / year.height());
    }
    return series;
}

double tenths(double value)
{
    return std::round(10.0 * value) / 10.0;
}

QString summaryOf(const PointLight& point, const DayLight& day)
{
    const Site& site = point.site();
    const double slopeDeg = degrees(site.ground.slopeRad);
    const QString lie = slopeDeg < 0.5 ? QObject::tr("Level ground")
                                       : QObject::tr("Slope %1° facing %2")
                                             .arg(qRound(slopeDeg))
                                             .arg(compassPoint(degrees(site.ground.aspectRad)));
    return QObject::tr("%1, %2 m\n%3, sky view %4\nDay's mean %5, %6 h clear of shadow")
        .arg(placeText(site.place), QString::number(site.elevationM, 'f', 0), lie,
             QString::number(point.skyView(), 'f', 2), valueText(day.meanWm2(), "W/m2"),
             QString::number(day.sunshineHours(), 'f', 1));
}

} // namespace

ProbeSetting::ProbeSetting(const Document& document, bool onSlope)
    : dem(document.dem()), sky(document.sky().source()), model(document.sky().lightModel()),
      clock(document.timeline().clock()), date(clock.dateOf(document.timeline().time())), onSlope(onSlope)
{
    if (const Layer* layer = document.layer(document.sky().skyLayer()))
        skyName = qText(layer->name);
}

std::optional<PointLight> Prober::lightAt(const ProbeSetting& setting, GeoPoint place)
{
    if (setting.dem != m_dem) {
        m_survey.emplace(*setting.dem);
        m_dem = setting.dem;
    }
    const std::optional<Site> site = m_survey->at(place);
    if (!site)
        return {};
    return PointLight(*site, setting.onSlope ? site->ground : Tilt{}, setting.model, m_dem.get());
}

std::optional<Prober::Day> Prober::day(const ProbeSetting& setting, GeoPoint place, const Progress& progress)
{
    const std::optional<PointLight> point = lightAt(setting, place);
    if (!point)
        return {};
    const Interval span = setting.clock.day(setting.date);
    const DayLight light = lightOfDay(*point, span, setting.sky.get(), *m_dem, setting.model, progress);
    Day day{.summary = summaryOf(*point, light), .curve = dayChart(setting, light.underRealSky)};
    day.curve.series = {
        curveOf(light, &SlopeLight::diffuse, {.name = "Diffuse", .style = SeriesStyle::Area, .colour = diffuseColour}),
        curveOf(light, &SlopeLight::reflected,
                {.name = "Reflected", .style = SeriesStyle::Area, .colour = reflectedColour}),
        curveOf(light, &SlopeLight::direct, {.name = "Direct", .style = SeriesStyle::Area, .colour = directColour}),
        curveOf(light, &SlopeLight::horizontal, {.name = "Flat, unshaded", .style = SeriesStyle::DashedLine})};
    day.dome = {.title = QObject::tr("Horizon and the sun's paths"),
                .skylines = {{"Terrain", point->site().horizon.elevationsRad}},
                .paths = seasonalSunPaths(setting.date.year, place)};
    SunPath& today = day.dome.paths.emplace_back(sunPathFrom(span.start, place));
    today.name = QObject::tr("This day");
    today.showsHours = true;
    return day;
}

std::optional<Prober::Year> Prober::year(const ProbeSetting& setting, GeoPoint place, const Progress& progress)
{
    const std::optional<PointLight> point = lightAt(setting, place);
    if (!point)
        return {};
    Site open = point->site();
    open.horizon = {};
    const Date first{setting.date.year, 1, 1};
    const Grid here = lightOfYear(*point, first.year, setting.clock.offsetSeconds(), progress);
    const Grid flat =
        lightOfYear({open, {}, setting.model, m_dem.get()}, first.year, setting.clock.offsetSeconds(), progress);
    return Year{.picture = {QObject::tr("The year under a clear sky"),
                            first,
                            here,
                            setting.clock.name(),
                            {"Irradiance", "W/m2"}},
                .dailyMeans = {.title = QObject::tr("Daily means under a clear sky"),
                               .x = {.unit = QString::number(first.year), .kind = AxisKind::Time},
                               .y = irradianceAxis,
                               .series = {dailyMeansOf(here, first, {.name = "Here", .colour = directColour}),
                                          dailyMeansOf(flat, first, {"Flat, unshaded", SeriesStyle::DashedLine})}}};
}

Prober::Comparison Prober::compare(const ProbeSetting& setting, const std::vector<Pin>& pins, const Progress& progress)
{
    Comparison result{.table = {{"Pin", "Mean (W/m²)", "Sun (h)", "Elevation (m)", "Slope (°)", "Aspect (°)",
                                 "Sky view", "Latitude", "Longitude"}}};
    std::vector<ChartSeries> curves;
    bool underRealSky = false;
    QStringList clear;
    for (const Pin& pin : pins) {
        const QColor colour = seriesColour(static_cast<int>(result.table.rows.size()));
        QVariantList& row = result.table.rows.emplace_back(QVariantList{pin.name, {}, {}, {}, {}, {}, {}});
        if (const std::optional<PointLight> point = lightAt(setting, pin.place)) {
            const DayLight light =
                lightOfDay(*point, setting.clock.day(setting.date), setting.sky.get(), *m_dem, setting.model, progress);
            const Site& site = point->site();
            underRealSky = underRealSky || light.underRealSky;
            curves.push_back(curveOf(light, &SlopeLight::global, {.name = pin.name, .colour = colour}));
            if (!light.underRealSky)
                clear << pin.name;
            row = {pin.name,
                   tenths(light.meanWm2()),
                   tenths(light.sunshineHours()),
                   std::round(site.elevationM),
                   tenths(degrees(site.ground.slopeRad)),
                   std::round(degrees(site.ground.aspectRad)),
                   point->skyView()};
        }
        row << pin.place.latDeg << pin.place.lonDeg;
    }
    result.curves = dayChart(setting, underRealSky);
    if (underRealSky && !clear.empty())
        result.curves.note = QObject::tr("No cloud data at %1: clear sky").arg(clear.join(", "));
    result.curves.series = std::move(curves);
    return result;
}

} // namespace firnlight
