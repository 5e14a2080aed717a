#include "engine/radiation/snapshots/level_clear_sky.h"

#include "engine/core/parallel.h"

namespace firnlight {
namespace {

/// The models are slow, and smooth: across one patch a parabola in height and a line in mu follow them to 0.1 W/m2.
class PatchFit {
public:
    PatchFit(const ClearSky& sky, const Sun& sun, double mu, double latDeg, float lowM, float highM)
        : m_mu(mu), m_middleM(0.5 * (lowM + highM)), m_halfM(std::max(0.45 * (highM - lowM), 1.0))
    {
        for (int i = 0; i < 3; ++i)
            m_nodes[i] = sky.light(mu, sun.topWm2, m_middleM + (i - 1) * m_halfM, latDeg);
        m_higherSun = sky.light(mu + muStep, sun.topWm2, m_middleM, latDeg);
    }

    [[nodiscard]] SkyLight at(double mu, double elevationM) const noexcept
    {
        const double h = (elevationM - m_middleM) / m_halfM;
        const auto part = [&](double SkyLight::*of) {
            const double low = m_nodes[0].*of, middle = m_nodes[1].*of, high = m_nodes[2].*of;
            return middle + 0.5 * h * (high - low + h * (high + low - 2.0 * middle)) +
                   (m_higherSun.*of - middle) * (mu - m_mu) / muStep;
        };
        return {part(&SkyLight::beamNormalWm2), part(&SkyLight::diffuseWm2)};
    }

private:
    static constexpr double muStep = 1e-4;
    double m_mu, m_middleM, m_halfM;
    std::array<SkyLight, 3> m_nodes;
    SkyLight m_higherSun;
};

} // namespace

LevelClearSky::LevelClearSky(const Dem& dem, const Window& window, const LightModel& model)
    : m_dem(dem), m_window(window), m_clearSky(model.clearSky), m_elevationsM(dem.read(window))
{
    if (model.clearSky.model == ClearSkyModel::Yang && model.aod550)
        m_aod550 = model.aod550->read(window);
    if (model.clearSky.model == ClearSkyModel::Yang && model.waterCm)
        m_waterCm = model.waterCm->read(window);
}

void LevelClearSky::fill(UnixTime time, const Window& cells, Patch& patch) const
{
    const Window own = cells.relativeTo(m_window);
    float lowM = INFINITY, highM = -INFINITY;
    for (int row = own.row; row < own.endRow(); ++row)
        for (int col = own.col; col < own.endCol(); ++col) {
            lowM = std::min(lowM, m_elevationsM(col, row)); // passes over NaN in this order
            highM = std::max(highM, m_elevationsM(col, row));
        }
    const Sun sun = sunAt(time);
    const GroundFrame ground = m_dem.geometry().frameAtCentreOf(cells);
    const double latDeg = placeUnder(ground.up).latDeg;
    const double muPerCol = ground.colStepM.dot(sun.direction) / earthRadiusM;
    const double muPerRow = ground.rowStepM.dot(sun.direction) / earthRadiusM;
    patch.mu = ground.up.dot(sun.direction);
    const PatchFit fit(m_clearSky, sun, std::max(patch.mu, 1e-4), latDeg, lowM, highM);
    const bool airVaries = !m_aod550.empty() || !m_waterCm.empty();

    for (int row = 0; row < own.height; ++row)
        for (int col = 0; col < own.width; ++col) {
            const int c = own.col + col, r = own.row + row, i = row * SkyPatch::stride + col;
            const double mu =
                patch.mu + (col + 0.5 - 0.5 * own.width) * muPerCol + (row + 0.5 - 0.5 * own.height) * muPerRow;
            SkyLight light = mu > 0.0 ? fit.at(mu, m_elevationsM(c, r)) : SkyLight{};
            if (airVaries) {
                ClearSky sky = m_clearSky;
                if (!m_aod550.empty() && !std::isnan(m_aod550(c, r)))
                    sky.aod550 = m_aod550(c, r);
                if (!m_waterCm.empty() && !std::isnan(m_waterCm(c, r)))
                    sky.waterCm = m_waterCm(c, r);
                light = sky.light(mu, sun.topWm2, m_elevationsM(c, r), latDeg);
            }
            const bool isVoid = std::isnan(m_elevationsM(c, r));
            patch.directWm2[i] = isVoid ? noData : float(light.beamNormalWm2 * mu);
            patch.globalWm2[i] = isVoid ? noData : float(light.globalWm2(mu));
        }
}

Grid LevelClearSky::globalWm2(UnixTime time) const
{
    Grid values(m_window.width, m_window.height);
    const std::vector<Window> pieces = m_window.cut(SkyPatch::stride, SkyPatch::stride);
    parallelFor(int(pieces.size()), [&](int index) {
        const auto patch = std::make_unique_for_overwrite<Patch>();
        fill(time, pieces[index], *patch);
        const Window own = pieces[index].relativeTo(m_window);
        for (int row = 0; row < own.height; ++row)
            std::copy_n(&patch->globalWm2[std::size_t{SkyPatch::stride} * row], own.width,
                        &values(own.col, own.row + row));
    });
    return values;
}

} // namespace firnlight
