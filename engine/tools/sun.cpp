#include "engine/sun/daylight.h"
#include "engine/sun/position.h"
#include "engine/tools/framework/tool.h"

namespace firnlight {
namespace {

class SunTool final : public Tool {
public:
    void declare(Declaration& declare) override
    {
        declare(m_at,
                {.name = "at", .label = "Place", .help = "Latitude and longitude, like 46.81,9.84", .required = true});
        declare(m_time, {.name = "time", .help = "The instant, like 2020-06-21T12:00Z", .required = true});
    }

    void run(Run& run) override
    {
        const SunPosition sun = sunPosition(m_time.time, m_at.point);
        const Daylight day = daylightOn(solarDate(m_time.time, m_at.point.lonDeg), m_at.point);
        const auto timeOrNull = [](std::optional<UnixTime> time) { return time ? Json(formatIsoTime(*time)) : Json(); };
        run.report = {{"time", formatIsoTime(m_time.time)},
                      {"elevation", degrees(sun.elevationRad)},
                      {"azimuth", degrees(sun.azimuthRad)},
                      {"sunrise", timeOrNull(day.sunrise)},
                      {"noon", formatIsoTime(day.noon)},
                      {"sunset", timeOrNull(day.sunset)},
                      {"daylight_hours", day.seconds / secondsPerHour},
                      {"top_of_atmosphere", sun.topWm2}};
    }

private:
    Place m_at;
    Moment m_time;
};

const ToolRegistration<SunTool>
    registration({.name = "sun",
                  .title = "Sun position",
                  .help = "Gives the sun's elevation and azimuth, and that day's sunrise and sunset.",
                  .category = "Maps",
                  .writes = Writes::Nothing});

} // namespace
} // namespace firnlight
