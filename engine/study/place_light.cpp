#include "engine/study/place_light.h"

namespace firnlight {

double DayLight::meanWm2() const noexcept
{
    double sum = 0.0;
    for (const SlopeLight& step : light)
        sum += step.global();
    return sum / steps;
}

double DayLight::sunshineHours() const noexcept
{
    return 24.0 * static_cast<double>(std::ranges::count_if(light, &SlopeLight::lit)) / steps;
}

DayLight lightOfDay(const PointLight& point, Interval day, const SkySource* sky, const Dem& dem,
                    const LightModel& model, const Progress& progress)
{
    constexpr double stepSeconds = secondsPerDay / DayLight::steps;
    const int col = static_cast<int>(point.site().cell.col), row = static_cast<int>(point.site().cell.row);
    std::unique_ptr<SkyField> field;
    if (sky && sky->span().overlapSeconds(day) > 0.0)
        field = sky->over(dem, {col, row, 1, 1}, model, stepSeconds, progress);
    const auto underSky = [&](bool real) {
        DayLight result{.underRealSky = real};
        for (int step = 0; step < DayLight::steps; ++step) {
            const UnixTime time = day.start + DayLight::hourOf(step) * secondsPerHour;
            result.light.push_back(point.at(time, real ? field->at(time, col, row) : SkyState{}));
        }
        return result;
    };
    const DayLight result = underSky(field && field->load(day, progress));
    return std::isnan(result.meanWm2()) ? underSky(false) : result; // NaN beside the product's cells
}

Grid lightOfYear(const PointLight& point, int year, double clockOffsetS, const Progress& progress)
{
    const UnixTime start = Date{year, 1, 1}.midnightUtc() - clockOffsetS;
    Grid values(Date{year, 2, 29}.exists() ? 366 : 365, 96);
    for (int day = 0; day < values.width(); ++day) {
        progress.throwIfCancelled();
        for (int row = 0; row < values.height(); ++row)
            values(day, row) =
                static_cast<float>(point.at(start + (day + (row + 0.5) / values.height()) * secondsPerDay).global());
    }
    return values;
}

} // namespace firnlight
