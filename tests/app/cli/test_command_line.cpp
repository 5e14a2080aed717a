#include "engine/io/results/series_file.h"
#include "engine/tools/framework/notice_json.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

#include <QProcess>
#include <sys/resource.h>

#include <csignal>

using namespace firnlight;
using namespace firnlight::test;
namespace fs = std::filesystem;

class TestCommandLine : public QObject {
    Q_OBJECT
    Scratch m_folder;
    QString m_programs = QCoreApplication::applicationDirPath() + "/../../bin";

    struct Ended {
        int status;
        std::string out, err;
    };

    void start(QProcess& process, const QString& words, const QStringList& settings = {})
    {
        process.setWorkingDirectory((m_folder / "").c_str());
        process.setEnvironment(QProcess::systemEnvironment() + settings);
        process.start(m_programs + "/firnlight-cli", QProcess::splitCommand(words));
    }

    static Ended wait(QProcess& process)
    {
        if (process.state() != QProcess::NotRunning && !process.waitForFinished(120000))
            return {-2, "", "It did not end in time."};
        return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1,
                process.readAllStandardOutput().toStdString(), process.readAllStandardError().toStdString()};
    }

    Ended run(const QString& words, const QStringList& settings = {}, rlim_t mostFileBytes = RLIM_INFINITY)
    {
        QProcess process;
        process.setChildProcessModifier([=] {
            const rlimit limit{mostFileBytes, mostFileBytes};
            setrlimit(RLIMIT_FSIZE, &limit);
        });
        start(process, words, settings);
        return wait(process);
    }

    /// Sends the signal once the run has put a part of its series on the disk.
    Ended interrupt(const QString& words, const Path& out, int signal)
    {
        QProcess process;
        start(process, words);
        const auto hasBegun = [&] {
            std::error_code error;
            for (const auto& entry : fs::recursive_directory_iterator(out / ".firnlight-resume", error))
                if (entry.path().extension() == ".dssr" && entry.file_size(error) > 0)
                    return true;
            return false;
        };
        if (QTest::qWaitFor(hasBegun, 120000))
            kill(pid_t(process.processId()), signal);
        return wait(process);
    }

private slots:
    void initTestCase()
    {
        const Georef grid = localGrid({60.0, 10.75}, 300, 260, 40.0);
        writePlainTiff(m_folder / "dem.tif", sampled(grid, mountains(1)), grid);
    }

    void jsonIsAloneOnStandardOutput()
    {
        const Ended ended = run("clearsky --json --dem dem.tif --time 2020-05-25T10:00Z --aod 0.1 --out json");
        QCOMPARE(ended.status, 0);
        QCOMPARE(Json::parse(ended.out)["warnings"].size(), 1U);
        QVERIFY(ended.err.starts_with("Warning: --aod has no effect"));
    }

    void negativeNumbersWork()
    {
        COMPARE_NEAR(
            Json::parse(run("sun --at -75.1,-123.3 --time 2006-01-01T00:00-08:00 --json").out)["daylight_hours"]
                .get<double>(),
            24.0, 1e-9);
        QCOMPARE(run("terrain --dem dem.tif --dem-nodata -9999 --area -20,-10,30,70 --out negative").status, 0);
    }

    void aFlagSetToFalseIsOff()
    {
        const QString words = "clearsky --dem dem.tif --time 2020-05-25T10:00Z --out flags ";
        QCOMPARE(run(words + "--components=false").status, 0);
        QVERIFY(!fs::exists(m_folder / "flags/direct.tif"));
        QCOMPARE(run(words + "--components --overwrite=false").status, 2);
        QCOMPARE(run(words + "--components --overwrite").status, 0);
        QVERIFY(fs::exists(m_folder / "flags/direct.tif"));
    }

    void theComputersZoneAndLanguageChangeNothing()
    {
        QCOMPARE(run("terrain --dem dem.tif --time 2020-05-25T10:00Z --out utc", {"TZ=UTC", "LC_ALL=C"}).status, 0);
        QCOMPARE(
            run("terrain --dem dem.tif --time 2020-05-25T12:00+02:00 --out local", {"TZ=NZST-12", "LC_ALL=de_DE.UTF-8"})
                .status,
            0);
        QCOMPARE(readFile(m_folder / "local/lit.tif", 1U << 24), readFile(m_folder / "utc/lit.tif", 1U << 24));
    }

    void badUsageAndBadInputExitWith2()
    {
        for (const char* words : {"", "frobnicate", "sun --at 1,2", "sun --colour red",
                                  "clearsky --dem absent.tif --date 2020-01-01 --out bad",
                                  "clearsky --dem dem.tif --date 2020-01-01 --date 2020-01-02 --out bad",
                                  "clearsky --dem dem.tif --date 2020-01-01 --out dem.tif"}) {
            const Ended ended = run(words);
            QVERIFY2(ended.status == 2 && !ended.err.empty() && ended.out.empty(), words);
        }
        QVERIFY(!fs::exists(m_folder / "bad"));
    }

    void helpComesFromTheDeclarations()
    {
        for (const ToolInfo& tool : allTools()) {
            const Ended ended = run(QString::fromStdString(tool.name) + " --help");
            QCOMPARE(ended.status, 0);
            for (const Parameter& parameter : parametersOf(tool))
                QVERIFY2(ended.out.find(withFlags(parameter.help)) != std::string::npos, parameter.name.c_str());
        }
    }

    void aFullDiskLeavesNoPartialResult()
    {
        const QString job = "clearsky --dem dem.tif --from 2020-06-01 --to 2020-06-02 --out full --overwrite";
        QCOMPARE(run(job + " --each day").status, 0);
        const auto mapBytes = fs::file_size(m_folder / "full/dssr.tif"),
                   seriesBytes = fs::file_size(m_folder / "full/dssr.nc");
        const std::string before = readFile(m_folder / "full/dssr.tif", 1U << 24);
        for (const auto& [more, limit] : {std::pair<const char*, rlim_t>{"", 100},
                                          {"", mapBytes / 2},
                                          {"", mapBytes - 50},
                                          {" --each day", mapBytes + 9000},
                                          {" --each day", seriesBytes - 4000}}) {
            const Ended ended = run(job + more, {}, limit);
            QVERIFY2(ended.status == 2 && ended.err.find("disk is full") != std::string::npos,
                     (std::to_string(limit) + ended.err).c_str());
            QCOMPARE(readFile(m_folder / "full/dssr.tif", 1U << 24), before);
            QCOMPARE(fs::file_size(m_folder / "full/dssr.nc"), seriesBytes);
        }
    }

    void anInterruptedRunLeavesNoResultAndCanGoOn()
    {
#ifdef __SANITIZE_THREAD__
        QSKIP("Months on one thread take ThreadSanitizer too long, and cannot race.");
#endif
        const QString job = "clearsky --dem dem.tif --from 2020-01-01 --to 2020-08-31 --each month --threads 1 --out ";
        QCOMPARE(run(job + "unbroken").status, 0);
        for (const auto& [signal, status] : {std::pair{SIGINT, 130}, {SIGKILL, -1}}) {
            const std::string name = "signal" + std::to_string(signal);
            const Path out = m_folder / name;
            QCOMPARE(interrupt(job + name.c_str(), out, signal).status, status);
            for (const auto& entry : fs::directory_iterator(out))
                QVERIFY(entry.path().filename().string().starts_with(".firnlight-"));
            QCOMPARE(run(job + name.c_str()).status, 0);
            QCOMPARE(rmsDifference(mapIn(out), mapIn(m_folder / "unbroken")), 0.0);
            QCOMPARE(rmsDifference(SeriesReader(out / "dssr.nc").read(0, {0, 0, 300, 260}),
                                   SeriesReader(m_folder / "unbroken/dssr.nc").read(0, {0, 0, 300, 260})),
                     0.0);
        }
    }

    void theManualsRecipeForGnuParallelWorks()
    {
#ifdef __SANITIZE_THREAD__
        QSKIP("Months on one thread take ThreadSanitizer too long, and cannot race.");
#endif
        const QString manual = QString::fromStdString(readFile("docs/large-jobs.md", 1U << 20));
        const QString recipe = manual.section("GNU parallel\n\n```sh\n", 1).section("```", 0, 0);
        QVERIFY(recipe.contains("--shard"));
        QProcess shell;
        shell.setWorkingDirectory((m_folder / "").c_str());
        shell.setEnvironment(QProcess::systemEnvironment() << "PATH=" + m_programs + ":" + qEnvironmentVariable("PATH")
                                                           << QString("HOME=") + (m_folder / "").c_str());
        shell.start("sh", {"-ec", recipe});
        const Ended ended = wait(shell);
        QVERIFY2(ended.status == 0, ended.err.c_str());
        QCOMPARE(run("rerun summer --out single").status, 0);
        COMPARE_NEAR(rmsDifference(mapIn(m_folder / "summer"), mapIn(m_folder / "single")), 0.0, 0.05);
    }
};

QTEST_GUILESS_MAIN(TestCommandLine)
#include "test_command_line.moc"
