#include "engine/study/uncertainty.h"

#include "engine/core/text.h"
#include "engine/stations/sky/spot_lattice.h"

#include <fmt/format.h>

namespace firnlight {

void addUncertainty(MapModel& model, const Dem& dem, const ClearSky& clearSky, SkyErrors errors)
{
    struct Kept {
        Window tile;
        std::optional<SpotLattice> lattice;
    };
    model.uncertainty = [&dem, clearSky, errors = std::move(errors), kept = std::make_shared<Kept>()](
                            const Window& tile, Interval interval, const Grid& slopeWm2, const Grid& levelWm2) {
        if (std::exchange(kept->tile, tile) != tile)
            kept->lattice.emplace(dem, tile);
        const std::vector<double> ofIndex = errors.ofIndex(kept->lattice->spots().values(), interval);
        Grid values(tile.width, tile.height);
        kept->lattice->add([&](std::size_t spot) { return ofIndex[spot]; }, tile, values.row(0), tile.width);

        constexpr double highM = 5000.0;
        const Vec3 up = dem.geometry().frameAtCentreOf(dem.frameAt(tile.col, tile.row)).up;
        const double lowWm2 = meanClearWm2(clearSky, {up, 0.0}, interval),
                     highWm2 = meanClearWm2(clearSky, {up, highM}, interval);
        const Grid elevationsM = dem.read(tile);
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = float(errorOfLightWm2(values[i], interval, slopeWm2[i], levelWm2[i],
                                              std::lerp(lowWm2, highWm2, elevationsM[i] / highM)));
        return values;
    };
}

double uncertaintyAtWm2(const Site& site, Interval interval, const SlopeLight& light, const ClearSky& clearSky,
                        const SkyErrors& errors)
{
    const Spot spot{LocalAxes(site.place).up, site.elevationM};
    return errorOfLightWm2(errors.ofIndex({&spot, 1}, interval).front(), interval, light.global(), light.horizontal,
                           meanClearWm2(clearSky, spot, interval));
}

std::string basisOf(const Radiation& radiation, const SkyErrors& errors)
{
    const std::string sizes = fmt::format("a bias of {:.0f} %, and {:.0f} % on a day, of the clear sky",
                                          100.0 * errors.sizes.bias, 100.0 * errors.sizes.day);
    const std::string near =
        errors.gauges.empty() ? ""
                              : fmt::format(" It is less near a station that measures, with a {} range of {:.0f} km.",
                                            errors.hasOwnRange ? "fitted" : "default", errors.cloudRangeM / 1000.0);
    if (errors.hasOwnSizes)
        return fmt::format("The uncertainty rests on the product's differences from {}: {}.{}",
                           counted(errors.gauges.size(), "station"), sizes, near);
    return fmt::format("The uncertainty rests on a default for {}, and on no measurement of errors here: {}.{}",
                       radiation.product ? radiation.description.family
                       : radiation.sky   ? "stations"
                                         : "a clear sky",
                       sizes, near);
}

} // namespace firnlight
