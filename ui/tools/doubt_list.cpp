#include "ui/tools/doubt_list.h"

#include "engine/io/system/checksum.h"
#include "engine/tools/framework/runner.h"
#include "ui/common/theme.h"
#include "widgets/icons.h"
#include "widgets/text.h"

#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>

namespace firnlight {
namespace {

constexpr const char* settledKey = "settled_doubts";

/// A doubt with other words, such as a longer gap, is a new one.
std::string keyOf(const Notice& doubt)
{
    return doubt.code + ' ' + checksumOf(doubt.text);
}

Json settledIn(const Document& document)
{
    const Json settled = document.extra(settledKey);
    return settled.is_array() ? settled : Json::array();
}

} // namespace

std::vector<Notice> openDoubts(const Document& document, const std::vector<Notice>& notices)
{
    std::vector<Notice> doubts = doubtsAmong(notices);
    std::erase_if(doubts, [settled = settledIn(document)](const Notice& doubt) {
        return std::find(settled.begin(), settled.end(), keyOf(doubt)) != settled.end();
    });
    return doubts;
}

DoubtList::DoubtList(Document& document) : m_document(document)
{
    setObjectName("doubts");
    (new QVBoxLayout(this))->setContentsMargins({});
    hide();
    connect(&document, &Document::extraChanged, this, [this](const QString& key) {
        if (key == settledKey)
            refresh();
    });
}

void DoubtList::setDoubts(const std::string& tool, std::vector<Notice> notices,
                          std::function<void(const Notice&)> change)
{
    m_tool = tool;
    m_notices = std::move(notices);
    m_change = std::move(change);
    refresh();
}

void DoubtList::refresh()
{
    if (m_rows != nullptr) {
        m_rows->hide();
        m_rows->setParent(nullptr);
        std::exchange(m_rows, nullptr)->deleteLater(); // one of its buttons may be the caller
    }
    const std::vector<Notice> doubts = openDoubts(m_document, m_notices);
    setVisible(!doubts.empty());
    if (doubts.empty())
        return;
    const std::vector<Parameter> parameters = parametersOf(findTool(m_tool));
    auto* rows = new QWidget;
    auto* grid = new QGridLayout(rows);
    for (const Notice& doubt : doubts) {
        auto *icon = new QLabel, *text = new QLabel(withLabels(doubt.text, m_tool));
        icon->setPixmap(themedIcon("warning").pixmap(QSize(1, 1) * fontMetrics().height(), devicePixelRatioF()));
        text->setTextFormat(Qt::PlainText);
        text->setWordWrap(true);
        text->setMinimumWidth(1); // or a long path would widen the panel
        auto* buttons = new QHBoxLayout;
        if (const auto field = std::ranges::find(parameters, doubt.parameter, &Parameter::name);
            field != parameters.end()) {
            auto* change = new QPushButton(tr("Set %1…").arg(qText(field->label)));
            connect(change, &QPushButton::clicked, this, [this, doubt] { m_change(doubt); });
            buttons->addWidget(change);
        }
        auto* accept = new QPushButton(tr("That Is Right"));
        accept->setToolTip(tr("Later runs of this project will not raise it again"));
        connect(accept, &QPushButton::clicked, this, [this, doubt] {
            Json settled = settledIn(m_document);
            settled.push_back(keyOf(doubt));
            m_document.setExtra(settledKey, settled, tr("Settle a Doubt"));
        });
        buttons->addWidget(accept);
        buttons->addStretch();
        const int row = grid->rowCount();
        grid->addWidget(icon, row, 0, Qt::AlignTop);
        grid->addWidget(text, row, 1);
        grid->addLayout(buttons, row + 1, 1);
    }
    grid->setColumnStretch(1, 1);
    grid->setRowStretch(grid->rowCount(), 1);
    auto* scroll = new QScrollArea;
    scroll->setWidget(rows);
    scroll->setWidgetResizable(true);
    scroll->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    layout()->addWidget(m_rows = scroll);
}

} // namespace firnlight
