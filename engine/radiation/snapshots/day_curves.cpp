#include "engine/radiation/snapshots/day_curves.h"

#include "engine/core/derived_raster.h"
#include "engine/core/text.h"
#include "engine/sun/daylight.h"
#include "engine/sun/position.h"

#include <fmt/format.h>

#include <numeric>

namespace firnlight {
namespace {

double dot(std::span<const double> a, std::span<const double> b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Takes the mean off, and returns it.
double centre(std::vector<double>& values)
{
    const double mean = std::reduce(values.begin(), values.end()) / double(values.size());
    for (double& value : values)
        value -= mean;
    return mean;
}

/// Scales to length 1, and returns the length.
double normalise(std::vector<double>& values)
{
    const double length = std::sqrt(dot(values, values));
    for (double& value : values)
        value /= length;
    return length;
}

/// The weighted mean of the valid cells around each.
RasterPtr smoothed(const RasterPtr& source, const Grid& weights)
{
    return derivedRaster(source->georef(), [source, weights](const Window& window) {
        const Grid around = source->read({window.col - weights.width() / 2, window.row - weights.height() / 2,
                                          window.width + weights.width() - 1, window.height + weights.height() - 1});
        Grid means(window.width, window.height);
        for (int row = 0; row < window.height; ++row)
            for (int col = 0; col < window.width; ++col) {
                double sum = 0.0, total = 0.0;
                for (int r = 0; r < weights.height(); ++r)
                    for (int c = 0; c < weights.width(); ++c)
                        if (const float value = around(col + c, row + r); !std::isnan(value)) {
                            sum += weights(c, r) * value;
                            total += weights(c, r);
                        }
                means(col, row) = total > 0.0 ? float(sum / total) : noData;
            }
        return means;
    });
}

} // namespace

Interval sunlitSpan(Date date, GeoPoint place)
{
    const Daylight light = daylightOn(date, place);
    if (light.seconds <= 0.0)
        return {light.noon, light.noon};
    return {light.sunrise.value_or(light.day.start), light.sunset.value_or(light.day.end)};
}

double sinusoidShape(UnixTime time, Interval sunlit) noexcept
{
    return sunlit.contains(time) ? std::sin(float(pi * (time - sunlit.start) / sunlit.seconds())) : 0.0;
}

double FittedSinusoid::phaseRad(int frequency, double secondsFromNoon) noexcept
{
    return (0.5 + frequency / (frequencies - 1.0)) * 2.0 * pi * secondsFromNoon / secondsPerDay;
}

double FittedSinusoid::at(double secondsFromNoon) const noexcept
{
    const double phase = phaseRad(frequency, secondsFromNoon);
    return sine * std::sin(phase) + cosine * std::cos(phase) + constant;
}

SinusoidFitter::SinusoidFitter(std::span<const double> secondsFromNoon)
{
    // From the clear sky's frequency outwards, so that it wins a tie.
    for (int i = 0; i < FittedSinusoid::frequencies && secondsFromNoon.size() >= fewestFittedOverpasses; ++i) {
        Basis basis{.frequency = FittedSinusoid::frequencies / 2 + (i % 2 == 0 ? i / 2 : -(i + 1) / 2)};
        for (const double seconds : secondsFromNoon) {
            basis.first.push_back(std::sin(FittedSinusoid::phaseRad(basis.frequency, seconds)));
            basis.second.push_back(std::cos(FittedSinusoid::phaseRad(basis.frequency, seconds)));
        }
        basis.sineMean = centre(basis.first);
        basis.cosineMean = centre(basis.second);
        basis.sineLength = normalise(basis.first);
        basis.overlap = dot(basis.first, basis.second);
        for (std::size_t j = 0; j < basis.first.size(); ++j)
            basis.second[j] -= basis.overlap * basis.first[j];
        basis.cosineLength = normalise(basis.second);
        if (basis.sineLength > 1e-6 && basis.cosineLength > 1e-6)
            m_bases.push_back(std::move(basis));
    }
}

FittedSinusoid SinusoidFitter::fit(std::span<const double> valuesWm2) const noexcept
{
    const Basis* best = nullptr;
    double bestFirst = 0.0, bestSecond = 0.0, explained = -1.0;
    for (const Basis& basis : m_bases) {
        const double first = dot(basis.first, valuesWm2), second = dot(basis.second, valuesWm2);
        if (const double squares = first * first + second * second; squares > explained + 1e-9)
            std::tie(best, bestFirst, bestSecond, explained) = std::tuple(&basis, first, second, squares);
    }
    if (best == nullptr)
        return {};
    const double cosine = bestSecond / best->cosineLength,
                 sine = (bestFirst - cosine * best->overlap) / best->sineLength;
    const double mean = std::reduce(valuesWm2.begin(), valuesWm2.end()) / double(valuesWm2.size());
    return {best->frequency, float(sine), float(cosine),
            float(mean - sine * best->sineMean - cosine * best->cosineMean)};
}

double cloudIndex(const CloudCover& cover, double beamShare, double mu, double albedo) noexcept
{
    constexpr double airAlbedo = 0.07;
    const double c = cover.skyShare, cr = cover.regionShare;
    const double transmitted = 1.0 / (1.0 + 0.1125 * cover.depth), cloudAlbedo = 1.0 - transmitted;
    // The beam through the cloud cancels where C equals Cr.
    const double cloudBeam = c != cr && mu > 0.0 ? beamShare * std::exp(-cover.depth / mu) : 0.0;
    const double down =
        (1.0 - cr) * beamShare + cr * cloudBeam + c * (transmitted - cloudBeam) + (1.0 - c) * (1.0 - beamShare);
    const double bounces =
        albedo * std::lerp(airAlbedo, cloudAlbedo, c) / (1.0 - albedo * std::lerp(airAlbedo, cloudAlbedo, cr));
    return down * (1.0 + bounces) * (1.0 - albedo * airAlbedo);
}

CloudShares sharesOfMask(const RasterPtr& mask, double cellWidthM, double cellHeightM, double baseHeightM)
{
    const auto reachOf = [](double cellM) { return std::min(int(cloudWindowReachM / cellM), 200); };
    const int cols = reachOf(cellWidthM), rows = reachOf(cellHeightM);
    // A cell's solid angle is its area times cos^3 over the height squared; the mean divides by the window's own.
    Grid solidAngles(2 * cols + 1, 2 * rows + 1);
    for (int row = -rows; row <= rows; ++row)
        for (int col = -cols; col <= cols; ++col) {
            const double distanceM = std::hypot(col * cellWidthM, row * cellHeightM);
            const double cosZenith = baseHeightM / std::hypot(baseHeightM, distanceM);
            solidAngles(col + cols, row + rows) = distanceM <= cloudWindowReachM ? float(std::pow(cosZenith, 3)) : 0.0F;
        }
    return {smoothed(mask, solidAngles), smoothed(mask, Grid(solidAngles.width(), solidAngles.height(), 1.0F))};
}

double zenithRangeDeg(Date date, GeoPoint place)
{
    constexpr int samples = 288;
    const Interval day = solarDay(date, place.lonDeg);
    double lowest = pi, highest = -pi;
    for (int i = 0; i <= samples; ++i) {
        const double elevation = sunPosition(day.start + i * day.seconds() / samples, place).elevationRad;
        lowest = std::min(lowest, elevation);
        highest = std::max(highest, elevation);
    }
    return degrees(highest - lowest);
}

MethodChoice chooseMethod(double zenithRangeDeg, std::size_t overpassesInDay, Surface surface, bool hasClouds)
{
    constexpr double leastRangeDeg = 10.0;
    std::string obstacle;
    if (surface == Surface::Slope)
        obstacle = "The snapshots hold the shadows of their slopes, which a fitted curve would keep all day";
    else if (zenithRangeDeg <= leastRangeDeg)
        obstacle =
            fmt::format("The sun's height changes by only {:.2g} degrees, so clouds shape the day", zenithRangeDeg);
    else if (overpassesInDay < fewestFittedOverpasses)
        obstacle = fmt::format("A day has only {} in daylight, and a fitted curve needs {}",
                               counted(overpassesInDay, "snapshot"), fewestFittedOverpasses);
    else
        return {
            ExtrapolationMethod::Fitted,
            fmt::format("The sun's height changes by {:.0f} degrees, and {} level snapshots a day are enough to fit "
                        "its curve.",
                        zenithRangeDeg, overpassesInDay)};
    if (hasClouds)
        return {ExtrapolationMethod::Clouds, obstacle + "; the cloud fractions are interpolated between overpasses."};
    return {ExtrapolationMethod::Terrain, obstacle + "; the state of the sky is carried under the moving shadows."};
}

} // namespace firnlight
