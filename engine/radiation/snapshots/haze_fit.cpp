#include "engine/radiation/snapshots/haze_fit.h"

#include "engine/radiation/maps/terrain_light.h"
#include "engine/radiation/snapshots/sky_ratio.h"

namespace firnlight {
namespace {

struct Sample {
    double snapshotWm2 = 0.0, clearWm2 = 0.0;
    double elevationM = 0.0, topWm2 = 0.0;
    Exposure exposure;
};

std::optional<Window> windowToSample(const Dem& dem, const RasterSource& snapshot, const Progress& progress)
{
    constexpr int side = 384;
    const Window all = dem.bounds();
    const int col = std::max(0, (all.width - side) / 2), row = std::max(0, (all.height - side) / 2);
    const Window centred = all.relativeTo({col, row, 0, 0});
    std::vector<Window> pieces = centred.cut(side, side);
    std::ranges::stable_sort(pieces, {}, [](const Window& piece) { return std::hypot(piece.col, piece.row); });
    for (const Window& piece : pieces) {
        progress.throwIfCancelled();
        const Window cells = piece.relativeTo(centred);
        const Window inFrame = cells.within(dem.frameAt(cells.col + cells.width / 2, cells.row + cells.height / 2));
        const Grid values = snapshot.read(inFrame);
        if (std::ranges::count_if(values.values(), [](float value) { return value > 0.0F; }) >= 200)
            return inFrame;
    }
    return std::nullopt;
}

std::vector<Sample> samplesOf(const Snapshot& snapshot, TerrainLight& light, const Window& window,
                              const Progress& progress)
{
    light.add({snapshot.time, snapshot.time}, progress);
    const LightMaps clear = light.take(true, progress);
    const Grid values = snapshot.values->read(window);
    const Sun sun = sunAt(snapshot.time);
    const Relief& relief = light.relief();
    const Window inRelief = window.relativeTo(relief.window());
    const auto known = std::ranges::count_if(values.values(), [](float value) { return value > 0.0F; });
    const int every = std::max(1, int(std::sqrt(double(known) / 2000.0)));
    std::vector<Sample> samples;
    for (int row = 0; row < window.height; row += every)
        for (int col = 0; col < window.width; col += every) {
            if (!(values(col, row) > 0.0F && clear.global(col, row) > 0.0F) || isAtShadowEdge(clear.sunshine, col, row))
                continue;
            const double view = light.skyView()(inRelief.col + col, inRelief.row + row);
            const Vec3 up = relief.dem().geometry().frameAt({window.col + col + 0.5, window.row + row + 0.5}).up;
            const Exposure exposure{
                up.dot(sun.direction),
                light.normals().at(inRelief.col + col, inRelief.row + row).dot(sun.direction),
                clear.sunshine(col, row) > 0.5F,
                view,
                clear.reflected(col, row) / (clear.horizontal(col, row) * std::max(1.0 - view, 1e-6)),
                light.horizonBand().empty() ? 0.0 : light.horizonBand()(inRelief.col + col, inRelief.row + row)};
            samples.push_back({values(col, row), clear.global(col, row),
                               relief.elevationM(window.col + col, window.row + row), sun.topWm2, exposure});
        }
    return samples;
}

/// How far the ratios scatter around each snapshot's median, as a share of it.
template <class Clear>
double misfit(const std::vector<std::vector<Sample>>& snapshots, Clear clearWm2)
{
    double sum = 0.0, count = 0.0;
    for (const std::vector<Sample>& samples : snapshots) {
        std::vector<double> logs;
        logs.reserve(samples.size());
        for (const Sample& sample : samples)
            logs.push_back(std::log(sample.snapshotWm2 / std::max(clearWm2(sample), 1e-3)));
        std::ranges::nth_element(logs, logs.begin() + std::ssize(logs) / 2);
        const double middle = logs.empty() ? 0.0 : logs[logs.size() / 2];
        for (const double value : logs)
            sum += std::abs(value - middle);
        count += double(logs.size());
    }
    return count > 0.0 ? sum / count : 0.0;
}

/// From the clearest air, 0, to the haziest, 1.
ClearSky withHaze(ClearSky sky, double haze)
{
    if (sky.model == ClearSkyModel::Esra)
        sky.linke = 1.0 + 7.0 * haze;
    else
        sky.aod550 = 1.5 * haze * haze;
    return sky;
}

} // namespace

std::optional<ClearSky> fitHaze(const Dem& dem, const LightModel& model, std::span<const Snapshot> slopeSnapshots,
                                const Progress& progress)
{
    if (model.clearSky.linke || model.clearSky.aod550 || model.aod550 || model.waterCm || slopeSnapshots.empty())
        return std::nullopt;
    const std::optional<Window> window = windowToSample(dem, *slopeSnapshots.front().values, progress);
    if (!window)
        return std::nullopt;
    constexpr std::size_t mostSnapshots = 6;
    TerrainLight light(dem, *window, model, nullptr, {}, progress);
    std::vector<std::vector<Sample>> samples;
    for (std::size_t i = 0; i < slopeSnapshots.size(); i += (slopeSnapshots.size() - 1) / mostSnapshots + 1)
        samples.push_back(samplesOf(slopeSnapshots[i], light, *window, progress));

    const double asModelled = misfit(samples, [](const Sample& sample) { return sample.clearWm2; });
    constexpr double negligibleMisfit = 0.002;
    if (asModelled < negligibleMisfit)
        return std::nullopt;
    const double latDeg = dem.geometry().centre().latDeg;
    double best = 0.5, leastMisfit = INFINITY;
    for (const double step : {0.1, 0.02, 0.004}) {
        const double centre = best;
        for (int i = -5; i <= 5; ++i) {
            const double haze = std::clamp(centre + i * step, 0.0, 1.0);
            const ClearSky sky = withHaze(model.clearSky, haze);
            const double found = misfit(samples, [&](const Sample& s) {
                return lightOnSlope(sky.light(s.exposure.mu, s.topWm2, s.elevationM, latDeg), s.topWm2, s.exposure,
                                    model.diffuse)
                    .global();
            });
            if (found < leastMisfit)
                std::tie(best, leastMisfit) = std::pair(haze, found);
        }
    }
    // At an end of the range the snapshots are no clear sky of any haze.
    const bool convincing = leastMisfit < 0.5 * asModelled && best > 0.0 && best < 1.0;
    return convincing ? std::optional(withHaze(model.clearSky, best)) : std::nullopt;
}

} // namespace firnlight
