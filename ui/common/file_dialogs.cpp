#include "ui/common/file_dialogs.h"

#include "widgets/text.h"

namespace firnlight {
namespace {

QDir lastFolder()
{
    return QSettings().value("lastFolder", QDir::currentPath()).toString();
}

std::vector<Path> chosenIn(QFileDialog& dialog)
{
    std::vector<Path> paths;
    if (dialog.exec() != QDialog::Accepted)
        return paths;
    for (const QString& name : dialog.selectedFiles())
        paths.push_back(toPath(name));
    if (!paths.empty())
        QSettings().setValue("lastFolder", qPath(paths.front().parent_path()));
    return paths;
}

} // namespace

std::vector<Path> askForFiles(QWidget* parent, const QString& title, bool several)
{
    QFileDialog dialog(parent, title, lastFolder().path());
    dialog.setFileMode(several ? QFileDialog::ExistingFiles : QFileDialog::ExistingFile);
    return chosenIn(dialog);
}

std::vector<Path> askForFolder(QWidget* parent, const QString& title)
{
    QFileDialog dialog(parent, title, lastFolder().path());
    dialog.setFileMode(QFileDialog::Directory);
    return chosenIn(dialog);
}

Path askWhereToSave(QWidget* parent, const QString& title, const QString& suggested, const QString& filter)
{
    QFileDialog dialog(parent, title, lastFolder().filePath(suggested), filter);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(QFileInfo(suggested).suffix());
    const std::vector<Path> paths = chosenIn(dialog);
    return paths.empty() ? Path() : paths.front();
}

} // namespace firnlight
