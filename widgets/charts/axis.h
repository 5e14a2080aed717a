#pragma once

#include <QStringList>

#include <optional>
#include <vector>

namespace firnlight {

enum class AxisKind {
    Number,
    Time,      ///< values are UnixTime
    HourOfDay, ///< values are hours, shown as 06:00
    Category   ///< values are 0, 1, 2... and index `categories`
};

struct ChartAxis {
    QString title;
    QString unit;
    AxisKind kind = AxisKind::Number;
    std::optional<double> min, max; ///< by default, those of the data
    QStringList categories;
    double utcOffsetHours = 0.0; ///< of the labels on a time axis; name the zone in `unit`

    /// "Irradiance (W/m²)". A time axis with no unit names its offset from UTC.
    [[nodiscard]] QString caption() const;
    /// One value in full, for a readout.
    [[nodiscard]] QString format(double value) const;
};

struct AxisSpan {
    double low = 0.0;
    double high = 1.0;

    [[nodiscard]] double length() const noexcept { return high - low; }
    [[nodiscard]] double share(double value) const noexcept { return (value - low) / length(); }
};

struct AxisTick {
    double value = 0.0;
    QString label;
};

/// Round values within the span, about `most` of them at most.
[[nodiscard]] std::vector<AxisTick> ticksOf(const ChartAxis& axis, AxisSpan span, int most);

} // namespace firnlight
