#include "ui/workspace/workspace.h"
#include "widgets/charts/figure.h"

namespace firnlight {
namespace {

/// Figures know nothing of the window, so the ends of their exports are carried to its message bar here.
const Extension extension(43, [](Workspace& workspace) {
    Document* document = &workspace.document();
    QObject::connect(&ExportNotices::instance(), &ExportNotices::saved, document, [document](const QString& file) {
        document->messages().say({.text = QObject::tr("Saved %1.").arg(file)});
    });
    QObject::connect(&ExportNotices::instance(), &ExportNotices::failed, document, [document](const QString& message) {
        document->messages().say({Message::Level::Error, message});
    });
});

} // namespace
} // namespace firnlight
