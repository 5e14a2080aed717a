#pragma once

#include <optional>

namespace firnlight {

/// The light on an unshaded level surface.
struct SkyLight {
    double beamNormalWm2 = 0.0; ///< Bn
    double diffuseWm2 = 0.0;    ///< D
    double glowWm2 = 0.0;       ///< the part of D that comes evenly from all the sky, whatever the model of its shape

    /// @param mu  sine of the sun's elevation
    [[nodiscard]] constexpr double globalWm2(double mu) const noexcept { return beamNormalWm2 * mu + diffuseWm2; }
};

/// Pressure over sea-level pressure in the standard atmosphere of both models.
[[nodiscard]] double pressureRatio(double elevationM) noexcept;

/// Relative air mass at sea level, refraction included.
/// Kasten & Young (1989), Applied Optics 28, 4735-4738.
/// @param mu  sine of the unrefracted elevation, 0 to 1
[[nodiscard]] double airMassKastenYoung1989(double mu) noexcept;

/// The ESRA clear sky; 0 with the sun down. Rigollier et al. (2000), Solar Energy 68, 33-48.
/// @param linke  Linke turbidity at air mass 2, from 1 to 8
[[nodiscard]] SkyLight clearSkyEsra(double mu, double topWm2, double pressureRatio, double linke) noexcept;

/// 3 at sea level, scaled with pressure after Remund et al. (2003).
[[nodiscard]] double defaultLinke(double elevationM) noexcept;

/// The air of Yang's model.
struct YangAir {
    double pressureRatio = 1.0;
    double waterCm = 1.5; ///< precipitable water, 0.01 to 7
    double beta = 0.05;   ///< Angstrom turbidity, 0 to 0.5
    double ozoneCm = 0.3;
    double beamToDiffuse = 0.013; ///< d of Yang & Koike (2005); Tang et al. (2023) use 0
};

/// Yang's clear sky; 0 with the sun down. Yang & Koike (2005), Water Resources Research 41, W10403.
[[nodiscard]] SkyLight clearSkyYang(double mu, double topWm2, const YangAir& air) noexcept;

/// Leckner (1978), Solar Energy 20, 143-150.
[[nodiscard]] double precipitableWaterCm(double temperatureC, double humidityPercent) noexcept;
[[nodiscard]] double defaultWaterCm(double elevationM) noexcept;
/// Angstrom's law with exponent 1.3.
[[nodiscard]] double betaFromAod(double aod550) noexcept;
/// McClatchey & Selby's relation, as Iqbal (1983) gives it; a visibility under 5 km counts as that.
[[nodiscard]] double betaFromVisibility(double visibilityKm) noexcept;

/// Yang & Koike (2005).
[[nodiscard]] double defaultBeta(double latDeg, double elevationM) noexcept;

enum class ClearSkyModel { Esra, Yang };

/// A clear-sky model with its settings; what is not set follows elevation and latitude.
struct ClearSky {
    ClearSkyModel model = ClearSkyModel::Esra;
    std::optional<double> linke;   ///< ESRA only
    std::optional<double> aod550;  ///< Yang only
    std::optional<double> waterCm; ///< Yang only

    [[nodiscard]] YangAir yangAir(double elevationM, double latDeg) const noexcept;
    [[nodiscard]] SkyLight light(double mu, double topWm2, double elevationM, double latDeg) const noexcept;
};

} // namespace firnlight
