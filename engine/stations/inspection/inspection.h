#pragma once

#include "engine/core/progress.h"
#include "engine/stations/inspection/first_light.h"

// Whether a station is on time, level, and where it thinks it is. Every margin is two standard uncertainties.
namespace firnlight {

/// The sun coming out from behind the terrain, or going behind it, as the sensor saw it on a clear day.
struct SeenHorizon {
    bool rising = true;
    UnixTime time = 0.0;  ///< true time
    Interval discernible; ///< that day's times at which the sensor can tell sun from shadow
    double azimuthRad = 0.0, elevationRad = 0.0;
};

/// What the record says by itself.
struct RecordInspection {
    struct Clock {
        double errorMinutes = 0.0; ///< positive when the stamps are late
        double marginMinutes = 0.0;
        bool pinned = false; ///< by first and last light
        bool isFault = false;
    };
    struct Lean {
        Tilt tilt;
        double marginDeg = 0.0, azimuthMarginDeg = 0.0;
        double widestMarginDeg = 0.0;        ///< in the direction that the record says least about
        bool isFault = false;                ///< it surely differs from the stated tilt
        bool isSuspect = false;              ///< it probably does
        std::optional<double> lookalikeGain; ///< as in SensorFit
    };

    std::optional<Clock> clock; ///< each is absent if the record cannot tell
    std::optional<Lean> lean;
    std::string whyNoClock, whyNoLean;
    std::vector<ClockJump> clockJumps;
    std::optional<ClockDrift> clockDrift;
    double extraDaylightMinutes = 0.0;
    std::optional<double> gain;  ///< the readings over a clear sky's, where they are surely off
    std::optional<double> linke; ///< the median of the clear days
    std::vector<Date> clearDays;
    std::vector<SeenHorizon> skyline;
};

/// @param station  as stored: a wrong clock itself trips quality control. It must have a place.
[[nodiscard]] RecordInspection inspectRecord(const Station& station, const Progress& progress = {});

/// What the DEM says of a position, and how that agrees with the record.
struct SiteInspection {
    /// The measured sunrises or sunsets against the DEM's.
    struct Mismatch {
        std::size_t days = 0;
        double lateMinutes = 0.0, apartMinutes = 0.0; ///< medians, with and without the sign
        double higherDeg = 0.0;                       ///< the median height of the seen skyline over the DEM's
        double azimuthDeg = 0.0;
        bool isFault = false;
    };

    double demElevationM = 0.0;
    std::optional<double> elevationErrorM; ///< stated minus DEM
    bool elevationIsFault = false;
    double skyView = 1.0;
    /// Of a clear sky's energy on the sensor: over the record's span (a year for a bare position), and over a year.
    double shadingLossPercent = 0.0, yearShadingLossPercent = 0.0;
    int sunlessDays = 0; ///< in a year, the days on which the sun rises but never clears the terrain
    std::optional<Mismatch> sunrise, sunset;

    [[nodiscard]] std::optional<double> horizonMismatchMinutes() const;
};

/// Quick enough to follow a dragged station.
/// @param site  with the DEM's own elevation
[[nodiscard]] SiteInspection inspectSite(const Station& station, const RecordInspection& record, const Site& site,
                                         double cellSizeM);

struct Finding {
    enum class Kind { Fault, Unknown, Sound };
    Kind kind = Kind::Sound;
    std::string topic; ///< clock, tilt, calibration, position, elevation, horizon or shading
    std::string text;  ///< whole sentences
};

/// In plain words, faults first. Either part may be null.
[[nodiscard]] std::vector<Finding> findingsOf(const Station& station, const RecordInspection* record,
                                              const SiteInspection* site);

} // namespace firnlight
