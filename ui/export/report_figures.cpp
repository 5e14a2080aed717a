#include "engine/io/results/table_file.h"
#include "ui/document/layer_facts.h"
#include "ui/export/export_material.h"
#include "ui/probe/probe_reading.h"
#include "ui/probe/samples.h"
#include "widgets/charts/chart_view.h"
#include "widgets/map/map_picture.h"
#include "widgets/text.h"

#include <QBuffer>
#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr std::size_t mostPlaces = 8;

/// Charts stand two abreast, where the type of a full-sized one would be too small to read.
class HalfPageChart final : public ChartView {
public:
    [[nodiscard]] QSize exportSize() const override { return {500, chart().oneToOne ? 460 : 340}; }
};

/// The figures so far, as files and as the list that names them.
class Album {
public:
    explicit Album(Path folder) : m_folder(std::move(folder)) {}

    void add(const char* section, const QString& caption, const QByteArray& bytes, const char* ending)
    {
        const std::string name = fmt::format("figure_{}.{}", m_list.size() + 1, ending);
        writeFileAtomically(m_folder / name, bytes.toStdString());
        m_list.push_back({{"section", section}, {"caption", caption.toStdString()}, {"file", name}});
    }
    void add(const char* section, const QString& caption, Chart chart)
    {
        HalfPageChart view;
        view.setChart(std::move(chart));
        if (!view.isEmpty())
            add(section, caption, toSvg(view), "svg");
    }
    [[nodiscard]] const Json& list() const noexcept { return m_list; }

private:
    Path m_folder;
    Json m_list = Json::array();
};

QByteArray mapOf(const Document& document, const Layer* layer)
{
    Viewport viewport(document.crs());
    viewport.resize({900, 640});
    viewport.fit(exportExtent(document, layer), 0.02);
    FrameRenderer renderer;
    const MapContent content{.scene = document.scene(layer ? layer->id : 0), .markers = document.overlays().markers()};
    QBuffer buffer;
    mapPicture(renderer, content, viewport, 1.5, exportFont(), {}).save(&buffer, "PNG");
    return buffer.data();
}

void addMaps(Album& album, const Document& document)
{
    for (const Layer& layer : document.layers()) {
        const PyramidPtr values = layer.isGridded() ? document.valuesOf(layer.id) : nullptr;
        if (!values)
            continue;
        const QString name = qText(layer.name), time = timeNote(document, layer, document.timeline().time());
        const QString caption = time.isEmpty() ? name : name + ", " + time;
        album.add("maps", caption, mapOf(document, &layer), "png");
        if (!document.dem() || layer.kind == LayerKind::Product || layer.data->green)
            continue;
        const AreaSamples samples = samplesWithin(values, document.demLayer()->data->raster, {}, {});
        album.add("charts", QObject::tr("%1: the share of the area by value").arg(caption),
                  {.title = name,
                   .x = {qText(layer.data->title), qText(layer.data->unit)},
                   .y = {"Area", "%"},
                   .series = {histogramOf(samples.values, 40, samples.areasKm2)}});
    }
    if (album.list().empty() && !exportExtent(document, nullptr).empty())
        album.add("maps", QObject::tr("The project's layers"), mapOf(document, nullptr), "png");
}

void addPlaces(Album& album, const Document& document)
{
    Prober prober;
    std::vector<Pin> pins = pinsOf(document), stations;
    pins.resize(std::min(pins.size(), mostPlaces));
    album.add("charts", QObject::tr("The day on the slope at the pinned places"),
              prober.compare({document, true}, pins, {}).curves);
    for (const LayerStation& entry : document.stations().all())
        if (entry.place && stations.size() < mostPlaces &&
            std::isfinite(valueAtPlace(*document.demLayer()->data->raster, *entry.place)))
            stations.push_back({qText(entry.station->name) + (entry.moved ? " (moved)" : ""), *entry.place});
    const ProbeSetting level(document, false);
    album.add("charts", QObject::tr("The modelled day on a level sensor at the stations"),
              prober.compare(level, stations, {}).curves);
    for (const Pin& station : stations)
        if (std::optional<Prober::Day> day = prober.day(level, station.place, {})) {
            SkyDomeView view;
            day->dome.title = station.name;
            view.setDome(day->dome);
            album.add("stations", QObject::tr("%1: horizon and the sun's paths").arg(station.name), toSvg(view), "svg");
        }
}

void addScatter(Album& album, const Path& pairs)
{
    const Table table = readTable(pairs);
    for (const auto& [column, title] : {std::pair{"raw", "The product's own cell"}, {"downscaled", "Downscaled"}}) {
        ChartSeries points{.x = table.numbers("measured"), .y = table.numbers(column)};
        points.style = points.x.size() > 2000 ? SeriesStyle::Density : SeriesStyle::Points;
        album.add("scores", QObject::tr("%1, against the stations").arg(title),
                  {.title = title,
                   .x = {"Measured", "W/m2"},
                   .y = {"Estimated", "W/m2"},
                   .series = {points},
                   .oneToOne = true});
    }
}

} // namespace

Json reportFigures(const Document& document, const Path& folder)
{
    Album album(folder);
    addMaps(album, document);
    if (document.dem())
        addPlaces(album, document);
    for (const Path& run : std::set<Path>(std::filesystem::directory_iterator(folder), {}))
        if (std::filesystem::exists(run / "pairs.csv"))
            addScatter(album, run / "pairs.csv");
    return album.list();
}

} // namespace firnlight
