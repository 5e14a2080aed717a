#pragma once

#include "engine/core/colour_map.h"
#include "engine/core/time.h"

namespace firnlight {

/// One kind of thing that a map can hold.
struct Quantity {
    std::string name; ///< also that of its file, and of its variable in a series
    std::string title;
    std::string unit;   ///< empty for a ratio
    std::string cfName; ///< empty where the CF conventions have none
    QuantityStyle style{"viridis"};
};

/// Any other name gives a quantity with no title or unit.
[[nodiscard]] Quantity quantityNamed(std::string_view name);

/// What one map holds.
struct MapInfo {
    std::string quantity;
    std::string title; ///< for a legend
    std::string unit;
    std::optional<Interval> period;
    Average average = Average::WholePeriod;

    /// With the quantity's own title and unit, as that average changes them.
    [[nodiscard]] static MapInfo of(std::string_view quantity, std::optional<Interval> period = {},
                                    Average average = Average::WholePeriod);
    [[nodiscard]] MapInfo titled(const std::string& other) const;
};

} // namespace firnlight
