#include "engine/api/firnlight.h"
#include "engine/io/system/files.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_terrain.h"

using namespace firnlight;
using namespace firnlight::test;

class TestPublicApi : public QObject {
    Q_OBJECT

    Scratch m_scratch;
    Georef m_grid = localGrid({46.8, 10.8}, 40, 30, 30.0);
    std::string m_dem = writePlainTiff(m_scratch / "dem.tif",
                                       sampled(m_grid, [](double east, double) { return 2000.0 + east; }), m_grid);

private slots:
    void runsAToolAndReadsItsMap()
    {
        const Json report = Json::parse(v1::run("terrain", {{"dem", {m_dem}}, {"out", {m_scratch / "terrain"}}}));
        QVERIFY(report["warnings"].is_array());
        const v1::Map slope = v1::readMap(m_scratch / "terrain/slope.tif");
        QCOMPARE(slope.width, 40);
        QCOMPARE(slope.values.size(), 1200U);
        QCOMPARE(slope.unit, "degrees");
        QVERIFY(slope.geoTransform == m_grid.gdalTransform() && Crs(slope.crsWkt).sameAs(m_grid.crs));
        COMPARE_NEAR(slope.values[620], 45.0, 0.05);
    }

    void errorsHaveThePublicTypes()
    {
        QVERIFY_THROWS_EXCEPTION(v1::InputError, v1::run("no-such-tool", {}));
        QVERIFY_THROWS_EXCEPTION(v1::InputError, v1::run("terrain", {{"no-such-flag", {"1"}}}));
        QVERIFY_THROWS_EXCEPTION(v1::InputError, v1::run("terrain", {{"dem", {}}, {"out", {}}}));
        QVERIFY_THROWS_EXCEPTION(v1::InputError, static_cast<void>(v1::readMap(m_scratch / "missing.tif")));
        const v1::Flags flags{{"dem", {m_dem}}, {"date", {"2020-06-01"}}, {"out", {m_scratch / "stopped"}}};
        QVERIFY_THROWS_EXCEPTION(v1::Stopped, v1::run("clearsky", flags, [](double) { return false; }));
        QVERIFY(!std::filesystem::exists(m_scratch / "stopped/dssr.tif"));
    }

    void theCitationHasThisVersion()
    {
        QVERIFY(readFile("CITATION.cff", 1 << 16).find("\nversion: " + v1::version() + "\n") != std::string::npos);
    }
};

QTEST_GUILESS_MAIN(TestPublicApi)
#include "test_public_api.moc"
