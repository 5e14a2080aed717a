#pragma once

#include "engine/terrain/dem.h"

#include <optional>

namespace firnlight {

/// The lie of a slope or a sensor.
struct Tilt {
    double slopeRad = 0.0;
    double aspectRad = 0.0; ///< the azimuth that it faces, downhill

    /// ci: the cosine of the sun's incidence; negative with the sun behind the surface.
    [[nodiscard]] double incidence(double sunElevationRad, double sunAzimuthRad) const noexcept;
};

/// The skyline around a point. A default-made one is level.
struct Horizon {
    /// At evenly spaced azimuths from true north, clockwise; negative where the land falls away.
    std::vector<float> elevationsRad;

    [[nodiscard]] double elevationRad(double azimuthRad) const noexcept;
    /// V of Dozier & Frew (1990) for a surface under this skyline.
    [[nodiscard]] double skyView(Tilt surface) const noexcept;
    /// The sine of the surface's slope, times the share of the sky's lowest 6.5 degrees that it faces and sees.
    [[nodiscard]] double band(Tilt surface) const noexcept;
    /// Viso of Zaksek et al. (2011): the open share of the hemisphere's solid angle.
    [[nodiscard]] double openSolidAngle() const noexcept;
};

/// One point on the terrain, with all that its sunlight depends on.
struct Site {
    GeoPoint place;
    CellPoint cell;          ///< on the DEM
    double elevationM = 0.0; ///< of the ground
    Tilt ground;             ///< of the DEM cell that holds the point
    Horizon horizon;
};

/// Surveys points of a DEM, and keeps the terrain around the last one, so that dragging a point stays quick.
/// Not thread-safe.
class SiteSurvey {
public:
    explicit SiteSurvey(Dem dem);
    ~SiteSurvey();
    SiteSurvey(SiteSurvey&&) noexcept;
    SiteSurvey& operator=(SiteSurvey&&) noexcept;

    /// The site with its horizon for each degree of azimuth; nothing outside the DEM or in a void.
    /// @param eyeHeightM  above the ground, as for a sensor on a mast
    [[nodiscard]] std::optional<Site> at(GeoPoint place, double eyeHeightM = 0.0);

private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace firnlight
