#include "engine/core/text.h"
#include "engine/stations/records/quality_control.h"
#include "engine/tools/options/station_options.h"
#include "ui/common/theme.h"
#include "ui/document/messages.h"
#include "ui/stations/import_preview.h"
#include "ui/tools/parameter_editor.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"
#include "widgets/field_grid.h"
#include "widgets/text.h"
#include "widgets/worker.h"

#include <QBoxLayout>
#include <QDialog>
#include <QDialogButtonBox>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QMainWindow>
#include <QPushButton>
#include <QSlider>
#include <QStyle>

namespace firnlight {
namespace {

/// What came of the file, and then how it was understood, with the doubts first.
std::vector<StationReading> findingsOf(const StationImport& file)
{
    std::vector<StationReading> findings = file.readings;
    std::size_t rows = 0;
    for (const Station& station : file.stations)
        rows += station.times.size();
    if (!file.stations.empty()) {
        findings.insert(findings.begin(),
                        {"Format", file.format + ", with " + counted(file.stations.size(), "station") + " and " +
                                       counted(rows, "row") + "."});
        if (std::ranges::any_of(file.stations, [](const Station& station) { return !station.place; }))
            findings.insert(findings.begin(),
                            {"Position",
                             "None is known, so the station cannot be mapped. Enter latitude, longitude and elevation.",
                             true});
    }
    for (const QualityTest& test : qualityTests) {
        std::size_t count = 0;
        for (const Station& station : file.stations)
            count += static_cast<std::size_t>(
                std::ranges::count_if(station.flags, [&](unsigned flags) { return flags & test.bit; }));
        if (count > 0)
            findings.push_back(
                {"Flagged", "rows that " + std::string(test.meaning) + " (" + std::to_string(count) + ")."});
    }
    std::stable_partition(findings.begin(), findings.end(), std::mem_fn(&StationReading::doubtful));
    return findings;
}

/// Shows a station file's table, each guess, and a day against the clear sky, all following the settings.
class ImportDialog : public QDialog {
public:
    ImportDialog(Workspace& workspace, Import request)
        : QDialog(&workspace.mainWindow()), m_request(std::move(request)), m_document(workspace.document())
    {
        setAttribute(Qt::WA_DeleteOnClose);
        setObjectName("station import");
        setWindowTitle(tr("Import %1").arg(qPath(m_request.layer.files.front().filename())));
        layOut(makeFields(workspace));
        connect(m_worker, &Worker::failed, &m_document.messages(), &Messages::tell);
        connect(m_day, &QSlider::valueChanged, this,
                [this](int day) { m_chart->setChart(m_preview.chart(static_cast<std::size_t>(day))); });
        connect(m_day, &QSlider::actionTriggered, this, [this] { m_dayWasChosen = true; });
        connect(m_buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(m_buttons, &QDialogButtonBox::accepted, this, &ImportDialog::finish);
        connect(&m_document, &Document::demChanged, this, [this] { refresh(0); }); // it lends x and y its system
        refresh(0);
    }

private:
    QWidget* makeFields(Workspace& workspace)
    {
        StationOptions options;
        Declaration declaration;
        options.declare(declaration);
        const std::map<std::string, QString> examples{
            {"utc-offset", tr("such as 1 or -3.5")},      {"column", tr("heading or number")},
            {"units", tr("such as W/m2 or J/cm2")},       {"zone", tr("such as Europe/Zurich")},
            {"scale", tr("W/m² for each stored unit")},   {"station-crs", tr("such as EPSG:32632")},
            {"sunshine-column", tr("heading or number")}, {"sunshine-units", tr("h, 0.1h, min or s")}};
        auto* fields = new QWidget;
        auto* grid = new FieldGrid(fields);
        grid->setContentsMargins({});
        grid->addRow(noteLabel(tr("Set only what the file does not say.")));
        for (const Declaration::Binding& binding : declaration.bindings()) {
            const Parameter& parameter = binding.parameter;
            ParameterEditor* editor = m_editors[parameter.name] = makeEditor(parameter, workspace);
            editor->setObjectName(qText(parameter.name));
            editor->setToolTip(plainToolTip(qText(parameter.help + " (--" + parameter.name + ")")));
            if (const auto given = m_request.layer.options.find(parameter.name); given != m_request.layer.options.end())
                editor->setValues(given->second);
            if (auto* line = editor->findChild<QLineEdit*>(); line && examples.contains(parameter.name))
                line->setPlaceholderText(examples.at(parameter.name));
            editor->changed = [this] { refresh(250); };
            grid->addRow(qText(parameter.label), editor);
        }
        return fields;
    }

    void layOut(QWidget* fields)
    {
        const int line = fontMetrics().height();
        fields->setFixedWidth(20 * line);
        m_findings->setAccessibleName(tr("How the file was read"));
        m_findings->setWordWrap(true);
        m_findings->setIconSize({line, line});
        m_findings->setSpacing(2);
        m_findings->setSelectionMode(QAbstractItemView::NoSelection);
        m_findings->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
        m_table->setObjectName("First rows");
        m_chart->setObjectName("Against the clear sky");
        m_chart->setPlaceholder(tr("No global irradiance to show."));
        m_day->setAccessibleName(tr("Day shown"));
        m_day->setToolTip(tr("Step through the record"));
        m_buttons->button(QDialogButtonBox::Ok)->setText(m_request.requested ? tr("Apply") : tr("Import"));

        auto* grid = new QGridLayout(this);
        auto* curve = new QVBoxLayout;
        curve->addWidget(m_chart, 1);
        auto* days = new QHBoxLayout;
        days->addWidget(new QLabel(tr("Day")));
        days->addWidget(m_day, 1);
        curve->addLayout(days);
        grid->addWidget(fields, 0, 0, 2, 1, Qt::AlignTop);
        grid->addLayout(curve, 0, 1);
        grid->addWidget(m_findings, 0, 2);
        grid->addWidget(m_table, 1, 1, 1, 2);
        grid->addWidget(m_problem, 2, 0, 1, 3);
        grid->addWidget(m_buttons, 3, 0, 1, 3);
        grid->setColumnStretch(1, 4);
        grid->setColumnStretch(2, 3);
        grid->setRowStretch(0, 3);
        grid->setRowStretch(1, 2);
        resize(70 * line, 38 * line);
    }

    [[nodiscard]] Arguments options() const
    {
        Arguments set;
        for (const auto& [name, editor] : m_editors)
            if (Texts values = editor->values(); !values.empty())
                set[name] = std::move(values);
        return set;
    }

    void refresh(int delayMs)
    {
        m_buttons->button(QDialogButtonBox::Ok)->setEnabled(false);
        m_worker->run([files = m_request.layer.files, set = options(), crs = m_document.crs()](
                          const Progress& progress) { return previewImport(files, set, crs, progress); },
                      [this](ImportPreview preview) { present(std::move(preview)); }, delayMs);
    }

    void present(ImportPreview preview)
    {
        const bool isFirst = m_table->table().columns.isEmpty();
        m_preview = std::move(preview);
        m_problem->setText(withLabels(m_preview.problem, "stations"));
        m_problem->setVisible(!m_preview.problem.empty());
        m_buttons->button(QDialogButtonBox::Ok)->setEnabled(m_preview.problem.empty());
        if (const auto editor = m_editors.find(m_preview.parameter); isFirst && editor != m_editors.end())
            editor->second->setFocus();
        if (!m_preview.file.headings.empty()) // a half-typed setting should not blank the table
            m_table->setTable(m_preview.table(), windowTitle());
        m_findings->clear();
        for (const StationReading& finding : findingsOf(m_preview.file))
            new QListWidgetItem(
                style()->standardIcon(finding.doubtful ? QStyle::SP_MessageBoxWarning
                                                       : QStyle::SP_MessageBoxInformation),
                withLabels(finding.topic + ": " + finding.text, "stations").replace("W/m2", "W/\u2060m²"), m_findings);
        const QSignalBlocker blocker(m_day);
        m_day->setEnabled(m_preview.stretches.size() > 1);
        if (!m_preview.stretches.empty())
            m_day->setRange(0, static_cast<int>(m_preview.stretches.size()) - 1);
        if (!m_dayWasChosen)
            m_day->setValue(static_cast<int>(m_preview.brightest));
        m_chart->setChart(m_preview.chart(static_cast<std::size_t>(m_day->value())));
    }

    void finish()
    {
        ProjectLayer layer = m_request.layer;
        std::erase_if(layer.options, [&](const auto& option) { return m_editors.contains(option.first); });
        layer.options.merge(options());
        m_request.accept(layer);
        accept();
    }

    Import m_request;
    Document& m_document;
    ImportPreview m_preview;
    bool m_dayWasChosen = false;
    std::map<std::string, ParameterEditor*> m_editors;
    Worker* m_worker = new Worker(this);
    ChartView* m_chart = new ChartView;
    QSlider* m_day = new QSlider(Qt::Horizontal);
    QListWidget* m_findings = new QListWidget;
    TableView* m_table = new TableView;
    QLabel* m_problem = problemLabel();
    QDialogButtonBox* m_buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
};

/// A file that says everything itself opens without a question.
bool needsAsking(const Import& request)
{
    if (request.requested || !request.data)
        return request.requested || !request.parameter.empty();
    // A stated clock that the sun faults is for Placement to show.
    return std::ranges::any_of(request.doubts, [](const Notice& doubt) { return doubt.code != "station-clock"; }) ||
           std::ranges::any_of(request.data->stations, [](const Station& station) { return !station.place; });
}

const Extension extension(39, [](Workspace& workspace) {
    workspace.setImportQuestion(LayerKind::Stations, [&workspace](const Import& request) {
        if (!needsAsking(request))
            return false;
        (new ImportDialog(workspace, request))->show();
        return true;
    });
});

} // namespace
} // namespace firnlight
