#include "tests/support/ray_march.h"

#include <hwy/targets.h>

namespace firnlight::test {

RayMarch::RayMarch(const Dem& dem) : m_dem(dem), m_elevationsM(dem.read(dem.bounds())) {}

double RayMarch::horizonRad(int col, int row, double azimuthRad) const
{
    const GroundFrame ground = m_dem.geometry().frameAt({col + 0.5, row + 0.5});
    const CellPoint perM = ground.cellsAlong(LocalAxes(placeUnder(ground.up)).direction(0.0, azimuthRad));
    const double cellM = 1.0 / std::hypot(perM.col, perM.row);
    const Grid& z = m_elevationsM;
    double tangent = -1e9;
    for (double r = cellM;; r += 0.5 * cellM) {
        const double x = col + perM.col * r, y = row + perM.row * r;
        if (x < 0.0 || y < 0.0 || x >= z.width() - 1 || y >= z.height() - 1)
            return std::atan(tangent);
        const int i = int(x), j = int(y);
        const double a = x - i, b = y - j;
        const double heightM =
            (1 - b) * ((1 - a) * z(i, j) + a * z(i + 1, j)) + b * ((1 - a) * z(i, j + 1) + a * z(i + 1, j + 1));
        tangent = std::fmax(tangent, (heightM - z(col, row) - r * r / (2.0 * earthRadiusM)) / r);
    }
}

Horizon RayMarch::horizon(int col, int row) const
{
    Horizon horizon;
    for (int azimuthDeg = 0; azimuthDeg < 360; azimuthDeg += 2)
        horizon.elevationsRad.push_back(float(horizonRad(col, row, radians(azimuthDeg))));
    return horizon;
}

bool RayMarch::isOpen(int col, int row, const Vec3& sun) const
{
    const LocalAxes axes(placeUnder(m_dem.geometry().frameAt({col + 0.5, row + 0.5}).up));
    return axes.elevationRad(sun) > horizonRad(col, row, axes.azimuthRad(sun));
}

void forEachInstructionSet(const std::function<void(const char* name)>& task)
{
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        hwy::GetChosenTarget().Update(target);
        task(hwy::TargetName(target));
    }
    hwy::SetSupportedTargetsForTest(0);
    hwy::GetChosenTarget().DeInit();
}

} // namespace firnlight::test
