#include "ui/common/shared_files.h"

#include <QCoreApplication>
#include <QDir>

namespace firnlight {

QString sharedFile(const QString& name)
{
    QDir folder(QCoreApplication::applicationDirPath());
    // Test programs lie one folder deeper than the program itself.
    for (int level = 0; level < 2 && folder.cdUp(); ++level)
        if (folder.exists("share/firnlight"))
            break;
    return folder.filePath("share/firnlight/" + name);
}

} // namespace firnlight
