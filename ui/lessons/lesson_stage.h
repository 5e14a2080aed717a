#pragma once

#include "ui/lessons/lesson.h"

namespace firnlight {

/// Sets the window as a lesson's step asks. That can take a while, as maps are made and layers load; a newer
/// scene replaces one that is still under way.
class LessonStage : public QObject {
public:
    LessonStage(Workspace& workspace, QObject* parent);
    void show(const LessonScene& scene);
    /// The last scene's panel, after something has put it away.
    void showPanelAgain();

private:
    void stop() { m_wanted.reset(); }
    void advance();
    /// What the lesson itself changes is not work that anyone should be asked to save. A fault ends the scene.
    void changeQuietly(const std::function<void()>& change);
    /// These two return true if there is something to wait for.
    bool moveValley(const LessonScene& scene);
    bool makeMaps(const LessonScene& scene);
    [[nodiscard]] Arguments argumentsFor(const LessonMap& map) const;
    void startMap(const LessonMap& map, Arguments arguments, const std::string& recipe);
    void showLayers(const LessonScene& scene);
    void showPlaces(const LessonScene& scene);
    void showPanel(const QStringList& names);
    /// Throws BadInput if there is none.
    [[nodiscard]] const Layer& layerCalled(const QString& name) const;

    Workspace& m_workspace;
    Document& m_document;
    std::optional<LessonScene> m_wanted;
    QStringList m_started; ///< the maps whose runs have been queued
    QString m_panel;       ///< the one that the last scene brought up
};

} // namespace firnlight
