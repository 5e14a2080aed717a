// The library inside another program, which has set GDAL up in its own way.
#include "engine/api/firnlight.h"
#include "engine/io/rasters/raster_file.h"
#include "tests/support/checks.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>

#include <atomic>
#include <future>

using namespace firnlight;

namespace {

std::atomic<int> hostsErrors = 0;

std::string gdalState()
{
    std::string state = fmt::format("{} drivers, cache of {}", GDALGetDriverCount(), GDALGetCacheMax64());
    for (char** list : {CPLGetConfigOptions(), CPLGetThreadLocalConfigOptions()}) {
        const CPLStringList options(list);
        for (int i = 0; i < options.size(); ++i)
            state += options[i];
    }
    return state;
}

} // namespace

class TestGuest : public QObject {
    Q_OBJECT

    test::Scratch m_scratch;

private slots:
    void aRunLeavesGdalAsItFoundIt()
    {
        GDALAllRegister();
        GDALSetCacheMax64(77 << 20);
        CPLSetErrorHandler([](CPLErr, CPLErrorNum, const char*) { ++hostsErrors; });
        CPLSetThreadLocalConfigOption("GDAL_VRT_ENABLE_PYTHON", "TRUSTED_MODULES");
        const std::string before = gdalState();

        v1::run("demo", {{"out", {m_scratch / "demo"}}});
        writeFileAtomically(m_scratch / "broken.tif", std::string("II*\0broken", 10));
        QVERIFY_THROWS_EXCEPTION(v1::InputError, static_cast<void>(v1::readMap(m_scratch / "broken.tif")));
        QCOMPARE(gdalState(), before);
        QCOMPARE(hostsErrors, 0);
        CPLError(CE_Failure, CPLE_AppDefined, "the host's own");
        QCOMPARE(hostsErrors, 1);
    }

    void aGeoTiffDoesNotWaitForNetcdf()
    {
        std::future<std::size_t> cells;
        const NetcdfLock held;
        cells = std::async(std::launch::async,
                           [&] { return openRaster(m_scratch / "demo/dem.tif").values->readAll().size(); });
        QCOMPARE(cells.wait_for(std::chrono::minutes(1)), std::future_status::ready);
        QVERIFY(cells.get() > 0);
    }
};

QTEST_GUILESS_MAIN(TestGuest)
#include "test_guest.moc"
