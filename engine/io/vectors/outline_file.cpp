#include "engine/io/vectors/outline_file.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/system/files.h"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

namespace firnlight {
namespace {

void collectRings(const OGRGeometry& geometry, Outline& outline)
{
    const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
    if (type == wkbPolygon) {
        for (const OGRLinearRing* ring : *geometry.toPolygon()) {
            outline.rings.emplace_back();
            for (const OGRPoint& point : *ring)
                outline.rings.back().push_back({point.getX(), point.getY()});
        }
    } else if (geometry.hasCurveGeometry() || type == wkbCurvePolygon) {
        const std::unique_ptr<OGRGeometry> straight(geometry.getLinearGeometry());
        collectRings(*straight, outline);
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection)) {
        for (const OGRGeometry* part : *geometry.toGeometryCollection())
            collectRings(*part, outline);
    }
}

Crs crsOf(OGRLayer& layer, const Path& path, const Crs& wanted, const Progress& progress)
{
    const OGRSpatialReference* system = layer.GetSpatialRef();
    if (system && (system->IsGeographic() || system->IsProjected())) {
        char* wkt = nullptr;
        system->exportToWkt(&wkt);
        const std::string text = wkt ? wkt : "";
        CPLFree(wkt);
        return Crs(text);
    }
    progress.about(path).doubt("guessed-crs",
                               fmt::format("{} has no CRS; it is taken to be in {}.", path.string(), wanted.name()));
    return wanted;
}

/// Of the fields that tell all outlines apart: one called "name", else the first of text, else the first.
std::optional<int> namingField(OGRFeatureDefn& fields, const std::vector<std::vector<std::string>>& values)
{
    std::optional<int> best;
    int bestRank = 0;
    for (int field = 0; field < fields.GetFieldCount(); ++field) {
        const std::set<std::string> distinct(values[field].begin(), values[field].end());
        const OGRFieldDefn& definition = *fields.GetFieldDefn(field);
        if (distinct.size() < values[field].size() || distinct.contains("") || definition.GetType() == OFTReal)
            continue;
        const int rank = lowerCase(definition.GetNameRef()) == "name" ? 3 : definition.GetType() == OFTString ? 2 : 1;
        if (rank > bestRank) {
            best = field;
            bestRank = rank;
        }
    }
    return best;
}

void readLayer(OGRLayer& layer, const Path& path, const Crs& crs, const Progress& progress,
               std::vector<Outline>& outlines)
{
    const std::size_t first = outlines.size();
    std::vector<std::vector<std::string>> values(layer.GetLayerDefn()->GetFieldCount());
    CPLErrorReset();
    for (const auto& feature : layer) {
        progress.throwIfCancelled();
        Outline outline{.name = std::to_string(outlines.size() + 1)};
        if (const OGRGeometry* geometry = feature->GetGeometryRef())
            collectRings(*geometry, outline);
        if (outline.rings.empty())
            continue;
        outlines.push_back(std::move(outline));
        for (int field = 0; field < feature->GetFieldCount(); ++field)
            values[field].emplace_back(trimmed(feature->GetFieldAsString(field)));
    }
    if (CPLGetLastErrorType() == CE_Failure)
        throw BadInput("damaged-file", fmt::format("{} is cut off or damaged ({}). Copy it again, with its side files.",
                                                   path.string(), lastGdalError()))
            .in(path);
    if (outlines.size() == first)
        return;
    const CrsTransform toWanted(crsOf(layer, path, crs, progress), crs);
    const std::optional<int> field = namingField(*layer.GetLayerDefn(), values);
    for (std::size_t i = first; i < outlines.size(); ++i) {
        if (field)
            outlines[i].name = values[*field][i - first];
        for (std::vector<MapPoint>& ring : outlines[i].rings)
            toWanted.apply(ring);
    }
}

/// The file's own name, unless a GeoPackage forbids it for a table.
std::string tableNameFor(const Path& path)
{
    const std::string stem = path.stem();
    const bool allowed = std::ispunct(static_cast<unsigned char>(stem[0])) == 0 && !stem.starts_with("gpkg");
    return allowed ? stem : "outlines";
}

} // namespace

std::vector<Outline> readOutlines(const Path& path, const Crs& crs, const Progress& progress)
{
    requireExisting(path);
    const DatasetPtr dataset = tryOpenDataset(path, GDAL_OF_VECTOR);
    if (!dataset)
        throw BadInput("unreadable-file",
                       fmt::format("{} is not a vector file that can be read. Give a GeoPackage, GeoJSON, or a "
                                   "shapefile with its side files.",
                                   path.string()))
            .in(path);
    std::vector<Outline> outlines;
    for (OGRLayer* layer : dataset->GetLayers())
        readLayer(*layer, path, crs, progress, outlines);
    if (outlines.empty())
        throw BadInput("no-data", fmt::format("{} holds no polygons. Give a file of outlines, not of points or lines.",
                                              path.string()))
            .in(path);
    return outlines;
}

void writeOutlines(const Path& path, std::span<const Outline> outlines, const Crs& crs, const std::string& description)
{
    const GdalUse gdal;
    CPLErrorReset();
    DatasetPtr dataset(
        GetGDALDriverManager()->GetDriverByName("GPKG")->Create(path.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
    OGRSpatialReference system(crs.wkt().c_str());
    system.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    CPLStringList options;
    options.SetNameValue("DESCRIPTION", description.c_str());
    OGRLayer* layer =
        dataset ? dataset->CreateLayer(tableNameFor(path).c_str(), &system, wkbPolygon, options.List()) : nullptr;
    OGRFieldDefn nameField("name", OFTString);
    if (!layer || layer->CreateField(&nameField) != OGRERR_NONE)
        throwCannotWrite(path, lastGdalError());
    for (const Outline& outline : outlines) {
        OGRPolygon polygon;
        for (const std::vector<MapPoint>& points : outline.rings) {
            OGRLinearRing ring;
            for (const MapPoint& point : points)
                ring.addPoint(point.x, point.y);
            polygon.addRing(&ring);
        }
        polygon.closeRings();
        OGRFeature feature(layer->GetLayerDefn());
        feature.SetField("name", outline.name.c_str());
        feature.SetGeometry(&polygon);
        if (layer->CreateFeature(&feature) != OGRERR_NONE)
            throwCannotWrite(path, lastGdalError());
    }
    dataset.reset();
    if (CPLGetLastErrorType() == CE_Failure)
        throwCannotWrite(path, lastGdalError());
}

} // namespace firnlight
