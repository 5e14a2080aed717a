#include "tests/support/checks.h"
#include "tests/ui/support/window_driver.h"
#include "ui/lessons/lesson.h"
#include "ui/shared_files.h"
#include "widgets/text.h"

#include <QDir>
#include <QLabel>
#include <QPushButton>
#include <QStringEncoder>
#include <QTextBrowser>

using namespace firnlight;

namespace {

/// Version 1 of the format.
const QString sample = "# Föhn <b>\n@version: 1\nA summary.\n@view: 3D\n\n"
                       "## One\n@time: 2021-12-21 09:30\n@pins: Top at 40% east 65.5% north; 1% east 2% north\n"
                       "@make: Sky = sky_view.tif from terrain --resolution 60\n"
                       "First line,\nsecond line.\n\nAnother paragraph.\nQuestion: Why?\nAnswer: Because\nof this.\n"
                       "## Two\n@pins: none\nTry: Drag.\n";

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
        QCOMPARE(two.scene.solarTime, Date({2021, 12, 21}).midnightUtc() + 9.5 * secondsPerHour);
        QVERIFY(two.scene.view == View::Terrain && two.scene.pins.empty());
        QVERIFY(two.scene.maps.at(0).arguments == Arguments({{"resolution", {"60"}}}));
    }

    void faultsNameTheirLine()
    {
        VERIFY_REFUSED("line 2: \"noon\"", lessonFrom("## A\n@time: noon"));
        VERIFY_REFUSED("line 1: \"colour\"", lessonFrom("@colour: red\n## A"));
        VERIFY_REFUSED("\"140\"", lessonFrom("## A\n@probe: 140% east 2% north"));
        VERIFY_REFUSED("no tool", lessonFrom("## A\n@make: A = a.tif from bash"));
        VERIFY_REFUSED("--out", lessonFrom("## A\n@make: A = slope.tif from terrain --out elsewhere"));
        VERIFY_REFUSED("newer", lessonFrom("@version: 2\n## A"));
        VERIFY_REFUSED("no step", lessonFrom("# Title"));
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
            COMPARE_NEAR(document.time() + document.clock().offsetSeconds(), step.scene.solarTime.value(), 1.0);
            COMPARE_NEAR(document.dem()->geometry().centre().latDeg, step.scene.latitudeDeg.value_or(46.8), 0.1);
            const auto* page = driver.find<QTextBrowser>("Lesson text");
            QVERIFY(page->isVisible() && !step.question.isEmpty() && page->toPlainText().contains(step.question));
            QVERIFY(!page->toPlainText().contains(step.answer));
            driver.find<QPushButton>("lesson answer")->click();
            QVERIFY(page->toPlainText().contains(step.answer));
            driver.keepPicture(QString("lesson_%1_%2").arg(QTest::currentDataTag()).arg(i + 1));
            driver.find<QPushButton>("lesson next")->click();
        }
        QVERIFY(!driver.find<QPushButton>("lesson next")->isEnabled());
    }
};

QTEST_MAIN(TestLessons)
#include "test_lessons.moc"
