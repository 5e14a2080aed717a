#include "tests/support/checks.h"
#include "tests/ui/support/window_driver.h"
#include "ui/common/shared_files.h"
#include "ui/lessons/lesson.h"
#include "widgets/text.h"

#include <QDir>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QMenu>
#include <QPushButton>
#include <QScrollBar>
#include <QStringEncoder>
#include <QTextBrowser>
#include <QTimer>
#include <QToolButton>

using namespace firnlight;

namespace {

/// Version 1 of the format, with every setting. It must stay readable, so never change that file.
const Path sampleFile = "tests/samples/lesson-1.txt";

QString sampleText()
{
    return qText(readFile(sampleFile, 1 << 20));
}

void startLesson(const test::WindowDriver& driver, const Path& file)
{
    QTimer::singleShot(0, [&] {
        auto* dialog = driver.window().findChild<QFileDialog*>();
        dialog->findChild<QLineEdit*>()->setText(qPath(std::filesystem::absolute(file)));
        static_cast<QDialog*>(dialog)->accept();
    });
    emit driver.find<QLabel>("Open a lesson of your own…")->linkActivated("start");
}

void choose(const test::WindowDriver& driver, const QString& text)
{
    for (QAction* action : driver.find<QToolButton>("More")->menu()->actions())
        if (action->text().startsWith(text))
            action->trigger();
}

} // namespace

class TestLessons : public QObject {
    Q_OBJECT

    test::Scratch m_scratch;

    Lesson lessonFrom(const QByteArray& bytes)
    {
        writeFileAtomically(m_scratch / "lesson.txt", bytes.toStdString());
        return readLesson(m_scratch / "lesson.txt");
    }

private slots:
    void readsTheSampleHoweverItWasSaved_data()
    {
        QTest::addColumn<QByteArray>("bytes");
        const QString sample = sampleText();
        QTest::newRow("typed freely") << QString(sample)
                                             .replace("Question:", "question :")
                                             .replace(" 09:", " 9:")
                                             .replace("65.5% north", "65,5 % North")
                                             .replace(" = ", "=")
                                             .toUtf8();
        QTest::newRow("UTF-8") << sample.toUtf8();
        QTest::newRow("BOM and CRLF") << "\xEF\xBB\xBF" + sample.toUtf8().replace("\n", " \r\n");
        QTest::newRow("CR") << sample.toUtf8().replace('\n', '\r');
        QTest::newRow("Latin-1") << sample.toLatin1();
        QTest::newRow("UTF-16") << QByteArray(
            QStringEncoder(QStringEncoder::Utf16LE, QStringEncoder::Flag::WriteBom)(sample));
        QTest::newRow("no-break spaces") << QString(sample).replace("% east", "%\u00a0east").toUtf8();
    }

    void readsTheSampleHoweverItWasSaved()
    {
        QFETCH(QByteArray, bytes);
        const Lesson lesson = lessonFrom(bytes);
        QCOMPARE(lesson.title, "Föhn <b>");
        QCOMPARE(lesson.summary, "A summary.");
        const LessonStep &one = lesson.steps.at(0), &two = lesson.steps.at(1);
        QCOMPARE(one.text, "First line, second line.\n\nAnother paragraph.");
        QCOMPARE(one.answer, "Because of this.");
        QCOMPARE(one.scene.pins.at(0).north, 0.655);
        QCOMPARE(two.scene.solarTime, Date({2021, 3, 17}).midnightUtc() + 9.5 * secondsPerHour);
        QVERIFY(two.scene.view == View::Terrain && two.scene.pins.empty());
        QVERIFY(two.scene.maps.at(0).arguments == Arguments({{"resolution", {"120"}}}));
        QCOMPARE(one.question, "Why?");
        QCOMPARE(two.scene.latitudeDeg, -33.5);
        QVERIFY(one.scene.clouds && one.scene.light == "direct" && one.scene.range->high == 400.0);
        QCOMPARE(one.scene.probe->station, "Summit (synthetic)");
        QCOMPARE(one.scene.panel + two.scene.compared, QStringList({"Probe", "Year", "sunlight", "Sky"}));
    }

    void faultsNameTheirLine()
    {
        VERIFY_REFUSED("line 2: \"noon\"", lessonFrom("## A\n@time: noon"));
        VERIFY_REFUSED("line 1: \"colour\"", lessonFrom("@colour: red\n## A"));
        VERIFY_REFUSED("\"140\"", lessonFrom("## A\n@probe: 140% east 2% north"));
        VERIFY_REFUSED("no tool", lessonFrom("## A\n@make: A = a.tif from bash"));
        VERIFY_REFUSED("--out", lessonFrom("## A\n@make: A = slope.tif from terrain --out elsewhere"));
        VERIFY_REFUSED("newer Firnlight", lessonFrom("@music: loud\n@version: 2\n## A"));
        VERIFY_REFUSED("no flag --dat", lessonFrom("## A\n@make: A = dssr.tif from clearsky --dat 2021-01-01"));
        VERIFY_REFUSED("line 3: only", lessonFrom("# A\n## B\n# C"));
        VERIFY_REFUSED("09:30+02", lessonFrom("## A\n@time: 2021-01-01 09:30+02"));
        VERIFY_REFUSED("1,300", lessonFrom("## A\n@range: 0 to 1,300"));
        VERIFY_REFUSED("plain text", lessonFrom("{\\rtf1\n## A"));
        VERIFY_REFUSED("no step", lessonFrom("# Title"));
    }

    void filesAreSoughtBesideTheLesson()
    {
        const Lesson lesson = lessonFrom("## A\n@make: A = dssr.tif from clearsky --albedo snow.tif --linke 2");
        const Arguments expected{{"albedo", {m_scratch / "snow.tif"}}, {"linke", {"2"}}};
        QVERIFY(lesson.steps[0].scene.maps[0].arguments == expected);
    }

    void aLessonCanBePresentedAndEdited()
    {
        const test::WindowDriver driver;
        const Path file = lessonFrom(sampleText().toUtf8()).file;
        startLesson(driver, file);
        QVERIFY(driver.settle());
        QCOMPARE(driver.messages(Message::Level::Error), "");
        for (int i = 0; i < 2; ++i) {
            QVERIFY(driver.trigger("Presentation Mode") && driver.settle());
            for (const char* name : {"lesson next", "probe year"})
                QTRY_VERIFY2(!driver.find(name)->visibleRegion().isEmpty(), name);
        }
        const auto readAgain = [&](const QString& before, const QString& after) {
            lessonFrom(sampleText().replace(before, after).toUtf8());
            choose(driver, "Read the File Again");
            return driver.settle();
        };
        QVERIFY(readAgain("sky_view.tif", "slope.tif"));
        const auto& layers = driver.document().layers();
        QCOMPARE(std::ranges::count(layers, "Sky", &Layer::name), 1);
        QVERIFY(std::ranges::find(layers, "Sky", &Layer::name)->files.at(0).filename() == "slope.tif");
        QVERIFY(readAgain("Probe; Year", "Probe; Decade"));
        QVERIFY(driver.messages(Message::Level::Error).contains("Decade"));
    }

    void theManualFindsPagesAndHeadings()
    {
        const test::WindowDriver driver;
        QVERIFY(driver.trigger("Manual"));
        auto* page = driver.find<QTextBrowser>("Manual page");
        const auto* contents = driver.find<QListWidget>("Manual contents");
        page->setSource(QUrl("tools.md#zonal"));
        QCOMPARE(contents->currentItem()->text().trimmed(), "Tool reference");
        QVERIFY(page->verticalScrollBar()->value() > 0);
        driver.find<QLineEdit>("Search the manual")->setText("anchored split");
        QCOMPARE(page->textCursor().selectedText().toLower(), "anchored split");
        QVERIFY(page->source().fileName() != "tools.md");
    }

    void everyStepSetsTheWindow_data()
    {
        QTest::addColumn<QString>("file");
        const QFileInfoList files = QDir(sharedFile("lessons")).entryInfoList({"*.txt"});
        QCOMPARE(files.size(), 6);
        for (const QFileInfo& file : files)
            QTest::newRow(qPrintable(file.baseName())) << file.absoluteFilePath();
    }

    void everyStepSetsTheWindow()
    {
        QFETCH(QString, file);
        const Lesson lesson = readLesson(toPath(file));
        const test::WindowDriver driver;
        const Document& document = driver.document();
        emit driver.find<QLabel>(lesson.title)->linkActivated("start");
        for (std::size_t i = 0; i < lesson.steps.size(); ++i) {
            const LessonStep& step = lesson.steps[i];
            QVERIFY(driver.settle());
            QCOMPARE(driver.messages(Message::Level::Error) + driver.messages(Message::Level::Warning), "");
            COMPARE_NEAR(document.timeline().time() + document.timeline().clock().offsetSeconds(),
                         step.scene.solarTime.value(), 1.0);
            COMPARE_NEAR(document.dem()->geometry().centre().latDeg, step.scene.latitudeDeg.value_or(46.8), 0.1);
            const auto* page = driver.find<QTextBrowser>("Lesson text");
            QVERIFY(page->isVisible() && !step.question.isEmpty() && page->toPlainText().contains(step.question));
            QVERIFY(!page->toPlainText().contains(step.answer));
            driver.find<QPushButton>("lesson answer")->click();
            QVERIFY(page->toPlainText().contains(step.answer));
            driver.keepPicture(QString("lesson_%1_%2").arg(QTest::currentDataTag()).arg(i + 1));
            driver.find<QPushButton>("lesson next")->click();
        }
        QCOMPARE(driver.find<QPushButton>("lesson next")->text(), "Lessons");
    }
};

QTEST_MAIN(TestLessons)
#include "test_lessons.moc"
