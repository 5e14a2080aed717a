#include "ui/tools/tool_dialog.h"

#include "ui/common/theme.h"
#include "ui/tools/suggestions.h"
#include "widgets/field_grid.h"
#include "widgets/text.h"

#include <QClipboard>
#include <QScreen>
#include <QScrollArea>

namespace firnlight {
namespace {

/// The ways to give a period, with the parameters of each.
const std::array<std::pair<const char*, Texts>, 4> periodWays{{{"All that the data covers", {}},
                                                               {"One day", {"date"}},
                                                               {"Several days", {"from", "to"}},
                                                               {"One instant", {"time"}}}};

bool isOfPeriod(const std::string& name)
{
    return name == "date" || name == "from" || name == "to" || name == "time";
}

class DialogForm final : public ToolForm {
public:
    explicit DialogForm(ToolDialog& dialog) : ToolForm(&dialog), m_dialog(dialog) {}
    [[nodiscard]] Arguments arguments() const override { return m_dialog.arguments(); }
    void setArgument(const std::string& name, const Texts& values) override { m_dialog.setArgument(name, values); }

private:
    ToolDialog& m_dialog;
};

/// The parameters of one fold, with each group's together.
std::vector<Parameter> inGroups(std::vector<Parameter> parameters, bool advanced)
{
    std::erase_if(parameters, [&](const Parameter& parameter) { return parameter.advanced != advanced; });
    std::map<std::string, std::size_t> order;
    for (const Parameter& parameter : parameters)
        order.emplace(parameter.group, order.size());
    std::ranges::stable_sort(parameters, {}, [&](const Parameter& parameter) { return order.at(parameter.group); });
    return parameters;
}

} // namespace

ToolDialog::ToolDialog(Workspace& workspace, const ToolInfo& tool, const Arguments& arguments,
                       const PreviewMaker& preview, std::function<void(const Arguments&)> run)
    : QDialog(&workspace.mainWindow()), m_workspace(workspace), m_tool(tool), m_run(std::move(run)),
      m_form(new DialogForm(*this)), m_scroll(new QScrollArea), m_unfold(new QToolButton), m_problem(problemLabel())
{
    setAttribute(Qt::WA_DeleteOnClose);
    setObjectName(qText(tool.name) + " dialog");
    setWindowTitle(qText(tool.title));
    const std::vector<Parameter> parameters = parametersOf(tool);
    const int em = fontMetrics().height();
    for (const Parameter& parameter : parameters)
        if (parameter.kind != ValueKind::Flag)
            m_labelWidth = std::clamp(fontMetrics().horizontalAdvance(qText(parameter.label)) + 4,
                                      std::min(m_labelWidth, 11 * em), 11 * em);

    auto* fields = new QWidget;
    auto* column = new QVBoxLayout(fields);
    column->setContentsMargins(0, 0, em / 2, 0);
    QWidget* basic = buildForm(parameters, false);
    column->addWidget(basic);
    column->addWidget(m_unfold);
    QWidget* advanced = buildForm(parameters, true);
    column->addWidget(advanced);
    column->addStretch();
    advanced->hide();
    m_unfold->setText("Advanced");
    m_unfold->setObjectName("Advanced");
    m_unfold->setCheckable(true);
    m_unfold->setAutoRaise(true);
    m_unfold->setArrowType(Qt::RightArrow);
    m_unfold->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    connect(m_unfold, &QToolButton::toggled, this, [this, advanced](bool open) {
        m_unfold->setArrowType(open ? Qt::DownArrow : Qt::RightArrow);
        advanced->setVisible(open);
    });
    m_scroll->setWidget(fields);
    m_scroll->setWidgetResizable(true);
    m_scroll->setFrameShape(QFrame::NoFrame);
    m_scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    m_scroll->setMinimumWidth(std::max(30 * em, m_labelWidth + 20 * em));

    for (auto& [name, field] : m_fields)
        field.editor->setValues(field.parameter.defaults);
    for (const auto& [name, values] : arguments)
        setArgument(name, values);
    showPeriodFields();

    auto* body = new QHBoxLayout;
    body->addWidget(m_scroll, 1);
    if (preview)
        body->addWidget(preview(*m_form), 1);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(em, em, em, em);
    layout->addWidget(headingLabel(qText(tool.title), 1.35));
    layout->addWidget(noteLabel(qText(tool.help)));
    layout->addLayout(body, 1);
    layout->addWidget(m_problem);
    layout->addWidget(buildHelpLine());
    layout->addLayout(buildButtons());
    findChild<QPushButton*>("Run")->setDefault(true);
    const int tallest = std::min(screen()->availableSize().height(), workspace.mainWindow().height()) - 3 * em;
    resize((preview ? 66 : 38) * em,
           std::min(tallest, std::max(basic->layout()->sizeHint().height() + 16 * em, preview ? 32 * em : 0)));
    m_ofLayers = readingFor(workspace.document(), tool, this->arguments());
    connect(&workspace.document(), &Document::layersChanged, this, &ToolDialog::followLayers);
    m_ready = true;
    check(false);
    emit m_form->changed();
}

QWidget* ToolDialog::buildForm(const std::vector<Parameter>& parameters, bool advanced)
{
    auto* widget = new QWidget;
    auto* form = new FieldGrid(widget);
    form->setContentsMargins({});
    form->setVerticalSpacing(4);
    const bool hasPeriod = std::ranges::count_if(parameters, isOfPeriod, &Parameter::name) == 4;
    std::string group;
    for (const Parameter& parameter : inGroups(parameters, advanced)) {
        if (std::exchange(group, parameter.group) != parameter.group && !group.empty()) {
            QLabel* heading = headingLabel(qText(group));
            heading->setContentsMargins(0, 6, 0, 0);
            form->addRow(heading);
        }
        if (hasPeriod && m_period == nullptr && isOfPeriod(parameter.name))
            addPeriodChoice(*form);
        addField(*form, parameter);
    }
    return widget;
}

void ToolDialog::addField(FieldGrid& form, const Parameter& parameter)
{
    Field& field = m_fields[parameter.name] = {parameter, makeEditor(parameter, m_workspace), &form, problemLabel()};
    auto* label = new QLabel(parameter.kind == ValueKind::Flag ? QString() : qText(parameter.label));
    label->setFixedWidth(m_labelWidth);
    label->setWordWrap(label->fontMetrics().horizontalAdvance(label->text()) > m_labelWidth);
    label->setBuddy(field.editor);
    const QString tip = plainToolTip(withLabels(parameter.help, m_tool.name) +
                                     (parameter.positional ? "" : "\n--" + qText(parameter.name)));
    label->setToolTip(tip);
    field.editor->setToolTip(tip);
    field.problem->setObjectName(qText(parameter.name) + " problem");
    form.addRow(label, field.editor);
    form.addRow(QString(), field.problem);
    form.setRowVisible(field.problem, false);
    field.editor->changed = [this, &field] { edited(field); };
}

void ToolDialog::addPeriodChoice(FieldGrid& form)
{
    m_period = new QComboBox;
    m_period->setAccessibleName("Period");
    for (const auto& way : periodWays)
        m_period->addItem(way.first);
    form.addRow("Covers", m_period);
    connect(m_period, &QComboBox::currentIndexChanged, this, [this](int way) {
        const Document& document = m_workspace.document();
        const Date day = solarDate(document.timeline().time(), document.timeline().clock().lonDeg);
        for (const std::string& name : periodWays.at(way).second)
            if (ParameterEditor* editor = m_fields.at(name).editor; editor->values().empty())
                editor->setValues({name == "time" ? formatIsoTime(document.timeline().time())
                                                  : formatIsoDate(day.plusDays(name == "to" ? 6 : 0))});
        showPeriodFields();
        if (m_ready) {
            check(false);
            emit m_form->changed();
        }
    });
}

void ToolDialog::showPeriodFields()
{
    if (m_period == nullptr)
        return;
    const Texts& chosen = periodWays.at(m_period->currentIndex()).second;
    for (auto& [name, field] : m_fields)
        if (isOfPeriod(name)) {
            field.applies = std::ranges::find(chosen, name) != chosen.end();
            field.form->setRowVisible(field.editor, field.applies);
        }
}

QLabel* ToolDialog::buildHelpLine()
{
    QLabel* line = noteLabel();
    line->setAlignment(Qt::AlignBottom);
    line->setFixedHeight(2 * fontMetrics().height() + 4);
    connect(qApp, &QApplication::focusChanged, this, [this, line](QWidget*, const QWidget* focused) {
        for (const auto& [name, field] : m_fields)
            if (focused != nullptr && field.editor->isAncestorOf(focused))
                line->setText(qText(field.parameter.label) + ": " + withLabels(field.parameter.help, m_tool.name) +
                              ".");
    });
    return line;
}

ToolDialog::~ToolDialog()
{
    disconnect(qApp, nullptr, this, nullptr); // the focus moves once more while the widgets go
}

QLayout* ToolDialog::buildButtons()
{
    auto* copy = new QPushButton("Copy Command");
    copy->setToolTip("Copies the firnlight-cli command that does the same");
    copy->setAutoDefault(false);
    connect(copy, &QPushButton::clicked, this, [this, copy] {
        QApplication::clipboard()->setText(qText(commandLine(m_tool, arguments())));
        copy->setText("Copied");
        QTimer::singleShot(1500, copy, [copy] { copy->setText("Copy Command"); });
    });
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    QPushButton* run = buttons->addButton("Run", QDialogButtonBox::AcceptRole);
    for (QPushButton* button : {copy, run})
        button->setObjectName(button->text());
    connect(buttons, &QDialogButtonBox::accepted, this, &ToolDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &ToolDialog::reject);
    auto* row = new QHBoxLayout;
    row->addWidget(copy);
    row->addWidget(buttons, 1);
    return row;
}

Arguments ToolDialog::arguments() const
{
    Arguments all;
    for (const auto& [name, field] : m_fields)
        if (Texts values = field.editor->values();
            field.applies && !values.empty() && values != field.parameter.defaults)
            all[name] = std::move(values);
    // The DEM is filled in for the bands, and without them the run would warn that it is not used.
    if (m_tool.name == "zonal" && !all.contains("bands"))
        all.erase("dem");
    return all;
}

void ToolDialog::setArgument(const std::string& name, const Texts& values)
{
    const auto field = m_fields.find(name);
    if (field == m_fields.end())
        return;
    field->second.editor->setValues(values);
    if (m_period != nullptr && isOfPeriod(name) && !values.empty())
        m_period->setCurrentIndex(name == "date" ? 1 : name == "time" ? 3 : 2);
}

void ToolDialog::edited(Field& field)
{
    if (!m_ready)
        return;
    if (field.parameter.kind == ValueKind::File)
        followLayers();
    field.touched = true;
    check(false);
    emit m_form->changed();
}

void ToolDialog::followLayers()
{
    Arguments reading = readingFor(m_workspace.document(), m_tool, arguments());
    Arguments earlier = std::exchange(m_ofLayers, reading);
    for (const auto& option : earlier)
        reading.try_emplace(option.first);
    for (const auto& [name, values] : reading)
        if (earlier[name] != values)
            setArgument(name, values);
}

void ToolDialog::showProblem(Field& field, const std::string& problem)
{
    field.problem->setText(withLabels(problem, m_tool.name));
    field.form->setRowVisible(field.problem, !problem.empty());
}

void ToolDialog::reveal(const Field& field)
{
    if (field.parameter.advanced)
        m_unfold->setChecked(true);
    field.editor->setFocus();
    QTimer::singleShot(50, field.problem, [this, label = field.problem] { m_scroll->ensureWidgetVisible(label); });
}

void ToolDialog::flag(const std::string& parameter, const std::string& problem)
{
    const auto field = m_fields.find(parameter);
    if (field == m_fields.end() || !field->second.applies) {
        m_problem->setText(withLabels(problem, m_tool.name));
        m_problem->show();
        return;
    }
    showProblem(field->second, problem);
    reveal(field->second);
}

bool ToolDialog::check(bool all)
{
    const std::map<std::string, std::string> problems = checkArguments(m_tool, arguments());
    m_problem->hide();
    for (auto& [name, field] : m_fields) {
        field.touched = field.touched || all;
        const auto problem = problems.find(name);
        const bool shown =
            problem != problems.end() && field.applies && (field.touched || !field.editor->values().empty());
        showProblem(field, shown ? problem->second : std::string());
    }
    if (all && !problems.empty())
        flag(problems.begin()->first, problems.begin()->second);
    return problems.empty();
}

void ToolDialog::accept()
{
    if (!check(true))
        return;
    m_run(arguments());
    QDialog::accept();
}

} // namespace firnlight
