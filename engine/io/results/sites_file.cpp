#include "engine/io/results/sites_file.h"

#include "engine/core/crs.h"
#include "engine/core/text.h"
#include "engine/io/results/table_file.h"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include <atomic>

namespace firnlight {
namespace {

/// In GPX the fields are its own elements, so that receivers show them.
bool addPoints(GDALDataset& dataset, std::span<const PlannedSite> sites, bool isGpx)
{
    OGRSpatialReference system(Crs::wgs84().wkt().c_str());
    system.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    OGRLayer* layer = dataset.CreateLayer(isGpx ? "waypoints" : "sites", &system, wkbPoint, nullptr);
    if (layer == nullptr)
        return false;
    if (!isGpx)
        for (const auto& [name, type] : {std::pair{"station", OFTString},
                                         {"elevation", OFTReal},
                                         {"slope", OFTReal},
                                         {"aspect", OFTReal},
                                         {"kept", OFTInteger}})
            if (OGRFieldDefn field(name, type); layer->CreateField(&field) != OGRERR_NONE)
                return false;
    return std::ranges::all_of(sites, [&](const PlannedSite& site) {
        OGRFeature feature(layer->GetLayerDefn());
        feature.SetField(isGpx ? "name" : "station", site.name.c_str());
        feature.SetField(isGpx ? "ele" : "elevation", std::round(10.0 * site.elevationM) / 10.0);
        if (isGpx) {
            feature.SetField("desc", fmt::format("{} station; sensor tilted {:.0f} degrees towards {:.0f} degrees",
                                                 site.kept ? "Existing" : "Proposed", site.slopeDeg, site.aspectDeg)
                                         .c_str());
        } else {
            feature.SetField("slope", site.slopeDeg);
            feature.SetField("aspect", site.aspectDeg);
            feature.SetField("kept", site.kept ? 1 : 0);
        }
        const OGRPoint point(site.place.lonDeg, site.place.latDeg);
        feature.SetGeometry(&point);
        return layer->CreateFeature(&feature) == OGRERR_NONE;
    });
}

/// Made in memory, as GDAL does not notice every failure to write.
std::string asVectors(const Path& path, std::span<const PlannedSite> sites, bool isGpx)
{
    static std::atomic<int> made = 0;
    const std::string name = fmt::format("/vsimem/sites{}.{}", made++, isGpx ? "gpx" : "gpkg");
    const GdalUse gdal;
    GDALDriver* driver = GetGDALDriverManager()->GetDriverByName(isGpx ? "GPX" : "GPKG");
    DatasetPtr dataset(driver ? driver->Create(name.c_str(), 0, 0, 0, GDT_Unknown, nullptr) : nullptr);
    const bool written = dataset && addPoints(*dataset, sites, isGpx);
    dataset.reset();
    vsi_l_offset length = 0;
    const std::unique_ptr<GByte, void (*)(void*)> bytes(VSIGetMemFileBuffer(name.c_str(), &length, TRUE), VSIFree);
    if (!written || !bytes)
        throwCannotWrite(path, lastGdalError());
    return {bytes.get(), bytes.get() + length};
}

} // namespace

Table tableOf(std::span<const PlannedSite> sites)
{
    Table table({Table::text("station"), Table::decimals("lat", 7), Table::decimals("lon", 7),
                 Table::decimals("elevation", 1), Table::decimals("slope", 2), Table::decimals("aspect", 1)});
    for (const PlannedSite& site : sites)
        table.add({site.name, site.place.latDeg, site.place.lonDeg, site.elevationM, site.slopeDeg, site.aspectDeg});
    return table;
}

void writeSites(const Path& path, std::span<const PlannedSite> sites)
{
    const std::string ending = lowerCase(path.extension().string());
    if (ending != ".csv" && ending != ".gpx" && ending != ".gpkg")
        throwCannotWrite(path, "its name must end in .gpx, .gpkg or .csv");
    writeFileAtomically(path, ending == ".csv" ? formatCsv(tableOf(sites)) : asVectors(path, sites, ending == ".gpx"));
}

} // namespace firnlight
