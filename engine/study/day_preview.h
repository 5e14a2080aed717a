#pragma once

#include "engine/study/period.h"
#include "engine/study/sky.h"
#include "engine/study/snapshots.h"

namespace firnlight {

/// What the extrapolate tool would make of one day at one place. Irradiances are W/m2.
struct DayPreview {
    GeoPoint place;
    Date date;
    ExtrapolationMethod method = ExtrapolationMethod::Terrain;
    std::string reason;
    bool isLevel = false; ///< the snapshots, `curve` and `clear` are then of an unshaded level surface

    std::vector<UnixTime> times;
    std::vector<double> curve, clear;
    std::vector<double> onSlope; ///< what the map will hold
    std::vector<UnixTime> overpassTimes;
    std::vector<double> overpasses;
    double meanWm2 = 0.0; ///< of `onSlope`, over 24 hours
    std::vector<Notice> doubts;
};

/// The first day that has snapshots. Writes nothing. Throws BadInput as the tool would.

/// @param place  the middle of the area if it is not set
[[nodiscard]] DayPreview previewDay(const StudyArea& area, const ExtrapolationSettings& overpasses,
                                    PeriodSettings period, const SkySettings& sky, std::optional<GeoPoint> place,
                                    const Progress& progress);

} // namespace firnlight
