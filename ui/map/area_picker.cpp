#include "ui/map/area_picker.h"

#include "engine/io/system/checksum.h"
#include "engine/io/vectors/outline_file.h"
#include "ui/document/layer_facts.h"
#include "ui/files/layer_files.h"
#include "ui/tools/suggestions.h"
#include "widgets/text.h"

namespace firnlight {
namespace {

Area boxAround(const std::vector<GeoPoint>& corners)
{
    Area box{INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (const GeoPoint& corner : corners) {
        const double lonDeg = wrapLongitude(corner.lonDeg, corners.front().lonDeg);
        box = {std::min(box.westDeg, lonDeg), std::min(box.southDeg, corner.latDeg), std::max(box.eastDeg, lonDeg),
               std::max(box.northDeg, corner.latDeg)};
    }
    const auto rounded = [](double angleDeg) { return std::round(1e5 * angleDeg) / 1e5; };
    return {rounded(wrapLongitude(box.westDeg)), rounded(box.southDeg), rounded(wrapLongitude(box.eastDeg)),
            rounded(box.northDeg)};
}

/// A file of that outline alone, since a run takes a file, and must find it again when it is repeated.
Path writeAlone(const Outline& outline, const Crs& crs, const Path& folder)
{
    std::string name = outline.name.substr(0, 60), points = crs.wkt();
    std::ranges::replace_if(
        name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
    for (const auto& ring : outline.rings)
        points.append(reinterpret_cast<const char*>(ring.data()), ring.size() * sizeof(MapPoint));
    const std::string checksum = checksumOf(points);
    Path file = folder / fmt::format("area-{}-{}.gpkg", name, checksum.substr(checksum.size() - 6));
    std::error_code error;
    if (std::filesystem::exists(file, error))
        return file;
    std::filesystem::create_directories(folder, error);
    writeWhole(file, [&](const Path& partial) { writeOutlines(partial, {&outline, 1}, crs, "The area of a run"); });
    return file;
}

std::vector<GeoPoint> borderAround(const Area& box)
{
    return {{box.northDeg, box.westDeg},
            {box.northDeg, box.eastDeg},
            {box.southDeg, box.eastDeg},
            {box.southDeg, box.westDeg},
            {box.northDeg, box.westDeg}};
}

} // namespace

AreaPicker::AreaPicker(Document& document, MapCanvas& canvas) : m_document(document), m_canvas(canvas)
{
    document.messages().reportFor(m_writer);
    connect(&m_reader, &Worker::failed, this, [this](const Notice& error) {
        const QString problem = withLabels(error.text);
        m_document.messages().say({Message::Level::Warning, "The outline that limits runs cannot be read: " + problem,
                                   "Run on the Whole DEM", [this] { clear(); }});
    });
    connect(&document, &Document::extraChanged, this, [this](const QString& key) {
        if (key == RunArea::key)
            showBorder();
    });
    connect(&document, &Document::wasReset, this, [this] {
        m_writer.cancel();
        showBorder();
    });
}

void AreaPicker::showBorder()
{
    const auto show = [this](std::vector<GeoPoint> border) {
        m_document.overlays().setTrack(RunArea::key, {std::move(border), QColor(0xffe066), true});
    };
    const RunArea area = runAreaOf(m_document);
    m_reader.cancel();
    show(area.box ? borderAround(*area.box) : std::vector<GeoPoint>());
    if (!area.outlineFile.empty())
        m_reader.run(
            [file = area.outlineFile](const Progress&) {
                return placesAround(readOutlines(file, Crs::wgs84()).front(), Crs::wgs84());
            },
            show);
}

void AreaPicker::clear()
{
    m_writer.cancel();
    setRunArea(m_document, {});
}

void AreaPicker::drawBox()
{
    m_canvas.request(
        MapCanvas::Request::Box, "Drag a box around the area for runs",
        [this](const std::vector<GeoPoint>& corners) { setRunArea(m_document, {.box = boxAround(corners)}); });
}

const Outline* AreaPicker::outlineUnder(GeoPoint place) const
{
    for (const Layer& layer : m_document.layers())
        if (layer.visible && layer.data && layer.data->shapes)
            if (const Outline* outline = outlineAt(*layer.data->shapes, m_canvas.viewport().toMap(place)))
                return outline;
    return nullptr;
}

void AreaPicker::pickOutline()
{
    m_canvas.request(MapCanvas::Request::Place, "Click inside the outline for runs",
                     [this](const std::vector<GeoPoint>& places) {
                         if (const Outline* outline = outlineUnder(places.front()))
                             useOutline(*outline);
                         else
                             m_document.messages().say({Message::Level::Warning, "No outline is shown at that place.",
                                                        "Try Again", [this] { pickOutline(); }});
                     });
}

void AreaPicker::useOutline(const Outline& outline)
{
    m_writer.run([outline, crs = m_document.crs(), folder = resultsRoot(m_document) / "outlines"](
                     const Progress&) { return writeAlone(outline, crs, folder); },
                 [this, name = qText(outline.name)](const Path& file) {
                     setRunArea(m_document, {.outlineFile = file});
                     m_document.messages().say({Message::Level::Success, "Runs now cover " + name + " only."});
                 });
}

} // namespace firnlight
