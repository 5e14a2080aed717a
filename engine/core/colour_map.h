#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace firnlight {

struct Rgb {
    std::uint8_t red = 0, green = 0, blue = 0;
    bool operator==(const Rgb&) const = default;
};

/// 256 colours from the lowest value to the highest; the sources are in resources/colour_maps.
struct ColourMap {
    const char* name = "";
    std::array<Rgb, 256> colours;

    /// @param share  0 to 1, and clamped to that
    [[nodiscard]] Rgb at(double share) const noexcept;
};

[[nodiscard]] std::span<const ColourMap> colourMaps() noexcept;
/// Viridis if there is none of that name.
[[nodiscard]] const ColourMap& colourMap(std::string_view name) noexcept;

/// The values that get a colour map's first and last colour.
struct ValueRange {
    double low = 0.0;
    double high = 1.0;
    bool operator==(const ValueRange&) const = default;
};

/// How a quantity is coloured unless the user says otherwise.
struct QuantityStyle {
    std::string colourMap;
    std::optional<ValueRange> fixedRange;
    bool symmetric = false; ///< about zero
    bool cyclic = false;    ///< an angle, which must never be averaged or interpolated
};

/// Round limits that hold all but the outer half percent of the values; NaN is passed over. Never empty.
[[nodiscard]] ValueRange automaticRange(const QuantityStyle& style, std::span<const float> values);

/// 1, 2 or 5 times a power of ten: the smallest such step that is at least `step`.
[[nodiscard]] double roundStep(double step) noexcept;

} // namespace firnlight
