#include "tests/support/sunshine_records.h"

#include "engine/core/random.h"

#include <algorithm>

namespace firnlight::test {

Station sunshineRecord(std::string name, GeoPoint place, int firstYear, int years, unsigned seed)
{
    Station record{.name = std::move(name), .place = place, .elevationM = 500.0, .stepSeconds = secondsPerDay};
    RandomStream random({seed});
    const auto tenths = [](double value) { return static_cast<float>(std::floor(10.0 * value) / 10.0); };
    for (Date date{firstYear, 1, 1}; date.year < firstYear + years; date = date.plusDays(1)) {
        const double dayHours = DaySun(date, place).dayHours();
        record.times.push_back(solarDay(date, place.lonDeg).middle());
        record.sunshineHours.push_back(tenths(dayHours * std::clamp(1.2 * random.uniform() - 0.2, 0.0, 0.9)));
        record.temperatureC.push_back(tenths(2.0 * dayHours - 20.0 + 8.0 * random.uniform()));
        record.humidityPercent.push_back(tenths(40.0 + 50.0 * random.uniform()));
    }
    return record;
}

Station withMeasurements(Station record, const SunshineCoefficients& truth)
{
    const Station light = SunshineDays(record, {}, {}).estimate(truth);
    record.globalWm2 = light.globalWm2;
    record.diffuseWm2 = light.diffuseWm2;
    return record;
}

} // namespace firnlight::test
