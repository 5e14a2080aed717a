#pragma once

#include "engine/tools/framework/declaration.h"
#include "ui/workspace/workspace.h"

// A lesson is a plain text file; docs/lessons.md describes it for teachers.
namespace firnlight {

/// A place as shares of the terrain's extent, so that it stays on its slope when the valley is moved.
struct LessonPlace {
    QString name;
    double east = 0.5;
    double north = 0.5;
    QString station; ///< if set, the place is that station's instead
};

/// A map that a tool makes for the lesson.
struct LessonMap {
    QString name;
    std::string file; ///< among the tool's results
    std::string tool;
    Arguments arguments; ///< "{NAME}" in a value stands for the file of that layer
};

/// What the window shows. A step keeps all that it does not set itself, so steps can be taken in any order.
struct LessonScene {
    std::optional<UnixTime> solarTime; ///< local mean solar time, counted as if it were UTC
    View view = View::Map;
    QStringList shown{"terrain"}; ///< layers, by role or by name
    QStringList compared;         ///< none, or the two sides of a swipe
    std::string light = "dssr";
    bool clouds = false;
    std::optional<double> latitudeDeg;
    std::optional<LessonPlace> probe;
    std::vector<LessonPlace> pins;
    QString station;
    QStringList panel; ///< a panel's title, and optionally one of its tabs
    std::vector<LessonMap> maps;
    std::optional<ValueRange> range; ///< of the shown rasters' colours
};

struct LessonStep {
    QString title, text, question, task, answer;
    LessonScene scene;
};

struct Lesson {
    Path file;
    QString title, summary;
    std::vector<LessonStep> steps; ///< never empty
};

/// Reads any common encoding. Throws BadInput that names the file and the line.
[[nodiscard]] Lesson readLesson(const Path& file);

} // namespace firnlight
