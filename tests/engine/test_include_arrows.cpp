#include <QDirIterator>
#include <QRegularExpression>
#include <QTest>

#include <map>
#include <set>

namespace {

/// Each may include itself and those before it.
const QStringList layers{"engine/core/",
                         "engine/sun/",
                         "engine/atmosphere/",
                         "engine/terrain/",
                         "engine/stats/",
                         "engine/radiation/",
                         "engine/stations/",
                         "engine/networks/",
                         "engine/io/",
                         "engine/study/",
                         "engine/tools/",
                         "engine/api/",
                         "widgets/",
                         "ui/",
                         "app/"};

qsizetype layerOf(const QString& path)
{
    return std::ranges::find_if(layers, [&](const QString& layer) { return path.startsWith(layer); }) - layers.begin();
}

/// Why `file` may not include `header`; empty if it may.
QString objection(const QString& file, const QString& header, bool quoted)
{
    static const QRegularExpression toolkit("^(Q[A-Zt]|q[a-z]+\\.h$|vtk)"), qgis("^qgs");
    static const QRegularExpression files(
        "^(fstream|filesystem|fcntl\\.h|gdal(_priv)?\\.h|ogrsf_frmts\\.h|netcdf\\.h)$");
    const bool windowless = file.startsWith("engine/") || file.startsWith("app/cli/");
    if (layerOf(file) == layers.size())
        return "its folder is in no layer";
    if (layerOf(header) < layers.size() && !header.contains("..")) {
        const bool upwards = layerOf(header) > layerOf(file);
        const bool otherProgram = header.startsWith("app/") && header.section('/', 0, 1) != file.section('/', 0, 1);
        const bool window = windowless && (header.startsWith("widgets/") || header.startsWith("ui/"));
        return upwards || otherProgram || window ? "it goes against the arrows" : "";
    }
    if (quoted)
        return header.endsWith(".moc") || header.endsWith(".rgb") ? "" : "it is no path from the root to a layer";
    static const QRegularExpression system("^(unistd|fcntl|spawn|dlfcn|pthread|windows)\\.h$|^sys/");
    if (header.contains(system))
        return file.startsWith("engine/io/system/") ? "" : "only io/system calls the operating system";
    if (header.contains(qgis))
        return file.startsWith("app/qgis/") ? "" : "only firnlight-qgis may use QGIS";
    if (windowless && header.contains(toolkit))
        return "the engine and the command line have no Qt or VTK";
    return layerOf(file) < layerOf("engine/io/") && header.contains(files) ? "the science rooms never see a file" : "";
}

/// Why `file` may not hold `text`; empty if it may.
QString objectionToText(const QString& file, const QString& text)
{
    static const QRegularExpression flag(R"("(?:[^"\n]*[ (])?--[a-z{])"),
        call(R"(\b(mkdtemp|getenv|popen|fork)\(|::system\()");
    if (layerOf(file) < layerOf("engine/tools/") && text.contains(flag))
        return "it spells a flag below tools/";
    return file.startsWith("engine/") && !file.startsWith("engine/io/system/") && text.contains(call)
               ? "only io/system calls the operating system"
               : "";
}

using Arrows = std::map<QString, std::set<QString>>;

/// Adds the arrow between the two sibling folders in which the paths part, if they do.
void addArrow(Arrows& arrows, const QString& file, const QString& header)
{
    const QStringList from = file.split('/'), to = header.split('/');
    for (qsizetype i = 0; i + 1 < std::min(from.size(), to.size()); ++i)
        if (from[i] != to[i]) {
            arrows[from.first(i + 1).join('/')].insert(to.first(i + 1).join('/'));
            return;
        }
}

/// The folders that lie on a circle of arrows, or lead to one.
QStringList circling(Arrows arrows)
{
    const auto leadsNowhere = [&](const auto& folder) {
        return std::ranges::none_of(folder.second, [&](const QString& to) { return arrows.contains(to); });
    };
    while (std::erase_if(arrows, leadsNowhere) > 0) {
    }
    QStringList folders;
    for (const auto& [from, targets] : arrows)
        folders << from + " → " + QStringList(targets.begin(), targets.end()).join(' ');
    return folders;
}

} // namespace

class TestIncludeArrows : public QObject {
    Q_OBJECT

private slots:
    void theRulesCatchEachKindOfFault_data()
    {
        QTest::addColumn<QString>("file");
        QTest::addColumn<QString>("header");
        QTest::addColumn<bool>("quoted");
        const auto fault = [](const char* file, const char* header, bool quoted) {
            QTest::addRow("%s includes %s", file, header) << file << header << quoted;
        };
        fault("engine/sun/a.h", "engine/terrain/b.h", true);
        fault("engine/sun/a.h", "engine/io/b.h", false);
        fault("engine/sun/a.h", "../io/b.h", true);
        fault("engine/sun/a.h", "engine/core/../io/b.h", true);
        fault("engine/new_room/a.h", "vector", false);
        fault("engine/tools/a.cpp", "QString", false);
        fault("engine/stats/a.cpp", "fstream", false);
        fault("engine/io/results/a.cpp", "unistd.h", false);
        fault("engine/study/a.h", "engine/tools/options/b.h", true);
        fault("widgets/a.h", "ui/b.h", true);
        fault("ui/a.cpp", "tests/support/checks.h", true);
        fault("ui/a.cpp", "qgsproject.h", false);
        fault("app/cli/a.cpp", "widgets/text.h", true);
        fault("app/desktop/a.cpp", "app/cli/terminal.h", true);
    }
    void theRulesCatchEachKindOfFault()
    {
        QFETCH(QString, file);
        QFETCH(QString, header);
        QFETCH(bool, quoted);
        QVERIFY(!objection(file, header, quoted).isEmpty());
    }

    void theRulesCatchFlagsCallsAndCircles()
    {
        QVERIFY(!objectionToText("engine/study/a.cpp", R"(text = "Give --dem.";)").isEmpty());
        QVERIFY(!objectionToText("engine/tools/a.cpp", "mkdtemp(name);").isEmpty());
        Arrows arrows;
        addArrow(arrows, "ui/a/x.cpp", "ui/b/deep/y.h");
        addArrow(arrows, "ui/b/y.cpp", "ui/c/z.h");
        QVERIFY(circling(arrows).isEmpty());
        addArrow(arrows, "ui/c/z.cpp", "ui/a/x.h");
        QCOMPARE(circling(arrows).size(), 3);
    }

    void everyIncludeFollowsTheArrows()
    {
        const QRegularExpression include("^\\s*#\\s*include\\s*([\"<])([^\">]+)", QRegularExpression::MultilineOption);
        QStringList faults;
        Arrows arrows;
        int includes = 0;
        for (const char* folder : {"app", "engine", "ui", "widgets"})
            for (QDirIterator sources(folder, {"*.h", "*.cpp"}, QDir::Files, QDirIterator::Subdirectories);
                 sources.hasNext();) {
                QFile file(sources.next());
                QVERIFY(file.open(QIODevice::ReadOnly));
                const QString text = QString::fromUtf8(file.readAll());
                if (const QString why = objectionToText(file.fileName(), text); !why.isEmpty())
                    faults << file.fileName() + ": " + why;
                for (const QRegularExpressionMatch& match : include.globalMatch(text)) {
                    ++includes;
                    if (match.captured(1) == "\"")
                        addArrow(arrows, file.fileName(), match.captured(2));
                    const QString why = objection(file.fileName(), match.captured(2), match.captured(1) == "\"");
                    if (!why.isEmpty())
                        faults << QString("%1 includes %2, but %3").arg(file.fileName(), match.captured(2), why);
                }
            }
        faults << circling(arrows);
        QVERIFY2(includes > 500, "The test must run in the project's root.");
        QVERIFY2(faults.isEmpty(), qPrintable("\n" + faults.join('\n')));
    }
};

QTEST_GUILESS_MAIN(TestIncludeArrows)
#include "test_include_arrows.moc"
