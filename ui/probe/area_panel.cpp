#include "ui/probe/layer_box.h"
#include "ui/probe/samples.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/aspect_rose_view.h"
#include "widgets/charts/chart_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QFormLayout>
#include <QLabel>

#include <numeric>

namespace firnlight {
namespace {

/// The whole DEM, all the outlines of a layer, or one of them.
struct Region {
    QString name;
    std::shared_ptr<const Shapes> shapes;
    std::span<const Outline> outlines;
};

struct AreaFigures {
    QString summary;
    Chart histogram;
    AspectRose rose;
};

AreaFigures figuresOf(const AreaSamples& samples, const LayerValues& layer, const QString& areaName)
{
    if (samples.values.empty())
        return {QObject::tr("The layer has no values in this area.")};
    const double areaKm2 = std::reduce(samples.areasKm2.begin(), samples.areasKm2.end());
    const double mean =
        std::inner_product(samples.values.begin(), samples.values.end(), samples.areasKm2.begin(), 0.0) / areaKm2;
    const auto [least, most] = std::ranges::minmax(samples.values);
    const AspectSectors sectors = byAspect(samples, 16);
    const std::string unit = layer.unit.toStdString();
    AreaFigures figures{
        .summary =
            valueText(areaKm2, "km2") + QObject::tr(", from %1 to %2").arg(valueText(least), valueText(most, unit)),
        .histogram = {.title = areaName,
                      .x = {layer.name, layer.unit},
                      .y = {"Area", "%"},
                      .series = {histogramOf(samples.values, 40, samples.areasKm2)}},
        .rose = {
            QObject::tr("By aspect"), {"Area", "%"}, sectors.areaPercent, {"Mean", layer.unit, layer.scale.map->name}}};
    if (!layer.cyclic) {
        figures.histogram.marks = {{.x = mean, .label = QObject::tr("mean %1").arg(valueText(mean))}};
        figures.rose.colours = sectors.means;
    }
    if (samples.factor > 1)
        figures.summary += QObject::tr(", in blocks of %1 × %1 cells").arg(samples.factor);
    return figures;
}

/// The histogram and the aspect rose of a layer within an outline.
class AreaPanel : public QWidget {
public:
    explicit AreaPanel(Document& document) : m_document(document)
    {
        m_area->setAccessibleName(tr("Area"));
        m_area->setToolTip(tr("A click inside an outline on the map chooses it too"));
        m_area->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        m_summary->setWordWrap(true);
        m_summary->setTextFormat(Qt::PlainText);
        m_summary->setObjectName("area summary");
        m_histogram->setObjectName("histogram");
        m_rose->setObjectName("aspect rose");
        auto* form = new QFormLayout;
        form->addRow(tr("Layer"), m_layer);
        form->addRow(tr("Within"), m_area);
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins(6, 4, 6, 4);
        layout->addLayout(form);
        layout->addWidget(m_summary);
        layout->addWidget(m_histogram, 5);
        layout->addWidget(m_rose, 6);
        document.messages().reportFor(m_worker);
        connect(m_area, &QComboBox::currentIndexChanged, this, [this] { refresh(); });
        connect(&document, &Document::layersChanged, this, [this] { listAreas(); });
        connect(&document, &Document::demChanged, this, [this] { refresh(); });
        connect(&document.overlays(), &Overlays::placePicked, this, [this] { chooseOutlineAtPickedPlace(); });
    }

protected:
    void showEvent(QShowEvent*) override
    {
        listAreas();
        refresh();
    }

private:
    void listAreas()
    {
        if (!isVisible())
            return;
        std::vector<Region> areas{{tr("The whole elevation model")}};
        for (const Layer& layer : m_document.layers()) {
            const std::shared_ptr<const Shapes> shapes = layer.data ? layer.data->shapes : nullptr;
            if (shapes && !shapes->outlines.empty())
                areas.push_back({qText(layer.name), shapes, shapes->outlines});
            if (shapes && shapes->outlines.size() > 1)
                for (const Outline& outline : shapes->outlines)
                    areas.push_back({qText(outline.name), shapes, {&outline, 1}});
        }
        const auto same = [](const Region& a, const Region& b) { return a.name == b.name && a.shapes == b.shapes; };
        if (std::ranges::equal(areas, m_areas, same))
            return;
        const QString chosen = m_areas.size() > 1 ? m_area->currentText() : QString();
        m_areas = std::move(areas);
        QStringList names;
        for (const Region& area : m_areas)
            names << area.name;
        {
            const QSignalBlocker quiet(m_area);
            m_area->clear();
            m_area->addItems(names);
            m_area->setCurrentIndex(names.contains(chosen) ? m_area->findText(chosen) : names.size() > 1);
        }
        refresh();
    }

    void chooseOutlineAtPickedPlace()
    {
        const std::shared_ptr<const Dem> dem = m_document.dem();
        if (!isVisible() || !dem || !m_document.overlays().pickedPlace())
            return;
        const CellPoint cell = dem->geometry().cell(*m_document.overlays().pickedPlace());
        const Window window = windowAround(std::span(&cell, 1));
        for (int i = 0; i < std::ssize(m_areas); ++i)
            if (m_areas[i].outlines.size() == 1 && !cellsInside(m_areas[i].outlines[0], dem->georef(), window).empty())
                return m_area->setCurrentIndex(i);
    }

    void refresh()
    {
        if (!isVisible())
            return;
        const LayerValues layer = m_layer->values();
        if (!m_document.dem() || !layer.raster || m_area->currentIndex() < 0) {
            m_worker.cancel();
            return present({m_document.dem() ? tr("The layer has no values at this time.")
                                             : tr("Open an elevation model first.")});
        }
        m_worker.run(
            [layer, area = m_areas[m_area->currentIndex()],
             elevationsM = m_document.demLayer()->data->raster](const Progress& progress) {
                return figuresOf(samplesWithin(layer.raster, elevationsM, area.outlines, progress), layer, area.name);
            },
            [this](AreaFigures figures) { present(std::move(figures)); });
    }

    void present(AreaFigures figures)
    {
        m_summary->setText(figures.summary);
        m_histogram->setChart(std::move(figures.histogram));
        m_rose->setRose(std::move(figures.rose));
    }

    Document& m_document;
    LayerBox* m_layer = new LayerBox(m_document, [this] { refresh(); });
    QComboBox* m_area = new QComboBox;
    QLabel* m_summary = new QLabel;
    ChartView* m_histogram = new ChartView;
    AspectRoseView* m_rose = new AspectRoseView;
    Worker m_worker{nullptr, Worker::Stale::Finish};
    std::vector<Region> m_areas;
};

const Extension extension(42, [](Workspace& workspace) {
    auto* panel = new AreaPanel(workspace.document());
    workspace.addPanel(QObject::tr("Histogram"), panel);
    workspace.addCommand(Menu::Analyse, QObject::tr("Histogram and Aspect Rose"),
                         [&workspace, panel] { workspace.showPanel(panel); });
});

} // namespace
} // namespace firnlight
