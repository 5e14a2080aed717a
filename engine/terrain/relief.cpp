#include "engine/terrain/relief.h"

namespace firnlight {
namespace {

float highestOf(const Grid& elevationsM)
{
    float highestM = -INFINITY;
    for (const float elevationM : elevationsM.values())
        highestM = elevationM > highestM ? elevationM : highestM;
    return highestM;
}

/// `x` and `y` count from the first cell's centre. A void that has any weight gives noData.
float bilinear(const Grid& grid, double x, double y)
{
    if (!(x >= -0.5 && y >= -0.5 && x <= grid.width() - 0.5 && y <= grid.height() - 0.5))
        return noData;
    constexpr float onCentre = 1e-3F;
    const auto mix = [](float a, float b, float t) {
        return t < onCentre ? a : t > 1.0F - onCentre ? b : a + (b - a) * t;
    };
    const int col = std::max(0, int(x)), row = std::max(0, int(y));
    const int nextCol = std::min(col + 1, grid.width() - 1), nextRow = std::min(row + 1, grid.height() - 1);
    const auto across = float(x - col), down = float(y - row);
    return mix(mix(grid(col, row), grid(nextCol, row), across), mix(grid(col, nextRow), grid(nextCol, nextRow), across),
               down);
}

} // namespace

Relief::Relief(const Dem& dem, const Window& window, const Progress& progress)
    : m_dem(dem), m_window(window), m_frame(dem.frameAt(window.col + window.width / 2, window.row + window.height / 2))
{
    const GroundFrame ground = dem.geometry().frameAtCentreOf(m_frame);
    const auto cellsInReach = [](const Vec3& stepM) {
        return int(std::min(std::ceil(shadingReachM / stepM.length()), 1e8)) + 1;
    };
    const int cols = cellsInReach(ground.colStepM), rows = cellsInReach(ground.rowStepM);
    const Window reach =
        Window{window.col - cols, window.row - rows, window.width + 2 * cols, window.height + 2 * rows}.within(
            dem.bounds());
    m_nearWindow = window.grown(nearMargin).within(reach);
    m_near = dem.read(m_nearWindow);
    progress.advance(0.5);
    if (m_nearWindow != reach) {
        m_farWindow = reach.coarsened(dem.overviewFactor());
        m_far = dem.averaged(m_farWindow, dem.overviewFactor(), progress.part(0.0));
    }
    m_highestM = std::max(highestOf(m_near), highestOf(m_far));
    progress.advance(0.5);
}

float Relief::elevationAtM(CellPoint point) const noexcept
{
    const double x = point.col - m_nearWindow.col, y = point.row - m_nearWindow.row;
    if (x >= 0.0 && y >= 0.0 && x <= m_nearWindow.width && y <= m_nearWindow.height)
        return bilinear(m_near, x - 0.5, y - 0.5);
    const double factor = m_dem.overviewFactor();
    if (m_far.empty() || point.col > m_dem.georef().width || point.row > m_dem.georef().height)
        return noData;
    return bilinear(m_far, point.col / factor - m_farWindow.col - 0.5, point.row / factor - m_farWindow.row - 0.5);
}

} // namespace firnlight
