#pragma once

#include "engine/core/earth.h"
#include "engine/radiation/snapshots/snapshot.h"

#include <span>

// The published shapes of a day, for one place.
namespace firnlight {

/// Sunrise to sunset on a flat horizon; where the sun does not rise or set, the start or end of the solar day.
[[nodiscard]] Interval sunlitSpan(Date date, GeoPoint place);

/// sin(pi x) of Bisht et al. (2005), where x runs from 0 to 1 through `sunlit`; 0 outside it.
[[nodiscard]] double sinusoidShape(UnixTime time, Interval sunlit) noexcept;
/// A snapshot nearer to sunrise or sunset would multiply its own error over tenfold.
inline constexpr double leastSinusoidShape = 0.1;

/// Four parameters need a fifth value to be more than an exact solution.
inline constexpr std::size_t fewestFittedOverpasses = 5;

/// g(t) = a sin(b pi x(t) + c) + d of Zhou et al. (2018), as sine, cosine and constant of the time from noon.
struct FittedSinusoid {
    /// b is tried from 0.5 to 1.5 times its clear-sky value, which is one turn a day.
    static constexpr int frequencies = 41;

    int frequency = 0;
    float sine = NAN, cosine = NAN, constant = NAN;

    [[nodiscard]] static double phaseRad(int frequency, double secondsFromNoon) noexcept;
    [[nodiscard]] double at(double secondsFromNoon) const noexcept;
};

/// Least squares for any number of places that share their overpass times.
class SinusoidFitter {
public:
    explicit SinusoidFitter(std::span<const double> secondsFromNoon);
    /// One value for each time. The result is NaN if the times are too few.
    [[nodiscard]] FittedSinusoid fit(std::span<const double> valuesWm2) const noexcept;

private:
    /// Sine and cosine at the times, made orthonormal to each other and to the constant.
    struct Basis {
        int frequency = 0;
        std::vector<double> first, second;
        double sineMean = 0.0, cosineMean = 0.0, sineLength = 0.0, overlap = 0.0, cosineLength = 0.0;
    };
    std::vector<Basis> m_bases;
};

struct CloudCover {
    double skyShare = 0.0;    ///< C
    double regionShare = 0.0; ///< Cr
    double depth = 10.0;      ///< tau
};

/// The clear-sky index under broken cloud, with the bounces between ground and sky: Zhou et al. (2018), with a
/// two-stream cloud of asymmetry 0.85 in place of their radiative transfer code.
/// @param beamShare  direct over global irradiance of the clear sky, on the horizontal
[[nodiscard]] double cloudIndex(const CloudCover& cover, double beamShare, double mu, double albedo) noexcept;

/// C and Cr from a cloud mask whose cells are about a kilometre wide, over 20 km around each.
struct CloudShares {
    RasterPtr sky, region;
};
inline constexpr double cloudWindowReachM = 20e3;
[[nodiscard]] CloudShares sharesOfMask(const RasterPtr& mask, double cellWidthM, double cellHeightM,
                                       double baseHeightM);

/// How far the sun's zenith angle ranges through the day and the night.
[[nodiscard]] double zenithRangeDeg(Date date, GeoPoint place);

struct MethodChoice {
    ExtrapolationMethod method = ExtrapolationMethod::Terrain;
    std::string reason; ///< a whole sentence
};

/// The rule of Zhou et al. (2018), falling back on the terrain method.
[[nodiscard]] MethodChoice chooseMethod(double zenithRangeDeg, std::size_t overpassesInDay, Surface surface,
                                        bool hasClouds);

} // namespace firnlight
