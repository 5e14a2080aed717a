#include "engine/radiation/model/slope_light.h"
#include "engine/radiation/model/timeline.h"
#include "engine/study/radiation.h"
#include "engine/tools/options/product_options.h"
#include "ui/workspace/workspace.h"
#include "widgets/charts/chart_view.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMainWindow>
#include <QPushButton>

namespace firnlight {
namespace {

/// The first steps of one cell beside the clear sky, where a wrong unit or stamp shows at a glance.
struct Trial {
    ProductDescription description;
    Interval span;
    std::size_t steps = 0;
    ChartSeries product{"Product", SeriesStyle::Line}, clear{"Clear sky at sea level", SeriesStyle::DashedLine};
};

/// The cell with a value that lies nearest to the middle.
Window cellToShow(const Product& product)
{
    const Georef& grid = product.georef();
    const Window middle{grid.width / 2, grid.height / 2, 1, 1}, around = middle.grown(64).within(grid.bounds());
    const Grid values = product.read(0, around, Flux::Global);
    Window best = middle;
    double nearest = INFINITY;
    for (const Window& cell : around.cut(1, 1))
        if (const double distance = std::hypot(cell.col - middle.col, cell.row - middle.row);
            distance < nearest && !std::isnan(values(cell.col - around.col, cell.row - around.row)))
            std::tie(best, nearest) = std::pair(cell, distance);
    return best;
}

Trial tryProduct(const std::vector<Path>& files, const ProductSettings& settings, const Progress& progress)
{
    const auto [product, description] = openProduct(files, settings, progress);
    Trial trial{description, product->span(), product->steps().size()};
    const Window cell = cellToShow(*product);
    const MapPoint lonLat =
        CrsTransform(product->georef().crs, Crs::wgs84())(product->georef().toMap({cell.col + 0.5, cell.row + 0.5}));
    const PointLight plain({.place = {lonLat.y, lonLat.x}}, {}, {});
    const double shownS = std::max(2.0 * secondsPerDay, 12.0 * description.stepSeconds);
    for (std::size_t i = 0; i < trial.steps && product->steps()[i].interval.start < trial.span.start + shownS; ++i) {
        progress.throwIfCancelled();
        const Interval step = product->steps()[i].interval;
        const std::vector<Interval> parts = timeSteps(step, std::max(600.0, step.seconds() / 1000.0));
        double clearWm2 = 0.0;
        for (const Interval part : parts)
            clearWm2 += plain.at(part.middle()).horizontal / double(parts.size());
        const double valueWm2 = product->read(i, cell, Flux::Global)[0];
        for (const auto& [series, value] : {std::pair{&trial.product, valueWm2}, {&trial.clear, clearWm2}}) {
            series->x.insert(series->x.end(), {step.start, step.end});
            series->y.insert(series->y.end(), 2, value);
        }
    }
    return trial;
}

/// Asks for what a product's files do not say.
class ProductQuestion final : public QDialog {
public:
    ProductQuestion(QWidget& window, Import import)
        : QDialog(&window), m_import(std::move(import)), m_variable(new QComboBox), m_unit(new QComboBox),
          m_stamp(new QComboBox), m_chart(new ChartView), m_verdict(new QLabel),
          m_buttons(new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel))
    {
        setAttribute(Qt::WA_DeleteOnClose);
        setObjectName("Product question");
        setWindowTitle("Import Radiation Product");
        fillChoices();
        layOut();
        connect(m_buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(m_buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(this, &QDialog::accepted, this, [this] { m_import.accept(answered()); });
        for (QComboBox* box : {m_variable, m_unit, m_stamp})
            connect(box, &QComboBox::currentTextChanged, this, &ProductQuestion::tryAnswers);
        connect(&m_trials, &Worker::failed, this, &ProductQuestion::showProblem);
        connect(&m_lister, &Worker::failed, this, &ProductQuestion::showProblem);
        m_buttons->button(QDialogButtonBox::Ok)->setEnabled(false);
        m_lister.run([file = m_import.layer.files.front()](const Progress&) { return productVariables(file); },
                     [this](const std::vector<ProductVariable>& variables) { listVariables(variables); });
    }

private:
    [[nodiscard]] QString option(const std::string& name) const { return qText(Layer{m_import.layer}.option(name)); }

    void fillChoices()
    {
        m_variable->setObjectName("Product variable");
        m_variable->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        m_unit->setObjectName("Product unit");
        m_unit->setEditable(true);
        m_unit->addItems({"", "W/m2", "J/m2", "kJ/m2", "MJ/m2", "Wh/m2", "kWh/m2", "J/cm2"});
        m_unit->lineEdit()->setPlaceholderText("As the file says");
        m_unit->setCurrentText(option("product-units"));
        m_stamp->setObjectName("Product stamp");
        for (const auto& [text, value] : {std::pair{"What the file says, or else the likeliest", ""},
                                          {"The start of each interval", "start"},
                                          {"The middle of each interval", "middle"},
                                          {"The end of each interval", "end"},
                                          {"An instant", "instant"}})
            m_stamp->addItem(text, QString(value));
        m_stamp->setCurrentIndex(std::max(0, m_stamp->findData(option("product-stamp"))));
    }

    void layOut()
    {
        auto* intro = new QLabel(QString("How should %1 be read? The product should rise and fall with the clear sky.")
                                     .arg(qPath(m_import.layer.files.front().filename())));
        m_verdict->setObjectName("Product verdict");
        for (QLabel* label : {intro, m_verdict}) {
            label->setTextFormat(Qt::PlainText);
            label->setWordWrap(true);
        }
        auto* form = new QFormLayout;
        form->addRow("&Variable", m_variable);
        form->addRow("&Unit", m_unit);
        form->addRow("&Time stamps mark", m_stamp);
        m_buttons->button(QDialogButtonBox::Ok)->setText("Import");
        auto* layout = new QVBoxLayout(this);
        layout->addWidget(intro);
        layout->addLayout(form);
        layout->addWidget(m_chart, 1);
        layout->addWidget(m_verdict);
        layout->addWidget(m_buttons);
        resize(36 * fontMetrics().height(), 32 * fontMetrics().height());
    }

    void listVariables(const std::vector<ProductVariable>& variables)
    {
        const QSignalBlocker quiet(m_variable);
        for (const ProductVariable& variable : variables) {
            QString text = qText(variable.name);
            text += variable.longName.empty() ? "" : ": " + qText(variable.longName);
            text += variable.unit.empty() ? "" : " (" + qText(variable.unit) + ")";
            m_variable->addItem(text, qText(variable.name));
        }
        // A folder's other files may hold a variable that the first ones lack.
        if (m_import.data && option("variable").isEmpty() && m_import.requested)
            m_variable->insertItem(0, "As recognised", QString());
        m_variable->setCurrentIndex(std::max(0, m_variable->findData(option("variable"))));
        tryAnswers();
    }

    [[nodiscard]] ProjectLayer answered() const
    {
        ProjectLayer layer = m_import.layer;
        for (const auto& [name, value] : {std::pair{"variable", m_variable->currentData().toString()},
                                          {"product-units", m_unit->currentText().trimmed()},
                                          {"product-stamp", m_stamp->currentData().toString()}}) {
            layer.options.erase(name);
            if (!value.isEmpty())
                layer.options[name] = {value.toStdString()};
        }
        return layer;
    }

    void tryAnswers()
    {
        const ProjectLayer layer = answered();
        m_buttons->button(QDialogButtonBox::Ok)->setEnabled(false);
        constexpr int typingPauseMs = 150;
        m_trials.run(
            [files = layer.files, options = layer.options](const Progress& progress) {
                return tryProduct(files, optionsFrom<ProductOptions>(options), progress);
            },
            [this](const Trial& trial) { showTrial(trial); }, typingPauseMs);
    }

    void showTrial(const Trial& trial)
    {
        m_chart->setChart({.title = "The first steps, in the middle of the grid",
                           .x = {.kind = AxisKind::Time},
                           .y = {.title = "Global radiation", .unit = "W/m2", .min = 0.0},
                           .series = {trial.clear, trial.product}});
        m_chart->setPlaceholder("No value is a possible irradiance in this unit.");
        m_verdict->setText(QString("Read as %1, from %2 to %3 (steps: %4).")
                               .arg(qText(trial.description.timing), qText(formatIsoTime(trial.span.start)),
                                    qText(formatIsoTime(trial.span.end)), QString::number(trial.steps)));
        m_buttons->button(QDialogButtonBox::Ok)->setEnabled(true);
    }

    void showProblem(const Notice& error)
    {
        m_chart->setChart({});
        m_chart->setPlaceholder("There is nothing to show yet.");
        m_verdict->setText(qText(spelled(error.text, [](const std::string& name, const std::string&) {
            return name == "variable" ? "“Variable”" : name == "product-units" ? "“Unit”" : "“Time stamps mark”";
        })));
    }

    Import m_import;
    QComboBox *m_variable, *m_unit, *m_stamp;
    ChartView* m_chart;
    QLabel* m_verdict;
    QDialogButtonBox* m_buttons;
    Worker m_lister, m_trials;
};

bool needsAnswers(const Import& import)
{
    const auto isAsked = [](const std::string& parameter) {
        return std::ranges::count(productParameters, parameter) > 0;
    };
    return import.requested || isAsked(import.parameter) ||
           std::ranges::any_of(import.doubts, isAsked, &Notice::parameter);
}

const Extension extension(62, [](Workspace& workspace) {
    workspace.setImportQuestion(LayerKind::Product, [&workspace](const Import& import) {
        if (needsAnswers(import))
            (new ProductQuestion(workspace.mainWindow(), import))->show();
        return needsAnswers(import);
    });
});

} // namespace
} // namespace firnlight
