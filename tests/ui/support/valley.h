#pragma once

#include "tests/support/checks.h"
#include "tests/ui/support/window_driver.h"

#include <QApplication>
#include <QFileDialog>
#include <QLineEdit>
#include <QListView>
#include <QMessageBox>
#include <QPushButton>
#include <QTimer>

// What the tests of the whole window share.
namespace firnlight::test {

/// A file of the demo valley, which is made once for each test program. Copy it before changing it.
inline Path valley(const std::string& name)
{
    static const Scratch scratch;
    static const Path folder = runTool(findTool("demo"), {{"out", {(scratch / "valley").string()}}}).folder;
    return name.empty() ? folder : folder / name;
}

/// Calls `answer` with the next modal dialog of that type, once it is open.
template <class Dialog>
void whenAsked(std::function<void(Dialog&)> answer)
{
    QTimer::singleShot(10, qApp, [answer] {
        if (auto* dialog = qobject_cast<Dialog*>(QApplication::activeModalWidget()))
            answer(*dialog);
        else
            whenAsked<Dialog>(answer);
    });
}

inline void answerWithFile(const Path& file)
{
    whenAsked<QFileDialog>([file](QFileDialog& dialog) {
        dialog.setOption(QFileDialog::DontConfirmOverwrite);
        dialog.findChild<QListView*>("listView")->clearSelection();
        dialog.findChild<QLineEdit*>("fileNameEdit")->setText(file.c_str());
        static_cast<QDialog&>(dialog).accept();
    });
}

inline void answerWithButton(QMessageBox::StandardButton button)
{
    whenAsked<QMessageBox>([button](QMessageBox& question) { question.button(button)->click(); });
}

} // namespace firnlight::test
