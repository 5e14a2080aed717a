#include "engine/io/vectors/shape_file.h"

#include "engine/core/error.h"
#include "engine/io/vectors/outline_file.h"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

namespace firnlight {
namespace {

/// Adds the lines and points, and returns whether there are polygons too.
bool collect(const OGRGeometry& geometry, Shapes& shapes)
{
    const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
    if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
        bool polygons = false;
        for (const OGRGeometry* part : *geometry.toGeometryCollection())
            polygons = collect(*part, shapes) || polygons;
        return polygons;
    }
    if (geometry.IsEmpty() != 0)
        return false;
    if (type == wkbPoint) {
        shapes.points.push_back({geometry.toPoint()->getX(), geometry.toPoint()->getY()});
    } else if (OGR_GT_IsCurve(type) != 0) {
        const std::unique_ptr<OGRLineString> line(geometry.toCurve()->CurveToLine());
        auto& points = shapes.lines.emplace_back();
        for (const OGRPoint& point : *line)
            points.push_back({point.getX(), point.getY()});
    }
    return OGR_GT_IsSurface(type) != 0;
}

Crs crsOf(OGRLayer& layer)
{
    const OGRSpatialReference* reference = layer.GetSpatialRef();
    char* wkt = nullptr;
    const std::array<const char*, 2> options{"FORMAT=WKT2", nullptr};
    if (reference != nullptr)
        reference->exportToWkt(&wkt, options.data());
    const std::unique_ptr<char, decltype(&VSIFree)> owner(wkt, VSIFree);
    return wkt != nullptr && *wkt != '\0' ? Crs(wkt) : Crs();
}

} // namespace

Shapes readShapes(const Path& path, const Crs& crs, const Progress& progress)
{
    requireExisting(path);
    const GdalUse gdal;
    const std::vector<DatasetPtr> datasets = tryOpenAll(path, GDAL_OF_VECTOR);
    if (datasets.empty())
        throw BadInput("unreadable-file",
                       fmt::format("{} is not a vector file that GDAL reads. Save it as a GeoPackage.", path.string()))
            .in(path);

    Shapes shapes;
    bool polygons = false;
    for (const DatasetPtr& dataset : datasets)
        for (OGRLayer* layer : dataset->GetLayers()) {
            Shapes found;
            for (const auto& feature : *layer) {
                progress.throwIfCancelled();
                if (const OGRGeometry* geometry = feature->GetGeometryRef())
                    polygons = collect(*geometry, found) || polygons;
            }
            if (found.lines.empty() && found.points.empty())
                continue;
            const Crs own = crsOf(*layer);
            if (!own.isKnown())
                progress.about(path).doubt("guessed-crs", fmt::format("{} names no CRS, so it is drawn as if in {}.",
                                                                      path.string(), crs.name()));
            const CrsTransform transform(own.isKnown() ? own : crs, crs);
            transform.apply(found.points);
            shapes.points.insert(shapes.points.end(), found.points.begin(), found.points.end());
            for (auto& line : found.lines)
                transform.apply(shapes.lines.emplace_back(std::move(line)));
        }
    if (polygons)
        shapes.outlines = readOutlines(path, crs, progress);
    else if (shapes.lines.empty() && shapes.points.empty())
        throw BadInput("no-data",
                       fmt::format("{} holds no shapes. Choose a file of polygons, lines or points.", path.string()))
            .in(path);
    return shapes;
}

} // namespace firnlight
