#include "ui/common/file_dialogs.h"
#include "ui/common/shared_files.h"
#include "ui/lessons/lesson_stage.h"
#include "widgets/text.h"

#include <QBoxLayout>
#include <QDesktopServices>
#include <QDir>
#include <QDockWidget>
#include <QLabel>
#include <QMainWindow>
#include <QMenu>
#include <QPushButton>
#include <QRegularExpression>
#include <QTextBrowser>
#include <QTimer>
#include <QToolButton>

namespace firnlight {
namespace {

QString paragraph(const QString& lead, const QString& text)
{
    if (text.isEmpty())
        return {};
    const QString bold = lead.isEmpty() ? QString() : "<b>" + lead + "</b> ";
    static const QRegularExpression beforeUnit(R"((?<=\d) (?=(km|m|W/m²|%)(\W|$)))");
    return "<p>" + bold + text.toHtmlEscaped().replace(beforeUnit, "&nbsp;").replace("\n\n", "</p><p>") + "</p>";
}

/// One step of a lesson at a time.
class LessonPanel : public QWidget {
public:
    explicit LessonPanel(Workspace& workspace) : m_workspace(workspace), m_stage(new LessonStage(workspace, this))
    {
        m_page->setFrameShape(QFrame::NoFrame);
        m_page->setAccessibleName(tr("Lesson text"));
        m_page->document()->setDocumentMargin(8);
        m_reveal->setCheckable(true);
        for (QPushButton* button : {m_back, m_reveal, m_next})
            button->setObjectName("lesson " + button->text().toLower());
        auto* buttons = new QHBoxLayout;
        for (QWidget* button : std::initializer_list<QWidget*>{m_back, m_reveal, m_next, makeMoreButton()})
            buttons->addWidget(button);
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins(4, 4, 4, 4);
        layout->addWidget(m_page, 1);
        layout->addLayout(buttons);
        connect(m_back, &QPushButton::clicked, this, [this] { goTo(m_step - 1); });
        connect(m_next, &QPushButton::clicked, this, [this] { goOn(); });
        connect(m_reveal, &QPushButton::toggled, this, [this] { showText(); });
        connect(&workspace.document(), &Document::wasReset, this, [this] {
            m_lesson = {};
            showText();
        });
        showText();
    }

    /// On a fresh demo valley.
    void start(const Path& file)
    {
        reporting([&] {
            m_workspace.openDemo([this, lesson = readLesson(file)] {
                m_lesson = lesson;
                takeRoom();
                goTo(0);
            });
        });
    }

    void askForFile()
    {
        for (const Path& file : askForFiles(window(), tr("Open a Lesson"), false))
            start(file);
    }

    /// The lessons to choose from.
    [[nodiscard]] QMenu& menu() const noexcept { return *m_lessons; }

protected:
    /// The type changes as presentation mode begins and ends, which also puts every panel away or back.
    void changeEvent(QEvent* event) override
    {
        if (event->type() == QEvent::FontChange && !m_lesson.steps.empty())
            QTimer::singleShot(0, this, [this] {
                takeRoom();
                m_stage->showPanelAgain();
            });
    }

private:
    void reporting(const std::function<void()>& action)
    {
        try {
            action();
        } catch (const BadInput& error) {
            m_workspace.document().messages().say({Message::Level::Error, error.what()});
        }
    }

    /// Most of its side of the window, so that a step can be read without scrolling.
    void takeRoom()
    {
        QMainWindow& window = m_workspace.mainWindow();
        auto* dock = qobject_cast<QDockWidget*>(parentWidget());
        m_workspace.showPanel(this);
        // Sizes hold only once the dock has its place in the layout.
        QTimer::singleShot(0, this, [this, &window, dock] {
            QList<QDockWidget*> docks{dock};
            QList<int> heights{window.height() * 2 / 3};
            for (QDockWidget* other : window.findChildren<QDockWidget*>())
                if (other != dock && other->isVisible() &&
                    window.dockWidgetArea(other) == window.dockWidgetArea(dock) &&
                    !window.tabifiedDockWidgets(dock).contains(other)) {
                    docks << other;
                    heights << window.height() / 4;
                }
            window.resizeDocks(docks, heights, Qt::Vertical);
            window.resizeDocks({dock}, {std::min(19 * fontMetrics().height(), window.width() / 3)}, Qt::Horizontal);
        });
    }

    QWidget* makeMoreButton()
    {
        auto* menu = new QMenu(this);
        menu->addAction(tr("Set This Step Again"), this, [this] { goTo(m_step); });
        menu->addAction(tr("Present in Large Type\tF5"), this, [this] { m_workspace.setPresenting(true); });
        menu->addSeparator();
        menu->addAction(tr("Save a Copy to Edit…"), this, [this] { saveCopy(); });
        menu->addAction(tr("Read the File Again"), this, [this] {
            reporting([this] {
                m_lesson = readLesson(m_lesson.file);
                goTo(std::min(m_step, static_cast<int>(m_lesson.steps.size()) - 1));
            });
        });
        m_more->setText("…");
        m_more->setAccessibleName(tr("More"));
        m_more->setToolTip(tr("Present, copy or edit this lesson"));
        m_more->setPopupMode(QToolButton::InstantPopup);
        m_more->setMenu(menu);
        return m_more;
    }

    void saveCopy()
    {
        const Path file =
            askWhereToSave(this, tr("Save a Copy"), qPath(m_lesson.file.filename()), tr("Lessons (*.txt)"));
        if (file.empty())
            return;
        reporting([&] {
            writeFileAtomically(file, readFile(m_lesson.file, 1 << 20));
            m_lesson.file = file;
            m_workspace.document().messages().say(
                {Message::Level::Success, tr("Saved %1. Edit it, then choose Read the File Again.").arg(qPath(file)),
                 tr("Edit"), [file] { QDesktopServices::openUrl(QUrl::fromLocalFile(qPath(file))); }});
        });
    }

    void goOn()
    {
        if (m_step + 1 < std::ssize(m_lesson.steps))
            goTo(m_step + 1);
        else
            m_lessons->popup(m_next->mapToGlobal(QPoint(0, -m_lessons->sizeHint().height())));
    }

    void goTo(int step)
    {
        m_step = step;
        m_reveal->setChecked(false);
        showText();
        m_stage->show(m_lesson.steps.at(step).scene);
    }

    void showText()
    {
        const int count = static_cast<int>(m_lesson.steps.size());
        m_back->setEnabled(count > 0 && m_step > 0);
        m_next->setText(m_step + 1 < count ? tr("Next") : tr("Lessons"));
        m_more->setEnabled(count > 0);
        m_reveal->setEnabled(count > 0 && !m_lesson.steps[m_step].answer.isEmpty());
        if (count == 0)
            return m_page->setPlainText(tr("Press Lessons to choose one."));
        const LessonStep& step = m_lesson.steps[m_step];
        m_page->setHtml("<p>" +
                        tr("%1 · %2 of %3")
                            .arg(m_lesson.title.toHtmlEscaped(), QString::number(m_step + 1), QString::number(count)) +
                        "</p><h3>" + step.title.toHtmlEscaped() + "</h3>" + paragraph({}, step.text) +
                        paragraph(tr("Question."), step.question) + paragraph(tr("Try."), step.task) +
                        (m_reveal->isChecked() ? paragraph(tr("Answer."), step.answer) : QString()));
        if (m_reveal->isChecked())
            m_page->moveCursor(QTextCursor::End);
    }

    Workspace& m_workspace;
    LessonStage* m_stage;
    QTextBrowser* m_page = new QTextBrowser;
    QPushButton *m_back = new QPushButton(tr("Back")), *m_reveal = new QPushButton(tr("Answer")),
                *m_next = new QPushButton(tr("Next"));
    QToolButton* m_more = new QToolButton;
    QMenu* m_lessons = new QMenu(this);
    Lesson m_lesson;
    int m_step = 0;
};

std::vector<Lesson> suppliedLessons(Document& document)
{
    std::vector<Lesson> lessons;
    for (const QFileInfo& file : QDir(sharedFile("lessons")).entryInfoList({"*.txt"}, QDir::Files, QDir::Name))
        try {
            lessons.push_back(readLesson(toPath(file.absoluteFilePath())));
        } catch (const BadInput& error) {
            document.messages().say({Message::Level::Warning, error.what()});
        }
    return lessons;
}

/// A label fixes its links' colour when its text is set, so this one sets it again when the theme changes.
class LinkLabel final : public QLabel {
public:
    using QLabel::QLabel;

protected:
    void changeEvent(QEvent* event) override
    {
        QLabel::changeEvent(event);
        if (event->type() != QEvent::PaletteChange)
            return;
        const QString markup = text();
        clear();
        setText(markup);
    }
};

const Extension extension(90, [](Workspace& workspace) {
    auto* panel = new LessonPanel(workspace);
    workspace.addPanel(QObject::tr("Lesson"), panel, Qt::LeftDockWidgetArea);
    auto* section = new QWidget;
    auto* list = new QVBoxLayout(section);
    list->setContentsMargins({});
    QMenu* menu = &panel->menu();
    const auto offer = [&](QString title, const QString& summary, const std::function<void()>& start) {
        auto* link = new LinkLabel("<a href='start' style='text-decoration:none'>" + title.toHtmlEscaped() + "</a>");
        link->setAccessibleName(title);
        link->setToolTip(plainToolTip(summary));
        link->setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
        QObject::connect(link, &QLabel::linkActivated, panel, start);
        list->addWidget(link);
        menu->addAction(title.replace("&", "&&"), panel, start);
    };
    for (const Lesson& lesson : suppliedLessons(workspace.document()))
        offer(lesson.title, lesson.summary, [panel, file = lesson.file] { panel->start(file); });
    menu->addSeparator();
    offer(QObject::tr("Open a lesson of your own…"), QObject::tr("A lesson is a plain text file."),
          [panel] { panel->askForFile(); });
    workspace.addCommand(Menu::Help, QObject::tr("&Lessons"), [] {})->setMenu(menu);
    workspace.addStartSection(QObject::tr("Lessons"), section);
});

} // namespace
} // namespace firnlight
