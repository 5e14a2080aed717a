#include "ui/lessons/lesson.h"

#include "engine/core/text.h"
#include "engine/io/stations/text_decoding.h"
#include "widgets/text.h"

#include <QProcess>
#include <QRegularExpression>

#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr int formatVersion = 1;

[[noreturn]] void refuse(const QString& value, const char* example)
{
    throw BadInput(fmt::format("\"{}\" is not understood. Write it like: {}", value.toStdString(), example));
}

QStringList itemsOf(const QString& value, QChar separator)
{
    QStringList items = value.compare("none", Qt::CaseInsensitive) == 0 ? QStringList() : value.split(separator);
    for (QString& item : items)
        item = item.trimmed();
    items.removeAll(QString());
    return items;
}

double numberOf(const QString& value, double low, double high, const char* example)
{
    const std::optional<double> number = parseNumber(value.toStdString());
    if (!number || *number < low || *number > high)
        refuse(value, example);
    return *number;
}

int choiceOf(const QString& value, const QStringList& choices)
{
    if (!choices.contains(value.toLower()))
        refuse(value, qPrintable(choices.join(" or ")));
    return static_cast<int>(choices.indexOf(value.toLower()));
}

LessonPlace placeOf(const QString& value)
{
    constexpr const char* example = "Sunny side at 40% east 65% north";
    static const QRegularExpression form(R"(^(?:(.*) at )?(?:(\S+?) ?% east (\S+?) ?% north|station (.+))$)");
    const QRegularExpressionMatch match = form.match(value.simplified());
    if (!match.hasMatch())
        refuse(value, example);
    if (match.hasCaptured(4))
        return {.name = match.captured(1), .station = match.captured(4)};
    return {match.captured(1), numberOf(match.captured(2), 0, 100, example) / 100.0,
            numberOf(match.captured(3), 0, 100, example) / 100.0};
}

LessonMap mapOf(const QString& value)
{
    static const QRegularExpression form(R"(^(.+?) = (\w+\.tif) from (\w+)( .*)?$)");
    const QRegularExpressionMatch match = form.match(value.simplified());
    if (!match.hasMatch())
        refuse(value, "Winter day = dssr.tif from clearsky --date 2021-12-21");
    LessonMap map{match.captured(1), match.captured(2).toStdString(), findTool(match.captured(3).toStdString()).name};
    std::string flag;
    for (const QString& word : QProcess::splitCommand(match.captured(4))) {
        if (word.startsWith("--"))
            map.arguments[flag = word.mid(2).toStdString()] = {};
        else if (flag.empty())
            refuse(word, "--date 2021-12-21");
        else
            map.arguments[flag].push_back(word.toStdString());
    }
    // Lessons are passed around, so none may choose where anything is written.
    for (const char* name : {"out", "overwrite", "resume"})
        if (map.arguments.contains(name))
            throw BadInput(fmt::format("a lesson cannot set --{}. Leave it out", name));
    for (auto& [name, values] : map.arguments)
        if (values.empty())
            values = {"true"};
    return map;
}

ValueRange rangeOf(const QString& value)
{
    const QStringList ends = value.split(" to ");
    const ValueRange range{numberOf(ends[0], -1e9, 1e9, "0 to 400"), numberOf(ends.value(1), -1e9, 1e9, "0 to 400")};
    if (!(range.low < range.high))
        refuse(value, "0 to 400");
    return range;
}

void set(LessonScene& scene, const QString& key, const QString& value)
{
    const bool none = itemsOf(value, ';').isEmpty();
    if (key == "time") {
        if (!(scene.solarTime = parseIsoTime(value.toStdString())))
            refuse(value, "2021-12-21 09:30");
    } else if (key == "view") {
        scene.view = std::array{View::Map, View::Terrain, View::Both}[choiceOf(value, {"map", "3d", "both"})];
    } else if (key == "show") {
        scene.shown = itemsOf(value, ';');
    } else if (key == "compare") {
        if (scene.compared = itemsOf(value, ';'); !none && scene.compared.size() != 2)
            refuse(value, "product; sunlight");
    } else if (key == "light") {
        scene.light = std::array{"dssr", "direct", "diffuse",
                                 "reflected"}[choiceOf(value, {"all", "direct", "diffuse", "reflected"})];
    } else if (key == "sky") {
        scene.clouds = choiceOf(value, {"clear", "product"}) == 1;
    } else if (key == "latitude") {
        scene.latitudeDeg = none ? std::nullopt : std::optional(numberOf(value, -89.0, 89.0, "78.5"));
    } else if (key == "probe") {
        scene.probe = none ? std::nullopt : std::optional(placeOf(value));
    } else if (key == "pins") {
        scene.pins.clear();
        std::ranges::transform(itemsOf(value, ';'), std::back_inserter(scene.pins), placeOf);
    } else if (key == "station") {
        scene.station = none ? QString() : value;
    } else if (key == "panel") {
        scene.panel = itemsOf(value, ';');
    } else if (key == "range") {
        scene.range = none ? std::nullopt : std::optional(rangeOf(value));
    } else if (key == "make") {
        scene.maps.push_back(mapOf(value));
    } else {
        refuse(key, "time, view, show, compare, light, sky, range, latitude, probe, pins, station, panel or make");
    }
}

/// Builds a lesson line by line.
class LessonReader {
public:
    Lesson lesson;

    void read(const QString& line)
    {
        static const QRegularExpression setting(R"(^@\s*(\w+)\s*:?\s*(.*)$)"), part("^(Question|Try|Answer):\\s*(.*)$");
        if (line.startsWith("##")) {
            lesson.steps.push_back({.title = line.mid(2).trimmed(), .scene = scene()});
            m_text = &lesson.steps.back().text;
        } else if (line.startsWith('#')) {
            lesson.title = line.mid(1).trimmed();
        } else if (const QRegularExpressionMatch match = setting.match(line); match.hasMatch()) {
            if (match.captured(1).toLower() != "version")
                set(scene(), match.captured(1).toLower(), match.captured(2));
            else if (numberOf(match.captured(2), 1, 1e6, "1") > formatVersion)
                throw BadInput("the lesson is for a newer Firnlight. Update the program");
        } else if (const QRegularExpressionMatch head = part.match(line); head.hasMatch() && !lesson.steps.empty()) {
            LessonStep& step = lesson.steps.back();
            m_text = head.captured(1) == "Question" ? &step.question
                     : head.captured(1) == "Try"    ? &step.task
                                                    : &step.answer;
            append(head.captured(2));
        } else {
            append(line);
        }
    }

private:
    LessonScene& scene() { return lesson.steps.empty() ? m_opening : lesson.steps.back().scene; }

    /// Lines join into paragraphs, which blank lines part.
    void append(const QString& line)
    {
        if (!line.isEmpty())
            *m_text += (m_text->isEmpty() ? "" : m_afterBlank ? "\n\n" : " ") + line;
        m_afterBlank = line.isEmpty();
    }

    LessonScene m_opening;
    QString* m_text = &lesson.summary;
    bool m_afterBlank = false;
};

} // namespace

Lesson readLesson(const Path& file)
{
    LessonReader reader;
    reader.lesson.file = file;
    reader.lesson.title = qPath(file.stem());
    int number = 0;
    for (const QString& line : qText(tables::decodeText(readFile(file, 1 << 20)).text).split('\n')) {
        ++number;
        try {
            reader.read(line.trimmed());
        } catch (const BadInput& error) {
            const std::string_view cause = error.what();
            throw BadInput(
                fmt::format("{}, line {}: {}{}", file.string(), number, cause, cause.ends_with('.') ? "" : "."));
        }
    }
    if (reader.lesson.steps.empty())
        throw BadInput(
            fmt::format("{} is not a lesson: it has no step. Begin each with a line like \"## Noon\".", file.string()));
    return std::move(reader.lesson);
}

} // namespace firnlight
