#pragma once

#include "engine/io/products/stored_series.h"

namespace firnlight {

inline constexpr double usualMonthS = 30.0 * secondsPerDay, usualYearS = 365.0 * secondsPerDay;

[[nodiscard]] constexpr bool isMonth(double seconds) noexcept
{
    return seconds >= 28.0 * secondsPerDay && seconds <= 31.0 * secondsPerDay;
}

/// The commonest of the lengths, the shorter of equals; 0 if there is none. Scans jitter by some seconds.
[[nodiscard]] double commonest(const std::vector<double>& lengths);

struct Stamps {
    std::vector<UnixTime> times;
    std::vector<Interval> bounds; ///< empty unless all have them
    double step = 0.0;            ///< 0 for a single stamp
};

[[nodiscard]] Stamps stampsOf(const Catalogue& catalogue);

/// One way to read a product's stamps and values.
struct Rule {
    std::string family;
    StampMeaning meaning = StampMeaning::Start;
    double seconds = 0.0;
    std::optional<double> instantAfterS; ///< after the stamp, for the instants of a scan
    double sumSeconds = 0.0;             ///< what an energy was gathered in, if not the interval's length
    double restartEveryS = 0.0;          ///< above 0 for running sums; infinite if they never restart
    double restartAtS = 0.0;             ///< after midnight
    bool byBounds = false;
    bool daylightOnly = false; ///< a mean from sunrise to sunset
    double clockHours = 0.0;   ///< ahead of UTC
    std::string unit;          ///< if not the stored one
    bool guessed = false;      ///< neither the file nor its producer says so
};

/// What the user, the file and its producer allow, the likeliest first.
[[nodiscard]] std::vector<Rule> likelyRules(const StoredSeries& series, const Stamps& stamps,
                                            const ProductSettings& settings);

/// The readings of files that were mislabelled, or changed on their way. None goes against the user's settings.
[[nodiscard]] std::vector<Rule> unlikelyRules(const std::vector<Rule>& likely, const Storage& storage,
                                              const Stamps& stamps, const ProductSettings& settings);

} // namespace firnlight
