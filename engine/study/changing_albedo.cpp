#include "engine/study/changing_albedo.h"

#include "engine/core/error.h"
#include "engine/io/products/dated_maps.h"
#include "engine/io/results/table_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>

namespace firnlight {
namespace {

struct Between {
    std::size_t before = 0, after = 0;
    float share = 0.0F;
};

/// Finds the dates around a time, and doubts a time that lies well beyond them all.
auto finderAmong(std::vector<UnixTime> times, const Path& file, const Progress& progress)
{
    return [times = std::move(times), file, progress](UnixTime time) {
        constexpr double slackS = 7.0 * secondsPerDay;
        if (time < times.front() - slackS || time > times.back() + slackS)
            progress.about(file).doubt(
                "albedo-held",
                fmt::format("{} covers only {} to {}, so its first or last albedo is held for the rest of the period.",
                            file.string(), formatIsoDate(Date::ofUtc(times.front())),
                            formatIsoDate(Date::ofUtc(times.back()))));
        const auto next = std::size_t(std::ranges::upper_bound(times, time) - times.begin());
        const std::size_t before = next == 0 ? 0 : next - 1, after = std::min(next, times.size() - 1);
        return Between{before, after,
                       before == after ? 0.0F : float((time - times[before]) / (times[after] - times[before]))};
    };
}

} // namespace

ChangingAlbedo albedoSeries(const Path& path, std::function<RasterPtr(RasterPtr)> onDem, const Progress& progress)
{
    if (!is_directory(path) && path.extension() != ".nc" && !path.extension().string().starts_with(".gr"))
        return {};
    std::vector<DatedMap> maps = openDatedMaps({path}, "albedo* alb al fal surface_albedo band1");
    if (maps.size() < 2)
        return {};
    std::vector<UnixTime> times(maps.size());
    std::ranges::transform(maps, times.begin(), &DatedMap::time);
    return [maps = std::move(maps), onDem = std::move(onDem),
            find = finderAmong(times, path, progress)](const Window& window, UnixTime time) {
        const auto [before, after, share] = find(time);
        Grid values = onDem(maps[before].open())->read(window);
        const Grid later = onDem(maps[after].open())->read(window);
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = std::isnan(values[i] + later[i]) ? std::fmax(values[i], later[i])
                                                         : std::lerp(values[i], later[i], share);
        return values;
    };
}

ChangingAlbedo albedoOfSnowLine(const Path& table, double snow, double ice, const Dem& dem, const Progress& progress)
{
    const Table rows = readTable(table, progress.part(0.0));
    std::map<UnixTime, double> line;
    try {
        for (std::size_t row = 0; row < rows.rows(); ++row)
            if (const UnixTime time = rows.times("date")[row]; !std::isnan(time + rows.numbers("elevation")[row]))
                line[std::fmod(time, secondsPerDay) == 0.0 ? time + 0.5 * secondsPerDay : time] =
                    rows.numbers("elevation")[row];
    } catch (const BadInput&) {
        line.clear();
    }
    if (line.empty())
        throw BadInput(
            "wrong-kind",
            fmt::format("{} holds no snow line. Give the headings date,elevation and rows like 2021-07-15,2900.",
                        table.string()),
            "snow-line")
            .in(table);
    std::vector<UnixTime> times;
    std::vector<float> heightsM;
    for (const auto& [time, elevationM] : line) {
        times.push_back(time);
        heightsM.push_back(float(elevationM));
    }
    return [=, find = finderAmong(times, table, progress)](const Window& window, UnixTime time) {
        const auto [before, after, share] = find(time);
        const float lineM = std::lerp(heightsM[before], heightsM[after], share);
        Grid values = dem.read(window);
        for (float& value : values.values())
            value = std::isnan(value) ? noData : float(value > lineM ? snow : ice);
        return values;
    };
}

void useChangingAlbedo(LightModel& model, ChangingAlbedo albedo, const Dem& dem)
{
    struct Means {
        std::mutex guard;
        std::map<UnixTime, double> byDay;
    };
    constexpr int halfSide = 256;
    const Window all = dem.bounds(), middle = Window{all.width / 2, all.height / 2, 1, 1}.grown(halfSide).within(all);
    model.albedoOn = [albedo, middle, usual = model.albedo.number, means = std::make_shared<Means>()](UnixTime time) {
        const UnixTime noon = Date::ofUtc(time).midnightUtc() + 0.5 * secondsPerDay;
        const std::scoped_lock lock(means->guard);
        if (!means->byDay.contains(noon)) {
            const Grid values = albedo(middle, noon);
            double sum = 0.0, count = 0.0;
            for (const float value : values.values()) {
                sum += std::isnan(value) ? 0.0 : value;
                count += std::isnan(value) ? 0.0 : 1.0;
            }
            means->byDay[noon] = count > 0.0 ? sum / count : usual;
        }
        return means->byDay[noon];
    };
    model.cellAlbedoOn = std::move(albedo);
    model.albedoIsGiven = true;
}

} // namespace firnlight
