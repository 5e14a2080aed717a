#include "widgets/terrain/terrain_stage.h"

namespace firnlight {
namespace {

constexpr double lowestPitchDeg = 2.0, highestPitchDeg = 90.0;

/// Points whose hull holds the block.
std::vector<Vec3> hullOf(const TerrainStage& stage)
{
    constexpr int parts = 16;
    const Georef& grid = stage.mesh->geometry().georef();
    std::vector<Vec3> points;
    for (int row = 0; row <= parts; ++row)
        for (int col = 0; col <= parts; ++col) {
            const Vec3 point = stage.groundAt({1.0 * grid.width * col / parts, 1.0 * grid.height * row / parts});
            points.push_back({point.x, point.y, std::fmax(point.z, 0.0)});
            points.push_back({point.x, point.y, -0.02 * stage.mesh->radiusM() * stage.exaggeration});
        }
    return points;
}

} // namespace

Vec3 TerrainStage::groundAt(CellPoint cell) const noexcept
{
    const Vec3 point = mesh->pointAt(cell);
    return {point.x, point.y, point.z * exaggeration};
}

std::optional<Vec3> TerrainStage::groundUnder(QPointF pixel) const
{
    const Vec3 eye = camera.eye(), ray = camera.ray(pixel, picture);
    const auto hit = mesh->hit({eye.x, eye.y, eye.z / exaggeration}, {ray.x, ray.y, ray.z / exaggeration});
    if (!hit || mesh->heightAt(*hit) - hit->z > 0.01 * mesh->spacingM()) // on a wall of the block
        return {};
    return Vec3{hit->x, hit->y, hit->z * exaggeration};
}

std::optional<GeoPoint> TerrainStage::placeUnder(QPointF pixel) const
{
    const std::optional<Vec3> ground = groundUnder(pixel);
    return ground ? std::optional(mesh->geometry().place(mesh->cellAt(*ground))) : std::nullopt;
}

bool TerrainStage::isHidden(const Vec3& point) const
{
    // Lifted, or a point on the ground would hide behind the facet that it lies on.
    const Vec3 from{point.x, point.y, point.z / exaggeration + 0.5 * mesh->spacingM()}, eye = camera.eye();
    return mesh->hit(from, Vec3{eye.x, eye.y, eye.z / exaggeration} - from, 1.0).has_value();
}

Vec3 TerrainStage::onDome(const SkyPoint& direction) const noexcept
{
    const Vec3 centre{0.0, 0.0, 0.5 * mesh->reliefM() * exaggeration};
    return centre + towards(direction.azimuthDeg, direction.elevationDeg) * (0.85 * mesh->radiusM());
}

void TerrainStage::frame(const std::vector<SkyPoint>& sky)
{
    std::vector<Vec3> points = hullOf(*this);
    for (const SkyPoint& direction : sky)
        if (direction.elevationDeg >= 0.0)
            points.push_back(onDome(direction));
    camera = {.focus = {0.0, 0.0, 0.3 * mesh->reliefM() * exaggeration},
              .headingDeg = mesh->geometry().centre().latDeg >= 0.0 ? 332.0 : 152.0,
              .pitchDeg = 32.0,
              .distanceM = 8.0 * (mesh->radiusM() + mesh->reliefM() * exaggeration)};
    for (int round = 0; round < 12 && !picture.isEmpty(); ++round) {
        QPolygonF seen;
        for (const Vec3& point : points)
            seen << project(point).value_or(QPointF());
        const QRectF box = seen.boundingRect();
        const QPointF offset = box.center() - QRectF({}, picture).center();
        camera.focus =
            camera.focus + (camera.right() * offset.x() - camera.up() * offset.y()) * camera.metresPerPixel(picture);
        camera.distanceM *= std::sqrt(std::max(box.width() / picture.width(), box.height() / picture.height()) / 0.9);
    }
    // Slides the focus along the line of sight to half the relief's height, so that orbits turn about the block.
    const double slideM = (camera.focus.z - 0.5 * mesh->reliefM() * exaggeration) / -camera.forward().z;
    camera.focus = camera.focus + camera.forward() * slideM;
    camera.distanceM += slideM;
}

void TerrainStage::orbit(QPointF pixels)
{
    camera.headingDeg = degrees(wrapAzimuth(radians(camera.headingDeg + 0.3 * pixels.x())));
    camera.pitchDeg += 0.3 * pixels.y();
}

void TerrainStage::pan(QPointF pixels)
{
    const double foreshortening = std::max(std::sin(radians(camera.pitchDeg)), 0.25);
    const Vec3 shift = towards(camera.headingDeg, 0.0) * (pixels.y() / foreshortening) - camera.right() * pixels.x();
    camera.focus = camera.focus + shift * camera.metresPerPixel(picture);
}

void TerrainStage::zoom(double factor, QPointF pixel)
{
    const double farthestM = 40.0 * (mesh->radiusM() + mesh->reliefM() * exaggeration);
    factor = std::min(std::max(camera.distanceM * factor, 4.0 * mesh->spacingM()), farthestM) / camera.distanceM;
    const Vec3 pivot = groundUnder(pixel).value_or(camera.focus);
    camera.focus = pivot + (camera.focus - pivot) * factor;
    camera.distanceM *= factor;
}

void TerrainStage::constrain()
{
    const double limitM = 2.0 * mesh->radiusM();
    camera.focus = {std::clamp(camera.focus.x, -limitM, limitM), std::clamp(camera.focus.y, -limitM, limitM),
                    std::clamp(camera.focus.z, 0.0, mesh->reliefM() * exaggeration)};
    camera.pitchDeg = std::clamp(camera.pitchDeg, lowestPitchDeg, highestPitchDeg);
    const auto depthM = [this] { // NaN beside the DEM
        return mesh->heightAt(camera.eye()) * exaggeration + mesh->spacingM() - camera.eye().z;
    };
    while (depthM() > 0.0 && camera.pitchDeg < highestPitchDeg)
        camera.pitchDeg = std::min(camera.pitchDeg + 0.25, highestPitchDeg);
    if (depthM() > 0.0)
        camera.distanceM += depthM();
}

} // namespace firnlight
