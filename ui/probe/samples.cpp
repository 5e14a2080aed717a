#include "ui/probe/samples.h"

#include "engine/io/rasters/resampling.h"
#include "engine/terrain/slope.h"

namespace firnlight {

LineSamples samplesAlong(const std::vector<GeoPoint>& corners, const GridGeometry& grid)
{
    double lengthM = 0.0;
    for (std::size_t i = 1; i < corners.size(); ++i)
        lengthM += distanceM(corners[i - 1], corners[i]);
    const double stepM = std::max(grid.cellSizeM(), lengthM / 1500.0);
    LineSamples samples;
    for (std::size_t i = 1; i < corners.size() && std::isfinite(lengthM); ++i) {
        const CellPoint from = grid.cell(corners[i - 1]), to = grid.cell(corners[i]);
        const int steps = std::max(1, static_cast<int>(std::ceil(distanceM(corners[i - 1], corners[i]) / stepM)));
        for (int step = i == 1 ? 0 : 1; step <= steps; ++step) {
            const double share = 1.0 * step / steps;
            const GeoPoint place = grid.place({std::lerp(from.col, to.col, share), std::lerp(from.row, to.row, share)});
            samples.distancesKm.push_back(samples.places.empty() ? 0.0
                                                                 : samples.distancesKm.back() +
                                                                       distanceM(samples.places.back(), place) / 1e3);
            samples.places.push_back(place);
        }
    }
    return samples;
}

std::vector<double> valuesAt(const Pyramid& raster, const std::vector<GeoPoint>& places)
{
    std::vector<MapPoint> points;
    for (const GeoPoint& place : places)
        points.push_back({place.lonDeg, place.latDeg});
    CrsTransform(Crs::wgs84(), raster.georef().crs).apply(points);
    std::vector<double> values;
    for (const MapPoint& point : points)
        values.push_back(raster.valueAt(raster.georef().toCell(point)));
    return values;
}

AreaSamples samplesWithin(const PyramidPtr& raster, const PyramidPtr& elevationsM, std::span<const Outline> outlines,
                          const Progress& progress)
{
    const Georef& fine = elevationsM->georef();
    const Window area = outlines.empty() ? fine.bounds() : windowAround(outlines, fine).within(fine.bounds());
    if (area.empty())
        return {};
    AreaSamples samples{.factor = Pyramid::factorFor(area, 1'200'000)};
    const Dem dem(levelOf(elevationsM, samples.factor));
    const Window window = area.coarsened(samples.factor);
    const Relief relief(dem, window, progress);
    const Grid aspectsDeg = slopeAndAspect(relief).aspectDeg;

    // A product's coarse cells keep their own values, and angles are never averaged.
    const bool coarser = GridGeometry(raster->georef()).cellSizeM() > 1.5 * dem.geometry().cellSizeM();
    const Grid values = raster->georef().sameGridAs(fine)
                            ? levelOf(raster, samples.factor)->read(window)
                            : resampled(levelOf(raster, 1), dem.georef(),
                                        coarser || !raster->isAveraged() ? Resampling::Nearest : Resampling::Automatic)
                                  ->read(window);
    const Array2D<std::uint8_t> inside = outlines.empty() ? Array2D<std::uint8_t>(window.width, window.height, 1)
                                                          : maskInside(outlines, dem.georef(), window);
    for (int row = 0; row < window.height; ++row) {
        progress.throwIfCancelled();
        for (int col = 0; col < window.width; ++col) {
            if (!inside(col, row) ||
                !std::isfinite(values(col, row) + relief.elevationM(window.col + col, window.row + row)))
                continue;
            samples.values.push_back(values(col, row));
            samples.aspectsDeg.push_back(aspectsDeg(col, row));
            samples.areasKm2.push_back(
                dem.geometry().frameAt({window.col + col + 0.5, window.row + row + 0.5}).cellAreaM2() / 1e6);
        }
    }
    return samples;
}

AspectSectors byAspect(const AreaSamples& samples, int sectors)
{
    AspectSectors result{std::vector<double>(sectors), std::vector<double>(sectors)};
    double totalKm2 = 0.0;
    for (std::size_t i = 0; i < samples.values.size(); ++i) {
        totalKm2 += samples.areasKm2[i];
        if (std::isnan(samples.aspectsDeg[i]))
            continue;
        const long sector = std::lround(samples.aspectsDeg[i] / 360.0 * sectors) % sectors;
        result.areaPercent[sector] += samples.areasKm2[i];
        result.means[sector] += samples.areasKm2[i] * samples.values[i];
    }
    for (int sector = 0; sector < sectors; ++sector) {
        result.means[sector] /= result.areaPercent[sector];
        result.areaPercent[sector] *= 100.0 / totalKm2;
    }
    return result;
}

} // namespace firnlight
