#include "ui/messages/message_bar.h"

#include "widgets/icons.h"

#include <QAccessible>
#include <QPlainTextEdit>
#include <QTime>

namespace firnlight {
namespace {

struct Look {
    const char* icon;
    const char* word;
    QRgb colour;
};

Look lookOf(Message::Level level)
{
    constexpr std::array<Look, 3> looks{
        {{"success", "Done", 0x2e9e5b}, {"warning", "Warning", 0xd98500}, {"error", "Error", 0xe0483e}}};
    return looks[static_cast<std::size_t>(level)];
}

} // namespace

MessageBar::MessageBar(Document& document, const std::function<void()>& showLog)
    : m_icon(new QLabel), m_text(new QLabel), m_remedy(new QPushButton), m_more(new QToolButton),
      m_log(new QPlainTextEdit)
{
    setAccessibleName("Messages");
    m_text->setObjectName("message");
    m_text->setTextFormat(Qt::PlainText);
    m_text->setWordWrap(true);
    m_text->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_text->setMinimumWidth(1); // or a long path would widen the window
    m_remedy->setObjectName("remedy");
    m_more->setAutoRaise(true);
    m_more->setToolTip("Shows all messages in the log");
    auto* close = new QToolButton;
    close->setIcon(themedIcon("close"));
    close->setAutoRaise(true);
    close->setAccessibleName("Dismiss message");
    m_log->setReadOnly(true);
    m_log->setAccessibleName("Message log");
    m_log->setMaximumBlockCount(5000);
    auto* layout = new QHBoxLayout(this);
    layout->setContentsMargins(10, 4, 4, 4);
    for (QWidget* part : std::initializer_list<QWidget*>{m_icon, m_text, m_remedy, m_more, close})
        layout->addWidget(part, part == m_text ? 1 : 0);
    hide();

    m_fade.setSingleShot(true);
    connect(&m_fade, &QTimer::timeout, this, &MessageBar::dismiss);
    connect(close, &QToolButton::clicked, this, &MessageBar::dismiss);
    const auto clear = [this] {
        m_messages.clear();
        refresh();
    };
    connect(m_more, &QToolButton::clicked, this, [showLog, clear] {
        clear();
        showLog();
    });
    connect(m_remedy, &QPushButton::clicked, this, [this] {
        const auto remedy = m_messages.back().remedy;
        dismiss();
        remedy();
    });
    connect(&document.messages(), &Messages::said, this, &MessageBar::add);
    connect(&document, &Document::wasReset, this, clear);
    connect(&document, &Document::layersChanged, this, [this, &document] { dropSolvedProblems(document); });
}

void MessageBar::dropSolvedProblems(const Document& document)
{
    QStringList problems;
    for (const Layer& layer : document.layers())
        problems << layer.problem;
    const QStringList before = std::exchange(m_layerProblems, problems);
    const auto isSolved = [&](const Message& old) { return before.contains(old.text) && !problems.contains(old.text); };
    if (std::erase_if(m_messages, isSolved) > 0)
        refresh();
}

QWidget* MessageBar::log() const
{
    return m_log;
}

void MessageBar::add(const Message& message)
{
    m_log->appendPlainText(
        QString("%1  %2: %3").arg(QTime::currentTime().toString("HH:mm:ss"), lookOf(message.level).word, message.text));
    std::erase_if(m_messages,
                  [&](const Message& old) { return old.text == message.text || old.level == Message::Level::Success; });
    // A warning waits behind an error; a success shows at once, as it soon fades.
    auto place = m_messages.end();
    if (message.level == Message::Level::Warning)
        place = std::ranges::find(m_messages, Message::Level::Error, &Message::level);
    m_messages.insert(place, message);
    refresh();
    QAccessibleEvent alert(m_text, QAccessible::Alert);
    QAccessible::updateAccessibility(&alert);
}

void MessageBar::dismiss()
{
    if (!m_messages.empty())
        m_messages.pop_back();
    refresh();
}

void MessageBar::refresh()
{
    m_fade.stop();
    setVisible(!m_messages.empty());
    if (m_messages.empty())
        return;
    constexpr int mostCharacters = 500;
    const Message& message = m_messages.back();
    const bool isCut = message.text.size() > mostCharacters;
    m_icon->setPixmap(
        themedIcon(lookOf(message.level).icon).pixmap(QSize(4, 4) * fontMetrics().height() / 3, devicePixelRatioF()));
    m_text->setText(message.text.left(mostCharacters) + (isCut ? "…" : ""));
    m_remedy->setText(message.button);
    m_remedy->setVisible(static_cast<bool>(message.remedy));
    m_more->setText(m_messages.size() > 1 ? QString("%1 more").arg(m_messages.size() - 1) : "More");
    m_more->setVisible(m_messages.size() > 1 || isCut);
    if (message.level == Message::Level::Success)
        m_fade.start(8000);
    update();
}

void MessageBar::paintEvent(QPaintEvent* /*event*/)
{
    if (m_messages.empty())
        return;
    QPainter painter(this);
    QColor colour(lookOf(m_messages.back().level).colour);
    painter.fillRect(0, 0, 3, height(), colour);
    colour.setAlpha(36);
    painter.fillRect(rect(), colour);
}

} // namespace firnlight
