// The import dialog and the panel of long records, in the real window.
#include "tests/support/checks.h"
#include "tests/support/station_text.h"
#include "tests/support/sunshine_records.h"
#include "tests/ui/support/window_driver.h"
#include "ui/tools/parameter_editor.h"
#include "widgets/charts/chart_view.h"
#include "widgets/charts/table_view.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QListWidget>
#include <QPushButton>
#include <QTabWidget>

using namespace firnlight;
using test::WindowDriver;

namespace {

double peakTime(const ChartSeries& series)
{
    return series.x.at(static_cast<std::size_t>(std::ranges::max_element(series.y) - series.y.begin()));
}

QString findings(const WindowDriver& driver)
{
    QString text;
    const auto* list = driver.find<QListWidget>("How the file was read");
    for (int i = 0; i < list->count(); ++i)
        text += list->item(i)->text() + '\n';
    return text;
}

void set(const WindowDriver& driver, const char* name, const std::string& value)
{
    driver.find<ParameterEditor>(name)->setValues({value});
    driver.settle();
}

QPushButton* importButton(const WindowDriver& driver)
{
    return driver.find<QDialog>("station import")->findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok);
}

} // namespace

class TestStationWindows : public QObject {
    Q_OBJECT
private slots:
    void aWrongOffsetIsSeenAndPutRight()
    {
        const test::Scratch scratch;
        std::string text = "Synthetic mast\n\nDatum;Zeit;Globalstrahlung;Temp\n"; // on a clock two hours ahead of UTC
        for (int row = 0; row < 288; ++row)
            text +=
                QString::asprintf("%d.04.2021;%02d:%02d;%d,5;-3,0\n", 15 + row / 144, row % 144 / 6, row % 6 * 10,
                                  static_cast<int>(std::max(0.0, 780 * std::cos((row / 6.0 - 13.42) * pi / 12) + 150)))
                    .toStdString();
        const WindowDriver driver;
        QVERIFY(driver.open({test::writeText(scratch / "mast.csv", text)}));
        QVERIFY(driver.find<QDialog>("station import") && driver.document().layers().empty());
        QVERIFY(findings(driver).contains("None is known"));
        QVERIFY(driver.find<TableView>("First rows")->table().columns.contains("Globalstrahlung\n→ global"));

        const auto lagHours = [&] {
            const Chart& chart = driver.find<ChartView>("Against the clear sky")->chart();
            return (peakTime(chart.series.at(0)) - peakTime(chart.series.at(1))) / 3600.0;
        };
        set(driver, "at", "46.8,10,2800");
        COMPARE_NEAR(lagHours(), 0.0, 0.25);
        QVERIFY(findings(driver).contains("UTC+2 was taken"));
        QVERIFY(findings(driver).contains("with “UTC offset”") && !findings(driver).contains("--"));
        set(driver, "utc-offset", "0");
        COMPARE_NEAR(lagHours(), 2.0, 0.25);
        set(driver, "utc-offset", "2");
        COMPARE_NEAR(lagHours(), 0.0, 0.25);

        importButton(driver)->click();
        QVERIFY(driver.settle());
        const Layer& layer = driver.document().layers().at(0);
        QCOMPARE(layer.option("utc-offset"), "2");
        QCOMPARE(layer.data->stations.at(0).elevationM, 2800.0);

        driver.document().saveAs(scratch / "p.firnlight");
        QVERIFY(driver.trigger("New Project") && driver.open({scratch / "p.firnlight"}));
        driver.keepPicture("station-warning");
        const QString warnings = driver.messages(Message::Level::Warning);
        QVERIFY2(warnings.contains("give “Stamp”") && !warnings.contains("--"), qPrintable(warnings));
        QVERIFY(!driver.find<QDialog>("station import"));
        for (QPushButton* button : driver.window().findChildren<QPushButton*>())
            if (button->text() == "Import Settings…")
                button->click();
        QVERIFY(driver.settle() && driver.find<QDialog>("station import"));
    }

    void anOpenQuestionBlocksTheImportAndAClearFileAsksNone()
    {
        const test::Scratch scratch;
        const WindowDriver driver;
        QVERIFY(driver.open({test::writeText(
            scratch / "clear.csv",
            "station,lat,lon,time,global\nA,46,10,2021-02-01T10:00Z,1\nA,46,10,2021-02-01T11:00Z,2\n")}));
        QVERIFY(!driver.find<QDialog>("station import") && driver.document().layers().size() == 1);
        QVERIFY(driver.open(
            {test::writeText(scratch / "open.csv", "time,global\n01/02/2021 10:00,1\n01/02/2021 11:00,2\n")}));
        QVERIFY(!importButton(driver)->isEnabled());
        QCOMPARE(driver.find<TableView>("First rows")->table().rows.size(), 2U);
        driver.keepPicture("import-question", driver.find<QDialog>("station import"));
        set(driver, "date-order", "day-first");
        QVERIFY(importButton(driver)->isEnabled());
    }

    void theRecordPanelShowsTrendPairsAndRanking()
    {
        const test::Scratch scratch;
        writePlainStations(scratch / "a.csv",
                           {test::withMeasurements(test::sunshineRecord("Synthetic", {46.8, 10.8}, 1961, 6, 1),
                                                   {0.2, 1.0, -0.25, 0.3, 0.7})});
        const WindowDriver driver;
        for (const std::string tool : {"sunshine", "split"}) {
            driver.workspace().startTool(
                tool, {{"files", {scratch / "a.csv"}}, {"calibrate", {"true"}}, {"out", {scratch / tool}}});
            QVERIFY(driver.settle() && driver.find("long record")->isVisible());
            const Chart& record = driver.find<ChartView>("Yearly record")->chart();
            QVERIFY(record.title.startsWith("Trend") && record.series.size() == 3 && record.series[0].y.size() == 6);
            const std::vector<double>& anomalies = driver.find<ChartView>("Anomalies")->chart().series.at(0).y;
            COMPARE_NEAR(std::accumulate(anomalies.begin(), anomalies.end(), 0.0), 0.0, 1e-6);
            QCOMPARE(driver.find<ChartView>("Measured against estimated")->chart().series.at(0).x.size(), 2191U);
            QCOMPARE(driver.find<TableView>("Models")->table().rows.at(0).at(1), "yes");
        }
    }

    void realFilesShow()
    {
        const Path folder = test::realData("stations");
        SKIP_WITHOUT(folder);
        const test::Scratch scratch;
        const WindowDriver driver;
        QVERIFY(driver.open({folder / "rofental/proviantdepot.csv"}));
        set(driver, "station-crs", "EPSG:32632");
        QVERIFY(findings(driver).contains("UTC+1"));
        driver.keepPicture("station-import", driver.find<QDialog>("station import"));
        set(driver, "utc-offset", "1");
        importButton(driver)->click();
        driver.workspace().startTool("split", {{"files", {folder / "daily/produkt_st_tag_19790101_20220831_05906.txt"}},
                                               {"calibrate", {"true"}},
                                               {"out", {scratch / "out"}}});
        QVERIFY(driver.settle());
        QCOMPARE(driver.find<TableView>("Models")->table().rows.at(0).at(0), "clearness-sunshine");
        driver.keepPicture("long-record", driver.find("long record"));
        driver.find<QTabWidget>("Record's charts")->setCurrentIndex(2);
        driver.keepPicture("long-record-window");
    }
};

QTEST_MAIN(TestStationWindows)
#include "test_station_windows.moc"
