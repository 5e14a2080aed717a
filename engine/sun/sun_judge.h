#pragma once

#include "engine/core/earth.h"
#include "engine/core/time.h"

#include <cmath>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace firnlight {

/// A mean over an interval, or the value of an instant, on level ground.
struct LightSample {
    Interval interval;
    double wm2 = 0.0;
};

/// How some values agree with the sun of their place.
struct SunVerdict {
    bool isTested = false;        ///< they hold daylight enough to be believed, and not only to be refuted
    double clearness = NAN;       ///< their sum over that of the top of the atmosphere
    double peakClearness = NAN;   ///< the same for the brightest of them
    double impossibleShare = 0.0; ///< of their energy: at night, above the top of the atmosphere, or below 0
    double hoursLate = NAN;       ///< of their daily cycle after the sun's; NaN if they show none
    int days = 0;

    [[nodiscard]] bool hasPossibleSize() const noexcept;
    [[nodiscard]] bool fits() const noexcept;
    /// It fits, and its sky is of a usual kind.
    [[nodiscard]] bool convinces() const noexcept;
    /// 0 for a usual sky; an hour's shift gives about 1.
    [[nodiscard]] double misfit() const noexcept;
    /// Completes "the values ...", for one that does not fit.
    [[nodiscard]] std::string fault() const;
};

/// NaN and a few wild values are passed over.
[[nodiscard]] SunVerdict askTheSun(std::span<const LightSample> samples, GeoPoint place);

/// The sun's answer to several ways of reading one file.
struct Ruling {
    enum class Kind {
        Untested,  ///< the sun cannot tell
        Clear,     ///< `chosen` fits, and clearly better than any rival
        Open,      ///< `chosen` fits, but so do other likely readings
        Ambiguous, ///< no likely reading fits, and `rivals` fit alike
        Unfit,     ///< none fits
    };
    Kind kind = Kind::Untested;
    std::size_t chosen = 0;
    std::vector<std::size_t> rivals;
    SunVerdict first; ///< of reading 0
};

/// @param likely  readings 0 to likely - 1 are what the file allows, the likeliest first
/// @param all     those from `likely` up to this go against the file, and are tried only if all the others fail
[[nodiscard]] Ruling judgeReadings(std::size_t likely, std::size_t all,
                                   const std::function<std::vector<LightSample>(std::size_t)>& samplesOf,
                                   GeoPoint place);

/// About `count` of the rising times, spread evenly over the hours of several days from all of the record.
[[nodiscard]] std::vector<std::size_t> rowsToJudge(std::span<const UnixTime> times, std::size_t count);

} // namespace firnlight
