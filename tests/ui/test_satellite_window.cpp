#include "engine/io/rasters/dem_file.h"
#include "engine/io/stations/station_file.h"
#include "engine/radiation/model/slope_light.h"
#include "tests/support/checks.h"
#include "tests/support/synthetic_products.h"
#include "tests/support/synthetic_terrain.h"
#include "tests/ui/support/window_driver.h"
#include "widgets/charts/chart_view.h"

#include <QComboBox>
#include <QDialog>
#include <QLabel>
#include <QPushButton>
#include <QTabWidget>

using namespace firnlight;
using namespace firnlight::test;

namespace {

constexpr GeoPoint zhadang{30.472, 90.64};
/// Of the synthetic day that the product, the scene and the station all see.
const ClearSky tibetanAir{.model = ClearSkyModel::Yang, .aod550 = 0.08, .waterCm = 0.4};

QPushButton* buttonOf(const QWidget& dialog, const QString& text)
{
    for (QPushButton* button : dialog.findChildren<QPushButton*>())
        if (button->text().remove('&') == text)
            return button;
    return nullptr;
}

/// Opens the tool's dialog, and presses Run.
bool runFromDialog(const WindowDriver& driver, const std::string& tool, const Arguments& preset)
{
    driver.workspace().openTool(tool, preset);
    driver.settle();
    auto* dialog = driver.find<QDialog>(QString::fromStdString(tool) + " dialog");
    driver.keepPicture(QString::fromStdString(tool) + "_dialog", dialog);
    QPushButton* run = buttonOf(*dialog, "Run");
    if (run == nullptr || !run->isEnabled())
        return false;
    run->click();
    return driver.settle() && driver.messages(Message::Level::Error).isEmpty();
}

void writeSyntheticHimawari(const Path& folder, Interval day)
{
    const PointLight plateau({.place = zhadang, .elevationM = 5500.0}, {}, {.clearSky = tibetanAir});
    for (const UnixTime scan : evenly(600.0 * std::floor(day.start / 600.0), 600.0, 145))
        NetcdfContent{.classic = true}
            .axis("latitude", "degree", evenly(31.0, -0.05, 21), Stored::Float)
            .axis("longitude", "degree", evenly(90.0, 0.05, 21), Stored::Float)
            .add({"SWR",
                  Stored::Short,
                  {"latitude", "longitude"},
                  {std::round(20.0 * plateau.at(scan + 300.0).horizontal)},
                  {{"units", "W/m^2"}, {"scale_factor", 0.05}, {"long_name", "Synthetic shortwave radiation"}}})
            .write(folder / formatUtc("H08_%Y%m%d_%H%M_RFL020_FLDK.02401_02401.nc", scan));
}

void writeSyntheticScene(const Path& folder)
{
    const Crs utm("EPSG:32646");
    const MapPoint centre = CrsTransform(Crs::wgs84(), utm)({zhadang.lonDeg, zhadang.latDeg});
    const std::map<std::string, double> values{{"B02", 0.6},  {"B04", 0.55}, {"B08", 0.5}, {"B11", 0.1},
                                               {"B12", 0.08}, {"AOT", 0.08}, {"WVP", 0.4}, {"SCL", 11.0}};
    writeScene(folder, {{400, 400, std::round(centre.x) - 2000.0, std::round(centre.y) + 2000.0, 10.0, 10.0, utm},
                        "2018-08-17T04:40:00Z",
                        -1000.0,
                        [&](const std::string& layer, MapPoint) { return values.at(layer); }});
}

void writeSyntheticStation(const Path& file, const Dem& dem, Interval day)
{
    const PointLight sensor(SiteSurvey(dem).at(zhadang).value(), {}, {.clearSky = tibetanAir, .albedo = {0.48}}, &dem);
    Station station{
        .name = "Zhadang (synthetic)", .place = zhadang, .elevationM = sensor.site().elevationM, .stepSeconds = 600.0};
    station.times = evenly(600.0 * std::floor(day.start / 600.0) + 300.0, 600.0, 145);
    for (const UnixTime time : station.times)
        station.globalWm2.push_back(float(sensor.at(time).global()));
    writePlainStations(file, {station});
}

} // namespace

class TestSatelliteWindow : public QObject {
    Q_OBJECT
    Scratch m_folder;

private slots:
    void unknownNetcdfAsksAndRemembers()
    {
        const PointLight level({.place = {46.8, 10.0}}, {}, {});
        const std::vector<double> ends = evenly(utc("2020-06-21T01:00"), 3600.0, 48);
        std::vector<double> sums;
        for (const UnixTime end : ends)
            sums.insert(sums.end(), 4, 3.6 * (end < ends[30] ? 1.0 : 0.6) * level.at(end - 1800.0).horizontal);
        const std::vector<std::string> cells{"time", "lat", "lon"};
        const Path file = NetcdfContent()
                              .axis("time", "seconds since 1970-01-01", ends)
                              .axis("lat", "degrees_north", {46.9, 46.7})
                              .axis("lon", "degrees_east", {9.9, 10.1})
                              .add({"t2", Stored::Float, cells, {280.0}, {{"units", "K"}}})
                              .add({"qg", Stored::Float, cells, sums, {{"long_name", "<b>Globalstrahlung</b>"}}})
                              .write(m_folder / "weather_model.nc");
        const WindowDriver driver;
        QVERIFY(driver.open({file}));
        auto* dialog = driver.find<QDialog>("Product question");
        QVERIFY(dialog);
        QCOMPARE(driver.find<QComboBox>("Product variable")->currentData().toString(), "qg");
        QVERIFY(buttonOf(*dialog, "Import")->isEnabled()); // the sun has found the unit; the variable is the guess

        driver.find<QComboBox>("Product unit")->setCurrentText("kJ/m2");
        driver.find<QComboBox>("Product stamp")->setCurrentText("The end of each interval");
        QVERIFY(driver.settle());
        driver.keepPicture("product_question", dialog);
        buttonOf(*dialog, "Import")->click();
        QVERIFY(driver.settle());
        const Layer* layer = driver.document().firstLayer(LayerKind::Product);
        QVERIFY(layer && layer->data);
        QCOMPARE(layer->data->product->span().start, utc("2020-06-21T00:00"));
        QCOMPARE(driver.workspace().suggestedArguments("downscale")["product-units"],
                 std::vector<std::string>{"kJ/m2"});
    }

    void previewFollowsTheDialogAndThePickedPlace()
    {
        const Georef grid = localGrid({46.8, 10.8}, 100, 100, 60.0);
        const Path dem = writePlainTiff(m_folder / "dem.tif", sampled(grid, mountains(4)), grid);
        runTool(findTool("clearsky"),
                {{"dem", {dem}}, {"time", {"2021-02-20T10:20Z"}}, {"out", {m_folder / "overpass"}}});
        const WindowDriver driver;
        QVERIFY(driver.open({dem, m_folder / "overpass/dssr.tif"}));
        driver.workspace().openTool("extrapolate");
        QVERIFY(driver.settle());
        auto* curve = driver.find<ChartView>("Day curve");
        QVERIFY2(!curve->isEmpty(), qPrintable(driver.find<QLabel>("Day curve note")->text()));
        QVERIFY(driver.find<QLabel>("Day curve note")->text().startsWith("Method: terrain."));
        const std::vector<double> atCentre = curve->chart().series.back().y;
        QCOMPARE(atCentre.size(), 1U);

        driver.document().overlays().pickPlace(GeoPoint{46.81, 10.82});
        QVERIFY(driver.settle());
        QVERIFY(curve->chart().series.back().y != atCentre);
        driver.document().overlays().pickPlace(GeoPoint{10.0, 10.0});
        QVERIFY(driver.settle());
        QVERIFY(curve->isEmpty() && driver.find<QLabel>("Day curve note")->text().contains("outside the DEM"));
    }

    /// Zhang & Chen (2022) on the real terrain and outline; the product, the scene and the station are synthetic.
    void zhangAndChenOnZhadangGlacier()
    {
        const Path dem = realData("dem/n30_e090_3arc_v2.tif"), outline = realData("outlines/Zhadang_RGI6.shp");
        SKIP_WITHOUT(dem);
        const Interval day = solarDay({2018, 8, 17}, 90.5);
        const Path himawari = m_folder / "himawari_synthetic", scene = m_folder / "synthetic.SAFE";
        writeSyntheticHimawari(himawari, day);
        writeSyntheticScene(scene);
        writeSyntheticStation(m_folder / "station_synthetic.csv", openDem({dem}), day);

        const WindowDriver driver;
        QVERIFY(driver.open({dem, outline, himawari, m_folder / "station_synthetic.csv"}));
        driver.document().overlays().pickPlace(zhadang);
        const auto into = [&](const char* folder, Arguments more) {
            more.insert({{"out", {m_folder / folder}}, {"outline", {outline}}});
            return more;
        };
        const std::string snapshot = m_folder / "snapshot/dssr.tif";
        QVERIFY(runFromDialog(
            driver, "downscale",
            into("himawari", {{"date", {"2018-08-17"}}, {"method", {"paper"}}, {"average", {"daytime"}}})));
        QVERIFY(runFromDialog(driver, "snapshot", into("snapshot", {{"scene", {scene}}})));
        QVERIFY(runFromDialog(driver, "extrapolate", into("day", {{"average", {"daytime"}}})));
        QVERIFY(runFromDialog(driver, "compare", into("difference", {{"b", {m_folder / "himawari/dssr.tif"}}})));

        const auto isDifference = [](const Layer& layer) { return layer.data && layer.data->quantity == "difference"; };
        QCOMPARE(std::ranges::count_if(driver.document().layers(), isDifference), 1);
        QVERIFY(driver.find<ChartView>("Comparison scatter")->chart().series.at(0).x.size() > 100);
        QVERIFY(!driver.find<ChartView>("Comparison by_aspect")->isEmpty());
        driver.workspace().zoomTo({{30.46, 90.62}, {30.485, 90.66}});
        for (const int tab : {4, 3, 2, 0}) {
            driver.find<QTabWidget>("Comparison tabs")->setCurrentIndex(tab);
            QVERIFY(driver.settle());
            driver.keepPicture(QString("comparison_%1").arg(tab));
        }
        const Json compared = readJson(m_folder / "difference/run.json");
        QVERIFY(compared.dump().find("day/dssr.tif") != std::string::npos);
        // The paper's downscaling has no reflected light, so it is some per cent darker, most on steep slopes.
        QVERIFY(compared["report"]["r2"].get<double>() > 0.95);
        QVERIFY(compared["report"]["mbe"].get<double>() > 0.0);
        QVERIFY(compared["report"]["rmse_percent"].get<double>() < 10.0);

        QVERIFY(runFromDialog(driver, "validate",
                              {{"snapshot", {snapshot}}, {"date", {"2018-08-17"}}, {"out", {m_folder / "scores"}}}));
        driver.keepPicture("zhadang_scores");
        const Json scores = readJson(m_folder / "scores/run.json")["report"];
        for (const char* method : {"downscaled", "extrapolated"})
            QVERIFY2(scores[method]["interval"]["rmse_percent"].get<double>() < 5.0, scores[method].dump().c_str());
    }
};

QTEST_MAIN(TestSatelliteWindow)
#include "test_satellite_window.moc"
