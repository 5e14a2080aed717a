#pragma once

#include "engine/terrain/site.h"

#include <functional>

namespace firnlight::test {

/// The oracle for the sweeps: one plain ray for each cell and direction, over the whole DEM at full resolution.
class RayMarch {
public:
    explicit RayMarch(const Dem& dem);

    [[nodiscard]] double horizonRad(int col, int row, double azimuthRad) const;
    /// In 180 directions.
    [[nodiscard]] Horizon horizon(int col, int row) const;
    /// Whether no terrain hides the sun.
    [[nodiscard]] bool isOpen(int col, int row, const Vec3& sun) const;

private:
    Dem m_dem;
    Grid m_elevationsM;
};

/// Runs `task` once for each vector instruction set that this processor has and the kernels were built for.
void forEachInstructionSet(const std::function<void(const char* name)>& task);

} // namespace firnlight::test
