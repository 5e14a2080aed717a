#include "engine/core/crs.h"

#include "engine/core/error.h"

#include <fmt/format.h>
#include <ogr_spatialref.h>

#include <cmath>
#include <mutex>

namespace firnlight {
namespace {

OGRSpatialReference systemOf(const Crs& crs)
{
    OGRSpatialReference system(crs.wkt().c_str());
    system.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return system;
}

} // namespace

Crs::Crs(const std::string& definition)
{
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    OGRSpatialReference system;
    const bool isBareCode = definition.find_first_not_of("0123456789") == std::string::npos;
    const std::string text = isBareCode ? "EPSG:" + definition : definition;
    if (system.SetFromUserInput(text.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) !=
            OGRERR_NONE ||
        !(system.IsGeographic() || system.IsProjected()))
        throw BadInput(
            "bad-crs",
            fmt::format("\"{:.80}\" is not a geographic or projected CRS. Write one like EPSG:32632.", definition));
    if (system.IsCompound()) {
        m_metresPerHeight = system.GetTargetLinearUnits("VERT_CS");
        system.StripVertical();
    }
    m_metresPerUnit = system.IsProjected() ? system.GetLinearUnits() : 1.0;
    char* wkt = nullptr;
    const char* const options[] = {"FORMAT=WKT2_2019", nullptr};
    system.exportToWkt(&wkt, options);
    m_wkt = wkt ? wkt : "";
    CPLFree(wkt);
    m_geographic = system.IsGeographic() != 0;
    m_name = system.GetName() ? system.GetName() : "unnamed";
    if (system.GetAuthorityName(nullptr) && system.GetAuthorityCode(nullptr))
        m_name += fmt::format(" ({}:{})", system.GetAuthorityName(nullptr), system.GetAuthorityCode(nullptr));
}

const Crs& Crs::wgs84()
{
    static const Crs crs(SRS_WKT_WGS84_LAT_LONG);
    return crs;
}

Crs Crs::rotatedPole(double poleLatDeg, double poleLonDeg, double northOnGridDeg)
{
    OGRSpatialReference system(wgs84().wkt().c_str());
    system.SetDerivedGeogCRSWithPoleRotationNetCDFCFConvention("Rotated pole", poleLatDeg, poleLonDeg, northOnGridDeg);
    char* wkt = nullptr;
    const char* const options[] = {"FORMAT=WKT2_2019", nullptr};
    system.exportToWkt(&wkt, options);
    const std::unique_ptr<char, decltype(&VSIFree)> owner(wkt, VSIFree);
    return Crs(wkt ? wkt : "");
}

bool Crs::sameAs(const Crs& other) const
{
    if (m_wkt == other.m_wkt || !isKnown() || !other.isKnown())
        return m_wkt == other.m_wkt;
    const char* const options[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", nullptr};
    const OGRSpatialReference theirs = systemOf(other);
    return systemOf(*this).IsSame(&theirs, options) != 0;
}

struct CrsTransform::State {
    std::mutex mutex;
    std::unique_ptr<OGRCoordinateTransformation> transform;
};

CrsTransform::CrsTransform(const Crs& from, const Crs& to)
{
    if (from.wkt() == to.wkt())
        return;
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    const OGRSpatialReference source = systemOf(from), target = systemOf(to);
    m_state = std::make_shared<State>();
    m_state->transform.reset(OGRCreateCoordinateTransformation(&source, &target));
    if (!m_state->transform)
        throw BadInput("bad-crs",
                       fmt::format("Coordinates cannot be converted from {} to {}. Check that both are right.",
                                   from.isKnown() ? from.name() : "an unknown CRS",
                                   to.isKnown() ? to.name() : "an unknown CRS"));
}

void CrsTransform::apply(std::span<MapPoint> points) const
{
    if (!m_state || points.empty())
        return;
    std::vector<double> x(points.size()), y(points.size());
    std::vector<int> converted(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        x[i] = points[i].x;
        y[i] = points[i].y;
    }
    {
        const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
        const std::lock_guard lock(m_state->mutex);
        m_state->transform->Transform(static_cast<int>(points.size()), x.data(), y.data(), nullptr, converted.data());
    }
    for (std::size_t i = 0; i < points.size(); ++i)
        points[i] = converted[i] && std::isfinite(x[i] + y[i]) ? MapPoint{x[i], y[i]} : MapPoint{NAN, NAN};
}

MapPoint CrsTransform::operator()(MapPoint point) const
{
    apply({&point, 1});
    return point;
}

} // namespace firnlight
