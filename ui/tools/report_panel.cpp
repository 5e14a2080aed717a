#include "ui/tools/report_panel.h"

#include "engine/tools/framework/notice_json.h"
#include "ui/common/theme.h"
#include "ui/document/messages.h"
#include "widgets/text.h"

#include <QClipboard>
#include <QDesktopServices>
#include <QStyledItemDelegate>
#include <QTreeWidget>

namespace firnlight {
namespace {

constexpr int mostRows = 300;

QString textOf(const Json& value)
{
    if (value.is_string())
        return qText(value.get_ref<const std::string&>());
    if (value.is_number_float())
        return std::isnan(value.get<double>()) ? "none" : QString::number(value.get<double>(), 'g', 6);
    if (value.is_boolean())
        return value.get<bool>() ? "yes" : "no";
    return value.is_number() ? qText(value.dump()) : value.is_null() ? "none" : QString();
}

void addChildren(QTreeWidgetItem& parent, const Json& json, int depth)
{
    int number = 0;
    for (const auto& entry : json.items()) {
        const Json& value = entry.value();
        if (value.is_structured() && value.empty())
            continue;
        if (++number > mostRows) {
            new QTreeWidgetItem(&parent, {"…", QString("%1 more; Copy has them all").arg(json.size() - mostRows)});
            return;
        }
        QString name = json.is_object() ? qText(entry.key()).replace('_', ' ') : QString::number(number);
        if (json.is_array() && value.contains("name"))
            name = textOf(value.at("name"));
        const bool isSentence = json.is_array() && value.is_string();
        auto* item =
            new QTreeWidgetItem(&parent, isSentence ? QStringList{textOf(value)} : QStringList{name, textOf(value)});
        item->setFirstColumnSpanned(isSentence);
        if (!item->text(1).isEmpty()) // a path cannot always be wrapped
            item->setToolTip(1, plainToolTip(item->text(1)));
        if (value.is_structured()) {
            addChildren(*item, value, depth + 1);
            item->setExpanded(depth == 0 || json.size() == 1 || json.is_object());
        }
    }
}

/// A tree by itself gives each row the height of one line, even where it wraps the text.
class WrappingDelegate final : public QStyledItemDelegate {
public:
    explicit WrappingDelegate(QTreeWidget& tree) : QStyledItemDelegate(&tree), m_tree(tree) {}

    [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override
    {
        QStyleOptionViewItem inColumn = option;
        if (m_tree.isFirstColumnSpanned(index.row(), index.parent())) {
            int width = m_tree.header()->length();
            for (QModelIndex level = index; level.isValid(); level = level.parent())
                width -= m_tree.indentation();
            inColumn.rect = {0, 0, width, 1};
        } else if (index.column() > 0) {
            inColumn.rect = {0, 0, m_tree.columnWidth(index.column()), 1};
        }
        return QStyledItemDelegate::sizeHint(inColumn, index);
    }

private:
    const QTreeWidget& m_tree;
};

} // namespace

ReportPanel::ReportPanel(Document& document)
    : m_title(headingLabel("No tool has run yet")), m_doubts(new DoubtList(document)), m_tree(new QTreeWidget),
      m_folder(new QPushButton("Show Folder"))
{
    m_tree->setAccessibleName("Report");
    m_tree->setHeaderLabels({"Name", "Value"});
    m_tree->setIndentation(fontMetrics().height());
    m_tree->setWordWrap(true);
    m_tree->setAlternatingRowColors(true);
    m_tree->setItemDelegate(new WrappingDelegate(*m_tree));
    connect(m_tree->header(), &QHeaderView::sectionResized, m_tree, &QTreeWidget::doItemsLayout, Qt::QueuedConnection);
    m_folder->setEnabled(false);
    auto* copy = new QPushButton("Copy");
    copy->setToolTip("Copies the report as JSON");
    connect(copy, &QPushButton::clicked, this,
            [this] { QApplication::clipboard()->setText(qText(formatJson(m_outcome.report))); });
    connect(m_folder, &QPushButton::clicked, this,
            [this] { QDesktopServices::openUrl(QUrl::fromLocalFile(qPath(m_outcome.folder))); });
    auto* buttons = new QHBoxLayout;
    buttons->addWidget(copy);
    buttons->addWidget(m_folder);
    buttons->addStretch();
    auto* layout = new QVBoxLayout(this);
    layout->addWidget(m_title);
    layout->addWidget(m_doubts, 1);
    layout->addWidget(m_tree, 1);
    layout->addLayout(buttons);
}

void ReportPanel::setReport(const QString& title, const Outcome& outcome)
{
    m_outcome = outcome;
    m_title->setText(title);
    m_folder->setEnabled(!outcome.folder.empty());
    m_tree->clear();
    Json shown = Json::object(), notes = Json::array(), doubts = Json::array();
    for (const Notice& notice : noticesIn(outcome.report))
        (notice.level == Level::Note ? notes : doubts).push_back(withLabels(notice.text).toStdString());
    for (const auto& item : outcome.report.items())
        if (item.key() != "warnings" && item.key() != "notices")
            shown[item.key()] = item.value();
    shown["doubts"] = std::move(doubts);
    shown["notes"] = std::move(notes);
    addChildren(*m_tree->invisibleRootItem(), shown, 0);
    m_tree->resizeColumnToContents(0);
}

} // namespace firnlight
