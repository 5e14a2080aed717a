#include "engine/io/vectors/outline_file.h"

#include "engine/core/error.h"
#include "engine/core/text.h"
#include "engine/io/system/files.h"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include <map>

namespace firnlight {
namespace {

using Geometry = std::unique_ptr<OGRGeometry>;

void collectPolygons(const OGRGeometry& geometry, std::vector<OGRPolygon>& polygons)
{
    const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
    if (type == wkbPolygon && !geometry.IsEmpty()) {
        polygons.push_back(*geometry.toPolygon());
        polygons.back().closeRings();
    } else if (geometry.hasCurveGeometry() || type == wkbCurvePolygon) {
        collectPolygons(*Geometry(geometry.getLinearGeometry()), polygons);
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection)) {
        for (const OGRGeometry* part : *geometry.toGeometryCollection())
            collectPolygons(*part, polygons);
    }
}

OGRMultiPolygon polygonsOf(const OGRGeometry* geometry)
{
    std::vector<OGRPolygon> parts;
    if (geometry)
        collectPolygons(*geometry, parts);
    OGRMultiPolygon all;
    for (const OGRPolygon& part : parts)
        all.addGeometry(&part);
    return all;
}

/// Where GEOS fails, `shape` stays.
OGRMultiPolygon changed(const OGRMultiPolygon& shape, OGRGeometry* result)
{
    return result ? polygonsOf(Geometry(result).get()) : shape;
}

/// The area inside any part's shell and outside its holes, however they cross or overlap.
OGRMultiPolygon repaired(const OGRMultiPolygon& shape)
{
    if ((shape.getNumGeometries() == 1 && shape.getGeometryRef(0)->getNumInteriorRings() == 0) || shape.IsValid())
        return shape;
    OGRMultiPolygon whole;
    for (const OGRPolygon* part : shape) {
        std::optional<OGRMultiPolygon> area;
        for (const OGRLinearRing* ring : *part) {
            OGRPolygon plain;
            plain.addRingDirectly(ring->clone());
            const OGRMultiPolygon inside = changed({}, plain.MakeValid());
            area = area ? changed(*area, area->Difference(&inside)) : inside;
        }
        whole = changed(whole, whole.Union(&area.value()));
    }
    return whole.IsEmpty() ? shape : whole;
}

struct Feature {
    OGRMultiPolygon shape;
    std::vector<std::string> values;
};

/// GLIMS gives a glacier's rocks, lakes and debris as polygons of their own, and tells them apart by `line_type`.
void keepGlaciers(std::vector<Feature>& features, int kindField, const Path& path, const Progress& progress)
{
    const auto isKind = [=](const char* kind) {
        return [=](const Feature& one) { return one.values[kindField] == kind; };
    };
    if (kindField < 0 || std::ranges::none_of(features, isKind("glac_bound")))
        return;
    const auto others = std::ranges::stable_partition(features, isKind("glac_bound"));
    std::vector<OGREnvelope> boxes(features.size() - others.size());
    for (std::size_t i = 0; i < boxes.size(); ++i)
        features[i].shape.getEnvelope(&boxes[i]);
    for (const Feature& rock : others) {
        OGREnvelope box;
        rock.shape.getEnvelope(&box);
        for (std::size_t i = 0; i < boxes.size() && isKind("intrnl_rock")(rock); ++i)
            if (OGRMultiPolygon& ice = features[i].shape; boxes[i].Contains(box))
                ice = changed(ice, changed(ice, ice.MakeValid()).Difference(&rock.shape));
    }
    if (!others.empty())
        progress.note("not-glaciers",
                      fmt::format("By its line_type, {} has {} other than glaciers. Rocks are cut out of "
                                  "the ice, and the rest is left out.",
                                  path.string(), counted(others.size(), "polygon")));
    features.resize(boxes.size());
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

/// Of the fields of text that are called like a name, the first that has any.
std::optional<int> labelField(OGRFeatureDefn& fields, const std::vector<std::vector<std::string>>& values)
{
    for (int field = 0; field < fields.GetFieldCount(); ++field)
        if (hasWord(fields.GetFieldDefn(field)->GetNameRef(), {"name", "nom", "nombre", "nome"}) &&
            std::ranges::any_of(values[field], [](const std::string& value) { return !value.empty(); }))
            return field;
    return std::nullopt;
}

void readLayer(OGRLayer& layer, const Path& path, const Crs& crs, const Progress& progress,
               std::vector<Outline>& outlines)
{
    std::vector<Feature> features;
    CPLErrorReset();
    for (const auto& feature : layer) {
        progress.throwIfCancelled();
        Feature read{polygonsOf(feature->GetGeometryRef())};
        for (int field = 0; field < feature->GetFieldCount(); ++field)
            read.values.emplace_back(trimmed(feature->GetFieldAsString(field)));
        if (!read.shape.IsEmpty())
            features.push_back(std::move(read));
    }
    if (CPLGetLastErrorType() == CE_Failure)
        throw BadInput("damaged-file", fmt::format("{} is cut off or damaged ({}). Copy it again, with its side files.",
                                                   path.string(), lastGdalError()))
            .in(path);
    if (features.empty())
        return;
    for (Feature& feature : features)
        feature.shape = repaired(feature.shape);
    OGRFeatureDefn& fields = *layer.GetLayerDefn();
    keepGlaciers(features, fields.GetFieldIndex("line_type"), path, progress);

    std::vector<std::vector<std::string>> values(fields.GetFieldCount());
    for (const Feature& feature : features)
        for (std::size_t field = 0; field < values.size(); ++field)
            values[field].push_back(feature.values[field]);
    const std::optional<int> key = namingField(fields, values), label = labelField(fields, values);
    const CrsTransform toWanted(crsOf(layer, path, crs, progress), crs);
    std::map<std::string, int> uses;
    for (const Feature& feature : features) {
        Outline outline{.name = key ? feature.values[*key] : std::to_string(outlines.size() + 1),
                        .label = label ? feature.values[*label] : ""};
        if (const int use = ++uses[outline.label]; !key && !outline.label.empty())
            outline.name = use == 1 ? outline.label : fmt::format("{} ({})", outline.label, use);
        for (const OGRPolygon* part : feature.shape)
            for (const OGRLinearRing* ring : *part) {
                std::vector<MapPoint>& points = outline.rings.emplace_back();
                for (const OGRPoint& point : *ring)
                    points.push_back({point.getX(), point.getY()});
                toWanted.apply(points);
            }
        outlines.push_back(std::move(outline));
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
    const GdalUse gdal;
    const std::vector<DatasetPtr> datasets = tryOpenAll(path, GDAL_OF_VECTOR);
    if (datasets.empty())
        throw BadInput("unreadable-file",
                       fmt::format("{} is not a vector file that can be read. Give a GeoPackage, GeoJSON, or a "
                                   "shapefile with its side files.",
                                   path.string()))
            .in(path);
    std::vector<Outline> outlines;
    for (const DatasetPtr& dataset : datasets)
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
