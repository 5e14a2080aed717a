#include "ui/window/picture_export.h"

#include "ui/common/file_dialogs.h"
#include "ui/common/task_indicator.h"
#include "ui/map/map_pane.h"
#include "ui/map/time_bar.h"
#include "ui/tools/tool_desk.h"
#include "ui/window/main_window.h"
#include "widgets/gif_encoder.h"
#include "widgets/map/map_furniture.h"
#include "widgets/text.h"

#include <QBuffer>
#include <QStatusBar>

namespace firnlight {
namespace {

/// 300 dots to the inch across a page.
constexpr double printWidthPixels = 2400.0;

} // namespace

PictureExport::PictureExport(MainWindow& window)
    : m_window(window), m_document(window.document()), m_indicator(new TaskIndicator(m_animator, "animation"))
{
    m_document.messages().reportFor(m_saver);
    m_document.messages().reportFor(m_animator);
    window.statusBar()->insertPermanentWidget(1, m_indicator);
    m_indicator->setTitle("Recording the animation");
    connect(&m_animator, &Worker::busyChanged, this, [this](bool busy) {
        if (!busy)
            endAnimation();
    });
    connect(&m_document, &Document::wasReset, this, [this] {
        m_times.clear();
        m_animator.cancel();
    });
}

QImage PictureExport::terrainPicture() const
{
    QImage picture = m_window.grabTerrain().convertToFormat(QImage::Format_RGB32);
    const Scene scene = m_document.scene();
    if (picture.isNull() || scene.legends.empty())
        return picture;
    picture.setDevicePixelRatio(m_window.devicePixelRatioF());
    QPainter painter(&picture);
    painter.setFont(m_window.font());
    paintLegend(painter, QRectF(QPointF(), picture.deviceIndependentSize()), scene.legends.front());
    painter.end();
    return picture;
}

void PictureExport::save(const QString& name, std::function<QImage(const Progress&)> draw)
{
    const Path file = askWhereToSave(&m_window, "Export Picture", name, "Pictures (*.png *.jpg)");
    if (file.empty())
        return;
    m_saver.run(
        [file, draw = std::move(draw)](const Progress& progress) {
            const QString ending = qPath(file.extension()).toLower();
            const bool isJpeg = ending == ".jpg" || ending == ".jpeg";
            QBuffer bytes;
            if (!draw(progress).save(&bytes, isJpeg ? "JPEG" : "PNG", isJpeg ? 92 : -1))
                throwCannotWrite(file, "there is no picture to save");
            writeFileAtomically(file, bytes.data().toStdString());
            return file;
        },
        [this](const Path& written) {
            m_document.messages().say({Message::Level::Success, "Saved " + qPath(written) + "."});
        });
}

void PictureExport::saveMap()
{
    const MapCanvas& canvas = m_window.map().canvas();
    if (!canvas.viewport().isValid())
        return m_document.messages().say({Message::Level::Warning, "There is no map to export yet."});
    MapContent content = canvas.content();
    content.markers.erase("picked");
    save("map.png", [content, view = canvas.viewport(), font = canvas.font()](const Progress& progress) {
        FrameRenderer renderer;
        return mapPicture(renderer, content, view, std::clamp(printWidthPixels / view.size().width(), 1.0, 4.0), font,
                          progress);
    });
}

void PictureExport::saveTerrain()
{
    if (m_window.view() == View::Map)
        return m_document.messages().say({Message::Level::Warning,
                                          "Turn the 3D view as you want it first, and then export it.", "Show 3D View",
                                          [this] { m_window.setView(View::Terrain); }});
    save("terrain.png", [picture = terrainPicture()](const Progress&) { return picture; });
}

void PictureExport::saveAnimation()
{
    if (m_animator.isBusy())
        return;
    m_window.timeBar().setPlaying(false);
    m_animationFile = askWhereToSave(&m_window, "Export Animation", "day.gif", "Animated GIF (*.gif)");
    if (m_animationFile.empty())
        return;
    m_window.timeBar().makeTimeVisible();
    m_times = m_window.timeBar().animationTimes();
    if (m_times.empty())
        return m_document.messages().say(
            {Message::Level::Warning, "The layer on top has no data on this day. Choose another date."});
    m_frame = 0;
    m_timeBefore = m_document.timeline().time();
    m_encoder = nullptr;
    m_window.timeBar().setEnabled(false);
    m_document.timeline().setTime(m_times.front());
    awaitFrame();
}

void PictureExport::awaitFrame()
{
    // Polled through the worker, which thus stays busy, and keeps its progress bar and Cancel.
    m_animator.run([](const Progress&) { return true; },
                   [this](bool) {
                       const int others = Worker::busyCount() - 1 - (m_window.tools().taskCount() > 0 ? 1 : 0);
                       if (others > 0)
                           awaitFrame();
                       else
                           takeFrame();
                   },
                   15);
}

void PictureExport::takeFrame()
{
    const QImage picture =
        m_window.view() == View::Terrain ? terrainPicture() : m_window.map().canvas().grab().toImage();
    if (picture.isNull())
        return m_document.messages().say(
            {Message::Level::Error, "The 3D view cannot be drawn here. Export the map instead."});
    if (!m_encoder) {
        m_frameSize = picture.width() > 1600 ? picture.size().scaled(1600, 1600, Qt::KeepAspectRatio) : picture.size();
        m_encoder = std::make_shared<GifEncoder>(m_frameSize);
    }
    const bool last = ++m_frame == m_times.size();
    const int milliseconds = std::clamp(8000 / static_cast<int>(m_times.size()), 80, 500);
    m_indicator->showProgress(static_cast<double>(m_frame) / static_cast<double>(m_times.size()), {});
    if (!last)
        m_document.timeline().setTime(m_times[m_frame]);
    m_animator.run(
        [picture, last, milliseconds, encoder = m_encoder, size = m_frameSize,
         file = m_animationFile](const Progress& progress) {
            encoder->add(picture.scaled(size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation), milliseconds);
            progress.throwIfCancelled();
            if (last)
                writeFileAtomically(file, encoder->finish());
            return last;
        },
        [this](bool finished) {
            if (finished)
                m_document.messages().say({Message::Level::Success, "Saved " + qPath(m_animationFile) + "."});
            else
                awaitFrame();
        });
}

void PictureExport::endAnimation()
{
    if (!std::exchange(m_times, {}).empty())
        m_document.timeline().setTime(m_timeBefore);
    m_encoder = nullptr;
    m_window.timeBar().setEnabled(true);
}

} // namespace firnlight
