#pragma once

#include "engine/networks/pattern.h"
#include "engine/radiation/model/slope_light.h"
#include "engine/stations/records/station.h"

#include <string>

namespace firnlight {

enum class Ground : std::uint8_t { Outside, Excluded, Open };

/// What a network is planned for.
struct SitingTask {
    Window window;
    Array2D<Ground> ground; ///< for each cell of the window
    Date firstDay, lastDay;
    LightModel model;
    double maxSlopeDeg = 35.0;
    double sensorErrorPercent = 2.0; ///< see NetworkScores
    std::vector<Station> kept;       ///< each with a place
};

/// A place where a station stands or could stand. A new one's sensor is parallel to the slope.
struct Spot {
    CellPoint cell; ///< on the DEM
    float elevationM = 0.0F, slopeDeg = 0.0F, aspectDeg = 0.0F, skyView = 1.0F;
    bool allowed = false;
    bool litEarly = false, litLate = false; ///< with the sun 10 degrees high
};

/// Numbers of spots.
using Network = std::vector<std::size_t>;

/// True maps of many times and skies, boiled down to what scoring a network needs.
struct Scenes {
    struct Scene {
        UnixTime time = 0.0;
        std::size_t day = 0; ///< counts `days`
        PatternSums area;    ///< over all its cells
    };
    struct Reading {
        float sunlit = 0.0F, lightWm2 = 0.0F;
    };

    std::vector<Date> days;
    std::vector<Scene> scenes;
    Array2D<Reading> readings; ///< a row for each spot, with a column for each scene
};

/// The area's mean through one day, true and as a network gives it.
struct DayCurve {
    Date day;
    std::vector<UnixTime> times;
    std::vector<double> areaWm2, networkWm2;
    double frechetWm2 = 0.0;
};

struct NetworkScores {
    double interpolatedRmse = 0.0; ///< of the map, over all cells and times
    double upscaledRmse = 0.0;     ///< of the area's mean
    double frechetWm2 = 0.0;       ///< the mean over the days
    /// The first two again, with each sensor reading too high or too low by the task's sensor error.
    double noisyInterpolatedRmse = 0.0, noisyUpscaledRmse = 0.0;
    std::vector<DayCurve> curves;
};

/// Simulated light over an area, on which any network can be scored at once, after Yan et al. (2020).
/// Searches see one set of days and skies; scores come from another. Thread-safe.
class SitingStudy {
public:
    /// A larger area is cut into this many squares at most, with one spot in each.
    static constexpr std::size_t mostSpots = 65536;
    /// For each cell of the window, at the peak, without reflection from neighbours.
    static constexpr std::size_t bytesPerCell = 96;

    /// Throws BadInput if no ground is allowed, a kept station is off the DEM, or the sun never rises.
    SitingStudy(Dem dem, const SitingTask& task, const Progress& progress = {});

    [[nodiscard]] const Dem& dem() const noexcept { return m_dem; }
    [[nodiscard]] const Window& window() const noexcept { return m_window; }
    /// The area's own, then the kept stations'.
    [[nodiscard]] const std::vector<Spot>& spots() const noexcept { return m_spots; }
    [[nodiscard]] const Network& kept() const noexcept { return m_kept; }
    /// The spot that stands for this point of the DEM; nothing outside the area.
    [[nodiscard]] std::optional<std::size_t> spotAt(CellPoint cell) const noexcept;
    /// The side of the squares that hold one spot each, in cells.
    [[nodiscard]] int spacing() const noexcept { return m_spacing; }

    [[nodiscard]] const Scenes& searched() const noexcept { return m_searched; }
    [[nodiscard]] const Scenes& heldOut() const noexcept { return m_heldOut; }
    /// For each cell of the window, the RMSE of its own light as an estimate of the area's mean [W/m2].
    [[nodiscard]] const Grid& representativeness() const noexcept { return m_representativeness; }

    /// The pattern that a network finds in one scene. Fewer than three stations give only their mean.
    /// @param gains  on each station's reading; none for perfect sensors
    [[nodiscard]] Pattern fit(const Network& network, const Scenes& scenes, std::size_t scene,
                              std::span<const double> gains = {}) const noexcept;
    /// On the days and skies that no search sees. There must be a station.
    [[nodiscard]] NetworkScores score(const Network& network) const;

private:
    class Simulation;
    /// The held-out mean squared errors of the map and of the area's mean.
    [[nodiscard]] std::pair<double, double> squaredErrors(const Network& network, std::span<const double> gains) const;

    Dem m_dem;
    Window m_window;
    double m_sensorErrorPercent;
    int m_spacing = 1;
    std::vector<Spot> m_spots;
    Array2D<int> m_spotOfSquare; ///< -1 for none
    Network m_kept;
    Scenes m_searched, m_heldOut;
    Grid m_representativeness;
};

} // namespace firnlight
