#pragma once

#include "engine/radiation/model/sky_source.h"
#include "engine/stations/sky/record_sky.h"

#include <map>

namespace firnlight {

/// Where a sky is asked for, or measured.
struct Spot {
    Vec3 up;
    double elevationM = NAN;
};

/// A station's sky less a product's, in one row of its record.
struct Difference {
    Interval interval;
    double index = 0.0, beamIndex = 0.0;
    double stationIndex = 0.0;
    double clearWm2 = 0.0;
};

/// A station's record against the product at its place. Not thread-safe.
class StationAgainstProduct {
public:
    /// The record, the product and the DEM must outlive it. Throws BadInput if the product misses the station.
    /// @param product  null for a sky of index 0, which leaves the station's own
    StationAgainstProduct(const Station& record, const SkySource* product, const Dem& dem, SiteSurvey& survey,
                          const LightModel& model, double stepSeconds, const Progress& progress);

    [[nodiscard]] const Spot& spot() const noexcept { return m_spot; }
    /// Of the measured rows with daylight on the solar day around `time`, in order.
    [[nodiscard]] const std::vector<Difference>& around(UnixTime time);

private:
    const Station* m_record;
    const SkySource* m_product;
    double m_stepSeconds;
    Progress m_progress;
    std::optional<RecordSky> m_sky;
    Spot m_spot;
    std::shared_ptr<const Dem> m_plain; ///< around a station beyond the DEM
    std::unique_ptr<SkyField> m_field;
    Window m_cell{0, 0, 1, 1};
    std::map<Date, std::vector<Difference>> m_days;
};

/// What a station says of a product's errors, in units of the clear-sky index.
struct Gauge {
    struct Day {
        double difference = 0.0;   ///< weighted by the clear sky
        double hourVariance = 0.0; ///< of the hours about that
        double clearWm2 = 0.0;
    };
    Spot spot;
    std::vector<Interval> measured; ///< its runs of rows with values
    std::map<Date, Day> days;       ///< some from all of the time that it shares with the product

    [[nodiscard]] double meanDifference() const noexcept;
    /// Of that interval's daylight.
    [[nodiscard]] double measuredShare(Interval interval) const;
};

/// @param span  from which up to `mostDays` are taken
[[nodiscard]] Gauge gaugeOf(const Station& record, StationAgainstProduct& against, Interval span, int mostDays);

} // namespace firnlight
