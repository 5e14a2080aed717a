// Help: the pages under docs/, shown in a window of their own.
#include "engine/core/version.h"
#include "ui/shared_files.h"
#include "ui/workspace.h"
#include "widgets/icons.h"

#include <QListWidget>
#include <QMessageBox>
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
    void typeset()
    {
        document()->setDocumentMargin(20.0);
        QTextCursor edits(document());
        edits.beginEditBlock();
        for (QTextBlock block = document()->begin(); block.isValid(); block = block.next())
            if (QTextBlockFormat format = block.blockFormat(); format.headingLevel() > 0) {
                format.setTopMargin(16.0);
                format.setBottomMargin(6.0);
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
    }
};

QString titleOf(const QFileInfo& page)
{
    QFile file(page.filePath());
    const QString line = file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readLine(200)) : QString();
    return line.startsWith("# ") ? line.mid(2).remove('`').trimmed() : page.completeBaseName();
}

void showManual(Workspace& workspace)
{
    const QDir folder(sharedFile("docs"));
    if (!folder.exists("window.md"))
        return workspace.document().say(
            {Message::Level::Error, "The manual is not in " + folder.path() + ". Install Firnlight again."});
    if (auto* shown = workspace.mainWindow().findChild<QDialog*>("manual"))
        return shown->raise();

    auto* dialog = new QDialog(&workspace.mainWindow());
    dialog->setObjectName("manual");
    dialog->setWindowTitle("Firnlight Manual");
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    auto* contents = new QListWidget;
    contents->setAccessibleName("Manual contents");
    contents->setSpacing(2);
    contents->setWordWrap(true);
    contents->setFrameShape(QFrame::NoFrame);
    contents->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    for (const QFileInfo& file : folder.entryInfoList({"*.md"}, QDir::Files, QDir::Name)) {
        auto* item = new QListWidgetItem(titleOf(file));
        item->setData(Qt::UserRole, QUrl::fromLocalFile(file.filePath()));
        contents->insertItem(file.fileName() == "window.md" ? 0 : contents->count(), item);
    }
    auto* page = new Page;
    QObject::connect(contents, &QListWidget::currentItemChanged, page, [page](const QListWidgetItem* item) {
        if (item != nullptr)
            page->setSource(item->data(Qt::UserRole).toUrl(), QTextDocument::MarkdownResource);
    });
    auto* splitter = new QSplitter;
    splitter->addWidget(contents);
    splitter->addWidget(page);
    splitter->setStretchFactor(1, 1);
    const int em = dialog->fontMetrics().height();
    splitter->setSizes({15 * em, 55 * em});
    auto* layout = new QVBoxLayout(dialog);
    layout->setContentsMargins({});
    layout->addWidget(splitter);
    dialog->resize(QSize(70 * em, 46 * em).boundedTo(workspace.mainWindow().size()));
    dialog->show();
    contents->setCurrentRow(0);
}

const Extension extension(5, [](Workspace& workspace) {
    workspace.addCommand(
        Menu::Help, "&Manual", [&workspace] { showManual(workspace); }, QKeySequence::HelpContents);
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
