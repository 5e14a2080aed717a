#include "engine/core/quantity.h"
#include "engine/io/results/project_file.h"
#include "engine/io/vectors/shape_file.h"
#include "tests/support/checks.h"

#include <random>

using namespace firnlight;
namespace fs = std::filesystem;

namespace {

const Path sample = "tests/samples/project-1.firnlight";

/// At any depth.
std::set<std::string> keysIn(const Json& json)
{
    std::set<std::string> keys;
    for (const auto& item : json.items()) {
        if (json.is_object())
            keys.insert(item.key());
        if (item.value().is_structured())
            keys.merge(keysIn(item.value()));
    }
    return keys;
}

} // namespace

class TestProjectFile : public QObject {
    Q_OBJECT

private slots:
    void readsTheFirstFormat()
    {
        const Project project = readProject(sample);
        QCOMPARE(project.title, "Ötztal");
        QCOMPARE(project.time, parseIsoTime("2020-06-21T09:30Z"));
        QCOMPARE(project.layers.size(), 7U);
        QCOMPARE(project.layers[0].options.at("utc-offset").front(), "1");
        QVERIFY(!project.layers[1].visible);
        const ProjectLayer& dem = project.layers[6];
        QCOMPARE(dem.name, "west");
        QCOMPARE(dem.files[1], fs::canonical("tests") / "dem/east.tif");
        QVERIFY((dem.style == LayerStyle{"bamako", true, ValueRange{1500, 3800}, 0.8, 0.35, true}));
        QVERIFY((project.layers[0].style == LayerStyle{.colour = "#ff8000", .labels = false}));
        QCOMPARE(project.layers[4].style.relief, 0.5);
    }

    void theSampleUsesAllOfTheFormat()
    {
        const test::Scratch scratch;
        const Project project = readProject(sample);
        for (int kind = 0; kind <= static_cast<int>(LayerKind::LiveSun); ++kind)
            QCOMPARE(std::ranges::count(project.layers, static_cast<LayerKind>(kind), &ProjectLayer::kind), 1);
        writeProject(scratch / "a.firnlight", project);
        QVERIFY(keysIn(readJson(scratch / "a.firnlight")) == keysIn(readJson(sample)));
    }

    void comesBackAsItWasSaved()
    {
        const test::Scratch scratch;
        Project project = readProject(sample);
        project.layers[0].name = "<b>=1+1\"'; [% x %] 冰川";
        writeProject(scratch / "a.firnlight", project);
        QVERIFY(readProject(scratch / "a.firnlight") == project);
    }

    void movesWithItsFolder()
    {
        const test::Scratch scratch;
        fs::create_directory(scratch / "old");
        fs::create_directory_symlink(scratch / "old", scratch / "link");
        writeProject(scratch / "link/p.firnlight",
                     {.layers = {{.files = {scratch / "old/data/map.tif"}}},
                      .extra = {{"area", {{"file", (scratch / "old/area.gpkg").string()}}}}});
        fs::rename(scratch / "old", scratch / "new");
        QCOMPARE(readProject(scratch / "new/p.firnlight").layers[0].files[0],
                 fs::canonical(scratch / "new") / "data/map.tif");
        QVERIFY(readProject(scratch / "new/p.firnlight").extra["area"]["file"] ==
                (fs::canonical(scratch / "new") / "area.gpkg").string());
    }

    void readsWhatAnEditorSaved()
    {
        const test::Scratch scratch;
        const std::string text = readFile(sample, 1 << 20);
        writeFileAtomically(scratch / "p.firnlight", text);
        const Project clean = readProject(scratch / "p.firnlight");
        const QString windows = QChar(0xfeff) + QString::fromStdString(text).replace("\n", "\r\n");
        for (const std::string& bytes :
             {windows.toStdString(), std::string(reinterpret_cast<const char*>(windows.utf16()), 2 * windows.size())}) {
            writeFileAtomically(scratch / "p.firnlight", bytes);
            QVERIFY(readProject(scratch / "p.firnlight") == clean);
        }
    }

    void refusesWhatIsNoProject_data()
    {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("words");
        const QString head = "{\"format\": \"firnlight-project\", ";
        QTest::newRow("other JSON") << "[1, 2]"
                                    << "not a Firnlight project";
        QTest::newRow("cut off") << head << "bad.firnlight";
        QTest::newRow("newer") << head + "\"version\": 2}"
                               << "newer Firnlight";
        QTest::newRow("version as text") << head + "\"version\": \"2\", \"layers\": []}"
                                         << "is not a number";
        QTest::newRow("no layers") << head + "\"version\": 1}"
                                   << "damaged";
        QTest::newRow("unknown kind") << head + "\"layers\": [{\"kind\": \"x\"}]}"
                                      << "not a kind of layer";
        QTest::newRow("no file") << head + "\"layers\": [{\"kind\": \"dem\"}]}"
                                 << "has no file";
        QTest::newRow("number as text") << head + R"("layers": [{"kind": "live-sun", "style": {"opacity": "1"}}]})"
                                        << "\"opacity\"";
        QTest::newRow("bad time") << head + "\"layers\": [], \"time\": \"noon\"}"
                                  << "ISO 8601";
    }

    void refusesWhatIsNoProject()
    {
        QFETCH(QString, text);
        QFETCH(QString, words);
        const test::Scratch scratch;
        writeFileAtomically(scratch / "bad.firnlight", text.toStdString());
        VERIFY_REFUSED(words.toStdString(), readProject(scratch / "bad.firnlight"));
    }

    void anyValueOfAWrongTypeIsRefusedOrPassedOver()
    {
        const test::Scratch scratch;
        const Json good = readJson(sample), leaves = good.flatten();
        int refused = 0;
        for (const auto& leaf : leaves.items())
            for (const Json& wrong : {Json(), Json(-1e300), Json("x"), Json::array({Json::object()})}) {
                Json bad = good;
                bad[Json::json_pointer(leaf.key())] = wrong;
                QFile file(scratch / "p.firnlight");
                QVERIFY(file.open(QIODevice::WriteOnly) && file.write(bad.dump().c_str()) > 0 && file.flush());
                try {
                    QCOMPARE(readProject(scratch / "p.firnlight").layers.size(), 7U);
                } catch (const BadInput&) {
                    ++refused;
                }
            }
        QVERIFY(refused > 20);
    }

    void colourMapsHaveTheirPublishedEnds()
    {
        QVERIFY((colourMap("inferno").at(-5.0) == Rgb{0x00, 0x00, 0x04}));
        QVERIFY((colourMap("inferno").at(5.0) == Rgb{0xfc, 0xff, 0xa4}));
        QVERIFY((colourMap("no such map").at(1.0) == Rgb{0xfd, 0xe7, 0x25})); // viridis
        const Rgb more = colourMap(quantityNamed("difference").style.colourMap).at(0.9);
        QVERIFY(more.red > 2 * more.blue);
        const ColourMap& aspect = colourMap(quantityNamed("aspect").style.colourMap);
        QVERIFY(std::abs(aspect.at(0.0).blue - aspect.at(1.0).blue) <= 3);
    }

    void automaticRangesHoldNearlyAllValues()
    {
        std::mt19937 random(3);
        for (int trial = 0; trial < 50; ++trial) {
            std::normal_distribution<float> spread(static_cast<float>(trial * trial - 500),
                                                   std::pow(1.3F, static_cast<float>(trial - 20)));
            std::vector<float> values(2000);
            std::ranges::generate(values, [&] { return spread(random); });
            values[0] = NAN;
            values[1] = 1e30F;
            const ValueRange range = automaticRange({}, values);
            QVERIFY(range.high < 1e20);
            QVERIFY(std::ranges::count_if(
                        values, [&](float value) { return value >= range.low && value <= range.high; }) >= 1975);
            const ValueRange symmetric = automaticRange({.symmetric = true}, values);
            QCOMPARE(symmetric.low, -symmetric.high);
        }
        const ValueRange constant = automaticRange({}, std::vector(5, 7.0F));
        QVERIFY(constant.low <= 7.0 && constant.high > 7.0);
    }

    void shapesArriveInTheAskedSystem()
    {
        const test::Scratch scratch;
        writeFileAtomically(scratch / "mixed.geojson", R"({"type": "FeatureCollection", "features": [
            {"type": "Feature", "geometry": {"type": "Point", "coordinates": [9, 0]}},
            {"type": "Feature", "geometry": null},
            {"type": "Feature", "geometry": {"type": "MultiLineString", "coordinates": [[[9, 0], [9, 1]], [[8, 1], [8, 2]]]}},
            {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[[9, 0], [10, 0], [9, 1], [9, 0]]]}}]})");
        const Shapes shapes = readShapes(scratch / "mixed.geojson", Crs("EPSG:32632"));
        QCOMPARE(shapes.outlines.size(), 1U);
        QCOMPARE(shapes.lines.size(), 2U);
        COMPARE_NEAR(shapes.points.at(0).x, 500000.0, 1e-3); // the zone's central meridian
        COMPARE_NEAR(shapes.lines[0][1].x, 500000.0, 1e-3);
        writeFileAtomically(scratch / "none.geojson", R"({"type": "FeatureCollection", "features": []})");
        VERIFY_REFUSED("holds no shapes", readShapes(scratch / "none.geojson", Crs::wgs84()));
    }
};

QTEST_GUILESS_MAIN(TestProjectFile)
#include "test_project_file.moc"
