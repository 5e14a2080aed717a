#include "engine/terrain/site.h"

#include "engine/atmosphere/sky_shape.h"
#include "engine/terrain/slope.h"

namespace firnlight {
namespace {

constexpr int siteDirections = 360;

/// The mean of `term(azimuth, horizon)` around the compass.
template <class Term>
double meanAround(const Horizon& horizon, Term term)
{
    double sum = 0.0;
    for (int i = 0; i < siteDirections; ++i) {
        const double azimuthRad = 2.0 * pi * i / siteDirections;
        sum += term(azimuthRad, std::max(0.0, horizon.elevationRad(azimuthRad)));
    }
    return sum / siteDirections;
}

/// A single point can afford to march its rays.
Horizon marchHorizon(const Relief& relief, CellPoint cell, GeoPoint place, double eyeM)
{
    constexpr double stepPerDistance = 0.005, noTerrainTangent = -0.1;
    const GroundFrame ground = relief.dem().geometry().frameAt(cell);
    const double longSideM = std::max(ground.colStepM.length(), ground.rowStepM.length());
    const double shortSideM = std::min(ground.colStepM.length(), ground.rowStepM.length());
    const LocalAxes axes(place);
    const Window bounds = relief.dem().bounds();
    Horizon horizon{std::vector<float>(siteDirections)};
    for (int i = 0; i < siteDirections; ++i) {
        const CellPoint perM = ground.cellsAlong(axes.direction(0.0, 2.0 * pi * i / siteDirections));
        double tangent = -INFINITY;
        for (double r = longSideM; r < shadingReachM && tangent * r < relief.highestM() - eyeM;
             r += std::max({0.5 * shortSideM, 0.05 * longSideM, stepPerDistance * r})) {
            const CellPoint point{cell.col + perM.col * r, cell.row + perM.row * r};
            if (point.col < 0.0 || point.row < 0.0 || point.col > bounds.width || point.row > bounds.height)
                break;
            tangent = std::fmax(tangent, (relief.elevationAtM(point) - eyeM) / r - r / (2.0 * earthRadiusM));
        }
        horizon.elevationsRad[i] = float(std::atan(std::isinf(tangent) ? noTerrainTangent : tangent));
    }
    return horizon;
}

} // namespace

double Tilt::incidence(double sunElevationRad, double sunAzimuthRad) const noexcept
{
    return std::sin(sunElevationRad) * std::cos(slopeRad) +
           std::cos(sunElevationRad) * std::sin(slopeRad) * std::cos(sunAzimuthRad - aspectRad);
}

double Horizon::elevationRad(double azimuthRad) const noexcept
{
    const std::size_t count = elevationsRad.size();
    if (count == 0)
        return 0.0;
    const double position = wrapAzimuth(azimuthRad) / (2.0 * pi) * double(count);
    const auto before = std::size_t(position);
    return std::lerp(double(elevationsRad[before % count]), double(elevationsRad[(before + 1) % count]),
                     position - double(before));
}

double Horizon::skyView(Tilt surface) const noexcept
{
    const double cosSlope = std::cos(surface.slopeRad), sinSlope = std::sin(surface.slopeRad);
    return std::min(1.0, meanAround(*this, [&](double azimuthRad, double horizonRad) {
                        const double facing = sinSlope * std::cos(azimuthRad - surface.aspectRad);
                        const double h = pi / 2 - std::max(horizonRad, std::atan2(-facing, cosSlope));
                        return cosSlope * std::sin(h) * std::sin(h) + facing * (h - std::sin(h) * std::cos(h));
                    }));
}

double Horizon::band(Tilt surface) const noexcept
{
    return pi * std::sin(surface.slopeRad) * meanAround(*this, [&](double azimuthRad, double horizonRad) {
               return std::max(std::cos(azimuthRad - surface.aspectRad), 0.0) *
                      std::max(1.0 - std::tan(horizonRad) / horizonBandTangent, 0.0);
           });
}

double Horizon::openSolidAngle() const noexcept
{
    return 1.0 - meanAround(*this, [](double, double horizonRad) { return std::sin(horizonRad); });
}

struct SiteSurvey::State {
    Dem dem;
    std::optional<Relief> relief;
};

SiteSurvey::SiteSurvey(Dem dem) : m_state(std::make_unique<State>(State{std::move(dem)})) {}
SiteSurvey::~SiteSurvey() = default;
SiteSurvey::SiteSurvey(SiteSurvey&&) noexcept = default;
SiteSurvey& SiteSurvey::operator=(SiteSurvey&&) noexcept = default;

std::optional<Site> SiteSurvey::at(GeoPoint place, double eyeHeightM)
{
    constexpr int patchSide = 256;
    const Dem& dem = m_state->dem;
    const CellPoint cell = dem.geometry().cell(place);
    if (!(cell.col >= 0.0 && cell.row >= 0.0 && cell.col < dem.georef().width && cell.row < dem.georef().height))
        return std::nullopt;
    const int col = int(cell.col), row = int(cell.row);
    if (!m_state->relief || !m_state->relief->window().contains(col, row))
        m_state->relief.emplace(
            dem, Window{col / patchSide * patchSide, row / patchSide * patchSide, patchSide, patchSide}.within(
                     dem.bounds()));
    const Relief& relief = *m_state->relief;
    if (std::isnan(relief.elevationM(col, row)))
        return std::nullopt;
    const float betweenCellsM = relief.elevationAtM(cell);
    const double groundM = std::isnan(betweenCellsM) ? relief.elevationM(col, row) : betweenCellsM;
    return Site{place, cell, groundM, groundTilt(relief, col, row),
                marchHorizon(relief, cell, place, groundM + eyeHeightM)};
}

} // namespace firnlight
