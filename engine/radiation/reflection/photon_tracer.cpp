#include "engine/radiation/reflection/photon_tracer.h"

#include "engine/core/parallel.h"
#include "engine/core/random.h"
#include "engine/terrain/terrain_mesh.h"

namespace firnlight {
namespace {

constexpr int mostBatches = 10;
/// A photon weaker than this plays Russian roulette.
constexpr double rouletteWeight = 0.3;
/// Only reached between walls of albedo 1.
constexpr int mostBounces = 1000;
/// Powers of the inverse root of x^5 = x + 1: their multiples spread a batch evenly over the cell and over the sky.
constexpr std::array<double, 4> evenSteps{0.8566748838545029, 0.7338918566271260, 0.6287067210378087,
                                          0.5385972572236101};

/// A direction above the surface, drawn in proportion to the cosine of its angle with the normal.
Vec3 lambertianDirection(const Vec3& normal, double radial, double around) noexcept
{
    // No triangle of a DEM faces due east, so this product is never 0.
    const Vec3 first = normal.cross({1.0, 0.0, 0.0}).unit(), second = normal.cross(first);
    const double sine = std::sqrt(radial), angle = 2.0 * pi * around;
    return first * (sine * std::cos(angle)) + second * (sine * std::sin(angle)) + normal * std::sqrt(1.0 - radial);
}

/// One of the model's rasters, on the full-resolution terrain.
class NearField {
public:
    NearField(const RasterPtr& raster, const Window& near)
        : m_near(near), m_values(raster ? raster->read(near) : Grid())
    {
    }

    [[nodiscard]] std::optional<double> at(CellPoint cell, std::optional<double> otherwise) const noexcept
    {
        const int col = static_cast<int>(cell.col), row = static_cast<int>(cell.row);
        if (m_values.empty() || !m_near.contains(col, row))
            return otherwise;
        const float value = m_values(col - m_near.col, row - m_near.row);
        return std::isnan(value) ? otherwise : value;
    }

private:
    Window m_near;
    Grid m_values;
};

/// The sky over one point, and the ground's albedo there.
struct Illumination {
    double beamWm2 = 0.0;        ///< on a surface that faces the sun
    double circumsolarWm2 = 0.0; ///< diffuse light that comes with the beam
    double domeWm2 = 0.0;        ///< from an open, even sky
    double bandWm2 = 0.0;        ///< from the horizon, on an open wall
    double horizontalWm2 = 0.0;
    double albedo = 0.0;
};

/// Photons' light, summed with the sloping area that each stands for.
struct Tally {
    double direct = 0.0, diffuse = 0.0, reflected = 0.0, lit = 0.0, area = 0.0;

    void add(const Tally& other, double weight) noexcept
    {
        direct += weight * other.direct;
        diffuse += weight * other.diffuse;
        reflected += weight * other.reflected;
        lit += weight * other.lit;
        area += weight * other.area;
    }
    [[nodiscard]] double globalWm2() const noexcept { return (direct + diffuse + reflected) / area; }
};

class Tracer {
public:
    Tracer(const Relief& relief, const LightModel& model, const Sun& sun, const Progress& progress)
        : m_mesh(relief, progress), m_model(model), m_sun{m_mesh.toMesh(sun.direction), sun.topWm2},
          m_pole(m_mesh.toMesh({0.0, 0.0, 1.0})), m_aod(model.aod550, relief.nearWindow()),
          m_water(model.waterCm, relief.nearWindow()), m_gain(model.clearSkyGain, relief.nearWindow()),
          m_albedo(model.albedo.field, relief.nearWindow())
    {
    }

    [[nodiscard]] Illumination illuminationOf(int col, int row) const
    {
        SurfacePoint centre = m_mesh.pointOn(col, row, 0.5, 0.5);
        centre.cell = {col + 0.5, row + 0.5};
        return illumination(centre);
    }

    /// Each batch shifts the same even pattern at random, so batches are independent and each is unbiased.
    [[nodiscard]] Tally batch(int col, int row, const Illumination& light, int photons, RandomStream& random) const
    {
        std::array<double, 4> draw{random.uniform(), random.uniform(), random.uniform(), random.uniform()};
        Tally sum;
        for (int photon = 0; photon < photons; ++photon) {
            for (std::size_t i = 0; i < draw.size(); ++i)
                draw[i] += evenSteps[i] - (draw[i] + evenSteps[i] >= 1.0 ? 1.0 : 0.0);
            const SurfacePoint point = m_mesh.pointOn(col, row, draw[2], draw[3]);
            const Vec3 direction = lambertianDirection(point.normal, draw[0], draw[1]);
            sum.add(follow(point, light, direction, random), 1.0 / point.normal.dot(point.up));
        }
        return sum;
    }

private:
    [[nodiscard]] Illumination illumination(const SurfacePoint& point) const
    {
        const double mu = point.up.dot(m_sun.direction);
        ClearSky air = m_model.clearSky;
        air.aod550 = m_aod.at(point.cell, air.aod550);
        air.waterCm = m_water.at(point.cell, air.waterCm);
        const SkyLight clear = air.light(mu, m_sun.topWm2, point.elevationM, degrees(std::asin(point.up.dot(m_pole))));
        const double gain = m_gain.at(point.cell, {}).value_or(1.0);
        const double beam = gain * clear.beamNormalWm2, diffuse = gain * clear.diffuseWm2;
        const DiffuseParts parts = partsOfDiffuse({beam, diffuse}, mu, m_sun.topWm2, m_model.diffuse);
        const double albedo = m_albedo.at(point.cell, {}).value_or(m_model.albedo.number);
        return {.beamWm2 = beam,
                .circumsolarWm2 = parts.aroundSunWm2,
                .domeWm2 = parts.evenWm2,
                .bandWm2 = parts.bandWm2,
                .horizontalWm2 = gain * clear.globalWm2(mu),
                .albedo = m_model.reflection == Reflection::None ? 0.0 : albedo};
    }

    /// lit x ci
    [[nodiscard]] double sunlit(const SurfacePoint& point) const noexcept
    {
        const double incidence = point.normal.dot(m_sun.direction);
        const bool facing = incidence > 0.0 && point.up.dot(m_sun.direction) > 0.0;
        return facing && !m_mesh.isBlocked(point, m_sun.direction) ? incidence : 0.0;
    }

    /// The sine of the slope, if a random point of the horizon's band that the slope faces is in view.
    [[nodiscard]] double bandSeen(const SurfacePoint& point, RandomStream& random) const
    {
        const Vec3 level = point.normal - point.up * point.normal.dot(point.up);
        const double sinSlope = level.length(), aside = 2.0 * random.uniform() - 1.0;
        if (sinSlope < 1e-6)
            return 0.0;
        const Vec3 direction = level.unit() * std::sqrt(1.0 - aside * aside) + point.up.cross(level.unit()) * aside +
                               point.up * (horizonBandTangent * random.uniform());
        return m_mesh.isBlocked(point, direction.unit()) ? 0.0 : sinSlope;
    }

    /// One photon's path, from the cell back to the sky. At each surface the sun is asked for directly.
    [[nodiscard]] Tally follow(SurfacePoint point, Illumination light, Vec3 direction, RandomStream& random) const
    {
        const double incidence = sunlit(point);
        Tally tally{.direct = incidence * light.beamWm2,
                    .diffuse = incidence * light.circumsolarWm2,
                    .lit = incidence > 0.0 ? 1.0 : 0.0,
                    .area = 1.0};
        if (light.bandWm2 != 0.0)
            tally.diffuse += light.bandWm2 * bandSeen(point, random);
        double weight = 1.0;
        for (int bounce = 0; bounce < mostBounces; ++bounce) {
            const std::optional<SurfacePoint> next = m_mesh.landing(point, direction);
            if (!next) {
                if (direction.dot(point.up) <= 0.0)
                    tally.reflected += weight * light.albedo * light.horizontalWm2;
                else
                    (bounce == 0 ? tally.diffuse : tally.reflected) += weight * light.domeWm2;
                break;
            }
            point = *next;
            light = illumination(point);
            weight *= light.albedo;
            if (weight > 0.0)
                tally.reflected += weight * sunlit(point) * (light.beamWm2 + light.circumsolarWm2);
            if (weight < rouletteWeight) {
                if (random.uniform() * rouletteWeight >= weight)
                    break;
                weight = rouletteWeight;
            }
            const double radial = random.uniform();
            direction = lambertianDirection(point.normal, radial, random.uniform());
        }
        return tally;
    }

    TerrainMesh m_mesh;
    const LightModel& m_model;
    Sun m_sun;
    Vec3 m_pole;
    NearField m_aod, m_water, m_gain, m_albedo;
};

void traceCell(const Tracer& tracer, const Window& window, int col, int row, const TraceSettings& settings,
               LightMaps& maps)
{
    const int demCol = window.col + col, demRow = window.row + row;
    const Illumination light = tracer.illuminationOf(demCol, demRow);
    const int batches = std::min(settings.photons, mostBatches);
    Tally total;
    double sum = 0.0, squares = 0.0;
    for (int number = 0; number < batches; ++number) {
        RandomStream random({settings.seed, demCol, demRow, number});
        const int photons = light.horizontalWm2 > 0.0 ? (settings.photons + number) / batches : 1;
        const Tally batch = tracer.batch(demCol, demRow, light, photons, random);
        total.add(batch, 1.0);
        sum += batch.globalWm2();
        squares += batch.globalWm2() * batch.globalWm2();
    }
    maps.global(col, row) = static_cast<float>(total.globalWm2());
    maps.direct(col, row) = static_cast<float>(total.direct / total.area);
    maps.diffuse(col, row) = static_cast<float>(total.diffuse / total.area);
    maps.reflected(col, row) = static_cast<float>(total.reflected / total.area);
    maps.sunshine(col, row) = static_cast<float>(total.lit / total.area);
    maps.horizontal(col, row) = static_cast<float>(light.horizontalWm2);
    const double variance = std::max(0.0, squares - sum * sum / batches) / (batches - 1.0);
    maps.error(col, row) = static_cast<float>(std::sqrt(variance / batches));
}

} // namespace

LightMaps tracePhotons(const Relief& relief, const LightModel& model, UnixTime time, const TraceSettings& settings,
                       const Progress& progress)
{
    const Window window = relief.window();
    const Tracer tracer(relief, model, sunAt(time), progress.part(0.05));
    LightMaps maps;
    for (Grid* map : maps.all())
        *map = Grid(window.width, window.height, noData);
    const Progress tracing = progress.part(0.95);
    const std::vector<Window> patches = maps.global.bounds().cut(16, 16);
    parallelFor(static_cast<int>(patches.size()), [&](int number) {
        const Window& patch = patches[number];
        for (int row = patch.row; row < patch.endRow(); ++row)
            for (int col = patch.col; col < patch.endCol(); ++col) {
                tracing.throwIfCancelled();
                if (!std::isnan(relief.elevationM(window.col + col, window.row + row)))
                    traceCell(tracer, window, col, row, settings, maps);
            }
        tracing.advance(1.0 / static_cast<double>(patches.size()));
    });
    return maps;
}

} // namespace firnlight
