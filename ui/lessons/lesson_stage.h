#pragma once

#include "ui/lessons/lesson.h"

namespace firnlight {

/// Sets the window as a lesson's step asks. That can take a while, as maps are made and layers load; a newer
/// scene replaces one that is still under way.
class LessonStage : public QObject {
public:
    LessonStage(Workspace& workspace, QObject* parent);
    void show(const LessonScene& scene);
    /// Leaves the project as it is, and stops working towards the last scene.
    void stop() { m_wanted.reset(); }

private:
    void advance();
    /// These two return true if there is something to wait for.
    bool moveValley(const LessonScene& scene);
    bool makeMaps(const LessonScene& scene);
    void showLayers(const LessonScene& scene);
    void showPlaces(const LessonScene& scene);
    void showPanel(const QStringList& names);
    /// Throws BadInput if there is none.
    [[nodiscard]] const Layer& layerCalled(const QString& name) const;

    Workspace& m_workspace;
    Document& m_document;
    std::optional<LessonScene> m_wanted;
    QStringList m_started; ///< the maps whose runs have been queued
    QStringList m_panel;   ///< the one that the last scene brought up
};

} // namespace firnlight
