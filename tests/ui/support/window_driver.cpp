#include "tests/ui/support/window_driver.h"

#include "ui/map/map_pane.h"
#include "ui/window/application.h"
#include "ui/window/main_window.h"

#include <QMenuBar>
#include <QTest>

namespace firnlight::test {
namespace {

/// Before main(): a home of its own keeps the user's settings and documents out of reach.
const bool prepared = [] {
    static const QTemporaryDir home;
    qputenv("HOME", QFile::encodeName(home.path()));
    for (const char* name : {"XDG_CONFIG_HOME", "XDG_DATA_HOME"})
        qunsetenv(name);
    prepareApplication();
    QCoreApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    return true;
}();

QAction* findAction(const QList<QAction*>& actions, const QString& text)
{
    for (QAction* action : actions) {
        if (action->menu() == nullptr && action->text().remove('&').remove("…") == text)
            return action;
        if (QAction* inner = action->menu() != nullptr ? findAction(action->menu()->actions(), text) : nullptr)
            return inner;
    }
    return nullptr;
}

MapCanvas& canvasOf(QMainWindow& window)
{
    return static_cast<MainWindow&>(window).map().canvas();
}

} // namespace

WindowDriver::WindowDriver(QSize size)
{
    QSettings().remove("docks");
    m_workspace = std::make_unique<MainWindow>();
    QObject::connect(&document().messages(), &Messages::said, &window(),
                     [this](const Message& message) { m_messages.push_back(message); });
    window().resize(size);
    window().show();
    window().activateWindow();
    static_cast<void>(QTest::qWaitForWindowExposed(&window()));
}

WindowDriver::~WindowDriver()
{
    m_workspace.reset();
}

bool WindowDriver::settle() const
{
    const bool settled = firnlight::settle(60.0);
    // With no main loop running, closed dialogs would stay to be found.
    QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
    return settled;
}

bool WindowDriver::open(const std::vector<Path>& files) const
{
    m_workspace->openFiles(files);
    return settle();
}

bool WindowDriver::openDemo() const
{
    m_workspace->openDemo();
    return settle() && document().dem();
}

bool WindowDriver::trigger(const QString& text) const
{
    QAction* action = findAction(window().menuBar()->actions(), text);
    if (action == nullptr || !action->isEnabled())
        return false;
    action->trigger();
    return true;
}

void WindowDriver::clickMap(GeoPoint place) const
{
    MapCanvas& canvas = canvasOf(window());
    QTest::mouseClick(&canvas, Qt::LeftButton, {}, canvas.viewport().toPixel(place).toPoint());
}

void WindowDriver::dragOnMap(GeoPoint from, GeoPoint to) const
{
    MapCanvas& canvas = canvasOf(window());
    const QPoint start = canvas.viewport().toPixel(from).toPoint(), end = canvas.viewport().toPixel(to).toPoint();
    QTest::mousePress(&canvas, Qt::LeftButton, {}, start);
    QTest::mouseMove(&canvas, (start + end) / 2);
    QTest::mouseMove(&canvas, end);
    QTest::mouseRelease(&canvas, Qt::LeftButton, {}, end);
}

QString WindowDriver::messages(Message::Level level) const
{
    QStringList texts;
    for (const Message& message : m_messages)
        if (message.level == level)
            texts << message.text;
    return texts.join('\n');
}

void WindowDriver::keepPicture(const QString& name, QWidget* widget) const
{
    if (const QString folder = qEnvironmentVariable("FIRNLIGHT_PICTURES"); !folder.isEmpty() && QDir().mkpath(folder))
        (widget != nullptr ? widget : &window())->grab().save(QDir(folder).filePath(name + ".png"));
}

} // namespace firnlight::test
