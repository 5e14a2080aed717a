#include "engine/io/results/outputs.h"
#include "engine/io/results/table_file.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

#include <rapidcheck.h>

using namespace firnlight;
using namespace firnlight::test;

class TestOutputs : public QObject {
    Q_OBJECT

    Scratch m_scratch;

    Table reread(const std::string& bytes)
    {
        writeFileAtomically(m_scratch / "table.csv", bytes);
        return readTable(m_scratch / "table.csv");
    }

private slots:
    void aTableComesBackAsItWasWritten()
    {
        const std::vector<std::string> names{"0042", "=SUM(A1)", "Piz \"Palü\", upper", "-", "a;b"};
        QVERIFY(rc::check([&](const std::vector<int>& thousandths) {
            Table table(
                {Table::text("station"), Table::time(), {"date", Table::Kind::Month}, Table::decimals("value", 3)});
            for (const int value : thousandths)
                table.add({names[unsigned(value) % names.size()], double(value), Date{2020, 3, 1}.midnightUtc(),
                           value % 7 == 0 ? NAN : value / 1000.0});
            const Table read = reread(formatCsv(table));
            RC_ASSERT(read.rows() == table.rows() && read.times() == table.times() &&
                      read.times("date") == table.times("date"));
            for (std::size_t row = 0; row < read.rows(); ++row) {
                RC_ASSERT(read.textAt("station", row) == table.textAt("station", row));
                RC_ASSERT(csvNumber(read.numbers("value")[row], 3) == csvNumber(table.numbers("value")[row], 3));
            }
        }));
    }

    void aSpreadsheetMaySaveItAgain()
    {
        for (const char* text : {"\xef\xbb\xbfstation,mean,remark\r\nA,1.5,fine\r\n\r\n", "station;mean\nA;1,5\n",
                                 "\"station\"\t\"mean\"\n\"A\"\t1.5"}) {
            QCOMPARE(reread(text).numbers("mean"), std::vector{1.5});
            QCOMPARE(reread(text).textAt("station", 0), "A");
        }
        VERIFY_REFUSED("table.csv has no column \"direct\"", reread("station,beam\nA,1\n").numbers("direct"));
        VERIFY_REFUSED("holds more than numbers", reread("station,mean\nA,high\n").numbers("mean"));
        VERIFY_REFUSED("holds more than ISO 8601 times", reread("time,mean\n3.5.2021,1\n").times());
        VERIFY_REFUSED("line 2", reread("station,mean\nA,1,5\n"));
    }

    void bothSinksKeepASeriesOfSeveralVariables()
    {
        const SeriesLayout layout{localGrid({46.8, 10.8}, 300, 270, 30),
                                  {{0, 3600}, {3600, 7200}},
                                  {MapInfo::of("direct"), MapInfo::of("diffuse", {}, Average::Total)}};
        const Grid pattern = sampled(layout.georef, mountains(1));
        const Path spoolFile = m_scratch / "spool";
        SeriesSpool spool(spoolFile, pattern.bounds());
        spool.add(0, Grid(300, 270, 7.0F), 0, 0);
        for (const Window& tile : pattern.bounds().cut(280, 100))
            spool.add(1, pattern.crop(tile), tile.col, tile.row, 1);
        for (const auto& outputs :
             {std::shared_ptr(outputsInMemory()), std::shared_ptr(outputsInFolder(m_scratch / "out", false))}) {
            outputs->addSeries("components", layout, {&spoolFile, 1}, {});
            const Results results = outputs->finish();
            outputs->files().commit({});
            const auto series = results.series("components");
            QCOMPARE(series->layout().variables.at(1).unit, "MJ/m2");
            QCOMPARE(series->readOf(0, 0, {299, 269, 1, 1})[0], 7.0F);
            QVERIFY(std::isnan(series->readOf(0, 1, {3, 3, 1, 1})[0]));
            QCOMPARE(rmsDifference(series->readOf(1, 1, {250, 90, 50, 180}), pattern.crop({250, 90, 50, 180})), 0.0);
        }
    }

    void aRunInMemoryEqualsOneInAFolder()
    {
        const Georef grid = localGrid({46.8, 10.8}, 40, 30, 60);
        const Arguments job{{"dem", {writePlainTiff(m_scratch / "dem.tif", sampled(grid, mountains(2)), grid)}},
                            {"date", {"2021-03-01"}}};
        const Arguments maps = with(job, {{"each", {"hour"}}, {"average", {"daytime"}}});
        const Results kept = runToolInMemory(findTool("clearsky"), maps).results,
                      stored = runIn(m_scratch, "clearsky", maps).results;
        QVERIFY(!std::filesystem::exists(kept.folder() / "dssr.tif") &&
                !std::filesystem::exists(kept.folder() / "dssr.nc"));
        QCOMPARE(rmsDifference(kept.map("dssr").values->readAll(), stored.map("dssr").values->readAll()), 0.0);
        QCOMPARE(stored.map("dssr").info.average, Average::Daytime);
        QCOMPARE(
            rmsDifference(kept.series("dssr")->read(12, grid.bounds()), stored.series("dssr")->read(12, grid.bounds())),
            0.0);

        const Arguments point = with(job, {{"at", {"46.8,10.8"}}, {"step", {"1"}}});
        QCOMPARE(formatCsv(runToolInMemory(findTool("series"), point).results.table("series")),
                 readFile(runIn(m_scratch, "series", point).folder / "series.csv", 1U << 20U));
    }
};

QTEST_GUILESS_MAIN(TestOutputs)
#include "test_outputs.moc"
