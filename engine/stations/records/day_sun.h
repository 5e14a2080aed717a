#pragma once

#include "engine/stations/records/station.h"

namespace firnlight {

/// The sun's path over one day, with the declination held at its noon value: what daily models are built on.
/// Hour angles count from noon.
struct DaySun {
    double sinLat = 0.0, cosLat = 1.0, sinDeclination = 0.0, cosDeclination = 1.0;
    double topWm2 = 0.0;    ///< E0
    double sunsetRad = 0.0; ///< the hour angle: 0 in polar night, pi in polar day

    /// @param date  a local mean solar day
    DaySun(Date date, GeoPoint place);

    [[nodiscard]] double mu(double hourAngleRad) const noexcept
    {
        return sinLat * sinDeclination + cosLat * cosDeclination * std::cos(hourAngleRad);
    }
    /// The afternoon's hour angle at which the sine of the elevation has fallen to `mu`; 0 or pi if it never is that.
    [[nodiscard]] double hourAngleRad(double mu) const noexcept;
    [[nodiscard]] double azimuthRad(double hourAngleRad) const noexcept;
    [[nodiscard]] double dayHours() const noexcept { return sunsetRad * 24.0 / pi; }
    /// The 24 h mean on a level surface above the atmosphere.
    [[nodiscard]] double meanTopWm2() const noexcept;
};

/// The local days that one row of a daily or longer record covers.
struct RowDays {
    Date first;
    int count = 1;
};
[[nodiscard]] RowDays daysOfRow(const Station& station, std::size_t row);

/// Means over a row's days.
struct MeanSun {
    double topWm2 = 0.0; ///< 24 h mean on a level surface above the atmosphere
    double dayHours = 0.0;
};
[[nodiscard]] MeanSun meanSun(RowDays days, GeoPoint place);

} // namespace firnlight
