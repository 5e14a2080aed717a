#pragma once

#include "engine/networks/pattern.h"
#include "engine/stations/records/station.h"
#include "engine/stats/kriging.h"
#include "engine/stats/scores.h"

namespace firnlight {

enum class SensorMount {
    AsStated, ///< by each station's own slope and aspect
    Level,
    Slope, ///< parallel to the DEM
};

struct UpscalingSettings {
    double stepSeconds = 600.0;
    VariogramShape variogram = VariogramShape::Exponential;
    SensorMount mount = SensorMount::AsStated;
};

/// The light over the whole area at one time.
struct UpscaledField {
    Pattern pattern;
    /// Kriging's coefficients: one for each station's variogram, then a constant.
    std::vector<double> residual;
};

/// A few stations' records turned into the light on any slope, after Yan et al. (2020): at each time a Pattern is
/// fitted to the stations, and their residuals are kriged. Thread-safe.
///
/// Times are those of the coarsest record. Within one of its rows, the light follows the clear sky's course.
class Upscaling {
public:
    static constexpr std::size_t fewestStations = 3;

    struct Step {
        Interval interval;
        bool isDark = false;
        std::size_t stations = 0;            ///< that have a value
        std::optional<std::size_t> standsIn; ///< the step whose fit serves: its own, or a neighbour's in a short gap
        UpscaledField mean;
        double clearBeamWm2 = 0.0, clearDiffuseWm2 = 0.0; ///< means, too

        [[nodiscard]] bool isKnown() const noexcept { return isDark || standsIn; }
    };

    /// @param stations  with places and global irradiance; those off the DEM are left out with a warning
    /// @param area      the cells that are wanted, which set the variogram's range if there are few stations
    /// Throws BadInput for too few stations, no common times, or a singular kriging system.
    Upscaling(const Dem& dem, const Window& area, const std::vector<Station>& stations, Interval period,
              const UpscalingSettings& settings, const Progress& progress = {});

    /// They cover the period without gaps.
    [[nodiscard]] const std::vector<Step>& steps() const noexcept { return m_steps; }
    /// The steps that overlap `span`, or the one that holds an instant.
    [[nodiscard]] std::span<const Step> stepsIn(Interval span) const noexcept;
    /// The pieces of a step in whose middles the sun is taken.
    [[nodiscard]] std::vector<Interval> piecesOf(const Step& step) const;
    /// Zero in the dark, and in a step that is not known.
    [[nodiscard]] UpscaledField fieldAt(const Step& step, UnixTime time) const;

    [[nodiscard]] const std::vector<std::string>& names() const noexcept { return m_names; }
    [[nodiscard]] const Variogram& variogram() const noexcept { return m_variogram; }
    /// What the residual's coefficients multiply at the place whose zenith is `up`; `terms` has their number.
    void residualTerms(const Vec3& up, std::span<double> terms) const noexcept;

    /// Each station, estimated from the others in daylight; and all of them pooled.
    [[nodiscard]] const std::vector<Scores>& leftOut() const noexcept { return m_leftOut; }
    [[nodiscard]] const Scores& leftOutPooled() const noexcept { return m_leftOutPooled; }

private:
    class Fitter;
    [[nodiscard]] MapPoint onPlane(const Vec3& up) const noexcept;

    UpscalingSettings m_settings;
    LocalAxes m_axes;
    double m_elevationM = 0.0; ///< the stations' mean
    std::vector<std::string> m_names;
    std::vector<MapPoint> m_placesM;
    Variogram m_variogram;
    std::vector<Step> m_steps;
    std::vector<Scores> m_leftOut;
    Scores m_leftOutPooled;
};

/// From the earliest time at which three records have begun to the latest at which three still run.
/// Throws BadInput if there is none.
[[nodiscard]] Interval commonSpan(const std::vector<Station>& stations);

} // namespace firnlight
