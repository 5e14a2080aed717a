#pragma once

#include "engine/stations/records/station.h"

#include <array>
#include <string_view>

namespace firnlight {

/// The bits of Station::flags.
namespace quality {
inline constexpr std::uint16_t impossible = 1 << 0;      ///< global outside the physical limits
inline constexpr std::uint16_t impossibleParts = 1 << 1; ///< direct or diffuse outside them
inline constexpr std::uint16_t rare = 1 << 2;            ///< outside the extremely rare limits
inline constexpr std::uint16_t inconsistent = 1 << 3;    ///< global, direct and diffuse disagree
inline constexpr std::uint16_t stuck = 1 << 4;           ///< one value for hours
inline constexpr std::uint16_t nightOffset = 1 << 5;     ///< not zero in the dark
inline constexpr std::uint16_t covered = 1 << 6;         ///< the dome is probably under snow or rime
inline constexpr std::uint16_t badSunshine = 1 << 7;     ///< negative, or longer than the daylight

/// What no analysis should trust. Snow and cloud edges can truly fail the other tests.
inline constexpr std::uint16_t unusable = impossible | impossibleParts | stuck | badSunshine;
} // namespace quality

struct QualityTest {
    std::uint16_t bit;
    std::string_view name;    ///< in reports and in the flag column
    std::string_view meaning; ///< completes "N rows ..."
};
extern const std::array<QualityTest, 8> qualityTests;

/// For each row, the tests that it fails. With no place, only those that need no sun are made.
/// Limits of Long & Shi (2008), Open Atmospheric Science Journal 2, 23-37; for days, after Tang et al. (2010).
[[nodiscard]] std::vector<std::uint16_t> qualityFlags(const Station& station);

/// A copy for analysis: values with a flag in `drop` are NaN, and negative values and night offsets are 0.
[[nodiscard]] Station withoutFlagged(Station station, std::uint16_t drop = quality::unusable);

} // namespace firnlight
