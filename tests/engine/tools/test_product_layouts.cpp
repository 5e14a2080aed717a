#include "tests/support/checks.h"
#include "tests/support/memory_product.h"
#include "tests/support/product_probes.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/support/tool_runs.h"

#include <fstream>
#include <random>

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint place{46.9, 10.1};
constexpr int days = 6, hours = 24 * days;
const UnixTime start = utc("2020-06-10T00:00");

/// One synthetic sky, as the means of its hours.
const std::vector<double>& sky()
{
    static const std::vector<double> means = [] {
        std::vector<double> made;
        for (int hour = 0; hour < hours; ++hour) {
            const UnixTime from = start + 3600.0 * hour;
            made.push_back((0.75 + 0.2 * std::sin(0.11 * hour)) * clearMeanWm2({from, from + 3600.0}, place, 2000.0));
        }
        return made;
    }();
    return means;
}

double meanOfHours(int first, int count)
{
    return std::accumulate(sky().begin() + first, sky().begin() + first + count, 0.0) / count;
}

/// How a file holds that sky, and how much of this it states.
struct Layout {
    enum Holds { Means, Sums, RunningSums } holds = Means;
    std::string name = "rsds";
    int stepHours = 1;
    double stampShare = 1.0; ///< of the step, from its start
    bool statesUnit = true, hasBounds = false, southFirst = false, inMegajoules = false;
    int restartHour = 0;

    Path write(const Path& path) const
    {
        std::vector<double> times, bounds, values;
        double running = 0.0;
        for (int hour = 0; hour < hours; hour += stepHours) {
            const double seconds = 3600.0 * stepHours, from = start + 3600.0 * hour;
            const double mean = meanOfHours(hour, stepHours), sum = mean * seconds / (inMegajoules ? 1e6 : 1.0);
            running = (hour % 24 == restartHour ? 0.0 : running) + sum;
            times.push_back(from + stampShare * seconds);
            bounds.insert(bounds.end(), {from, from + seconds});
            values.insert(values.end(), 4, holds == Means ? mean : (holds == Sums ? sum : running));
        }
        NetcdfContent file;
        file.axis("time", unixSeconds, times)
            .axis("lat", "degrees_north", southFirst ? std::vector{46.75, 47.0} : std::vector{47.0, 46.75})
            .axis("lon", "degrees_east", {10.0, 10.25});
        if (hasBounds) {
            file.variables.front().attributes["bounds"] = "time_bnds";
            file.dimensions.emplace_back("bnds", 2);
            file.add({"time_bnds", Stored::Double, {"time", "bnds"}, bounds});
        }
        NetcdfVariable light{name, Stored::Float, {"time", "lat", "lon"}, values};
        if (statesUnit)
            light.attributes["units"] = holds == Means ? "W m-2" : (inMegajoules ? "MJ m-2" : "J m-2");
        return file.add(light).write(path);
    }
};

} // namespace

class TestProductLayouts : public QObject {
    Q_OBJECT
    Scratch m_folder;
    std::string m_plain;

    ToolRun downscaled(const Path& product, int firstHour, int count, const Arguments& more = {})
    {
        return runIn(m_folder, "downscale",
                     {{"dem", {m_plain}},
                      {"radiation", {product}},
                      {"from", {formatIsoTime(start + 3600.0 * firstHour)}},
                      {"to", {formatIsoTime(start + 3600.0 * (firstHour + count))}}},
                     more);
    }

private slots:
    void initTestCase()
    {
        m_plain = writePlainTiff(m_folder / "plain.tif", Grid(12, 12, 2000.0F), localGrid(place, 12, 12, 100.0));
    }

    /// A morning shows a wrong stamp, which a whole day would hide.
    void oneSkyInAnyLayoutGivesOneMap()
    {
        std::mt19937 random(14);
        const auto oneOf = [&]<class T>(std::initializer_list<T> choices) {
            return choices.begin()[random() % choices.size()];
        };
        int refused = 0;
        const int trials = 60;
        for (int trial = 0; trial < trials; ++trial) {
            Layout layout{oneOf({Layout::Means, Layout::Sums, Layout::RunningSums}),
                          oneOf({"rsds", "ssrd", "ghi"}),
                          oneOf({1, 1, 3}),
                          oneOf({0.0, 0.5, 1.0}),
                          oneOf({true, true, false}),
                          oneOf({true, false}),
                          oneOf({true, false}),
                          oneOf({true, false}),
                          oneOf({0, 6})};
            if (layout.holds == Layout::RunningSums)
                layout.stampShare = 1.0, layout.hasBounds = false;
            const std::string what =
                fmt::format("{}: kind {}, {} h, stamp {}, unit {}, bounds {}, MJ {}, restart {}", layout.name,
                            int(layout.holds), layout.stepHours, layout.stampShare, layout.statesUnit, layout.hasBounds,
                            layout.inMegajoules, layout.restartHour);
            try {
                const double got =
                    meanOf(downscaled(layout.write(m_folder / fmt::format("{}.nc", trial)), 51, 6).map());
                const double wanted = meanOfHours(51, 6);
                QVERIFY2(std::abs(got / wanted - 1.0) < 0.02, fmt::format("{}: {} for {}", what, got, wanted).c_str());
            } catch (const BadInput& error) {
                const std::string text = withFlags(error.what());
                QVERIFY2(text.find("--product-") != std::string::npos, (what + ": " + text).c_str());
                ++refused;
            }
        }
        QVERIFY2(refused < trials / 3, qPrintable(QString::number(refused)));
    }

    void aWrongLabelIsOverruledAloudOrRefused()
    {
        std::vector<double> joules = sky();
        for (double& value : joules)
            value *= 3600.0;
        const std::vector<double> ends = evenly(start + 3600.0, 3600.0, hours);
        const ToolRun made = downscaled(series("ssrd", "W m-2", ends, joules).write(m_folder / "label.nc"), 48, 24);
        COMPARE_NEAR(meanOf(made.map()), meanOfHours(48, 24), 2.0);
        QVERIFY(!made.report["warnings"].empty());
        const Path lit = series("ssrd", "J m-2", ends, std::vector(hours, 3e9)).write(m_folder / "lit.nc");
        VERIFY_REFUSED("lit.nc", downscaled(lit, 48, 24));
    }

    void aLocalClockIsFoundOrGiven()
    {
        const Path local =
            series("rsds", "W m-2", evenly(start + 8.5 * 3600.0, 3600.0, hours), sky()).write(m_folder / "local.nc");
        const ToolRun told = downscaled(local, 51, 6, {{"product-utc-offset", {"8"}}});
        COMPARE_NEAR(meanOf(told.map()), meanOfHours(51, 6), 3.0);
        try {
            const ToolRun found = downscaled(local, 51, 6);
            COMPARE_NEAR(meanOf(found.map()), meanOfHours(51, 6), 3.0);
            QVERIFY(found.warned("--product-utc-offset"));
        } catch (const BadInput& error) {
            QVERIFY2(withFlags(error.what()).find("--product-utc-offset") != std::string::npos, error.what());
        }
    }

    void modelCalendarsKeepTheSeason()
    {
        for (const auto& [calendar, day] : {std::pair{"noleap", 2019 * 365 + 195}, {"360_day", 2019 * 360 + 194}}) {
            NetcdfContent file = series("rsds", "W m-2", evenly(day + 0.5, 1.0, 3), {200.0, 210.0, 220.0});
            file.variables.front().attributes = {{"units", "days since 0001-01-01"}, {"calendar", calendar}};
            const ProductFile read = openProduct({file.write(m_folder / fmt::format("{}.nc", calendar))});
            COMPARE_NEAR(read.product->steps().front().interval.start, utc("2020-07-15T00:00"), 2.0 * 86400.0);
        }
    }

    /// The rotated grid's origin lies 90 degrees from its pole: at 50.75 N, 18 E.
    void aRotatedPoleLiesWhereItSays()
    {
        std::vector<double> values(25, 100.0);
        values[12] = 300.0;
        const ProductFile file = openProduct({NetcdfContent()
                                                  .axis("time", unixSeconds, {start})
                                                  .axis("rlat", "degrees", evenly(-1.0, 0.5, 5))
                                                  .axis("rlon", "degrees", evenly(-1.0, 0.5, 5))
                                                  .add({"pole",
                                                        Stored::Int,
                                                        {},
                                                        {0.0},
                                                        {{"grid_mapping_name", "rotated_latitude_longitude"},
                                                         {"grid_north_pole_latitude", 39.25},
                                                         {"grid_north_pole_longitude", -162.0}}})
                                                  .add({"rsds",
                                                        Stored::Float,
                                                        {"time", "rlat", "rlon"},
                                                        values,
                                                        {{"units", "W m-2"}, {"grid_mapping", "pole"}}})
                                                  .write(m_folder / "rotated.nc")});
        COMPARE_NEAR(valueAtPlace(file, 0, 50.75, 18.0), 300.0, 1e-3);
        COMPARE_NEAR(valueAtPlace(file, 0, 51.25, 18.0), 100.0, 1e-3);
    }

    void aCurvedGridIsPlacedByItsOwnCoordinates()
    {
        std::vector<double> lats, lons, values;
        for (int row = 0; row < 20; ++row)
            for (int col = 0; col < 20; ++col) {
                lats.push_back(46.0 + 0.1 * row + 0.03 * col);
                lons.push_back(9.0 + 0.14 * col - 0.04 * row);
                values.push_back(200.0 + 50.0 * (lats.back() - 47.0));
            }
        NetcdfContent file;
        file.dimensions = {{"y", 20}, {"x", 20}};
        file.axis("time", unixSeconds, {start})
            .add({"lat", Stored::Double, {"y", "x"}, lats, {{"units", "degrees_north"}}})
            .add({"lon", Stored::Double, {"y", "x"}, lons, {{"units", "degrees_east"}}})
            .add({"rsds", Stored::Float, {"time", "y", "x"}, values, {{"units", "W m-2"}, {"coordinates", "lat lon"}}});
        const ProductFile read = openProduct({file.write(m_folder / "curved.nc")});
        COMPARE_NEAR(valueAtPlace(read, 0, 47.0, 10.0), 200.0, 5.0);
        COMPARE_NEAR(valueAtPlace(read, 0, 47.6, 10.2), 230.0, 5.0);
    }

    /// ECMWF packs a constant field in no bits, and its reference value is then the value, whatever the decimal scale.
    void aConstantGribFieldIsNotScaled()
    {
        constexpr std::size_t decimalScaleAt = 8 + 27, dataAt = 8 + 28 + 32;
        const Georef grid{2, 2, 9.875, 47.125, 0.25, 0.25, Crs::wgs84()};
        std::string message = gribMessage(128, 169, utc("2020-06-21T06:00"), 5, grid, Grid(2, 2, 0.0F));
        message[decimalScaleAt] = 2;
        message.replace(dataAt + 4, 7, std::string("\0\0\x46\x1B\x77\x40\0", 7)); // 1,800,000 as an IBM float
        std::ofstream(m_folder / "point.grib", std::ios::binary) << message;
        COMPARE_NEAR(valueAt(openProduct({m_folder / "point.grib"}), 0), 500.0, 1e-3);
    }

    void soundRealProductsRaiseNoDoubtOfTheSun()
    {
        SKIP_WITHOUT(realData("products"));
        int judged = 0;
        for (const auto& entry : std::filesystem::directory_iterator(realData("products"))) {
            std::vector<Path> inputs{entry.path()};
            if (!entry.is_directory() || entry.path().filename() == "landsat_not_radiation")
                continue;
            for (const auto& file : std::filesystem::directory_iterator(entry.path()))
                inputs.push_back(file.path());
            for (const Path& input : inputs) {
                ToolRun told;
                try {
                    told = runIn(m_folder, "info", {{"files", {input}}});
                } catch (const BadInput& error) { // a folder of several products, or a note beside them
                    QVERIFY2(error.notice().code != "against-the-sun" && error.notice().code != "unclear-reading",
                             error.what());
                    continue;
                }
                for (const char* code : {"against-the-sun", "read-by-the-sun"})
                    QVERIFY2(told.levelOf(code) != "doubt", told.report["warnings"].dump().c_str());
                judged += told.report["kind"] == "product" ? 1 : 0;
                if (input == entry.path())
                    break;
            }
        }
        QVERIFY(judged >= 8);
    }
};

QTEST_GUILESS_MAIN(TestProductLayouts)
#include "test_product_layouts.moc"
