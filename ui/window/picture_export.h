#pragma once

#include "ui/document/document.h"
#include "widgets/worker.h"

namespace firnlight {

class GifEncoder;
class MainWindow;
class TaskIndicator;

/// Saves the map or the 3D view as a picture with its legend, and a day of either as an animation.
class PictureExport : public QObject {
public:
    explicit PictureExport(MainWindow& window);

    /// Each asks for a file name.
    void saveMap();
    void saveTerrain();
    void saveAnimation();

    /// The 3D view with its legend; null without one.
    [[nodiscard]] QImage terrainPicture() const;

private:
    void save(const QString& name, std::function<QImage(const Progress&)> draw);
    void awaitFrame();
    void takeFrame();
    void endAnimation();

    MainWindow& m_window;
    Document& m_document;
    Worker m_saver, m_animator;
    TaskIndicator* m_indicator;

    std::vector<UnixTime> m_times; ///< of the animation that is being made
    std::size_t m_frame = 0;
    UnixTime m_timeBefore = 0.0;
    QSize m_frameSize;
    Path m_animationFile;
    std::shared_ptr<GifEncoder> m_encoder;
};

} // namespace firnlight
