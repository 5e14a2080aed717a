#include "ui/window/application.h"

#include "engine/core/version.h"
#include "ui/export/export_material.h"
#include "ui/map/map_pane.h"
#include "ui/window/main_window.h"
#include "ui/window/picture_export.h"
#include "widgets/text.h"

#include <QBuffer>
#include <QCommandLineParser>
#include <QDeadlineTimer>
#include <QRegularExpression>
#include <QSurfaceFormat>

namespace firnlight {
namespace {

constexpr int badInputStatus = 2;

/// The last guard: whatever a slot throws becomes a message, and the user's work stays open.
class GuardedApplication final : public QApplication {
public:
    using QApplication::QApplication;

    bool notify(QObject* receiver, QEvent* event) override
    {
        bool handled = false;
        if (const auto failure = failureOf([&] { handled = QApplication::notify(receiver, event); }))
            for (QWidget* widget : topLevelWidgets())
                if (auto* window = dynamic_cast<MainWindow*>(widget))
                    window->document().messages().tell(*failure);
        return handled;
    }
};

struct Screenshot {
    Path file;
    QString view;
    QSize size;
};

void print(std::FILE* stream, const QString& text)
{
    std::fputs((text.toStdString() + '\n').c_str(), stream);
}

void declareOptions(QCommandLineParser& parser)
{
    parser.setApplicationDescription("Maps sunlight on every slope of a mountain or glacier.");
    parser.addPositionalArgument("FILE", "Projects, DEMs, products, results, outlines, station files or folders.",
                                 "[FILE...]");
    parser.addOptions({{{"h", "help"}, "Shows this help."},
                       {"version", "Shows the version."},
                       {"demo", "Opens the demo valley."},
                       {"screenshot", "Saves a picture once all is drawn, and exits.", "OUT.png"},
                       {"view", "What the picture shows: window, map or 3d.", "VIEW", "window"},
                       {"size", "The size of the window or picture, like 1366x768.", "WxH"}});
    // The export tool's way in.
    for (QCommandLineOption option :
         {QCommandLineOption("material", {}, "FORMAT"), QCommandLineOption("into", {}, "DIR")}) {
        option.setFlags(QCommandLineOption::HiddenFromHelp);
        parser.addOption(option);
    }
}

QSize sizeFrom(const QString& text)
{
    const QRegularExpressionMatch match = QRegularExpression("^(\\d{1,5})[xX](\\d{1,5})$").match(text);
    const QSize size(match.captured(1).toInt(), match.captured(2).toInt());
    if (std::min(size.width(), size.height()) < 200 || std::max(size.width(), size.height()) > 8192)
        throw BadInput(
            "bad-value",
            fmt::format("--size: \"{}\" is not a size. Write it like 1366x768, with each side from 200 to 8192.",
                        text.toStdString()));
    return size;
}

void openArguments(MainWindow& window, const QCommandLineParser& parser)
{
    std::vector<Path> files;
    for (const QString& name : parser.positionalArguments())
        files.push_back(toPath(name));
    if (parser.isSet("demo"))
        window.openDemo([&window, files] { window.openFiles(files); });
    else
        window.openFiles(files);
}

/// Opens the files with nobody to ask, and waits until all is drawn. Messages go to standard error.
/// Throws BadInput if a file cannot be opened; a project's missing layer is only a warning.
void openUnattended(MainWindow& window, const QCommandLineParser& parser)
{
    Document& document = window.document();
    QStringList errors;
    const QObject listener;
    QObject::connect(&document.messages(), &Messages::said, &listener, [&](const Message& message) {
        const bool ofLayer = std::ranges::count(document.layers(), message.text, &Layer::problem) > 0;
        if (message.level == Message::Level::Error && !ofLayer)
            errors << message.text;
        else if (message.level != Message::Level::Success)
            print(stderr, "Warning: " + message.text);
    });
    window.show();
    openArguments(window, parser);
    settle(INFINITY);
    if (!errors.empty())
        throw BadInput("unreadable-file", errors.join('\n').toStdString());
}

void takeScreenshot(const QCommandLineParser& parser)
{
    const Screenshot shot{toPath(parser.value("screenshot")), parser.value("view"),
                          parser.isSet("size") ? sizeFrom(parser.value("size")) : QSize(1366, 768)};
    if (shot.view != "window" && shot.view != "map" && shot.view != "3d")
        throw BadInput("bad-value",
                       fmt::format("--view: \"{}\" is not one of window, map, 3d.", shot.view.toStdString()));
    MainWindow window(false);
    if (shot.view != "window")
        window.showOnly(shot.view == "map" ? View::Map : View::Terrain);
    window.resize(shot.size);
    openUnattended(window, parser);
    if (shot.view == "3d" && !window.document().dem())
        throw BadInput("missing-setting", "The 3D view needs a DEM. Name one, or use --view map.");

    const QImage picture = shot.view == "3d"
                               ? window.pictures().terrainPicture()
                               : (shot.view == "map" ? window.map().canvas().grab() : window.grab()).toImage();
    if (picture.isNull())
        throw BadInput(
            "missing-setting",
            "The 3D view needs OpenGL 3.2, which this display lacks. Use --view map, or run under xvfb-run.");
    const QString ending = qPath(shot.file.extension()).toLower();
    QBuffer bytes;
    picture.save(&bytes, ending == ".jpg" || ending == ".jpeg" ? "JPEG" : "PNG");
    writeFileAtomically(shot.file, bytes.data().toStdString());
}

void gatherForExport(const QCommandLineParser& parser)
{
    MainWindow window(false);
    window.showOnly(View::Map);
    openUnattended(window, parser);
    writeExportMaterial(window.document(), parser.value("material").toStdString(), toPath(parser.value("into")));
}

int runWindow(const QCommandLineParser& parser)
{
    const QSize size = parser.isSet("size") ? sizeFrom(parser.value("size")) : QSize();
    MainWindow window;
    if (size.isValid())
        window.resize(size);
    window.show();
    openArguments(window, parser);
    return QApplication::exec();
}

bool hasDisplay()
{
    return !qEnvironmentVariableIsEmpty("DISPLAY") || !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY");
}

} // namespace

void prepareApplication()
{
    // VTK loads OpenGL through GLX, so X11 comes first, also under Wayland.
    if (qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM"))
        qputenv("QT_QPA_PLATFORM", hasDisplay() ? "xcb;wayland" : "offscreen");
    QSurfaceFormat format;
    format.setVersion(3, 2);
    format.setProfile(QSurfaceFormat::CoreProfile);
    format.setDepthBufferSize(24);
    format.setSamples(0);
    QSurfaceFormat::setDefaultFormat(format);
    QCoreApplication::setAttribute(Qt::AA_ShareOpenGLContexts);
    QCoreApplication::setOrganizationName("firnlight");
    QCoreApplication::setApplicationName("firnlight");
    QGuiApplication::setDesktopFileName("firnlight");
}

bool settle(double seconds)
{
    const QDeadlineTimer deadline(std::isfinite(seconds) ? static_cast<qint64>(1000.0 * seconds) : -1);
    // Several rounds, since one job's result often starts the next through a queued call or a repaint.
    for (int idleRounds = 0; idleRounds < 4; idleRounds = Worker::allIdle() ? idleRounds + 1 : 0) {
        if (deadline.hasExpired())
            return false;
        QEventLoop loop;
        QTimer::singleShot(10, &loop, &QEventLoop::quit);
        loop.exec();
    }
    return true;
}

int runDesktop(int argc, char** argv)
{
    const bool canShow = hasDisplay() || !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
    prepareApplication();
    prepareProcess();
    const GuardedApplication application(argc, argv);
    std::setlocale(LC_NUMERIC, "C"); // Qt adopts the user's, under which C libraries misread decimal points
    QCommandLineParser parser;
    declareOptions(parser);
    try {
        if (!parser.parse(QApplication::arguments()))
            throw BadInput("bad-settings", parser.errorText().toStdString() + " firnlight --help lists the options.");
        if (parser.isSet("help") || parser.isSet("version"))
            print(stdout,
                  parser.isSet("help") ? parser.helpText().trimmed() : QString("firnlight ") + programVersion());
        else if (parser.isSet("screenshot"))
            takeScreenshot(parser);
        else if (parser.isSet("material") && parser.isSet("into"))
            gatherForExport(parser);
        else if (canShow)
            return runWindow(parser);
        else
            throw BadInput("bad-settings",
                           "There is no display to open the window on. Use firnlight-cli, or --screenshot.");
    } catch (const BadInput& error) {
        print(stderr, withLabels(error.what()));
        return badInputStatus;
    }
    return 0;
}

} // namespace firnlight
