#include "engine/tools/demo/weather.h"

#include "engine/core/parallel.h"
#include "engine/radiation/model/slope_light.h"
#include "engine/radiation/model/timeline.h"
#include "engine/tools/demo/noise.h"

namespace firnlight {
namespace {

Interval demoWeek(const Dem& dem)
{
    // Whole hours, as near to local midnight as can be.
    const UnixTime start =
        secondsPerHour * std::round(solarDay(demoFirstDay, dem.geometry().centre().lonDeg).start / secondsPerHour);
    return {start, start + demoDays * secondsPerDay};
}

/// The mean elevation in each cell of `grid`; the DEM's overall mean where it has none.
Grid meanElevations(const Dem& dem, const Georef& grid)
{
    constexpr int factor = 8;
    const Grid samples = dem.averaged(dem.bounds().coarsened(factor), factor);
    Grid sums(grid.width, grid.height), counts = sums;
    double total = 0.0;
    for (int row = 0; row < samples.height(); ++row)
        for (int col = 0; col < samples.width(); ++col) {
            const GeoPoint place = placeUnder(dem.geometry().frameAt({(col + 0.5) * factor, (row + 0.5) * factor}).up);
            const CellPoint cell = grid.toCell({place.lonDeg, place.latDeg});
            sums(int(cell.col), int(cell.row)) += samples(col, row);
            counts(int(cell.col), int(cell.row)) += 1.0F;
            total += samples(col, row);
        }
    for (std::size_t i = 0; i < sums.size(); ++i)
        sums[i] = counts[i] > 0.0F ? sums[i] / counts[i] : float(total / double(samples.size()));
    return sums;
}

Station record(const std::string& name, const PointLight& sensor, Interval week, std::int64_t seed)
{
    constexpr double stepS = 600.0, sampleS = 120.0;
    const Site& site = sensor.site();
    Station station{.name = name, .place = site.place, .elevationM = std::round(site.elevationM), .stepSeconds = stepS};
    RandomStream random({seed});
    for (const Interval step : regularPieces(week, stepS)) {
        double meanWm2 = 0.0;
        for (const Interval sample : regularPieces(step, sampleS))
            meanWm2 +=
                sensor.at(sample.middle(), {demoCloudIndex(site.place, sample.middle())}).global() * sampleS / stepS;
        station.times.push_back(step.middle());
        station.globalWm2.push_back(float(std::round(10.0 * meanWm2 * (1.0 + 0.02 * (random.uniform() - 0.5))) / 10.0));
    }
    return station;
}

} // namespace

double demoCloudIndex(GeoPoint place, UnixTime time)
{
    constexpr std::array<double, demoDays> cover{0.45, 0.25, 0.0, 0.2, 0.9, 0.55, 0.0};
    constexpr double windKmPerHour = 9.0, cloudKm = 11.0, overcastIndex = 0.28;
    const double hours = (time - demoFirstDay.midnightUtc()) / secondsPerHour;
    const double today = cover[std::clamp(int(hours / 24.0), 0, demoDays - 1)];
    const double density = fractalNoise((76.0 * place.lonDeg - windKmPerHour * hours) / cloudKm,
                                        (111.0 * place.latDeg + 2.0 * hours) / cloudKm, 3, 9);
    const double thickness = today > 0.0 ? std::clamp(0.5 + 3.0 * (density + today - 0.5), 0.0, 1.0) : 0.0;
    return 1.0 - (1.0 - overcastIndex) * thickness * (1.0 + 0.3 * density);
}

DemoProduct makeDemoProduct(const Dem& dem)
{
    constexpr double cellDeg = 0.05;
    constexpr int samplesPerSide = 3;
    const Georef globe{7200, 3600, -180.0, 90.0, cellDeg, cellDeg, Crs::wgs84()};
    DemoProduct product{
        globe.cropped(
            coveringWindow(dem.georef(), dem.bounds(), globe, CrsTransform(dem.georef().crs, globe.crs)).grown(1)),
        regularPieces(demoWeek(dem), secondsPerHour)};
    const Georef& grid = product.georef;
    const Grid elevationsM = meanElevations(dem, grid);
    product.globalWm2.assign(product.hours.size(), Grid(grid.width, grid.height));
    parallelFor(int(product.hours.size()), [&](int hour) {
        const std::vector<Interval> steps = timeSteps(product.hours[hour], 600.0);
        for (const Interval step : steps)
            for (const Window& cell : grid.bounds().cut(1, 1)) {
                const auto placeAt = [&](double across, double down) {
                    const MapPoint point = grid.toMap({cell.col + across, cell.row + down});
                    return GeoPoint{point.y, point.x};
                };
                const Sun sun = sunAt(step.middle());
                const double mu = LocalAxes(placeAt(0.5, 0.5)).up.dot(sun.direction);
                const double clearWm2 =
                    ClearSky().light(mu, sun.topWm2, elevationsM(cell.col, cell.row), grid.top).globalWm2(mu);
                for (const Window& sample : Window{0, 0, clearWm2 > 0.0 ? samplesPerSide : 0, samplesPerSide}.cut(1, 1))
                    product.globalWm2[hour](cell.col, cell.row) +=
                        float(clearWm2 *
                              demoCloudIndex(
                                  placeAt((sample.col + 0.5) / samplesPerSide, (sample.row + 0.5) / samplesPerSide),
                                  step.middle()) /
                              double(samplesPerSide * samplesPerSide * steps.size()));
            }
    });
    return product;
}

std::vector<Station> makeDemoStations(const Dem& dem, const DemoValley& valley)
{
    struct Plan {
        const char* name;
        CellPoint cell;
        Tilt lean;
    };
    SiteSurvey survey(dem);
    std::vector<Station> stations;
    for (const Plan& plan : {Plan{"Glacier (synthetic)", valley.onGlacier, {radians(4.0), radians(110.0)}},
                             {"Summit (synthetic)", valley.onSummit},
                             {"Valley (synthetic)", valley.onValleyFloor},
                             {"Gully (synthetic)", valley.inGully}}) {
        const PointLight sensor(survey.at(dem.geometry().place(plan.cell)).value(), plan.lean, LightModel(), &dem);
        stations.push_back(record(plan.name, sensor, demoWeek(dem), std::ssize(stations)));
    }
    return stations;
}

} // namespace firnlight
