#include "ui/lessons/lesson.h"

#include "engine/core/text.h"
#include "engine/io/text/text_decoding.h"
#include "widgets/text.h"

#include <QProcess>
#include <QRegularExpression>
#include <fmt/format.h>

namespace firnlight {
namespace {

constexpr int formatVersion = 1;

[[noreturn]] void refuse(const QString& value, const char* example)
{
    throw BadInput("bad-lesson",
                   fmt::format("\"{}\" is not understood. Write it like: {}", value.toStdString(), example));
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
    // A comma before three digits may part the thousands, so it is not taken for a decimal comma.
    static const QRegularExpression decimalComma(R"(,(?!\d{3}$))");
    const std::optional<double> number =
        parseNumber(QString(value).replace(decimalComma, ".").replace(u'−', '-').toStdString());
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
    static const QRegularExpression form(R"(^(?:(.*) at )?(?:(\S+?) ?% east (\S+?) ?% north|station (.+))$)",
                                         QRegularExpression::CaseInsensitiveOption);
    const QRegularExpressionMatch match = form.match(value.simplified());
    if (!match.hasMatch())
        refuse(value, example);
    if (match.hasCaptured(4))
        return {.name = match.captured(1), .station = match.captured(4)};
    return {match.captured(1), numberOf(match.captured(2), 0, 100, example) / 100.0,
            numberOf(match.captured(3), 0, 100, example) / 100.0};
}

bool namesFile(ValueKind kind, const std::string& value)
{
    return !value.starts_with('{') && (kind == ValueKind::File || kind == ValueKind::TimedFile ||
                                       (kind == ValueKind::NumberOrFile && !parseNumber(value)));
}

/// Checks the flags, and finds files beside the lesson.
void completeArguments(LessonMap& map, const Path& folder)
{
    const std::vector<Parameter> known = parametersOf(findTool(map.tool));
    for (auto& [name, values] : map.arguments) {
        // Lessons are passed around, so none may choose where anything is written.
        if (name == "out" || name == "overwrite" || name == "resume")
            throw BadInput("bad-lesson", fmt::format("a lesson cannot set --{}. Leave it out", name));
        const auto parameter = std::ranges::find(known, name, &Parameter::name);
        if (parameter == known.end())
            throw BadInput("bad-lesson",
                           fmt::format("{} has no flag --{}. The tool reference lists its flags", map.tool, name));
        for (std::string& value : values)
            if (namesFile(parameter->kind, value))
                value = (folder / value).string();
        if (values.empty())
            values = {"true"};
    }
}

LessonMap mapOf(const QString& value, const Path& folder)
{
    static const QRegularExpression form(R"(^(.+?) ?= ?(\w+\.tif) from (\w+)( .*)?$)");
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
    completeArguments(map, folder);
    return map;
}

ValueRange rangeOf(const QString& value)
{
    const QStringList ends = value.split(" to ", Qt::KeepEmptyParts, Qt::CaseInsensitive);
    if (ends.size() != 2)
        refuse(value, "0 to 400");
    const ValueRange range{numberOf(ends[0], -1e9, 1e9, "0 to 400"), numberOf(ends[1], -1e9, 1e9, "0 to 400")};
    if (!(range.low < range.high))
        refuse(value, "0 to 400");
    return range;
}

UnixTime solarTimeOf(const QString& value)
{
    // Stricter than ISO 8601, whose zones mean nothing in solar time.
    static const QRegularExpression form(R"(^(\d{4}-\d\d-\d\d)[ T](\d\d?)(:\d\d(?::\d\d)?)$)");
    const QRegularExpressionMatch match = form.match(value);
    const QString iso = match.captured(1) + 'T' + match.captured(2).rightJustified(2, '0') + match.captured(3);
    const std::optional<UnixTime> time = parseIsoTime(iso.toStdString());
    if (!time)
        refuse(value, "2021-12-21 09:30");
    return *time;
}

void set(LessonScene& scene, const QString& key, const QString& value, const Path& folder)
{
    const bool none = itemsOf(value, ';').isEmpty();
    if (key == "time") {
        scene.solarTime = solarTimeOf(value);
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
        const LessonMap map = mapOf(value, folder);
        if (const auto same = std::ranges::find(scene.maps, map.name, &LessonMap::name); same != scene.maps.end())
            *same = map;
        else
            scene.maps.push_back(map);
    } else {
        refuse(key, "time, view, show, compare, light, sky, range, latitude, probe, pins, station, panel or make");
    }
}

/// The key, in lower case, and the value of a line like "@view: 3d".
std::optional<std::pair<QString, QString>> settingOf(const QString& line)
{
    static const QRegularExpression form(R"(^@ ?(\w+) ?:? ?(.*)$)");
    const QRegularExpressionMatch match = form.match(line.simplified());
    return match.hasMatch() ? std::optional(std::pair(match.captured(1).toLower(), match.captured(2))) : std::nullopt;
}

void checkVersion(const QString& line)
{
    const auto setting = settingOf(line);
    if (setting && setting->first == "version" && numberOf(setting->second, 1, 1e6, "1") > formatVersion)
        throw BadInput(
            "newer-format",
            fmt::format("the lesson has version {} of the format, and this Firnlight reads up to version {}. "
                        "Install a newer Firnlight",
                        setting->second.toStdString(), formatVersion));
}

/// Builds a lesson line by line.
class LessonReader {
public:
    Lesson lesson;

    void read(const QString& line)
    {
        static const QRegularExpression part(R"(^(Question|Try|Answer)\s*:\s*(.*)$)",
                                             QRegularExpression::CaseInsensitiveOption);
        if (line.startsWith("##")) {
            lesson.steps.push_back({.title = line.mid(2).trimmed(), .scene = scene()});
            m_text = &lesson.steps.back().text;
        } else if (line.startsWith('#')) {
            if (!lesson.title.isEmpty() || !lesson.steps.empty())
                throw BadInput("bad-lesson",
                               "only the lesson's name, at the top, has a single #. Begin a step with ##");
            lesson.title = line.mid(1).trimmed();
        } else if (const auto setting = settingOf(line)) {
            if (setting->first != "version")
                set(scene(), setting->first, setting->second, std::filesystem::absolute(lesson.file).parent_path());
        } else if (const QRegularExpressionMatch head = part.match(line); head.hasMatch() && !lesson.steps.empty()) {
            LessonStep& step = lesson.steps.back();
            const QString lead = head.captured(1).toLower();
            m_text = lead == "question" ? &step.question : lead == "try" ? &step.task : &step.answer;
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

/// Adds the file and the line to what `read` throws.
void forEachLine(const Path& file, const QStringList& lines, const std::function<void(const QString&)>& read)
{
    for (qsizetype i = 0; i < lines.size(); ++i)
        try {
            read(lines[i].trimmed());
        } catch (const BadInput& error) {
            const std::string_view cause = error.what();
            throw BadInput("bad-lesson", fmt::format("{}, line {}: {}{}", file.string(), i + 1, cause,
                                                     cause.ends_with('.') ? "" : "."))
                .in(file);
        }
}

} // namespace

Lesson readLesson(const Path& file)
{
    const std::string bytes = readFile(file, 1 << 20);
    if (!tables::isText(bytes) || bytes.starts_with("{\\rtf"))
        throw BadInput("bad-lesson",
                       fmt::format("{} is not a lesson: it is not plain text. Save it as a .txt file.", file.string()))
            .in(file);
    const QStringList lines = qText(tables::decodeText(bytes).text).split('\n');
    forEachLine(file, lines, checkVersion); // first, since a newer lesson may hold anything
    LessonReader reader;
    reader.lesson.file = file;
    forEachLine(file, lines, [&reader](const QString& line) { reader.read(line); });
    if (reader.lesson.title.isEmpty())
        reader.lesson.title = qPath(file.stem());
    if (reader.lesson.steps.empty())
        throw BadInput(
            "bad-lesson",
            fmt::format("{} is not a lesson: it has no step. Begin each with a line like \"## Noon\".", file.string()))
            .in(file);
    return std::move(reader.lesson);
}

} // namespace firnlight
