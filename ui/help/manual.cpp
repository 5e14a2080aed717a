// Help: the pages under docs/, shown in a window of their own.
#include "engine/core/version.h"
#include "ui/common/shared_files.h"
#include "ui/workspace/workspace.h"
#include "widgets/icons.h"

#include <QLineEdit>
#include <QListWidget>
#include <QMessageBox>
#include <QRegularExpression>
#include <QSplitter>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextTable>

namespace firnlight {
namespace {

/// Markdown with pictures that fit the page, and with air around headings and in tables.
class Page final : public QTextBrowser {
public:
    Page()
    {
        setAccessibleName("Manual page");
        setOpenExternalLinks(true);
        setFrameShape(NoFrame);
        connect(this, &QTextBrowser::sourceChanged, this, &Page::typeset);
    }

    QVariant loadResource(int type, const QUrl& name) override
    {
        const QVariant resource = QTextBrowser::loadResource(type, name);
        QImage image = type == QTextDocument::ImageResource ? QImage::fromData(resource.toByteArray()) : QImage();
        if (image.isNull())
            return resource;
        const int widest = qRound(devicePixelRatioF() * std::max(300, viewport()->width() - 70));
        if (image.width() > widest)
            image = image.scaledToWidth(widest, Qt::SmoothTransformation);
        image.setDevicePixelRatio(devicePixelRatioF());
        return image;
    }

private:
    void typeset(const QUrl& page)
    {
        document()->setDocumentMargin(20.0);
        QTextCursor edits(document());
        edits.beginEditBlock();
        for (QTextBlock block = document()->begin(); block.isValid(); block = block.next())
            if (QTextBlockFormat format = block.blockFormat(); format.headingLevel() > 0) {
                format.setTopMargin(16.0);
                format.setBottomMargin(6.0);
                QTextCursor(block).setBlockFormat(format);
                addAnchor(block);
            } else if (format.hasProperty(QTextFormat::BlockCodeFence)) {
                format.setBackground(QColor(128, 128, 128, 30));
                QTextCursor(block).setBlockFormat(format);
            }
        for (QTextFrame* frame : document()->rootFrame()->childFrames())
            if (auto* table = qobject_cast<QTextTable*>(frame)) {
                QTextTableFormat format = table->format();
                format.setBorder(0.0);
                format.setCellPadding(4.0);
                table->setFormat(format);
            }
        edits.endEditBlock();
        if (page.hasFragment())
            scrollToAnchor(page.fragment());
    }

    /// Qt gives Markdown's headings none, so links to them would lead nowhere.
    static void addAnchor(const QTextBlock& heading)
    {
        static const QRegularExpression punctuation(R"([^\w\- ])");
        QTextCharFormat anchor;
        anchor.setAnchor(true);
        anchor.setAnchorNames({heading.text().toLower().remove(punctuation).replace(' ', '-')});
        QTextCursor cursor(heading);
        cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
        cursor.mergeCharFormat(anchor);
    }
};

/// The pages in reading order, under their headings. Any other page comes last.
constexpr std::pair<const char*, const char*> chapters[] = {
    {"Starting", "window first-map terrain-files tools"},
    {"Satellites", "products snapshots"},
    {"Stations", "station-files inspect station-source validation networks"},
    {"Glaciers", "melt"},
    {"Teaching and publishing", "lessons export methods accuracy"},
    {"Scale", "large-jobs speed"},
    {"Developers", "architecture library project-file"}};

class Manual final : public QDialog {
public:
    Manual(const QDir& folder, QWidget* parent) : QDialog(parent)
    {
        setObjectName("manual");
        setWindowTitle("Firnlight Manual");
        setAttribute(Qt::WA_DeleteOnClose);
        m_search->setAccessibleName("Search the manual");
        m_search->setPlaceholderText("Search the manual");
        m_search->setClearButtonEnabled(true);
        m_contents->setAccessibleName("Manual contents");
        m_contents->setSpacing(1);
        m_contents->setFrameShape(QFrame::NoFrame);
        m_contents->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
        listPages(folder);
        arrange();
        connect(m_contents, &QListWidget::currentItemChanged, this, [this](const QListWidgetItem* item) {
            if (item != nullptr && item->data(urlRole).isValid())
                m_page->setSource(item->data(urlRole).toUrl(), QTextDocument::MarkdownResource);
            findNext();
        });
        connect(m_page, &QTextBrowser::sourceChanged, this, &Manual::markPage);
        connect(m_search, &QLineEdit::textChanged, this, &Manual::search);
        connect(m_search, &QLineEdit::returnPressed, this, &Manual::findNext);
        addAction({}, QKeySequence::Find, m_search, qOverload<>(&QWidget::setFocus));
        show(); // pictures are fitted to the page, which needs its size
        m_contents->setCurrentRow(1);
    }

private:
    static constexpr int urlRole = Qt::UserRole, textRole = Qt::UserRole + 1;

    void listPages(const QDir& folder)
    {
        QStringList rest = folder.entryList({"*.md"}, QDir::Files, QDir::Name);
        for (const auto& [title, pages] : chapters) {
            auto* heading = new QListWidgetItem(title, m_contents);
            QFont bold;
            bold.setBold(true);
            heading->setFont(bold);
            heading->setFlags(Qt::ItemIsEnabled);
            for (const QString& page : QString(pages).split(' '))
                if (rest.removeOne(page + ".md"))
                    listPage(folder.filePath(page + ".md"));
        }
        for (const QString& name : rest)
            listPage(folder.filePath(name));
    }

    void listPage(const QString& path)
    {
        QFile file(path);
        const QString text = file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
        auto* item = new QListWidgetItem("   " + text.section('\n', 0, 0).mid(2).remove('`'), m_contents);
        item->setData(urlRole, QUrl::fromLocalFile(path));
        item->setData(textRole, text.simplified());
    }

    void arrange()
    {
        auto* side = new QWidget;
        auto* column = new QVBoxLayout(side);
        column->setContentsMargins(4, 4, 0, 0);
        column->addWidget(m_search);
        column->addWidget(m_contents);
        auto* splitter = new QSplitter;
        splitter->addWidget(side);
        splitter->addWidget(m_page);
        splitter->setStretchFactor(1, 1);
        const int em = fontMetrics().height();
        splitter->setSizes({20 * em, 55 * em});
        auto* layout = new QVBoxLayout(this);
        layout->setContentsMargins({});
        layout->addWidget(splitter);
        resize(QSize(75 * em, 46 * em).boundedTo(parentWidget()->size()));
    }

    /// A link may have led to it.
    void markPage(const QUrl& source)
    {
        const QSignalBlocker quiet(m_contents);
        for (int row = 0; row < m_contents->count() && !source.fileName().isEmpty(); ++row)
            if (m_contents->item(row)->data(urlRole).toUrl().fileName() == source.fileName())
                m_contents->setCurrentRow(row);
    }

    /// Lists only the pages that hold the text.
    void search(const QString& text)
    {
        QListWidgetItem* first = nullptr;
        for (int row = 0; row < m_contents->count(); ++row) {
            QListWidgetItem* item = m_contents->item(row);
            item->setHidden(!item->data(textRole).toString().contains(text, Qt::CaseInsensitive));
            if (!first && !item->isHidden())
                first = item;
        }
        if (first && (!m_contents->currentItem() || m_contents->currentItem()->isHidden()))
            m_contents->setCurrentItem(first);
        m_page->moveCursor(QTextCursor::Start);
        findNext();
    }

    void findNext()
    {
        if (m_search->text().isEmpty() || m_page->find(m_search->text()))
            return;
        m_page->moveCursor(QTextCursor::Start);
        m_page->find(m_search->text());
    }

    QLineEdit* m_search = new QLineEdit;
    QListWidget* m_contents = new QListWidget;
    Page* m_page = new Page;
};

void showManual(Workspace& workspace)
{
    const QDir folder(sharedFile("docs"));
    if (!folder.exists("window.md"))
        return workspace.document().messages().say(
            {Message::Level::Error, "The manual is not in " + folder.path() + ". Install Firnlight again."});
    if (auto* shown = workspace.mainWindow().findChild<QDialog*>("manual"))
        return shown->raise();
    new Manual(folder, &workspace.mainWindow());
}

const Extension extension(5, [](Workspace& workspace) {
    workspace.addCommand(
        Menu::Help, "&Manual", [&workspace] { showManual(workspace); }, QKeySequence::HelpContents);
});

const Extension about(99, [](Workspace& workspace) {
    workspace.addCommand(Menu::Help, "&About Firnlight", [&workspace] {
        QMessageBox::about(&workspace.mainWindow(), "About Firnlight",
                           QString("<h3>Firnlight %1</h3><p>Sunlight on every slope of a mountain or glacier.</p>"
                                   "<p>Free software under the GNU General Public License, version 3 or later. "
                                   "Colour maps by Fabio Crameri and from Matplotlib.</p>")
                               .arg(programVersion()));
    });
});

} // namespace
} // namespace firnlight
