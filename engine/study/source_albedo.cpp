#include "engine/study/source_albedo.h"

#include "engine/core/text.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace firnlight {
namespace {

constexpr double reachS = 7.0 * secondsPerDay;

SourceAlbedo ofStations(const std::vector<Station>& stations, double usual)
{
    constexpr float leastWm2 = 50.0F;
    std::map<UnixTime, std::pair<double, double>> days; // reflected and global, by noon
    std::vector<std::string> names;
    for (const Station& station : stations) {
        for (std::size_t row = 0; row < station.reflectedWm2.size() && station.sensor.slopeRad == 0.0; ++row) {
            const float global = station.globalWm2[row], reflected = station.reflectedWm2[row];
            if (!(global > leastWm2 && reflected > 0.0F))
                continue;
            auto& sums = days[solarDay(solarDate(station.times[row], station.place->lonDeg), stations[0].place->lonDeg)
                                  .middle()];
            sums = {sums.first + reflected, sums.second + global};
            if (names.empty() || names.back() != station.name)
                names.push_back(station.name);
        }
    }
    if (days.empty())
        return {};
    const auto on = [days = std::make_shared<const decltype(days)>(std::move(days)), usual](UnixTime time) {
        auto nearest = days->lower_bound(time);
        if (nearest == days->end() ||
            (nearest != days->begin() && time - std::prev(nearest)->first < nearest->first - time))
            --nearest;
        // Snow on the upper dome makes the ground seem brighter than any snow.
        return std::abs(nearest->first - time) > reachS
                   ? usual
                   : std::clamp(nearest->second.first / nearest->second.second, 0.05, 0.9);
    };
    return {on, "the light that " + joined(names, ", ") + " saw reflected"};
}

} // namespace

SourceAlbedo albedoOfSource(const std::vector<Station>& stations, const ProductPtr& product, const Dem* dem,
                            double usual)
{
    if (SourceAlbedo measured = ofStations(stations, usual);
        measured.on || !product || !dem || !product->has(Flux::Albedo))
        return measured;
    const GeoPoint centre = dem->geometry().centre();
    const Georef& grid = product->georef();
    const CellPoint cell = grid.toCell(CrsTransform(Crs::wgs84(), grid.crs)({centre.lonDeg, centre.latDeg}));
    const Window window = windowAround({&cell, 1});
    if (window.empty())
        return {};
    const auto on = [=](UnixTime time) {
        const UnixTime noon = solarDay(solarDate(time, centre.lonDeg), centre.lonDeg).middle();
        const std::vector<ProductStep>& steps = product->steps();
        const auto step =
            std::min(std::ranges::upper_bound(steps, noon, {}, [](const ProductStep& one) { return one.interval.end; }),
                     steps.end() - 1);
        const float albedo = product->read(step - steps.begin(), window, Flux::Albedo)[0];
        return albedo >= 0.0F && albedo <= 1.0F && step->interval.start < noon + reachS ? albedo : usual;
    };
    return {on, "the albedo in " + product->name()};
}

} // namespace firnlight
