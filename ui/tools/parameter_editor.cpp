#include "ui/tools/parameter_editor.h"

#include "engine/core/text.h"
#include "ui/common/file_dialogs.h"
#include "ui/document/layer_facts.h"
#include "ui/tools/suggestions.h"
#include "widgets/icons.h"
#include "widgets/text.h"

#include <QCalendarWidget>
#include <QWidgetAction>

namespace firnlight {
namespace {

/// Between the values of a list in one line of text.
constexpr const char* separator = "; ";

QStringList toList(const Texts& texts)
{
    QStringList list;
    for (const std::string& text : texts)
        list << qText(text);
    return list;
}

Texts toTexts(const std::vector<Path>& paths)
{
    return {paths.begin(), paths.end()};
}

/// An input with room for buttons to its right.
class Row : public ParameterEditor {
protected:
    Row(const Parameter& parameter, QWidget* input) : m_parameter(parameter), m_layout(new QHBoxLayout(this))
    {
        m_layout->setContentsMargins({});
        m_layout->setSpacing(4);
        m_layout->addWidget(input, 1);
        setFocusProxy(input);
        input->setObjectName(qText(parameter.name));
        input->setAccessibleName(qText(parameter.label));
        input->setAccessibleDescription(withLabels(parameter.help));
    }

    QMenu* addMenuButton(const QString& icon, const QString& name)
    {
        QToolButton* button = addButton(icon, name);
        button->setMenu(new QMenu(button));
        button->setPopupMode(QToolButton::InstantPopup);
        return button->menu();
    }

    QToolButton* addButton(const QString& icon, const QString& name)
    {
        auto* button = new QToolButton;
        button->setIcon(themedIcon(icon));
        button->setToolTip(name);
        button->setAccessibleName(name + " for " + qText(m_parameter.label));
        m_layout->addWidget(button);
        return button;
    }

    /// @param chosen  gets what the user picked, if anything
    void addBrowsing(QMenu* menu, const std::function<void(const Texts&)>& chosen)
    {
        const QString title = qText(m_parameter.label);
        const FileRole role = m_parameter.role;
        const auto pass = [chosen](const std::vector<Path>& paths) {
            if (!paths.empty())
                chosen(toTexts(paths));
        };
        if (role != FileRole::Output && role != FileRole::Results)
            menu->addAction(m_parameter.isList ? "Files…" : "File…", this,
                            [=, this] { pass(askForFiles(this, title, m_parameter.isList)); });
        if (role != FileRole::Dem && role != FileRole::Outline && role != FileRole::Raster && role != FileRole::Project)
            menu->addAction("Folder…", this, [=, this] { pass(askForFolder(this, title)); });
    }

    Parameter m_parameter;
    QHBoxLayout* m_layout;
};

class FlagEditor final : public Row {
public:
    FlagEditor(const Parameter& parameter, QCheckBox* box) : Row(parameter, box), m_box(box)
    {
        box->setText(qText(parameter.label).replace('&', "&&"));
        connect(box, &QCheckBox::toggled, this, [this] { changed(); });
    }
    [[nodiscard]] Texts values() const override { return m_box->isChecked() ? Texts{"true"} : Texts{}; }
    void setValues(const Texts& values) override { m_box->setChecked(values == Texts{"true"}); }

private:
    QCheckBox* m_box;
};

/// One of the parameter's choices, or one of the layers, or other files.
class ListEditor final : public Row {
public:
    ListEditor(const Parameter& parameter, QComboBox* box, const Document& document) : Row(parameter, box), m_box(box)
    {
        box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
        box->setMinimumContentsLength(12);
        if (parameter.defaults.empty())
            box->addItem(parameter.required                  ? "Choose…"
                         : parameter.kind == ValueKind::File ? "None"
                                                             : "Not set",
                         QStringList());
        for (const std::string& choice : parameter.choices)
            box->addItem(qText(choice), QStringList{qText(choice)});
        if (parameter.kind == ValueKind::File) {
            for (const Layer* layer : layersFor(document, parameter))
                box->addItem(themedIcon(iconNameOf(layer->kind)), qText(layer->name),
                             toList(filesFor(*layer, parameter)));
            addBrowsing(addMenuButton("open", "Browse"), [this](const Texts& files) { setValues(files); });
        }
        connect(box, &QComboBox::currentIndexChanged, this, [this] { changed(); });
    }
    [[nodiscard]] Texts values() const override
    {
        Texts texts;
        for (const QString& text : m_box->currentData().toStringList())
            texts.push_back(text.toStdString());
        return texts;
    }
    void setValues(const Texts& values) override
    {
        const QStringList list = toList(values.empty() ? m_parameter.defaults : values);
        int index = 0;
        while (index < m_box->count() && m_box->itemData(index).toStringList() != list)
            ++index;
        if (index == m_box->count()) {
            const QString more = list.size() > 1 ? QString(" and %1 more").arg(list.size() - 1) : QString();
            m_box->addItem(QFileInfo(list.front()).fileName() + more, list);
            m_box->setItemData(index, plainToolTip(list.mid(0, 12).join('\n')), Qt::ToolTipRole);
        }
        m_box->setCurrentIndex(index);
    }

private:
    QComboBox* m_box;
};

QString exampleOf(const Parameter& parameter)
{
    switch (parameter.kind) {
    case ValueKind::Date:
        return "YYYY-MM-DD";
    case ValueKind::Time:
        return "YYYY-MM-DDThh:mmZ";
    case ValueKind::DateOrTime:
        return "YYYY-MM-DD, or a time";
    case ValueKind::Place:
        return "latitude,longitude[,elevation]";
    case ValueKind::Area:
        return "west,south,east,north";
    case ValueKind::TimedFile:
        return "file, or file@time";
    case ValueKind::NumberOrFile:
        return "a number or a raster";
    case ValueKind::FileSetting:
        return "file@name=value";
    default:
        if (!parameter.choices.empty())
            return qText(joined(parameter.choices, separator));
        return parameter.range ? QString("%1 to %2").arg(parameter.range->low).arg(parameter.range->high) : QString();
    }
}

/// Typed as on the command line, with a button where pointing is quicker.
class TextEditor final : public Row {
public:
    TextEditor(const Parameter& parameter, QLineEdit* edit, Workspace& workspace) : Row(parameter, edit), m_edit(edit)
    {
        edit->setPlaceholderText(exampleOf(parameter));
        connect(edit, &QLineEdit::textChanged, this, [this] { changed(); });
        if (!parameter.unit.empty())
            m_layout->addWidget(new QLabel(prettyUnit(parameter.unit)));
        const ValueKind kind = parameter.kind;
        if (kind == ValueKind::File || kind == ValueKind::TimedFile || kind == ValueKind::NumberOrFile)
            offerFiles(workspace.document());
        else if (kind == ValueKind::Date || kind == ValueKind::DateOrTime)
            offerCalendar(workspace.document());
        else if (kind == ValueKind::Time)
            connect(addButton("series", "Take the slider's time"), &QToolButton::clicked, this,
                    [this, &workspace] { setValues({formatIsoTime(workspace.document().timeline().time())}); });
        else if (kind == ValueKind::Place)
            connect(addButton("identify", "Pick on the map"), &QToolButton::clicked, this,
                    [this, &workspace] { pickOnMap(workspace); });
    }
    [[nodiscard]] Texts values() const override
    {
        // A file's name may itself hold the separator.
        if (m_parameter.isList && m_edit->text() == toList(m_given).join(separator))
            return m_given;
        Texts texts;
        for (QString text : m_parameter.isList ? m_edit->text().split(';') : QStringList{m_edit->text()})
            if (text = text.trimmed(); !text.isEmpty())
                texts.push_back((text.startsWith("~/") ? QDir::homePath() + text.mid(1) : text).toStdString());
        return texts;
    }
    void setValues(const Texts& values) override
    {
        m_given = values;
        m_edit->setText(toList(values).join(separator));
    }

private:
    void add(const Texts& more)
    {
        Texts all = m_parameter.isList ? values() : Texts();
        all.insert(all.end(), more.begin(), more.end());
        setValues(all);
    }

    void offerFiles(const Document& document)
    {
        if (m_parameter.kind != ValueKind::File)
            m_parameter.role = FileRole::Raster;
        QMenu* menu = addMenuButton("open", "Browse");
        for (const Layer* layer : layersFor(document, m_parameter))
            menu->addAction(qText(layer->name).replace('&', "&&"), this,
                            [this, files = filesFor(*layer, m_parameter)] { add(files); });
        menu->addSeparator();
        addBrowsing(menu, [this](const Texts& files) { add(files); });
    }

    void offerCalendar(const Document& document)
    {
        QMenu* menu = addMenuButton("calendar", "Calendar");
        connect(menu, &QMenu::aboutToShow, this, [this, menu, &document] {
            menu->clear();
            const Date date = parseIsoDate(m_edit->text().left(10).toStdString())
                                  .value_or(document.timeline().clock().dateOf(document.timeline().time()));
            auto* calendar = new QCalendarWidget;
            calendar->setSelectedDate({date.year, date.month, date.day});
            auto* holder = new QWidgetAction(menu);
            holder->setDefaultWidget(calendar);
            menu->addAction(holder);
            for (const auto signal : {&QCalendarWidget::clicked, &QCalendarWidget::activated})
                connect(calendar, signal, this, [this, menu](QDate chosen) {
                    m_edit->setText(chosen.toString(Qt::ISODate));
                    menu->close();
                });
        });
    }

    void pickOnMap(Workspace& workspace)
    {
        workspace.askForPlace("Click the place on the map", [self = QPointer(this)](GeoPoint place) {
            if (self) {
                self->add({placeArgument(place)});
                self->window()->raise();
            }
        });
    }

    QLineEdit* m_edit;
    Texts m_given;
};

} // namespace

ParameterEditor* makeEditor(const Parameter& parameter, Workspace& workspace)
{
    if (parameter.kind == ValueKind::Flag)
        return new FlagEditor(parameter, new QCheckBox);
    const bool isFolderOfRun = parameter.role == FileRole::Output || parameter.role == FileRole::Results;
    if ((!parameter.choices.empty() && !parameter.isList) || (parameter.kind == ValueKind::File && !isFolderOfRun))
        return new ListEditor(parameter, new QComboBox, workspace.document());
    return new TextEditor(parameter, new QLineEdit, workspace);
}

} // namespace firnlight
