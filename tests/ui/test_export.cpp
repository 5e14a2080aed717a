#include "engine/io/results/qgis_style.h"
#include "engine/io/system/helper_program.h"
#include "engine/tools/exporting/report.h"
#include "tests/support/checks.h"
#include "tests/ui/support/window_driver.h"
#include "widgets/text.h"

#include <QFileDialog>
#include <QLineEdit>
#include <QProcess>
#include <QStandardPaths>
#include <QTextDocument>
#include <QTimer>
#include <QXmlStreamReader>

#include <thread>

using namespace firnlight;
namespace fs = std::filesystem;

namespace {

const std::string awkwardName = "<b>=1+1\"'; [% x %]";

std::string outputOf(const QString& program, const QStringList& arguments)
{
    QProcess process;
    process.start(program, arguments);
    process.waitForFinished(60000);
    return process.readAllStandardOutput().toStdString();
}

Json describedByQgis(const Path& project)
{
    return Json::parse(outputOf(qPath(findHelper("firnlight-qgis")), {"--describe", qPath(project)}));
}

Outcome exportAs(const char* format, const Path& project, const Path& out)
{
    return runTool(findTool("export"), {{"project", {project}}, {"format", {format}}, {"out", {out}}});
}

} // namespace

#define SKIP_WITHOUT_QGIS()                                                                                            \
    do {                                                                                                               \
        if (findHelper("firnlight-qgis").empty())                                                                      \
            QSKIP("firnlight-qgis is not built.");                                                                     \
    } while (false)

class TestExport : public QObject {
    Q_OBJECT

    test::Scratch m_scratch;
    Path m_project = m_scratch / "work/demo/demo.firnlight";

private slots:
    void init()
    {
        qputenv("FIRNLIGHT_PROGRAMS", QDir(qApp->applicationDirPath() + "/../../bin").absolutePath().toUtf8());
    }

    /// The demo, with awkward names for its title, a layer of each kind and a station, and with the live sun.
    void initTestCase()
    {
        runTool(findTool("demo"), {{"out", {m_project.parent_path()}}});
        Project project = readProject(m_project);
        project.title = "[% 6*7 %] " + awkwardName;
        project.layers.at(0).name = "[% 6*7 %] stations";
        project.layers.at(1).name = project.layers.at(2).name = awkwardName;
        project.layers.insert(project.layers.begin() + 3, {.kind = LayerKind::LiveSun, .name = "Live sun"});
        writeProject(m_project, project);
        const Path stations = project.layers[0].files[0];
        QString csv = qText(readFile(stations, 1 << 24));
        const QString first = csv.section('\n', 1, 1).section(',', 0, 0);
        writeFileAtomically(stations,
                            csv.replace("\n" + first + ",", "\n" + qText(csvText(awkwardName)) + ",").toStdString());
    }

    void aStyleSpansItsRangeInTheTablesColours()
    {
        QXmlStreamReader xml(qText(formatQgisStyle(colourMap("inferno"), true, {-5.0, 250.0}, "<W&/m2")));
        std::vector<QXmlStreamAttributes> items;
        while (!xml.atEnd())
            if (xml.readNext() == QXmlStreamReader::StartElement && xml.name() == u"item")
                items.push_back(xml.attributes());
        QVERIFY(!xml.hasError());
        QCOMPARE(items.front().value("value").toDouble(), -5.0);
        QCOMPARE(items.back().value("label").toString(), "250 <W&/m²");
        QCOMPARE(items.back().value("color").toString(), "#000004"); // matplotlib's first colour of inferno
    }

    void qgisReopensTheProjectAfterAMove()
    {
        SKIP_WITHOUT_QGIS();
        exportAs("qgis", m_project, m_scratch / "work/qgis");
        fs::rename(m_scratch / "work", m_scratch / "Gletscher ü");
        const Json seen = describedByQgis(m_scratch / "Gletscher ü/qgis/project.qgz");
        fs::rename(m_scratch / "Gletscher ü", m_scratch / "work");
        const Json& layers = seen["layers"];
        QCOMPARE(layers.size(), 8); // with the two hillshades
        QVERIFY(layers[6]["name"] == "Hillshade" && layers[7]["renderer"] == "singlebandpseudocolor");
        for (const Json& layer : layers)
            QVERIFY2(layer["valid"] == true, layer.dump().c_str());
        QVERIFY(layers[3]["name"] == awkwardName && layers[3]["renderer"] == "singlebandpseudocolor");
        QVERIFY(layers[0]["labels"][0] == awkwardName && seen["title"] == "[% 6*7 %] " + awkwardName);
        QVERIFY(layers[5]["visible"] == false);
        QVERIFY(!fs::exists(m_project.parent_path() / "dem.tif.aux.xml"));
    }

    void qgisFindsTheStyleBesideAResult()
    {
        SKIP_WITHOUT_QGIS();
        const auto renderer = [this](const char* name) {
            return describedByQgis(m_project.parent_path() / name)["layers"][0]["renderer"];
        };
        QVERIFY(renderer("dssr.tif") == "singlebandpseudocolor" && renderer("dem.tif") == "singlebandgray");
    }

    void theLayoutPrintsNamesAsText()
    {
        SKIP_WITHOUT_QGIS();
        const Path pdf = exportAs("layout", m_project, m_scratch / "layout").folder / "layout.pdf";
        QVERIFY(readFile(pdf, 1 << 26).starts_with("%PDF"));
        if (QStandardPaths::findExecutable("pdftotext").isEmpty())
            QSKIP("pdftotext is needed to read the page.");
        const QString text = qText(outputOf("pdftotext", {"-raw", qPath(pdf), "-"})).simplified().remove(' ');
        QVERIFY2(text.count(qText(awkwardName).remove(' ')) >= 4, qPrintable(text));
        QCOMPARE(text.count("[%6*7%]"), 2);
        for (const char* part : {"W/m²", "km", "UTMzone32N", "Truenorth"})
            QVERIFY2(text.contains(part), part);
    }

    void theReportHoldsAllItsPartsAndNoMarkupOfOthers()
    {
        const std::string page =
            readFile(exportAs("report", m_project, m_scratch / "report").folder / "report.html", 1 << 26);
        for (const char* part : {"id=\"maps\"", "id=\"charts\"", "id=\"scores\"", "id=\"stations\"", "--step (min",
                                 "All stations, raw, daily", "Erbs", "Rigollier"})
            QVERIFY2(page.find(part) != std::string::npos, part);
        for (const std::string& part : {std::string("<b>=1"), std::string("Yang &"), m_project.parent_path().string()})
            QVERIFY2(page.find(part) == std::string::npos, part.c_str());
        QTextDocument shown;
        shown.setHtml(qText(page));
        QVERIFY(shown.toPlainText().count(qText(awkwardName)) >= 5);
    }

    void referencesFollowTheMethods()
    {
        const auto cites = [](const RunRecord& run, const char* author) {
            return std::ranges::any_of(referencesFor({run}),
                                       [&](const Reference& paper) { return paper.citation.starts_with(author); });
        };
        const RunRecord paper{.tool = "downscale",
                              .arguments = {{"radiation", {"a.nc"}}, {"method", {"paper"}}, {"clear-sky", {"yang"}}}};
        QVERIFY(cites(paper, "Zakšek") && cites(paper, "Yang & Koike") && cites(paper, "Zhang & Chen"));
        QVERIFY(!cites(paper, "Erbs") && !cites(paper, "Rigollier"));
        QVERIFY(referencesFor({{.tool = "zonal"}}).empty());
    }

    void aMissingFileCostsOnlyItsLayer()
    {
        Project project = readProject(m_project);
        project.layers = {project.layers.at(1), project.layers.back()};
        project.layers[0].files = {m_scratch / "gone.gpkg"};
        writeProject(m_scratch / "part.firnlight", project);
        const Outcome outcome = exportAs("report", m_scratch / "part.firnlight", m_scratch / "part");
        QVERIFY(outcome.report["warnings"].dump().find("gone.gpkg") != std::string::npos);
        const std::string page = readFile(outcome.folder / "report.html", 1 << 26);
        QVERIFY(page.find(m_project.parent_path().parent_path().parent_path().string()) == std::string::npos);
        project.layers.pop_back();
        writeProject(m_scratch / "part.firnlight", project);
        VERIFY_REFUSED("gone.gpkg", exportAs("report", m_scratch / "part.firnlight", m_scratch / "none"));
        QVERIFY(!fs::exists(m_scratch / "none"));
    }

    void aHelperCanBeCancelled()
    {
        const Progress progress;
        const std::jthread canceller([progress] { progress.cancel(); });
        QVERIFY_THROWS_EXCEPTION(Cancelled, runHelper("/bin/sleep", {"600"}, progress));
        VERIFY_REFUSED("/bin/false", runHelper("/bin/false", {}, {}));
    }

    void withoutQgisTheMenuSaysWhatToInstall()
    {
        qputenv("FIRNLIGHT_PROGRAMS", qPath(m_scratch / "work").toUtf8());
        VERIFY_REFUSED("libqgis-dev", exportAs("qgis", m_project, m_scratch / "none"));
        const test::WindowDriver driver;
        QVERIFY(driver.open({m_project}));
        QVERIFY(driver.trigger("Open in QGIS (install firnlight-qgis)"));
        QVERIFY(driver.messages(Message::Level::Error).contains("libqgis-dev"));
    }

    void theWindowExportsWhatIsNotYetSaved()
    {
        const test::WindowDriver driver;
        QVERIFY(driver.open({m_project.parent_path() / "dem.tif"}));
        driver.document().changeLayer(driver.document().layers().at(0).id, "Rename",
                                      [](ProjectLayer& layer) { layer.name = "Unsaved name"; });
        QTimer::singleShot(0, [&] {
            auto* dialog = driver.window().findChild<QFileDialog*>();
            dialog->findChild<QLineEdit*>()->setText(qPath(m_scratch / "mine.html"));
            static_cast<QDialog*>(dialog)->accept();
        });
        QVERIFY(driver.trigger("Report (HTML)"));
        QVERIFY(driver.settle());
        QCOMPARE(driver.messages(Message::Level::Error), "");
        QVERIFY(readFile(m_scratch / "mine.html", 1 << 26).find("Unsaved name") != std::string::npos);
    }
};

QTEST_MAIN(TestExport)
#include "test_export.moc"
