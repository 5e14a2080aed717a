#include "engine/stations/estimates/record_estimates.h"

#include <fmt/format.h>

#include <algorithm>

namespace firnlight {
namespace {

constexpr std::vector<float> Station::*lightColumns[] = {&Station::globalWm2, &Station::directWm2,
                                                         &Station::diffuseWm2};

std::string describeAir(const Station& days, const SunshineSite& site)
{
    const bool hasWeather = !days.temperatureC.empty() && !days.humidityPercent.empty();
    return fmt::format("Water vapour is {}; aerosol is {}; pressure is {}; ozone is 0.3 cm. Possible hours are {}.",
                       site.waterCm ? "as given"
                       : hasWeather ? "from temperature and humidity"
                                    : "the default for the elevation",
                       site.aod550            ? "as given"
                       : !days.aod550.empty() ? "the file's"
                                              : "the default for latitude and elevation",
                       days.pressureHpa.empty() ? "from the elevation" : "the file's where it fits the elevation",
                       site.horizon ? "those under the station's horizon" : "those of an open horizon");
}

} // namespace

Scores scoreColumns(const std::vector<float>& estimate, const std::vector<float>& measured)
{
    ScoreSums sums;
    for (std::size_t row = 0; row < std::min(estimate.size(), measured.size()); ++row)
        sums.add(estimate[row], measured[row]);
    return sums.scores();
}

void rank(std::vector<RankedModel>& models)
{
    std::erase_if(models, [](const RankedModel& entry) { return entry.scores.n == 0; });
    std::ranges::stable_sort(models, {}, [](const RankedModel& entry) { return entry.scores.rmse; });
}

void adopt(const Calibration& borrowed, RecordEstimate& result)
{
    constexpr double sameStationM = 200.0;
    const GeoPoint place = *result.estimate.place;
    const double awayM = distanceM(place, borrowed.place);
    result.calibrated = true;
    result.reason += fmt::format(" The coefficients were fitted at {}, {:.0f} km away, on {} to {}.", borrowed.station,
                                 awayM / 1000.0, borrowed.firstYear, borrowed.lastYear);
    for (std::size_t row = 0; awayM < sameStationM && row < result.heldOut.times.size(); ++row) {
        const int year = solarDate(result.heldOut.times[row], place.lonDeg).year;
        for (const auto column : lightColumns)
            if (year >= borrowed.firstYear && year <= borrowed.lastYear && !(result.heldOut.*column).empty())
                (result.heldOut.*column)[row] = std::numeric_limits<float>::quiet_NaN();
    }
}

RecordEstimate estimateFromSunshine(const Station& station, const SunshineSite& site, const CoefficientChoice& choice,
                                    const Progress& progress)
{
    const std::string name(sunshineModelName);
    SunshineDays days(station, site, progress);
    const Station& measured = days.measured;
    RecordEstimate result{.model = name,
                          .reason = describeAir(measured, site),
                          .estimate = days.estimate(publishedSunshineCoefficients())};
    if (!measured.globalWm2.empty()) {
        result.heldOut = result.estimate;
        result.ranking = {{name, false, scoreColumns(result.estimate.globalWm2, measured.globalWm2)},
                          {"angstrom-prescott", false, scoreColumns(days.angstromPrescottWm2(), measured.globalWm2)}};
    }
    if (choice.calibrate) {
        const auto isMeasured = [&](std::size_t row) {
            return !measured.globalWm2.empty() && !std::isnan(measured.globalWm2[row] + measured.sunshineHours[row]);
        };
        const YearFolds folds(measured, isMeasured, "both sunshine and measured global radiation");
        folds.forEach([&](const YearFolds::Rows& fitted, const YearFolds::Rows& leftOut) {
            const Station fold = days.estimate(days.fit(fitted));
            for (const auto column : lightColumns)
                for (std::size_t row = 0; row < fold.times.size(); ++row)
                    (result.heldOut.*column)[row] = leftOut(row) ? (fold.*column)[row] : (result.heldOut.*column)[row];
        });
        result.fitted = folds.describe(name, days.fit([](std::size_t) { return true; }));
        result.estimate = days.estimate(result.fitted->coefficients);
        result.calibrated = true;
    } else if (choice.borrowed) {
        result.heldOut = result.estimate = days.estimate(choice.borrowed->coefficients);
        adopt(*choice.borrowed, result);
    }
    if (result.calibrated)
        result.ranking.push_back({name, true, scoreColumns(result.heldOut.globalWm2, measured.globalWm2)});
    rank(result.ranking);
    result.measured = std::move(days.measured);
    return result;
}

} // namespace firnlight
