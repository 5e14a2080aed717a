#include "tests/support/memory_product.h"

#include "engine/atmosphere/clear_sky.h"
#include "engine/core/quantity.h"
#include "engine/io/results/netcdf_writer.h"
#include "engine/radiation/model/timeline.h"
#include "engine/sun/position.h"

namespace firnlight::test {

MemoryProduct::MemoryProduct(Georef grid, Interval span, double stepSeconds, Field global)
    : fields{{Flux::Global, std::move(global)}}, m_grid(std::move(grid))
{
    for (const Interval interval : regularPieces(span, stepSeconds))
        timeSteps.push_back({interval});
}

Grid MemoryProduct::read(std::size_t step, const Window& window, Flux flux) const
{
    Grid values(window.width, window.height, noData);
    for (const Window& cell : window.cut(1, 1)) {
        const MapPoint centre = m_grid.toMap({cell.col + 0.5, cell.row + 0.5});
        if (m_grid.bounds().contains(circlesTheGlobe() ? 0 : cell.col, cell.row))
            values(cell.col - window.col, cell.row - window.row) =
                float(fields.at(flux)(timeSteps[step].interval, {centre.y, wrapLongitude(centre.x)}));
    }
    return values;
}

Path MemoryProduct::write(const Path& path) const
{
    std::vector<Interval> intervals;
    for (const ProductStep& step : timeSteps)
        intervals.push_back(step.interval);
    NetcdfWriter file(path, {{"title", "Synthetic radiation"}});
    file.defineMaps(
        "rsds", m_grid, intervals, m_grid.bounds(),
        {{"standard_name", quantityNamed("dssr").cfName}, {"units", "W m-2"}, {"cell_methods", "time: mean"}});
    for (std::size_t step = 0; step < intervals.size(); ++step)
        file.writeMap(step, read(step, m_grid.bounds(), Flux::Global));
    file.close();
    return path;
}

double clearMeanWm2(Interval interval, GeoPoint place, double elevationM, bool directOnly)
{
    const std::vector<Interval> steps = timeSteps(interval, 600.0);
    double sum = 0.0;
    for (const Interval step : steps) {
        const SunPosition sun = sunPosition(step.middle(), place);
        const double mu = std::sin(sun.elevationRad);
        const SkyLight light = ClearSky().light(mu, sun.topWm2, elevationM, place.latDeg);
        sum += directOnly ? light.beamNormalWm2 * mu : light.globalWm2(mu);
    }
    return sum / double(steps.size());
}

} // namespace firnlight::test
